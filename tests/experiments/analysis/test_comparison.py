"""A scenario with a control."""

from dataclasses import replace

import pandas as pd
import pytest
from helpers import SMALL, drawn_figures
from scipy.stats import ttest_rel

from popper_model import (
    InputError,
    Parameter,
    PopperModel,
    Scenario,
    column,
    load_results,
    simulate,
    stage,
    sweep,
)
from popper_model.experiments.analysis.findings import comparison_lines, outcome_lines

SETTING = SMALL | {"initial_outsider_fraction": 0.2, "tolerance_range": 0.48}  # near the herd


class Warming(PopperModel):
    warmth = Parameter(0.0, (0, 1), changeable=True)

    @stage(after="assimilate")
    def warm(self):
        for insider in self.insiders:
            insider.tolerance += self.warmth

    @column
    def ties(self):
        return len(self.grid.G.edges)


SCENARIO = Scenario(
    model=Warming,
    steps=15,
    seed=1,
    replicates=12,
    control={"warmth": 0},
    parameters=SETTING,
    sweep={"warmth": [0, 0.002]},
)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return sweep(SCENARIO, tmp_path_factory.mktemp("control"), workers=1)


def row_of(results, setting, output):
    return results.comparison.set_index(["setting", "output"]).loc[setting, output]


def test_the_control_has_the_same_seeds_and_its_own_values(results):
    runs, control = results.runs, results.control.runs
    assert control.random_seed.equals(runs.random_seed)
    assert set(control.warmth) == {0}
    alone = simulate("mesa", 15, control.random_seed.iloc[-1], **SETTING).iloc[-1]
    assert control.support.iloc[-1] == alone.support


@pytest.mark.parametrize("output", ["segregation", "ties"])
def test_a_difference_is_the_paired_one(results, output):
    runs, control = (each.runs.query("setting == 1") for each in (results, results.control))
    row = row_of(results, 1, output)
    expected = ttest_rel(runs[output], control[output]).confidence_interval()
    assert (row.difference_low, row.difference_high) == pytest.approx(tuple(expected))
    lasted = (runs.ending == "") & (control.ending == "")
    assert 0 < row.lasting_pairs == lasted.sum() < row.pairs
    assert row.lasting_difference == pytest.approx((runs[output] - control[output])[lasted].mean())


def test_the_summary_has_means_among_the_runs_that_lasted(results):
    runs, summary = results.runs.query("setting == 0"), results.summary.iloc[0]
    lasted = runs[runs.ending == ""]
    assert summary.lasting == summary.too_short == len(lasted) / 12
    assert summary.segregation_mean_lasting == pytest.approx(lasted.segregation.mean())
    assert summary.segregation_mean > summary.segregation_mean_lasting


def test_the_file_and_the_reopened_folder_hold_the_same_table(results):
    written = pd.read_csv(results.folder / "comparison.csv")
    pd.testing.assert_frame_equal(written, load_results(results.folder).comparison)


def test_the_sentences(results):
    lines = [*comparison_lines(results.scenario, results.comparison.to_dict("records"))]
    lines += outcome_lines(results.scenario, results.summary.to_dict("records"))
    off, on, interval, *rest = lines
    row = row_of(results, 1, "antagonism")
    counts = f"{12 * row['mean']:.0f} of 12 runs, against {12 * row.control_mean:.0f} of 12"
    assert "Every run ended exactly like its control" in off
    assert on == f"With warmth = 0.002: Antagonism in {counts} in the control."
    assert f"could still be {-100 * row.difference_low:.0f} fewer" in interval
    assert f"With about {row.pairs_to_halve:.0f} runs, the interval would be half" in interval
    assert all(words in " ".join(rest) for words in ("too short to be", "runs that ended early"))


def test_the_plot_draws_each_interval(results, monkeypatch):
    figures = drawn_figures(monkeypatch)
    sweep(SCENARIO, results.folder, workers=1)
    axes, row = figures[0].axes[0], row_of(results, 1, "antagonism")
    assert axes.get_title("left") == "Antagonism"
    assert axes.collections[0].get_segments()[1].tolist() == [
        [row.difference_low, 1],
        [row.difference_high, 1],
    ]


def test_the_stock_model_as_control_and_a_control_added_later(tmp_path):
    changes = [{"step": 2, "warmth": 0.1, "assimilation_rate": 0.2}]
    alone = replace(
        SCENARIO, replicates=2, sweep={}, control=None, parameters=SETTING | {"changes": changes}
    )
    sweep(alone, tmp_path, workers=1)
    control = sweep(replace(alone, control="stock"), tmp_path, workers=1).control.runs
    stock = SETTING | {"changes": {"step": 2, "assimilation_rate": 0.2}}
    assert (
        control.support[0] == simulate("mesa", 15, control.random_seed[0], **stock).support.iloc[-1]
    )
    assert row_of(load_results(tmp_path), 0, "ties").pairs == 0
    with pytest.raises(InputError, match="differs in control"):
        sweep(replace(alone, control={"warmth": 0}), tmp_path)


def test_a_controls_value_is_not_undone_by_a_change_in_mid_run():
    scenario = replace(SCENARIO, parameters={"changes": [{"step": 2, "warmth": 0.1}]})
    assert scenario.as_control().setting(1).in_force(5).warmth == 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"control": "none"}, 'must be "stock", or values'),
        ({"control": {"wramth": 0}}, "Did you mean 'warmth'"),
        ({"control": {"warmth": 2}}, "warmth in control must be"),
        ({"control": {"mean_degree": 200}}, "in the control: n_agents"),
        ({"control": "stock", "model": None, "sweep": {}}, "needs a model of your own"),
    ],
)
def test_a_bad_control_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        replace(SCENARIO, **keys)
