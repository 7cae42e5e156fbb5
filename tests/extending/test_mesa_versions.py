import networkx as nx
import pytest
from helpers import SMALL

from popper_model import PopperModel


@pytest.mark.parametrize("seed", [None, 5])
def test_reset_rng_reseeds_everything(seed):
    models = [PopperModel(**SMALL, initial_outsider_fraction=0.2, random_seed=1) for _ in range(2)]
    models[0].rng.random(9), models[0].random.random()
    for model in models:
        model.reset_rng(seed)
        for _ in range(5):
            model.step()
    assert nx.utils.graphs_equal(*(model.to_networkx() for model in models))


def test_an_empty_seed_box_draws_a_seed():
    assert len({PopperModel(**SMALL, random_seed=box).random_seed for box in ("", " ")}) == 2
