"""Scenarios with a `start`: one shared past, and futures with draws of their own."""

import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from popper_model import InputError, Insider, PopperModel, Scenario, hook, simulate, sweep
from popper_model.cli import app
from popper_model.experiments.reruns import run_of
from popper_model.experiments.simulation import run_once
from popper_model.experiments.user_models.model_spec import STOCK, ModelSpec
from popper_model.networks.network import Network

SMALL = {"n_agents": 60, "mean_degree": 10, "initial_outsider_fraction": 0.15}
SMALL |= {"tolerance_range": 1.0}
START = {"seed": 6, "step": 8}
ACT = {"step": 9, "assimilation_rate": 0.3}


def scenario(**keys):
    return Scenario(**{"steps": 20, "seed": 1, "start": START, "parameters": SMALL} | keys)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["mesa", "fast"])
def test_all_runs_share_the_past_of_the_page_and_then_differ(engine, tmp_path):
    earlier = [{"step": 1, "person": 3, "unfriend": 40}, {"step": 4, "min_tolerance": 0.1}]
    lists = [earlier, [*earlier, {"step": 15, "influx": 0.2}]]
    asked = scenario(engine=engine, replicates=3, sweep={"changes": lists})
    series = sweep(asked, tmp_path, workers=1, series=True).series
    past = simulate("mesa", 8, 6, changes=earlier, **SMALL)
    runs = {key: rows.set_index("step") for key, rows in series.groupby(["setting", "replicate"])}
    for rows in runs.values():
        pd.testing.assert_frame_equal(rows.loc[:8, past.columns], past, check_index_type=False)
    assert len({rows.mean_tolerance[9] for rows in runs.values()}) == 3
    without, wave = (runs[setting, 1].outsider_fraction for setting in (0, 1))
    assert without[:15].equals(wave[:15])  # a pair has the same draws
    assert wave[15] > without[15] + 0.05


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sweep": {"assimilation_rate": [0.1, 0.2]}}, "assimilation_rate would rewrite the past"),
        ({"sweep": {"changes": [[], [ACT | {"step": 8}]]}}, "changes would rewrite the past"),
        ({"control": {"homophily": 0.5}}, "in the control: homophily would rewrite the past"),
        ({"control": "stock", "model": type("Own", (Insider,), {})}, '"stock" would rewrite'),
        ({"engine": "theory"}, 'Use engine "mesa"'),
        ({"engine": "fast", "model": type("Own", (Insider,), {})}, 'Own .* Use engine "mesa"'),
        ({"steps": 8}, "must be above the step in start"),
        ({"sweep": {"steps": [8, 30]}}, "must be above the step in start"),
        ({"start": {"step": 3}}, "start must be like"),
        ({"start": {"seed": 1, "stpe": 3}}, "stpe"),
    ],
)
def test_what_would_rewrite_the_past_is_refused_by_name(keys, message):
    with pytest.raises(InputError, match=message):
        scenario(**keys)


def test_what_acts_just_after_the_start_is_accepted():
    edit = {"step": 9, "person": 3, "tolerance": 0.5}
    scenario(steps=9, sweep={"changes": [[], [ACT], [edit]]}).check_ids()
    scenario(parameters=SMALL | {"changes": [ACT]}, control={"assimilation_rate": 0.1})
    with pytest.raises(InputError, match="names person 3"):
        scenario(sweep={"changes": [[edit | {"step": 10}]]}).check_ids()


def test_a_run_that_has_ended_has_no_futures(tmp_path):
    values = SMALL | {"tolerance_range": 0.5, "assimilation_rate": 0.0}
    herd = len(simulate("mesa", 300, 6, **values)) - 2  # one closing step follows it

    def futures(step):
        start = START | {"step": step}
        asked = scenario(engine="mesa", steps=herd + 5, parameters=values, start=start)
        return sweep(asked, tmp_path / str(step), workers=1)

    with pytest.raises(InputError, match=f"has ended by step {herd} "):
        futures(herd)
    assert not list((tmp_path / str(herd)).glob("[!.]*"))
    assert len(futures(herd - 1).runs) == 1


def test_the_past_is_made_once_here_and_once_in_a_worker(tmp_path, monkeypatch):
    import pickle

    built, build = [], ModelSpec.build
    monkeypatch.setattr(ModelSpec, "build", lambda *given: built.append(1) or build(*given))
    asked = scenario(engine="mesa", replicates=4, control={"changes": [ACT]})
    sweep(asked, tmp_path, workers=1)
    assert len(built) == 1
    for replicate in range(3):
        pickle.loads(pickle.dumps(run_of(asked, 0, replicate, None))).past.model(STOCK)
    assert len(built) == 2


def test_a_past_that_does_not_follow_its_seed_is_refused(tmp_path):
    class Loose(PopperModel):
        @hook("founders")
        def shake(self):
            for insider in self.insiders:
                insider.tolerance += random.random()

    with pytest.raises(InputError, match="two different runs from one seed"):
        sweep(scenario(model=Loose), tmp_path, workers=1)


@pytest.mark.slow
def test_it_resumes_is_checked_and_a_row_can_be_repeated(tmp_path):
    def popper(*words):
        result = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.output

    keys = {"engine": "mesa", "parameters": SMALL | {"changes": [ACT]}, "control": {"changes": []}}
    whole = sweep(scenario(**keys, replicates=4), tmp_path / "whole", workers=2).runs
    sweep(scenario(**keys, replicates=2), out := tmp_path / "parts", workers=1)
    printed = popper("sweep", tmp_path / "whole/scenario.toml", "--out", out, "--workers", 1)
    assert "of 4 futures, against" in printed
    assert "without the change" in printed
    assert (out / "runs.csv").read_text() == (tmp_path / "whole/runs.csv").read_text()
    assert "agree" in popper("check", out).lower()
    one = tmp_path / "one.csv"
    popper("run", out / "scenario.toml", "--seed", whole.random_seed[3], "--out", one)
    assert pd.read_csv(one).mean_tolerance.iloc[-1] == pytest.approx(whole.mean_tolerance[3])
    with pytest.raises(InputError, match="differs in start"):
        sweep(scenario(**keys, start=START | {"step": 7}), out, workers=1)


def given_network():
    graph = nx.watts_strogatz_graph(80, 8, 0.2, seed=0)
    return Network.from_graph(graph)


CASES = {
    "plain": SMALL,
    "delay": SMALL | {"assimilation_delay": 5, "changes": [{"step": 3, "min_tolerance": 0.15}]},
    "for life": SMALL | {"reconcile": False, "tolerance_range": 1.3, "homophily": 0.3},
    "peers": SMALL | {"peer_assimilation": True, "changes": [{"step": 10, "influx": 0.2}]},
    "network": {"network": given_network(), "initial_outsider_fraction": 0.2, "reconcile": False}
    | {"tolerance_range": 1.5},
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_both_engines_give_the_same_futures(case):
    """Every measure at the first step of the futures, and at the sixth, within four errors."""
    asked = scenario(steps=14, parameters=CASES[case] | {"herd_threshold": 1})
    samples = []
    for engine, count in (("mesa", 150), ("fast", 1500)):
        values, table = asked.given(), []
        for seed in range(count):
            done = run_once(STOCK, engine, 14, seed, values, past=asked.past)
            rows = done.rows.select_dtypes("number").iloc[[9, -1]]
            table.append([*rows.to_numpy().ravel(), done.remaining_founders])
        samples.append(np.array(table))
    mesa, fast = samples
    error = np.nanstd(np.vstack(samples), axis=0) * np.sqrt(1 / len(mesa) + 1 / len(fast))
    gap = abs(np.nanmean(mesa, axis=0) - np.nanmean(fast, axis=0))
    assert (gap <= 4 * error + 1e-12).all(), gap / error


def test_a_mesa_future_gets_its_own_changes_unless_the_model_sets_them():
    class Planned(PopperModel):
        def __init__(self, **kwargs):
            super().__init__(**kwargs | {"changes": [{"step": 12, "influx": 0.1}]})

    def future(model, setting):
        asked = scenario(model=model, engine="mesa", sweep={"changes": [[], [ACT]]})
        return run_once(asked.spec, "mesa", 10, 1, asked.given(setting), past=asked.past).model

    assert future(None, 1).assimilation_rate == 0.3
    assert future(Planned, 0).steps == 10
    with pytest.raises(InputError, match="Planned sets its own changes"):
        future(Planned, 1)


def test_a_change_to_a_person_at_the_start_belongs_to_the_past():
    def engine_with_edit_at(step):
        changes = [{"step": step, "person": 3, "tolerance": 0.5}]
        return scenario(parameters=SMALL | {"changes": changes}).engine

    assert (engine_with_edit_at(8), engine_with_edit_at(9)) == ("fast", "mesa")


def test_the_past_ends_at_its_step_and_the_arrays_hold_that_moment():
    values = SMALL | {"tolerance_range": 0.6, "herd_threshold": 1, "assimilation_rate": 0.5}
    past = scenario(parameters=values | {"max_growth": 1.5}).past
    model, people = past.model(STOCK), past.moment(STOCK).people
    assert model.steps == 8
    assert people["radical"].sum() == model.census.radicals != model.population / 2
    founders = sum(node < 60 for node in model.grid.G)
    assert 60 in {each.unique_id for each in model.insiders}
    assert (people["arrived"] == 0).sum() == founders


def test_a_change_right_after_the_start_acts_once_in_a_fast_future():
    asked = scenario(parameters=SMALL | {"changes": [{"step": 9, "min_tolerance": 0.25}]})
    rows = run_once(STOCK, "fast", 9, 1, asked.given(), past=asked.past).rows
    shift = 0.25 - PopperModel(random_seed=1).min_tolerance
    assert rows.mean_tolerance[9] - rows.mean_tolerance[8] == pytest.approx(shift, abs=shift / 4)
