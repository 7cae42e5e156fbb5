"""A compiled model against the same class on the Mesa engine, and in each tool."""

import warnings
from functools import cache

import course_projects
import pandas as pd
import pytest
import student_models
from helpers import SMALL, STARTER, popper, same_mean

from popper_model import (
    Insider,
    Outsider,
    PopperModel,
    Scenario,
    column,
    hook,
    simulate,
    stage,
    sweep,
    union,
)
from popper_model.experiments.planning.remarks import remarks_on
from popper_model.experiments.user_models.loading import load_model
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.fast.compiler import driver

Contact = load_model(f"{STARTER}/my_model.py")
SIZE = {"n_agents": 120, "mean_degree": 14, "initial_outsider_fraction": 0.15, "herd_threshold": 1}


class Learner(Outsider):
    words = 0


class Speaker(Insider):
    def __init__(self, model, node, tolerance):
        super().__init__(model, node, tolerance + 0.3 * model.outsider_fraction)
        self.words = 10 * self.circle.outsider_share


class School(PopperModel):
    """Every hook, and an override of a stage that replaces the fitness."""

    insider_class, outsider_class = Speaker, Learner

    @stage(before="assimilate")
    def teach(self):
        for outsider in self.outsiders:
            outsider.words += 1

    @hook("assimilation")
    def keep_words(self, outsider, insider):
        insider.words += outsider.words

    @hook("tolerance")
    def halve(self, tolerance):
        return tolerance / 2

    @hook("payoffs")
    def tax(self, gifts, insiders, outsiders):
        return insiders, outsiders - 0.02 * gifts.to_outsiders

    def interact(self):
        super().interact()
        self.fitness = self.fitness._replace(insiders=self.fitness.insiders * 1.02)

    @column
    def mean_words(self):
        return self.insiders.agg("words", sum) / len(self.insiders)


CASES = {
    "starter": (Contact, {"warmth": 0.05}),
    "starter on hubs": (Contact, {"grace": 3, "network": "scale_free", "reconcile": False}),
    "two peaks": (student_models.TwoPeaks, {"distance": 0.8}),
    "habit": (student_models.Habit, {"changes": [{"step": 10, "pace": 0.5}]}),
    "rumour": (student_models.Rumour, {"hearsay": 0.9, "network": "small_world"}),
    "leaving": (student_models.Leaving, {"least_live": 0.8}),
    "leaving a ring": (student_models.Leaving, {"network": "small_world"}),
    "new ties": (student_models.NewTies, {"swap_chance": 0.5}),
    "school": (School, {}),
}
PROJECTS = [Contact, *course_projects.PROJECTS]
COLUMNS = ["population", "outsider_fraction", "radical_fraction", "tacit_fraction", "mixed_links"]


@cache
def ensemble(engine, case, stock=False):
    model, values = CASES[case]
    if stock:
        model, values = None, {n: v for n, v in values.items() if n in ("network", "reconcile")}
    count = 200 if engine == "fast" else 25
    runs = [simulate(engine, 30, seed, model=model, **SIZE | values) for seed in range(count)]
    names = [*COLUMNS, "mean_tolerance", *runs[0].columns[14:]]
    return pd.DataFrame([rows[names].iloc[-10:].mean() for rows in runs])


def disagreements(one, other):
    shared = [name for name in one if name in other]
    return [name for name in shared if not same_mean(one[name].dropna(), other[name].dropna())]


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_it_docks_with_mesa_where_the_stock_model_does_not(case):
    assert disagreements(ensemble("mesa", case), ensemble("fast", case)) == []
    assert disagreements(ensemble("mesa", case), ensemble("fast", case, stock=True)) != []


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize("model", PROJECTS, ids=lambda model: model.__name__)
def test_a_course_project_gives_the_same_sweep_on_both_engines(model, tmp_path):
    def last_rows(engine, count, model):
        keys = {"engine": engine, "steps": 20, "seed": 1, "replicates": count, "model": model}
        folder = tmp_path / f"{engine} {model is None}"
        runs = sweep(Scenario(parameters=SIZE, **keys), folder, workers=1).runs
        return runs[[*COLUMNS, "mean_tolerance", *spec_of(model).columns]]

    mesa = last_rows("mesa", 30, model)
    assert disagreements(mesa, last_rows("fast", 200, model)) == []
    assert disagreements(mesa, last_rows("fast", 200, None)) != []


@pytest.mark.parametrize(
    "setting",
    [
        {},
        {"network": "small_world"},
        {"tolerance_range": 0.2, "assimilation_rate": 0.01},
        {"changes": [{"step": 5, "influx": 0.2, "min_tolerance": 0.3}], "assimilation_delay": 2},
    ],
    ids=str,
)
def test_switched_off_it_gives_the_stock_engines_run(setting):
    stock = simulate("fast", 60, 1, **setting)
    ours = simulate("fast", 60, 1, model=Contact, grace=0, warmth=0, **setting)
    pd.testing.assert_frame_equal(ours[stock.columns], stock, check_exact=True)


@pytest.mark.parametrize("network", ["random", "small_world"])
def test_too_little_room_changes_nothing(network, monkeypatch):
    def run():
        return simulate("fast", 20, 1, model=student_models.NewTies, network=network, **SIZE)

    expected = run()
    monkeypatch.setattr(driver, "row_width", lambda params: 16)
    for name in ("_FIRST_ARENA", "_LEAST_ARENA", "_SPARE_TIES", "_FIRST_SPARE_SEATS"):
        monkeypatch.setattr(driver, name, 1)
    assert run().equals(expected)


@pytest.mark.slow
@pytest.mark.long
def test_each_tool_takes_a_model_on_the_fast_engine(tmp_path):
    scenario = Scenario(
        engine="fast",
        steps=5,
        seed=1,
        replicates=2,
        parameters=SMALL | {"warmth": 0.02},
        model=Contact,
    )
    row = sweep(scenario, tmp_path / "out", workers=2).runs.iloc[1]
    alone = simulate("fast", 5, row.random_seed, model=Contact, warmth=0.02, **SMALL)
    assert (row.engine, row.mean_tolerance) == ("fast", alone.mean_tolerance.iloc[-1])
    file, out = STARTER / "my_model.py", tmp_path / "run.csv"
    popper(
        "run",
        tmp_path / "out/scenario.toml",
        "--model",
        file,
        "--seed",
        row.random_seed,
        "--out",
        out,
    )
    assert out.read_text() == alone.to_csv(lineterminator="\n")
    (society,) = union([SMALL], 0.5, "fast", 5, 1, model=Contact)
    assert "severed_ties" in society


def test_a_long_sweep_of_a_model_that_would_compile_says_so():
    class Printing(Insider):
        def review(self):
            print(self)

    def says_so(**keys):
        return any('engine = "fast"' in each for each in remarks_on(Scenario(**keys)))

    assert says_so(model=Contact, replicates=100)
    assert not says_so(model=Contact, steps=10)
    assert not says_so(model=Printing, replicates=100)


def test_code_that_nothing_calls_is_named_here_too():
    class Idle(Insider):
        def step(self):
            self.tolerance = 1

    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match=r"Idle\.step"):
        simulate("fast", 1, model=Idle)
