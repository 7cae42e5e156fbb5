import numpy as np
import pytest
from helpers import has_mean

from popper_model.rules import payoffs
from popper_model.rules.payoffs import Fitness, Gifts, Links


def test_fitness_is_net_payoff_per_turn():
    phi = payoffs.fitness(Gifts(10, 4, 2, 1), cost=0.1, differential=0.25)
    assert phi.insiders == pytest.approx((10 * 0.9 + 2 - 4 * 0.125) / 26)
    assert phi.outsiders == pytest.approx((0.9 + 4 * 1.25 - 2 * 0.1) / 8)
    assert payoffs.fitness(Gifts(0, 3, 0, 0), 0.1, 0.25) == Fitness(0, 1.25, True)
    assert payoffs.fitness_ratio(payoffs.fitness(Gifts(5, 0, 0, 0), 0.1, 0.25), 0.3) == 1


def test_gifts_fall_on_links_uniformly_with_a_fair_coin():
    rng = np.random.default_rng(1)
    draws = np.array([payoffs.draw_gifts(rng, Links(5, 4, 1), 100) for _ in range(2000)])
    assert set(draws.sum(axis=1)) == {100}
    assert all(map(has_mean, draws.T, (50, 20, 20, 10)))


@pytest.mark.parametrize(
    ("gifts", "nets", "expected"),
    [
        (Gifts(1, 0, 0, 0), (3, 0), Fitness(1.5, 0, False)),  # outsiders took no part
        (Gifts(0, 0, 0, 1), (0, 3), Fitness(0, 1.5, False)),
        (Gifts(0, 1, 1, 0), (-1, 0), Fitness(0, 0, False)),  # nobody gained
        (Gifts(0, 1, 1, 0), (1, 1), Fitness(0.5, 0.5, True)),
        (Gifts(0, 0, 0, 0), (1, 1), Fitness(0, 0, False)),
    ],
)
def test_fitness_at_its_edges(gifts, nets, expected):
    assert payoffs.fitness_from(gifts, *nets) == expected


def test_the_fitness_ratio_divides_by_everyones_mean():
    assert payoffs.fitness_ratio(Fitness(1, 3, True), 0.25) == 2
    assert payoffs.fitness_ratio(Fitness(1, 3, False), 0.25) == 1
    assert payoffs.fitness_ratio(Fitness(0, 3, True), 0) == 1


def test_a_mixed_link_gives_half_of_its_gifts_each_way():
    assert payoffs.expected_gifts(Links(5, 4, 1)) == Gifts(5, 2, 2, 1)


@pytest.mark.parametrize(
    ("links", "gifts"),
    [
        (Links(0, 0, 0), (0, 0, 0, 0)),
        (Links(3, 0, 0), (9, 0, 0, 0)),
        (Links(0, 0, 3), (0, 0, 0, 9)),
    ],
)
def test_gifts_need_links(links, gifts):
    assert payoffs.draw_gifts(np.random.default_rng(1), links, 9) == gifts


def test_a_fitness_may_be_zero_but_not_negative_or_endless():
    values = (0, 1e289, -1e-9, np.inf, np.nan)
    assert [payoffs.is_possible(each) for each in values] == [True, True, False, False, False]
