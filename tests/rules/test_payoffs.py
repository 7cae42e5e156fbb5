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
