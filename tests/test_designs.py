"""Designs of sweeps, and Sobol's indices against what is known."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL, popper

from popper_model import InputError, Parameter, PopperModel, Scenario, column, load_results, sweep
from popper_model.experiments import designs
from popper_model.experiments.sensitivity import SensitivityWarning

AXES = {
    "tolerance_range": {"low": 0.1, "high": 1.0},
    "assimilation_delay": {"low": 0, "high": 3},
    "reconcile": [True, False],
}
SOBOL = Scenario(design="sobol", samples=8, steps=10, seed=1, parameters=SMALL, sweep=AXES)
pytestmark = pytest.mark.filterwarnings(
    "ignore::popper_model.experiments.sensitivity.SensitivityWarning"
)


def settings_of(scenario):
    indices = range(scenario.n_settings)
    return pd.DataFrame(scenario.swept(n) | {"seed": scenario.run_seed(n, 0)} for n in indices)


class Ishigami(PopperModel):
    x1 = Parameter(0.0, (-4, 4))
    x2 = Parameter(0.0, (-4, 4))
    x3 = Parameter(0.0, (-4, 4))
    unread = Parameter(0.0, (0, 1))

    @column
    def y(self):
        return math.sin(self.x1) * (1 + 0.1 * self.x3**4) + 7 * math.sin(self.x2) ** 2

    @column
    def noise(self):
        return self.rng.normal()


@pytest.fixture(scope="module")
def ishigami(tmp_path_factory):
    axes = {name: {"low": -math.pi, "high": math.pi} for name in ("x1", "x2", "x3")}
    axes["unread"] = {"low": 0, "high": 1}
    tiny = {"n_agents": 10, "mean_degree": 1}
    scenario = replace(
        SOBOL, model=Ishigami, engine=None, samples=512, steps=0, parameters=tiny, sweep=axes
    )
    results = sweep(scenario, tmp_path_factory.mktemp("ishigami"))
    return results, pd.read_csv(results.folder / "sensitivity.csv").set_index(
        ["output", "parameter"]
    )


def within_errors(table, index, expected):
    """Four standard errors, which a 95% interval spans about twice."""
    return (abs(table[index] - expected) <= table[f"{index}_high"] - table[f"{index}_low"]).all()


def test_ishigamis_indices_are_the_known_ones(ishigami):
    alone = np.array([(1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 7**2 / 8, 0, 0, 0])
    together = 0.1**2 * math.pi**8 * 8 / 225
    variance = alone.sum() + together
    table = ishigami[1].loc["y"]
    assert list(table.index) == ["x1", "x2", "x3", "unread", "chance"]
    assert within_errors(table, "first", alone / variance)
    assert within_errors(table, "total", (alone + together * np.array([1, 0, 1, 0, 0])) / variance)
    assert (table.total_high - table.total_low).max() < 0.3


def test_salib_finds_the_same_indices_and_intervals_in_the_same_runs(ishigami):
    from SALib.analyze import sobol

    results, table = ishigami[0], ishigami[1].loc["y"]
    blocks = results.runs.y.to_numpy().reshape(512, -1)
    ordered = np.column_stack([blocks[:, 0], blocks[:, 2:], blocks[:, 1]]).ravel()
    problem = {"num_vars": 5, "names": list(table.index)}
    theirs = sobol.analyze(problem, ordered, calc_second_order=False, num_resamples=2000, seed=1)
    assert list(table["first"]) == pytest.approx(theirs["S1"], abs=1e-3)
    assert list(table.total) == pytest.approx(theirs["ST"], abs=1e-9)
    # The reach of an interval from 500 resamples has a relative standard error of about 4%.
    assert list((table.total_high - table.total_low) / 2) == pytest.approx(
        theirs["ST_conf"], rel=0.16
    )


def test_noise_is_booked_to_chance_and_to_no_parameter(ishigami):
    table = ishigami[1].loc["noise"]
    assert within_errors(table.loc[["chance"]], "total", 1)
    assert (table.drop("chance") == 0).all().all()


def test_a_constant_output_and_too_few_samples_are_told(ishigami, tmp_path):
    assert "outsider_dominance" not in ishigami[1].index
    assert ishigami[1].notna().all().all()
    with pytest.warns(SensitivityWarning) as told:
        sweep(SOBOL, tmp_path, workers=1)
    messages = " ".join(str(each.message) for each in told)
    assert "outsider_dominance has no indices: it is constant" in messages
    assert "8 samples are too few" in messages


def test_failed_runs_leave_no_indices(tmp_path):
    class Brittle(Ishigami):
        @column
        def root(self):
            return math.sqrt(self.x1)

    scenario = replace(SOBOL, model=Brittle, engine=None, steps=0, sweep={"x1": [-1, 1]})
    with pytest.warns(UserWarning, match="runs failed") as told:
        sweep(scenario, tmp_path, workers=1)
    assert "There are no indices" in str(told[-1].message)
    assert not (tmp_path / "sensitivity.csv").exists()


def test_rows_that_differ_in_one_parameter_share_a_seed():
    table = settings_of(replace(SOBOL, samples=64))
    a, b, *mixed = (table.iloc[place::6].reset_index(drop=True) for place in range(6))
    for name, rows in zip(table, mixed, strict=True):
        pd.testing.assert_frame_equal(rows, a.assign(**{name: b[name]}))
    assert pd.concat([a, b]).seed.is_unique
    assert set(a.assimilation_delay.value_counts()) == {16}


def test_raising_samples_runs_only_the_new_ones(tmp_path):
    sweep(replace(SOBOL, samples=4), tmp_path / "a", workers=1)
    raised = sweep(SOBOL, tmp_path / "a", workers=1)
    assert (tmp_path / "a" / "journal.jsonl").read_text().count("\n") == 8 * 6
    assert raised.sensitivity.equals(sweep(SOBOL, tmp_path / "b", workers=1).sensitivity)
    assert load_results(tmp_path / "a").runs.equals(raised.runs)


def test_a_sampler_with_another_stream_cannot_resume(tmp_path, monkeypatch):
    runs = sweep(SOBOL, tmp_path, workers=1).runs
    monkeypatch.setattr(designs.Sobol, "_points", np.full((8, 2, 3), 0.5))
    assert load_results(tmp_path).runs.equals(runs)
    with pytest.raises(InputError, match="draws other samples"):
        sweep(SOBOL, tmp_path, workers=1)


def test_a_latin_hypercube_uses_each_stratum_once_and_cannot_grow(tmp_path):
    scenario = replace(SOBOL, design="Latin_Hypercube", samples=18, engine="Fast")
    runs = sweep(scenario, tmp_path, workers=1).runs
    assert sorted((runs.tolerance_range - 0.1) // 0.05) == list(range(18))
    assert (tmp_path / "plot.png").exists()
    with pytest.raises(InputError, match="differs in samples"):
        sweep(replace(scenario, samples=20), tmp_path)


def test_one_at_a_time_returns_to_the_base_and_shares_its_seeds(tmp_path):
    base = SMALL | {"tolerance_range": 0.4}
    scenario = replace(SOBOL, design="one_at_a_time", samples=7, replicates=2, parameters=base)
    results = sweep(scenario, tmp_path, workers=1)
    assert results.summary.varied.value_counts().tolist() == [7, 4, 2]
    assert set(results.summary.query("varied != 'tolerance_range'").tolerance_range) == {0.4}
    assert results.runs.random_seed.nunique() == 2
    assert (tmp_path / "plot.png").exists()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"samples": 1000}, "power of two.*512 or 1,024"),
        ({"replicates": 2}, "varies the seed itself"),
        ({"design": "grid", "samples": None}, r"needs design ="),
        ({"design": "grid"}, "takes no samples"),
        ({"sweep": {"homophily": {"low": 0.5, "high": 0.1}}}, "low below high"),
        ({"sweep": {"homophily": {"low": 0, "high": 1}}}, "below 1"),
        (
            {
                "parameters": {},
                "sweep": {
                    "n_agents": {"low": 60, "high": 99},
                    "mean_degree": {"low": 1, "high": 60},
                },
            },
            "At n_agents = 60, mean_degree = 60.0",
        ),
    ],
)
def test_a_bad_design_is_refused_before_any_run(keys, message):
    with pytest.raises(InputError, match=message):
        replace(SOBOL, **keys)


TABLE = pd.DataFrame({"tolerance_range": [0.25, 0.5, 0.25], "reconcile": [True, False, True]})


@pytest.mark.parametrize(
    "text",
    [
        TABLE.to_csv(),
        TABLE.to_csv(index=False, sep=";", decimal=","),
        "My settings\n\nTolerance range\tReconcile\n0.25\tTRUE\n0.5\tFALSE\n\n2.5E-01\t1\n",
    ],
    ids=["pandas", "semicolons", "title"],
)
def test_a_table_is_read_as_people_save_it(text, tmp_path):
    (tmp_path / "rows.csv").write_text(text, encoding="utf-16")
    (tmp_path / "s.toml").write_text("sweep = 'rows.csv'")
    assert Scenario.load(tmp_path / "s.toml") == Scenario(sweep=TABLE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("homophily,max_growth\n0.1,2\n0,2,3\n", "line 3 has 3 cells"),
        ("homophily,max_growth\n,2\n", "homophily in line 2"),
        ("n_agents;homophily\n1,000;0\n", "decimal point"),
        ("homophily,colour\n0.1,2\n", "Unknown column 'colour'"),
        ("homophily\n", "a row below it"),
    ],
)
def test_a_slip_in_a_table_is_named(text, message, tmp_path):
    (tmp_path / "rows.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        Scenario(sweep=tmp_path / "rows.csv")


def test_a_table_runs_in_its_order_with_its_seeds_and_may_grow(tmp_path):
    table = TABLE.assign(random_seed=[7, 7, 8])
    sweep(Scenario(steps=5, parameters=SMALL, sweep=table[:2]), tmp_path, workers=1)
    sweep(Scenario(steps=5, parameters=SMALL, sweep=table), tmp_path, workers=1)
    assert load_results(tmp_path).runs[list(table)].equals(table)
    assert (tmp_path / "journal.jsonl").read_text().count("\n") == 3


def test_the_command_ends_with_the_ranking(tmp_path):
    replace(SOBOL, engine="theory", sweep=dict(list(AXES.items())[:2])).save(tmp_path / "s.toml")
    lines = popper(
        "sweep", "s.toml", "--out", "run:1", "--workers", 1, cwd=tmp_path
    ).stdout.splitlines()
    assert lines[-4].startswith("What decides segregation")
    assert [line.split()[0] for line in lines[-3:]] == [*list(AXES)[:2], "chance"]
