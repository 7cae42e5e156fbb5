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
from helpers import SMALL, check_bookkeeping, hand_built, has_mean

from popper_model import Insider, PopperModel, simulate
from popper_model.rules import demography


def ann_knows_two_of_each(tolerance, **parameters):
    links = [("ann", other) for other in ("bo", "cy", "x", "y")] + [("bo", "x"), ("x", "y")]
    return hand_built(links, ["x", "y"], {"ann": tolerance, "bo": 1, "cy": 1}, **parameters)


def friends(model, people, name):
    return {
        other
        for other, p in people.items()
        if model.grid.G.has_edge(p.unique_id, people[name].unique_id)
    }


def assimilate_everyone(model):
    model.history[:] = [1.0]
    model.assimilate()


@pytest.mark.parametrize(("reconcile", "returned"), [(True, {"x", "y"}), (False, set())])
def test_assimilation_returns_severed_ties_unless_they_are_gone_for_good(reconcile, returned):
    model, people = ann_knows_two_of_each(0.1, reconcile=reconcile, assimilation_rate=1)
    model.review()
    assimilate_everyone(model)
    assert friends(model, people, "ann") == {"bo", "cy"} | returned
    (successor,) = model.grid.get_cell_list_contents([people["x"].unique_id])
    assert isinstance(successor, Insider)
    assert successor.unique_id == people["x"].unique_id


@pytest.mark.parametrize(("count", "left"), [(2, {"c", "d"}), (3, {"d"}), (4, set())])
def test_those_who_served_the_delay_assimilate_first_then_the_longest_resident(count, left):
    model, people = hand_built([], list("dcba"), {}, assimilation_rate=1, assimilation_delay=5)
    model.steps, model.history = 10, [0] * 4 + [count / 4] + [0] * 5  # f(t − τ) is f(4)
    for name, arrived in {"a": 0, "b": 5, "c": 6, "d": 7}.items():
        people[name].arrived = arrived
    model.assimilate()
    assert set(model.outsiders) == {people[name] for name in left}


def test_nobody_assimilates_before_the_delay_has_passed():
    shares = [demography.assimilating_share([0.2, 0.4, 0.8], 0.5, delay) for delay in range(4)]
    assert shares == [0.4, 0.2, 0.1, 0]


def test_the_assimilated_draw_native_or_uniform_tolerances():
    drawn = {}
    for scenario in ("native", "uniform"):
        model, _ = hand_built(
            [],
            range(500),
            {},
            assimilation_rate=1,
            tolerance_range=0.1,
            assimilated_tolerance=scenario,
        )
        assimilate_everyone(model)
        drawn[scenario] = model.insiders.get("tolerance")
    assert 0.05 <= min(drawn["native"]) < max(drawn["native"]) <= 0.15
    assert has_mean(drawn["uniform"], 0.5)


@pytest.mark.parametrize(("threshold", "herd"), [(0.2, True), (0.21, False)])
def test_the_herd_needs_at_least_the_threshold_of_the_whole_population(threshold, herd):
    model, _ = ann_knows_two_of_each(0.1, herd_threshold=threshold)
    model.review()
    model.check_herd()
    assert model.herd is herd


def test_the_step_after_the_herd_severs_every_mixed_link_and_does_nothing_else():
    model = PopperModel(**SMALL, tolerance_range=0.1, assimilation_rate=0.01, random_seed=1)
    model.run_model()
    rows = model.datacollector.get_model_vars_dataframe()
    before, trigger, last = (rows.iloc[i] for i in (-3, -2, -1))
    assert (before.outcome, trigger.outcome, last.outcome) == ("mutualism", *["antagonism"] * 2)
    assert before.support < 0.5 <= trigger.support
    assert trigger.mixed_links > last.mixed_links == 0
    assert last.fitness_ratio == pytest.approx(1)
    unchanged = ["population", "outsider_fraction", "radical_fraction", "tacit_fraction"]
    assert list(last[unchanged]) == list(trigger[unchanged])
    check_bookkeeping(model)
    model.step()
    assert model.steps == len(rows) - 1 == len(model.history) - 1


@pytest.mark.slow
@pytest.mark.long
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


@pytest.mark.slow
@pytest.mark.long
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


def test_one_step_of_residence_always_comes_before_chance():
    """The random part of the queue must never carry someone past an earlier arrival."""
    model, _ = hand_built([], range(40), {}, assimilation_rate=1, assimilation_delay=5)
    model.steps, model.history = 10, [0.5] * 10
    for number, outsider in enumerate(model.outsiders):
        outsider.arrived = 5 + number % 2
    model.assimilate()
    assert [each.arrived for each in model.outsiders] == [6] * 20


def test_a_new_minimum_shifts_each_tolerance():
    model, people = hand_built([], [], {"a": 0.25})
    model.assimilation_rate = 0.2
    model.min_tolerance = 0.55
    assert people["a"].tolerance == pytest.approx(0.75)
    assert model.initial_params.min_tolerance == 0.05
