"""Tipping points: where, along one swept number, an outcome's share crosses one half.

No curve is fitted, because shares may jump from 0 to 1 between two values, or turn back.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from ...inputs.checks import InputError
from ...rules.outcomes import OUTCOMES
from ..planning.scenario import Scenario
from ..planning.swept_numbers import main_number
from ..running.runs import as_cell
from .estimates import wilson_interval
from .export import Table, parameter_headings

Row = Mapping[Any, Any]
_HEADINGS = ["outcome", "value", "value_low", "value_high", "value_with_outsiders"]
_HEADINGS += ["rises", "parameter"]
_SAME_CROSSING = ("setting", "outcome", "rises")
# Several points are tried for each end of an interval, so each try is stricter than 95%.
_Z = 2.326
_EXACT = 10**6  # the theory has no chance in it, so its one run counts as very many


class Point(NamedTuple):
    value: float
    hits: float  # the runs with the outcome
    runs: float

    @property
    def excess(self) -> float:
        return self.hits / self.runs - 0.5


class Crossing(NamedTuple):
    rises: bool
    value: float
    value_low: float | None  # None if the interval reaches beyond the values that were run
    value_high: float | None


def crossings(points: Sequence[Point]) -> Iterator[Crossing]:
    """Yield each crossing. It lies on the straight line between two neighbouring points."""
    for left, right in pairwise(_stretches(points)):
        before, after = left[-1], right[0]
        part = before.excess / (before.excess - after.excess)
        value = before.value + part * (after.value - before.value)
        yield Crossing(before.excess < 0, value, _end(left[::-1]), _end(right))


def _stretches(points: Sequence[Point]) -> list[list[Point]]:
    """Split the points into stretches on one side of a half.

    If chance could explain a stretch between two others, the three become one.
    """
    stretches = [list(group) for _, group in groupby(points, lambda point: point.excess < 0)]
    while doubtful := [n for n in range(1, len(stretches) - 1) if _margin(stretches[n]) <= 0]:
        n = min(doubtful, key=lambda n: abs(sum(p.excess * p.runs for p in stretches[n])))
        stretches[n - 1 : n + 2] = [stretches[n - 1] + stretches[n] + stretches[n + 1]]
    return stretches


def _margin(points: Sequence[Point]) -> float:
    """How far the interval of all these runs stays on the first point's side of one half."""
    low, high = wilson_interval(sum(p.hits for p in points), sum(p.runs for p in points), _Z)
    return 0.5 - high if points[0].excess < 0 else low - 0.5


def _end(points: Sequence[Point]) -> float | None:
    """Go outwards from a crossing, until the runs that were passed are clearly on one side.

    If the first point is clear already, the end is that point. The shares may jump right after it.
    """
    if (margin := _margin(points[:1])) > 0:
        return points[0].value
    for count, (inner, outer) in enumerate(pairwise(points), start=2):
        before, margin = margin, _margin(points[:count])
        if margin > 0:
            return inner.value + (outer.value - inner.value) * before / (before - margin)
    return None


def tipping_points(
    scenario: Scenario, summary: Iterable[Row], drop_emptied: bool = False
) -> Iterator[dict[str, Any]]:
    """Yield a row for each crossing. Its `setting` has the values of the other swept parameters.

    `drop_emptied` leaves out the runs that lost every outsider. They count as mutualism.
    """
    if (along := main_number(scenario)) is None:
        return
    groups: dict[Any, dict[float, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in summary:
        swept = scenario.swept(row["setting"])
        if row["runs"] and (value := along.number(swept[along.name])) is not None:
            others = tuple(as_cell(swept[name]) for name in scenario.varied if name != along.name)
            groups[others][value].append(row)
    weight = _EXACT if scenario.engine == "theory" else 1
    for by_value in groups.values():
        setting = next(iter(by_value.values()))[0]["setting"]
        for outcome in OUTCOMES:
            points = []
            for value, rows in sorted(by_value.items()):
                dropped = _count(rows, "no_outsiders") if drop_emptied else 0
                hits = _count(rows, outcome) - (dropped if outcome == "mutualism" else 0)
                if runs := sum(row["runs"] for row in rows) - dropped:
                    points.append(Point(value, weight * hits, weight * runs))
            for crossing in crossings(points):
                names = {"setting": setting, "name": along.name, "parameter": along.label}
                yield names | {"outcome": outcome} | crossing._asdict()


def tipping_table(scenario: Scenario, summary: Sequence[Row]) -> Table:
    if (along := main_number(scenario)) is None:
        raise InputError(
            "Tipping points need a grid or a table that sweeps a number. Swept lists of changes "
            "count too, if they differ only in one step or in one value."
        )
    others = [name for name in scenario.varied if name != along.name]
    headings = parameter_headings(others, _HEADINGS)
    without = list(tipping_points(scenario, summary, drop_emptied=True))
    rows = list(tipping_points(scenario, summary))
    for row in rows:
        alike = [e["value"] for e in without if all(e[k] == row[k] for k in _SAME_CROSSING)]
        row["value_with_outsiders"] = min(alike, key=lambda v: abs(v - row["value"]), default=None)
        row |= {headings[name]: as_cell(scenario.swept(row["setting"])[name]) for name in others}
    return Table([*headings.values(), *_HEADINGS], rows)


def _count(rows: Iterable[Row], share: str) -> int:
    return sum(round(row[share] * row["runs"]) for row in rows)
