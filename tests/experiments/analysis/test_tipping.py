"""Where an outcome's share crosses one half, and the figure of a sweep."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from popper_model import InputError, Scenario, sweep
from popper_model.experiments.analysis.findings import tipping_lines
from popper_model.experiments.analysis.tipping import Point, crossings, tipping_table
from popper_model.experiments.planning.swept_numbers import main_number


def found(hits, runs=100):
    return list(crossings([Point(x, each, runs) for x, each in enumerate(hits)]))


def test_a_crossing_lies_on_the_line_between_its_neighbours():
    assert found([0, 20, 95, 100]) == [(True, pytest.approx(1.4), 1, 2)]
    assert found([100, 100, 0]) == [(False, 1.5, 1, 2)]


def test_it_never_extrapolates():
    assert found([0, 10, 30, 45]) == []
    [near_the_end] = found([0, 10, 30, 55])
    assert (near_the_end.value, near_the_end.value_high) == (pytest.approx(2.8), None)


def test_several_crossings_are_several_but_noise_is_one():
    assert [each.rises for each in found([0, 90, 90, 10])] == [True, False]
    [one] = found([0, 45, 53, 48, 56, 100])
    assert 0 < one.value_low < 1.1
    assert 3 < one.value_high < 5


CURVES = {
    "jump": lambda x: 1.0 * (x > 0),
    "steep": lambda x: 1 / (1 + np.exp(-40 * x)),
    "gentle": lambda x: 1 / (1 + np.exp(-4 * x)),
    "lopsided": lambda x: np.where(x < 0, 0.05, 0.6 + 0.5 * x),
}


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(("values", "runs"), [(11, 40), (41, 5), (6, 400)])
def test_the_interval_covers_the_truth(curve, values, runs):
    rng, x, tries, covered = np.random.default_rng(1), np.linspace(0, 1, values), 300, 0
    for truth in rng.uniform(0.35, 0.65, tries):
        hits = rng.binomial(runs, CURVES[curve](x - truth))
        points = [Point(*pair, runs) for pair in zip(x, hits, strict=True)]
        covered += any(
            (each.value_low or 0) <= truth <= (each.value_high or 1) for each in crossings(points)
        )
    assert covered / tries >= 0.95 - 3 * np.sqrt(0.95 * 0.05 / tries)


def summary(antagonism, emptied):
    return [
        {"setting": n, "runs": 200, "antagonism": a, "no_outsiders": e}
        | {"mutualism": 1 - a, "outsider_dominance": 0}
        for n, (a, e) in enumerate(zip(antagonism, emptied, strict=True))
    ]


def test_it_says_when_lost_outsiders_move_the_answer():
    scenario = Scenario(sweep={"tolerance_range": [0.2, 0.4, 0.6]})
    assert tipping_lines(scenario, summary([1, 0.75, 0.25], [0, 0, 0])) == [
        "Antagonism falls below half of the runs of 300 steps where tolerance_range is about 0.5 "
        "(95% interval: from 0.4 to 0.6)."
    ]
    rows = summary([0.75, 0.375, 0.125], [0.25, 0.5, 0.5])
    first, reason, second = tipping_lines(scenario, rows)
    assert "about 0.333" in first
    assert "250 runs that lost every outsider" in reason
    assert "about 0.5 " in second
    assert [row["value_with_outsiders"] for row in tipping_table(scenario, rows).rows] == (
        pytest.approx([0.5, 0.5], abs=0.005)
    )


@pytest.mark.parametrize(
    ("own", "label", "numbers"),
    [
        ([(5, 0.2), (30, 0.2), (20, 0.2)], "the step of the change", [5, 30, 20, None]),
        ([(5, 0.2), (5, 0.3)], "assimilation_rate from step 5", [0.2, 0.3, None]),
        ([(5, 0.2), (6, 0.3)], None, None),
    ],
)
def test_lists_of_changes_that_differ_in_one_number_are_a_swept_number(own, label, numbers):
    wave = {"step": 20, "influx": 0.1}
    lists = [[wave, {"step": step, "assimilation_rate": rate}] for step, rate in own]
    scenario = Scenario(sweep={"changes": [*lists, [wave]]})
    along = main_number(scenario)
    assert (along and along.label) == label
    assert (along and [along.number(each) for each in scenario.sweep["changes"]]) == numbers


@pytest.mark.slow
def test_results_have_tipping_points_and_a_figure_of_curves(tmp_path):
    spreads = [0.2, 0.3, 0.4, 0.5, 0.6]
    swept = {"assimilation_rate": [0.08, 0.1, 0.12], "tolerance_range": spreads}
    results = sweep(Scenario(engine="theory", sweep=swept), tmp_path / "grid", workers=1)
    table = results.tipping_points.query("outcome == 'antagonism'")
    assert list(table)[:5] == ["assimilation_rate", "outcome", "value", "value_low", "value_high"]
    assert len(table) == 3
    for row in table.itertuples():
        runs = results.runs[results.runs.assimilation_rate == row.assimilation_rate]
        last = runs[runs.outcome == "antagonism"].tolerance_range.max()
        assert (row.value_low, row.value_high) == pytest.approx((last, last + 0.1))
    figure = results.plot()
    assert isinstance(figure, Figure)
    assert [len(axes.containers) for axes in figure.axes] == [3, 3, 3]
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="sweeps a number"):
        _ = sweep(Scenario(engine="theory"), tmp_path / "one", workers=1).tipping_points


def test_a_share_of_exactly_a_half_counts_as_above_it():
    [crossing] = found([0, 50, 100])
    assert crossing.value == 1
    assert 1 < crossing.value_high < 2


def test_the_stretch_with_the_least_evidence_is_joined_first():
    """Both middle points could be chance. The one with many runs is six hits above a half."""
    points = [Point(0, 0, 100), Point(1, 206, 400), Point(2, 4, 10), Point(3, 100, 100)]
    [crossing] = crossings(points)
    assert 0 < crossing.value < 1
