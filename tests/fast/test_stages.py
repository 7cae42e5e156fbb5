"""The two agent engines draw different numbers, so their ensembles are compared."""

from functools import cache

import networkx as nx
import pandas as pd
import pytest
from helpers import same_mean

from popper_model import Insider, simulate
from popper_model.rules.run_table import collapse_step

pytestmark = pytest.mark.slow


SIZE = {"n_agents": 150, "mean_degree": 20, "initial_outsider_fraction": 0.1}


CALM = {"herd_threshold": 1}


CASES = {
    "plain": CALM,
    "delay": CALM | {"assimilation_delay": 10},
    "uniform": CALM | {"tolerance_range": 0.3, "assimilated_tolerance": "uniform"},
    "no reconciling": CALM | {"reconcile": False},
    "growth": CALM | {"max_growth": 8, "n_agents": 50, "assimilation_rate": 0.2},
    "homophily": CALM | {"homophily": 0.7},
    "peers": CALM | {"homophily": 0.5, "peer_assimilation": True, "assimilation_delay": 4},
    "changes": CALM | {"changes": [{"step": 20, "min_tolerance": 0.3, "assimilation_delay": 5}]},
    "clustered": CALM | {"network": nx.relaxed_caveman_graph(15, 10, 0.1, seed=1)},
    "hubs": CALM | {"network": nx.barabasi_albert_graph(150, 3, seed=1), "reconcile": False},
    "small world": CALM | {"network": "small_world", "peer_assimilation": True},
    "scale-free": CALM | {"network": "scale_free", "assimilation_delay": 4},
    "border": {"tolerance_range": 0.52},
}


STEPS = 60


COLUMNS = (
    "population",
    "outsider_fraction",
    "radical_fraction",
    "tacit_fraction",
    "mean_tolerance",
    "mixed_links",
    "fitness_ratio",
    "segregation",
)


def statistics(rows):
    collapse = collapse_step(rows)
    return {
        **{f"late {name}": rows[name].iloc[-20:].mean() for name in COLUMNS},
        "early population": rows.population.iloc[:12].mean(),
        "peak": rows.outsider_fraction.max(),
        "collapses": collapse is not None,
        "time to collapse": STEPS if collapse is None else collapse,
    }


@cache
def ensemble(engine, case, **more):
    count = 400 if engine == "fast" else 60 if case == "border" else 30
    runs = [
        statistics(simulate(engine, STEPS, seed, **SIZE | CASES[case], **more))
        for seed in range(count)
    ]
    return {name: each.dropna() for name, each in pd.DataFrame(runs, dtype=float).items()}


def disagreements(case, **more):
    mesa, fast = ensemble("mesa", case, **more), ensemble("fast", case)
    return [name for name in mesa if not same_mean(mesa[name], fast[name])]


@pytest.mark.parametrize(
    "case", [pytest.param(each, marks=[pytest.mark.long] * (each != "plain")) for each in CASES]
)
def test_the_engines_agree(case):
    assert disagreements(case) == []


@pytest.mark.long
def test_the_border_case_is_on_the_border():
    assert 0.2 < ensemble("fast", "border")["collapses"].mean() < 0.8


class LenientByOne(Insider):
    def tolerates_circle(self):
        return self.circle.outsiders - 1 <= self.tolerance * len(self.circle)


def test_docking_fails_when_a_rule_is_broken():
    assert "late radical_fraction" in disagreements("plain", insider_class=LenientByOne)
