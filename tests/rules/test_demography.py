import numpy as np
import pytest
from helpers import SMALL, has_mean

from popper_model import Outsider, PopperModel
from popper_model.rules import demography
from popper_model.rules.payoffs import Fitness


@pytest.mark.parametrize(
    ("phi", "capacity", "sizes"),
    [
        (Fitness(0.4, 0.8, True), 200, (80, 40)),
        (Fitness(0.8, 0.4, True), 200, (160, 20)),
        (Fitness(0.4, 0.8, True), 102, (68, 34)),
        (Fitness(0.0, 0.8, True), 200, (0, 200)),
        (Fitness(0.0, 0.0, False), 200, (80, 20)),
    ],
)
def test_the_replicator_step(phi, capacity, sizes):
    assert demography.replicated_counts(np.random.default_rng(0), 80, 20, phi, capacity) == sizes


def test_rounding_is_unbiased():
    rng = np.random.default_rng(1)
    assert has_mean([demography.round_at_random(rng, 2.3) for _ in range(5000)], 2.3)


def test_any_positive_fraction_gives_an_outsider():
    model = PopperModel(**SMALL, initial_outsider_fraction=1e-9, random_seed=1)
    assert len(model.agents_by_type[Outsider]) == 1


@pytest.mark.parametrize(("delay", "share"), [(0, 0.2), (1, 0.1), (2, 0.05), (3, 0)])
def test_the_delay_counts_back_from_the_newest_row(delay, share):
    assert demography.assimilating_share([0.1, 0.2, 0.4], 0.5, delay) == share


@pytest.mark.parametrize(
    ("phi", "capacity", "sizes"),
    [
        (Fitness(1, 1, True), 200, (150, 70)),  # 50 arrive
        (Fitness(1, 1, True), 120, (120, 56)),  # the same share, in a full society
        (Fitness(1, 2, True), 200, (180, 100)),  # first 20 by Eq. 1, and then 60
        (Fitness(2, 1, True), 300, (270, 110)),  # first 80 insiders, and then 90 outsiders
        (Fitness(1, 2, False), 200, (150, 70)),
    ],
)
def test_a_wave_follows_the_replicator_step(phi, capacity, sizes):
    assert demography.replicated_sizes(80, 20, phi, capacity, 0.5) == pytest.approx(sizes)
    counts = demography.replicated_counts(np.random.default_rng(0), 80, 20, phi, capacity, 0.5)
    assert counts == (sizes[0] - sizes[1], sizes[1])


@pytest.mark.parametrize(("insiders", "outsiders"), [(0, 20), (20, 0)])
def test_a_group_that_is_alone_does_not_grow(insiders, outsiders):
    for phi in (Fitness(1, 2, True), Fitness(2, 1, True)):
        assert demography.replicated_sizes(insiders, outsiders, phi, 100) == (20, outsiders)


def test_no_outsider_is_added_to_a_fraction_of_zero():
    rng = np.random.default_rng(0)
    assert [demography.first_outsiders(rng, 40, f) for f in (0, 0.25)] == [0, 10]


def test_ties_lapse_just_enough_to_keep_the_mean_degree():
    assert [demography.tie_chance(people, 10) for people in (1, 11, 101)] == [1, 1, 0.1]
    assert demography.lapse_chance(101, 401, 10) == pytest.approx(0.75)
