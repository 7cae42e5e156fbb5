import pytest
from helpers import has_mean

from popper_model import InputError, PopperModel
from popper_model.rules import demography


def test_homophily_sets_the_ratio_of_chances_and_keeps_the_degree():
    own, other = demography.tie_chances(300, 700, 50, 0.6)
    assert (other / own, 299 * own + 700 * other) == pytest.approx((0.4, 50))
    own, other = demography.tie_chances(10, 990, 50, 0.99)
    assert (own, 9 * own + 990 * other) == pytest.approx((1, 50))


def test_newcomers_befriend_with_those_chances():
    model = PopperModel(n_agents=1000, initial_outsider_fraction=0.3, homophily=0.6, random_seed=1)
    nodes = model.turnover.exchange([], [0, 200], model.params)
    circles = [model.friendships.circles[node] for node in nodes]
    assert has_mean([len(circle) for circle in circles], 50)
    assert has_mean([circle.outsiders for circle in circles], 50 * 499 / (499 + 0.4 * 700))


def test_homophily_is_refused_where_newcomers_do_not_choose():
    with pytest.raises(InputError, match="homophily must be 0"):
        PopperModel(network="small_world", homophily=0.5)


def test_without_homophily_or_another_group_both_chances_are_the_plain_one():
    assert demography.tie_chances(31, 70, 10, 0) == (0.1, 0.1)
    assert demography.tie_chances(101, 0, 10, 0.5) == (0.1, 0.1)
