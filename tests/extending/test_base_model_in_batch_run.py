"""Mesa's own batch_run, on whichever version of Mesa is installed."""

import runpy

import pandas as pd
import pytest
from helpers import ROOT, SMALL
from mesa import batch_run

from popper_model import PopperModel, simulate


def last_rows(parameters, processes=1, steps=120):
    rows = batch_run(
        PopperModel, parameters, max_steps=steps, number_processes=processes, display_progress=False
    )
    return pd.DataFrame(rows).sort_values("RunId", ignore_index=True)


def test_the_last_row_has_the_outcome_in_one_process_or_several():
    parameters = {
        **SMALL,
        "tolerance_range": [0.1, 2],
        "assimilation_rate": [0.01, 0.15],
        "random_seed": [1, 2],
    }
    rows = last_rows(parameters)
    pd.testing.assert_frame_equal(rows, last_rows(parameters, processes=2))
    assert set(rows.outcome) == {"mutualism", "outsider_dominance", "antagonism"}
    for row in rows.to_dict("records"):
        alone = simulate("mesa", 120, **{name: row[name] for name in parameters})
        assert row["outcome"] == alone.outcome.iloc[-1]
        assert row["outsider_fraction"] == alone.outsider_fraction[int(row["Step"])]


def test_the_last_row_is_right_when_insiders_vanish_early():
    setting = {
        **SMALL,
        "assimilation_rate": 0,
        "tolerance_range": 2,
        "benefit_differential": 1e6,
        "cost_benefit_ratio": 0,
        "random_seed": 1,
    }
    assert simulate(**setting).outsider_fraction.tolist()[:2] == [0.02, 1]
    assert last_rows(setting).outcome.tolist() == ["outsider_dominance"]


@pytest.mark.parametrize(("fraction", "outcome"), [(0, "mutualism"), (1, "outsider_dominance")])
def test_a_run_that_is_over_at_the_start_has_a_row(fraction, outcome):
    assert last_rows({**SMALL, "initial_outsider_fraction": fraction}).outcome.tolist() == [outcome]


def test_extensions_can_be_swept():
    change = {"step": 2, "herd_threshold": 0.001}
    parameters = {
        **SMALL,
        "changes": [[], [change], change],
        "network": ["random", "small_world"],
        "random_seed": 1,
    }
    assert last_rows(parameters, steps=6).outcome.tolist() == ["mutualism"] * 2 + ["antagonism"] * 4


def test_the_script_for_students_writes_its_table_and_picture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = runpy.run_path(str(ROOT / "batch" / "outcomes_with_batch_run.py"))
    script["PARAMETERS"].update(SMALL, tolerance_range=[0.1, 2], assimilation_rate=[0.01, 0.15])
    script["main"]()
    assert pd.read_csv("outcomes.csv").outcome.nunique() == 3
    assert (tmp_path / "outcomes.png").read_bytes().startswith(b"\x89PNG")
