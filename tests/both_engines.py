"""A setting in which both engines must give the same rows, and models to run in it."""

import networkx as nx
import pandas as pd
import pytest

from popper_model import simulate
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.networks.network import Network

HEAD = """\
import math
import numpy as np
from popper_model import *
LIMIT = 0.25
STEPS = (1, 3)
def helper(x, scale=2):
    return x * scale
"""
GRAPH = nx.gnp_random_graph(40, 0.2, seed=1)
# Both engines start from the same people, and with equal fitness nobody comes or goes. So no draw
# matters, and the two engines must pass through the same states.
STILL = {
    "network": Network(
        40,
        Network.from_graph(GRAPH).ends,
        outsiders=tuple(range(0, 40, 4)),
        tolerances=tuple(None if n % 4 == 0 else n / 80 for n in range(40)),
    ),
    "assimilation_rate": 0,
    "herd_threshold": 1,
}
STILL_MODEL = """
class Still(PopperModel):
    @hook("payoffs")
    def no_gain(self, gifts, insiders, outsiders):
        return 0, 0
"""


def assert_same_on_both_engines(model, steps=6, **values):
    mesa, fast = (simulate(e, steps, 1, model=model, **STILL | values) for e in ("mesa", "fast"))
    own = list(spec_of(model).columns)
    names = [*own, "population", "radical_fraction", "mixed_links", "segregation", "ending"]
    for name in names:
        pd.testing.assert_series_equal(fast[name], mesa[name], check_exact=True, check_dtype=False)
    assert list(fast.mean_tolerance) == pytest.approx(list(mesa.mean_tolerance), rel=1e-12)
    return fast
