"""From a mean degree to the whole numbers that a shape needs."""

from popper_model.rules import demography


def test_a_ring_has_the_nearest_even_degree_and_at_least_two():
    assert [demography.ring_neighbours(k) for k in (0.5, 4.9, 5.1, 12)] == [2, 4, 6, 12]


def test_a_scale_free_network_has_the_nearest_number_of_links():
    """Among 10 people, m = 1 to 5 give the mean degrees 1.8, 3.2, 4.2, 4.8 and 5."""
    assert [demography.attachments(10, k) for k in (2.4, 2.6, 4.4, 4.6, 9)] == [1, 2, 3, 4, 5]
