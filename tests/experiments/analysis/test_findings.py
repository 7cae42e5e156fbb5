"""From pairs of runs to the sentences of a comparison, with numbers that are set by hand."""

from types import SimpleNamespace

import pandas as pd
import pytest

from popper_model import Scenario
from popper_model.experiments.analysis.estimates import compare
from popper_model.experiments.analysis.findings import comparison_lines, share_sentences

WAVE = {"step": 2, "influx": 0.1}


def runs(herds, dominant=0, **columns):
    """Eighteen runs. The first end in the herd, and the last in outsider dominance."""
    outcomes = ["antagonism"] * herds + ["mutualism"] * (18 - herds - dominant)
    return [
        {"replicate": n, "outcome": outcome, "ending": "herd" * (n < herds)}
        | {name: value + n % 2 * value / 100 for name, value in columns.items()}
        for n, outcome in enumerate(outcomes + ["outsider_dominance"] * dominant)
    ]


def said(ours, theirs, settings=1):
    table = pd.DataFrame(compare(ours, theirs, ["mine"])).assign(setting=0)
    scenario = SimpleNamespace(swept=lambda _: {}, n_settings=settings, control="stock", start=None)
    return [*comparison_lines(scenario, table.to_dict("records"))][:-1]


def test_a_clear_difference():
    """With two pairs added, 10 of 20 gain and 1 loses: 0.45 ± (1.96 × 0.1318 + 0.025)."""
    ours = runs(9, outsider_fraction=0.2, mine=2000)
    assert said(ours, runs(0, outsider_fraction=0.4, mine=1000)) == [
        "Antagonism in 9 of 18 runs, against 0 of 18 in the control.",
        "  That is 17 to 73 more in 100 runs (95% interval).",
        "Mean final values, against the control's:",
        "  outsider_fraction 0.201 against 0.402 (a clear difference); "
        "mine 2,010 against 1,005 (a clear difference).",
        "  These include runs that ended early. comparison.csv also has the pairs that lasted.",
    ]
    assert "17 to 73 fewer" in said(runs(0), runs(9))[1]


def test_dominance_is_told_if_either_side_has_it():
    lines = said(runs(0, outsider_fraction=0.2), runs(0, 1, outsider_fraction=0.2))
    assert lines[2] == "  Outsider dominance in 0 of 18 runs, against 1 of 18 in the control."
    assert lines[-1] == "  outsider_fraction 0.201 against 0.201 (no clear difference)."


def test_equal_means_are_not_equal_runs():
    ours, theirs = runs(0, mean_tolerance=0.5), runs(0, mean_tolerance=0.5)
    assert "exactly like its control" in said(ours, theirs)[0]
    for run, other in zip(ours, theirs, strict=True):
        run["mean_tolerance"], other["mean_tolerance"] = run["replicate"] % 2, 0.5
    assert "exactly like" not in said(ours, theirs)[0]


def test_a_failed_run_leaves_its_pair_out():
    ours, theirs = runs(0), runs(1)
    ours[5]["error"] = theirs[6]["error"] = "it failed"
    assert said(ours, theirs)[0] == "Antagonism in 0 of 16 runs, against 1 of 16 in the control."


def test_eight_settings_are_told():
    assert "more settings" not in " ".join(said(runs(0), runs(1), settings=8))
    assert "1 more settings" in " ".join(said(runs(0), runs(1), settings=9))


def test_a_share_gets_a_decimal_above_a_hundred_runs():
    row = {"mutualism": 0.5, "mutualism_low": 0.404, "mutualism_high": 0.596}
    assert "40% and 60%" in share_sentences(Scenario(), row | {"runs": 100}, "mutualism")[1]
    assert "40.4% and 59.6%" in share_sentences(Scenario(), row | {"runs": 101}, "mutualism")[1]


def test_only_the_first_settings_get_sentences():
    table = [row | {"setting": n} for n in range(3) for row in compare(runs(9), runs(0), [])]
    scenario = Scenario(sweep={"min_tolerance": [0, 0.1, 0.2]}, control={"homophily": 0})
    lines = list(comparison_lines(scenario, table, most_settings=2))
    assert sum(line.startswith("With min_tolerance") for line in lines) == 2
    assert "1 more settings are in comparison.csv." in lines


@pytest.mark.parametrize(("changes", "end"), [([WAVE], "without the change."), ([], "control.")])
def test_futures_are_set_against_no_change_only_if_they_have_one(changes, end):
    keys = {"start": {"seed": 1, "step": 1}, "control": {"changes": []}}
    table = [row | {"setting": 0} for row in compare(runs(9), runs(0), [])]
    first, *_ = comparison_lines(Scenario(parameters={"changes": changes}, **keys), table)
    assert first.endswith(end)
