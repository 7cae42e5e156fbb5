"""The pictures of many runs: a line for each, or the outcomes' shares along a parameter."""

import math
from collections.abc import Sequence
from typing import Any

from ...experiments.analysis.estimates import wilson_interval
from ...experiments.analysis.findings import share_sentences
from ...experiments.palette import OUTCOME_COLOURS, THEORY_LABELS
from ...experiments.planning.scenario import Scenario
from ...experiments.planning.swept_numbers import main_number
from ...experiments.running.runs import Report
from ...rules.declarations import label_for
from ...rules.outcomes import OUTCOMES
from .charts import THRESHOLD_KEY, threshold_line
from .marks import INK, Mark, Numbers, axis, chart, key, line, points, shapes

Row = dict[str, Any]  # of a sweep's summary
COLUMNS = {"support": "Support for the radicals", "outsider_fraction": "Share of outsiders"}
_MOST_POINTS = 101  # of one line among a hundred
_SHAPES = dict(zip(OUTCOMES, ("circle", "square", "triangle"), strict=True))


def shares(scenario: Scenario, row: Row) -> list[Mark]:
    """Two sentences for each outcome. The most frequent comes first."""
    return [
        {"outcome": name, "colour": OUTCOME_COLOURS[name], "isSeen": row[name] > 0}
        | {"sentences": share_sentences(scenario, row, name), "words": label_for(name).lower()}
        for name in sorted(OUTCOMES, key=lambda name: -row[name])
    ]


def run_lines(report: Report) -> dict[str, Mark]:
    """One run's line for each of `COLUMNS`."""
    outcome, lines = report.values["outcome"], {}
    for name, values in zip(COLUMNS, report.columns, strict=True):
        stride = math.ceil(len(values) / _MOST_POINTS)
        drawn = [round(value, 3) for value in values[::stride]]
        lines[name] = line(stride, drawn, OUTCOME_COLOURS[outcome], width=1, alpha=0.3)
        lines[name] |= {"outcome": outcome, "end": [len(values) - 1, round(values[-1], 3)]}
    return lines


def lines_picture(scenario: Scenario, column: str, lines: Sequence[Mark]) -> Mark:
    """Draw a line for each run. It ends in its outcome's shape, so colour is not needed."""
    ends = []
    for name, colour in OUTCOME_COLOURS.items():
        x, y = ([each["end"][n] for each in lines if each["outcome"] == name] for n in (0, 1))
        ends.append(points(x, y, colour, _SHAPES[name], size=3.5))
    threshold = [threshold_line(scenario.setting())] if column == "support" else []
    highest = max(max(each["y"]) for each in [*lines, *threshold])
    noun = "future" if scenario.start else "run"
    are_all = len(lines) == scenario.replicates
    which = f"each {noun}" if are_all else f"the first {len(lines)} {noun}s"
    if scenario.start and scenario.control:
        which += " with the change"
    steps = axis(0, scenario.steps, "Step", whole=True)
    share = axis(0, min(1, math.ceil(10 * highest + 0.5) / 10), percent=True)
    legend = _outcome_keys() + [THRESHOLD_KEY] * len(threshold)
    drawn = chart(f"{COLUMNS[column]}, in {which}", steps, share, list(lines), legend)
    return drawn | {"above": threshold + ends}  # apart, so that a new line is a small patch


def herd_picture(scenario: Scenario, herd_steps: list[list[int | None]]) -> Mark:
    """Draw the share of runs in which the herd has come by each step: ours, then the control's."""
    first, last = scenario.start.step if scenario.start else 0, scenario.steps
    x = [*range(first, last, math.ceil(last / _MOST_POINTS)), last]
    labels = ["With the change", "Without it"] if scenario.start else ["Your model", "Stock model"]
    colours, layers, legend = (OUTCOME_COLOURS["antagonism"], INK), [], []
    for steps, label, colour in zip(filter(None, herd_steps), labels, colours, strict=False):
        counts = [sum(each is not None and each <= step for each in steps) for step in x]
        lows, highs = zip(*(wilson_interval(n, len(steps)) for n in counts), strict=True)
        y = [count / len(steps) for count in counts]
        layers += [_band(x, lows, highs, colour), line(x, y, colour, dash=colour == INK)]
        legend += [key(label, colour, dash=colour == INK)] if scenario.control else []
    axes = axis(0, scenario.steps, "By step", whole=True), axis(0, 1, percent=True)
    drawn = chart("The share of runs in which the herd has come", *axes, layers, legend)
    note = "Shading is the 95% interval at each step. Longer runs give the herd more time."
    return drawn | {"above": [], "note": note}


def shares_picture(
    scenario: Scenario, summaries: list[list[Row]], borders: list[float], has_stock_rules: bool
) -> Mark:
    """Draw the outcomes along a parameter. `summaries` has the model's, then the control's."""
    along = main_number(scenario)
    assert along
    values, title = [along.number(each) for each in scenario.sweep[along.name]], along.title
    layers, legend = [], _outcome_keys()
    for rows, is_control in zip(summaries, (False, True), strict=False):
        x = [values[row["setting"]] for row in rows]
        for outcome in OUTCOMES:
            layers += _share_layers(x, rows, outcome, is_control)
    if scenario.control:
        legend.append(key("The stock model", INK, "circle", hollow=True))
    layers += [line([border] * 2, [0, 1], INK, dash=True, width=1.5) for border in borders]
    if borders:
        label = f"{THEORY_LABELS[has_stock_rules]}: the border for a very large society"
        legend.append(key(label, INK, dash=True))
    margin = (values[-1] - values[0]) / 40
    is_whole = isinstance(values[0], int)
    across = axis(values[0] - margin, values[-1] + margin, title, whole=is_whole)
    up = axis(-0.03, 1.03, "Share of runs", percent=True)
    title = f"Outcomes after {scenario.length()}, along {title}"
    return chart(title, across, up, layers, legend) | {
        "above": [],
        "note": "Only the points were run. Shading and bars are their 95% intervals. Click, or use "
        "the arrow keys and Enter, to open a run with that value.",
        "pickable": {"among": values},
    }


def _share_layers(x: list[float], rows: list[Row], outcome: str, is_control: bool) -> list[Mark]:
    colour, shape = OUTCOME_COLOURS[outcome], _SHAPES[outcome]
    y, lows, highs = ([row[outcome + end] for row in rows] for end in ("", "_low", "_high"))
    if is_control:
        ranges = zip(x, lows, highs, strict=True)
        bars = [line([at, at], [low, high], colour, width=1) for at, low, high in ranges]
        hollow = points(x, y, colour, shape, size=6, hollow=True)
        return [*bars, line(x, y, colour, width=1, alpha=0.5), hollow]
    return [_band(x, lows, highs, colour), line(x, y, colour), points(x, y, colour, shape, size=4)]


def _band(x: Numbers, lows: Numbers, highs: Numbers, colour: str) -> Mark:
    outline = [*zip(x, lows, strict=True), *reversed([*zip(x, highs, strict=True)])]
    return shapes([[part for corner in outline for part in corner]], colour, alpha=0.15)


def _outcome_keys() -> list[Mark]:
    return [key(label_for(name), OUTCOME_COLOURS[name], _SHAPES[name]) for name in OUTCOMES]
