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
