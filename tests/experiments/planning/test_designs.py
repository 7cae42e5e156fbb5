"""Designs of sweeps, and Sobol's indices against what is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL

from popper_model import InputError, Scenario, load_results, sweep
from popper_model.experiments.planning import designs

AXES = {
    "tolerance_range": {"low": 0.1, "high": 1.0},
    "assimilation_delay": {"low": 0, "high": 3},
    "reconcile": [True, False],
}


SOBOL = Scenario(design="sobol", samples=8, steps=10, seed=1, parameters=SMALL, sweep=AXES)


pytestmark = pytest.mark.filterwarnings(
    "ignore::popper_model.experiments.analysis.sensitivity.SensitivityWarning"
)


def settings_of(scenario):
    indices = range(scenario.n_settings)
    return pd.DataFrame(scenario.swept(n) | {"seed": scenario.run_seed(n, 0)} for n in indices)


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
