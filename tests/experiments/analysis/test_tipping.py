"""Where an outcome's share crosses one half, and the figure of a sweep."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from popper_model import InputError, Parameter, PopperModel, Scenario, sweep
from popper_model.experiments.analysis.findings import tipping_lines
from popper_model.experiments.analysis.tipping import Point, crossings, tipping_table
from popper_model.experiments.planning.swept_numbers import main_number
from popper_model.experiments.plots import plot_sweep

SHOWN, ENDS = ("antagonism", "no_outsiders"), {"": 0.5, "_low": 0.4, "_high": 0.7}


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


def test_the_table_names_the_other_parameter_and_pairs_each_crossing_with_its_nearest():
    swept = {"assimilation_rate": [0.1], "tolerance_range": [0.1, 0.2, 0.3, 0.4]}
    table = tipping_table(Scenario(sweep=swept), summary([1, 0, 1, 0], [0] * 4))
    assert table.headings[0] == "assimilation_rate"
    assert {row["assimilation_rate"] for row in table.rows} == {0.1}
    falls = [row for row in table.rows if row["outcome"] == "antagonism" and not row["rises"]]
    assert [row["value_with_outsiders"] for row in falls] == pytest.approx([0.15, 0.35])


def test_mutualism_gets_a_sentence_only_if_it_mirrors_no_other_outcome():
    scenario = Scenario(sweep={"tolerance_range": [0.2, 0.4]})
    rows = summary([1, 0.25], [0, 0])
    assert len(tipping_lines(scenario, rows)) == 1
    rows[1] |= {"mutualism": 0.625, "outsider_dominance": 0.125}
    assert [line.split()[0] for line in tipping_lines(scenario, rows)] == [
        "Antagonism",
        "Mutualism",
    ]


def test_a_crossing_that_only_lost_outsiders_make_is_said_to_depend_on_them():
    scenario = Scenario(sweep={"tolerance_range": [0.2, 0.4]})
    lines = tipping_lines(scenario, summary([1, 0.25], [0, 0.75]))
    assert lines[-1] == "  No outcome crosses one half."


@pytest.mark.parametrize(("count", "lines"), [(8, 8), (9, 1)])
def test_up_to_eight_crossings_get_sentences(count, lines):
    scenario = Scenario(sweep={"tolerance_range": [n / 10 for n in range(count + 1)]})
    rows = summary([n % 2 for n in range(count + 1)], [0] * (count + 1))
    assert len(tipping_lines(scenario, rows)) == lines


def test_one_value_and_lists_that_differ_in_a_flag_are_no_swept_number():
    assert main_number(Scenario(sweep={"tolerance_range": [0.2]})) is None
    lists = [[{"step": 5, "strict": each}] for each in (True, False)]
    model = type("Mine", (PopperModel,), {"strict": Parameter(False, changeable=True)})
    assert main_number(Scenario(model=model, sweep={"changes": lists})) is None


def test_the_bars_of_a_family_of_curves_are_the_intervals():
    rows = pd.DataFrame({"x": [1, 2, 3] * 2, "size": [10] * 3 + [20] * 3}).assign(
        **dict.fromkeys(("mutualism", "outsider_dominance"), 0),
        **{f"{name}{end}": share for name in SHOWN for end, share in ENDS.items()},
        outsider_fraction_mean=0.3,
        outsider_fraction_sd=0.1,
    )
    figure = plot_sweep(rows, {"x": "X", "size": "Size"}, "", [])
    titles = [axes.get_title("left") for axes in figure.axes]
    assert titles == ["Antagonism", "No outsider left", "Final outsider fraction"]
    assert [text.get_text() for text in figure.legends[0].texts] == ["10", "20"]
    bars = figure.axes[0].containers[0].lines[2][0].get_segments()
    assert bars[0] == pytest.approx(np.array([[1, 0.4], [1, 0.7]]))
