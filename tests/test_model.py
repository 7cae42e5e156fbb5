"""What holds for the Mesa model over whole runs."""

import gc
import os
import pickle
import subprocess
import sys
import tracemalloc
import weakref

import numpy as np
import pytest
from helpers import SMALL, check_bookkeeping, circles_graph, has_mean
from hypothesis import given
from hypothesis import strategies as st

from popper_model import PopperModel, simulate

SETTINGS = st.fixed_dictionaries(
    {
        "n_agents": st.integers(10, 50),
        "max_growth": st.floats(1, 3),
        "mean_degree": st.floats(0.01, 9.9),
        "initial_outsider_fraction": st.floats(0.01, 0.9),
        "tolerance_range": st.floats(0, 2),
        "assimilation_rate": st.floats(0, 0.5),
        "assimilation_delay": st.integers(0, 5),
        "assimilated_tolerance": st.sampled_from(["native", "uniform"]),
        "herd_threshold": st.floats(0.4, 1),
        "interactions_per_agent": st.integers(1, 100),
        "reconcile": st.booleans(),
        "peer_assimilation": st.booleans(),
        "random_seed": st.integers(0, 1000),
    }
)
EXTRAS = st.sampled_from(
    [{}, {"homophily": 0.8}, {"network": "small_world"}, {"network": "scale_free"}]
)


@given(SETTINGS, EXTRAS)
def test_the_bookkeeping_holds_after_every_step_and_no_id_returns(setting, extras):
    model = PopperModel(**setting, **extras)
    gone, present = set(), set(model.grid.G)
    for _ in range(20):
        check_bookkeeping(model)
        model.step()
        assert not gone & set(model.grid.G)
        gone |= present - set(model.grid.G)
        present = set(model.grid.G)


def test_circles_stay_a_random_graph_through_growth():
    means, variances = [], []
    for seed in range(20):
        model = PopperModel(
            n_agents=80,
            max_growth=4,
            initial_outsider_fraction=0.15,
            mean_degree=12,
            random_seed=seed,
            herd_threshold=1,
        )
        for _ in range(60):
            model.step()
        assert model.population == 320
        degrees = [degree for _, degree in circles_graph(model).degree]
        means.append(np.mean(degrees))
        variances.append(np.var(degrees, ddof=1))
    assert has_mean(means, 12)
    assert has_mean(variances, 12 * (1 - 12 / 319))


@pytest.mark.parametrize("setting", [{}, {"tolerance_range": 0.9, "assimilation_rate": 0.01}])
def test_agents_settle_where_the_network_theory_does(setting):
    theory = simulate("theory", 150, **setting).iloc[-50:]
    runs = [simulate("mesa", 150, seed, **setting).iloc[-50:] for seed in range(8)]
    for column, margin in (("outsider_fraction", 0.005), ("radical_fraction", 0.015)):
        measured = np.mean([run[column].mean() for run in runs])
        assert measured == pytest.approx(theory[column].mean(), abs=margin)
    assert {run.outcome.iloc[-1] for run in runs} == {theory.outcome.iloc[-1]}


def test_one_seed_gives_one_result_in_any_process():
    code = f"import popper_model as p; print(p.simulate('mesa', 40, 5, **{SMALL}).to_csv())"
    expected = simulate("mesa", 40, 5, **SMALL).to_csv()
    for hash_seed in ("1", "2"):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
        assert printed.split() == expected.split()
    assert simulate("mesa", 40, 6, **SMALL).to_csv() != expected


@pytest.mark.parametrize("seeding", [{}, {"rng": 7}, {"rng": np.random.default_rng(7)}])
def test_the_seed_kept_on_the_model_repeats_it(seeding):
    first = PopperModel(**SMALL, **seeding)
    assert PopperModel(**SMALL, random_seed=first.random_seed).row == first.row


def test_a_pickled_model_goes_on_as_the_original_does():
    model = PopperModel(**SMALL, random_seed=1)
    for _ in range(15):
        model.step()
    copy = pickle.loads(pickle.dumps(model))
    for _ in range(15):
        model.step()
        copy.step()
    assert copy.datacollector.model_vars == model.datacollector.model_vars


def test_memory_is_flat_apart_from_the_rows():
    def held_after(steps):
        for _ in range(steps):
            model.step()
        for rows in model.datacollector.model_vars.values():
            rows.clear()
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        model = PopperModel(n_agents=60, mean_degree=8, tolerance_range=2, random_seed=1)
        early, late = held_after(300), held_after(2700)
    finally:
        tracemalloc.stop()
    assert model.steps == 3000
    # f and the time are kept for each step, at 40 bytes each. One leaked agent costs far more.
    assert late - early < 2700 * 100


def test_a_dropped_model_is_freed():
    reference = weakref.ref(PopperModel(**SMALL))
    gc.collect()
    assert reference() is None


def test_agent_rows_follow_each_person():
    model = PopperModel(
        **SMALL,
        collect_agents=True,
        assimilation_rate=0.2,
        initial_outsider_fraction=0.3,
        random_seed=1,
    )
    model.step()
    agents = model.datacollector.get_agent_vars_dataframe()
    assert len(agents.loc[1]) == model.population
    groups = agents.group.unstack().T.dropna()
    assert ((groups[0] == "outsider") & (groups[1] == "insider")).any()
