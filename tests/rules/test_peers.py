import numpy as np
from helpers import SMALL, has_mean

from popper_model import PopperModel
from popper_model.rules import demography


def test_the_chance_to_assimilate_is_proportional_to_insider_friends():
    rng = np.random.default_rng(1)
    friends, outsider_friends = np.array([4, 4, 4, 0, 4]), np.array([0, 2, 4, 0, 1])
    draws = [
        demography.assimilating_through_peers(rng, friends, outsider_friends, 5, 1.0, 4)
        for _ in range(3000)
    ]
    for place, chance in enumerate([0.4, 0.2, 0, 0, 0.3]):
        assert has_mean([place in drawn for drawn in draws], chance)


def test_a_fully_mixed_society_still_assimilates_at_p1():
    def first_step(seed):
        model = PopperModel(
            **SMALL,
            min_tolerance=1,
            initial_outsider_fraction=0.4,
            peer_assimilation=True,
            random_seed=seed,
        )
        model.assimilate()
        return 1 - len(model.outsiders) / 40

    assert has_mean([first_step(seed) for seed in range(200)], 0.1)


def test_those_who_served_the_delay_are_topped_up_to_the_quota():
    def drawn(resident, quota, insiders=1000):
        rng, friends = np.random.default_rng(1), np.full(4, 3)
        return list(
            demography.assimilating_through_peers(
                rng, friends, 0 * friends, resident, quota, insiders
            )
        )

    assert (drawn(0, 2.0), drawn(3, 3.0), drawn(0, 9.0)) == ([0, 1], [0, 1, 2], [0, 1, 2, 3])
    assert drawn(0, 0.0) == drawn(4, 2.0, insiders=0) == []
