"""What the runs of one setting add up to: shares, means, and differences from the control.

Each comes with its 95% interval.
"""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from ...rules.columns import MEASURES
from ...rules.outcomes import OUTCOMES, is_too_short

_Z = 1.959964  # 95% of a normal distribution lies within so many standard deviations
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)  # Gauss's rule for an integral
Interval = tuple[float, float]
AVERAGED = ("outsider_fraction", "radical_fraction", "segregation", "collapse_step")
_COUNTED = (*OUTCOMES, "no_outsiders", "settled", "too_short", "lasting")
Entry = Mapping[str, Any]
_FIGURES = ("pairs", "mean", "control_mean", "difference", "difference_low", "difference_high")
HEADINGS = ["output", *_FIGURES, "pairs_to_halve", *(f"lasting_{name}" for name in _FIGURES)]


def wilson_interval(successes: float, runs: float, z: float = _Z) -> Interval:
    """Wilson's interval for a share. Unlike the normal one, it has a width at 0 and at 1."""
    centre = (successes + z**2 / 2) / (runs + z**2)
    reach = z * math.sqrt(successes * (runs - successes) / runs + z**2 / 4) / (runs + z**2)
    return (centre - reach if successes else 0.0), (centre + reach if successes < runs else 1.0)


def paired_interval(differences: Sequence[float], yes_or_no: bool, times: float = 1) -> Interval:
    """The interval for a mean difference. `times` predicts it for that many times the pairs."""
    pairs = times * len(differences)
    if yes_or_no and differences:
        return _for_two_shares(times * differences.count(1), times * differences.count(-1), pairs)
    if len(differences) < 2:
        return math.nan, math.nan
    mean = statistics.fmean(differences)
    variance = math.fsum((each - mean) ** 2 for each in differences) / (len(differences) - 1)
    reach = _students_t(pairs - 1) * math.sqrt(variance / pairs)
    return mean - reach, mean + reach


def pairs_to_halve(differences: Sequence[float], yes_or_no: bool) -> int | None:
    """About how many pairs would make the interval half as wide, if they were like these."""
    low, high = paired_interval(differences, yes_or_no)
    if not high > low:
        return None
    for tenths in range(11, 201):
        new_low, new_high = paired_interval(differences, yes_or_no, tenths / 10)
        if new_high - new_low <= (high - low) / 2:
            break
    return math.ceil(tenths / 10 * len(differences))


def _for_two_shares(gains: float, losses: float, pairs: float) -> Interval:
    """Bonett and Price's adjusted Wald interval, with a correction for continuity.

    It adds one pair of each kind, so an outcome that was never seen may still be possible.
    """
    padded = pairs + 2
    gain, loss = (gains + 1) / padded, (losses + 1) / padded
    reach = _Z * math.sqrt((gain + loss - (gain - loss) ** 2) / padded) + 0.5 / padded
    return max(-1.0, gain - loss - reach), min(1.0, gain - loss + reach)


@cache
def _students_t(degrees_of_freedom: float) -> float:
    """Return the t for a 95% interval. SciPy has this function, but a browser has no SciPy.

    With t = √ν tan θ, the density of θ is in proportion to cos θ to the power ν − 1. Newton's
    method finds the angle up to which its integral is 95%.
    """
    half = degrees_of_freedom / 2
    whole_area = math.sqrt(math.pi) / 2 * math.exp(math.lgamma(half) - math.lgamma(half + 0.5))
    angle = math.atan(_Z / math.sqrt(degrees_of_freedom))
    for _ in range(20):
        heights = np.cos(angle * (_NODES + 1) / 2) ** (degrees_of_freedom - 1)
        area = angle / 2 * float(heights @ _WEIGHTS)
        angle += (0.95 * whole_area - area) / math.cos(angle) ** (degrees_of_freedom - 1)
    return math.sqrt(degrees_of_freedom) * math.tan(angle)


def has_lasted(entry: Mapping[str, Any]) -> bool:
    """Whether a run kept both groups, and never set off the herd."""
    return "error" not in entry and entry["ending"] in ("", "stopped")


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


class _Moments:
    """A running mean and standard deviation (Welford's method)."""

    def __init__(self) -> None:
        self.count, self.mean, self.squares = 0, 0.0, 0.0

    def add(self, value: Any) -> None:
        if is_number(value):
            self.count += 1
            change = value - self.mean
            self.mean += change / self.count
            self.squares += change * (value - self.mean)

    def cells(self, mean_heading: str, sd_heading: str) -> dict[str, float | None]:
        spread = math.sqrt(self.squares / (self.count - 1)) if self.count > 1 else None
        return {mean_heading: self.mean if self.count else None, sd_heading: spread}


def summarise(entries: Iterable[dict[str, Any]], own_columns: Iterable[str]) -> dict[str, Any]:
    """Outcome shares with their intervals, and means. Failed runs count only as `failed`."""
    counts: Counter[str] = Counter()
    of_all = {name: _Moments() for name in (*AVERAGED, *own_columns)}
    of_lasting = {name: _Moments() for name in of_all if name != "collapse_step"}
    for entry in entries:
        if "error" in entry:
            counts["failed"] += 1
            continue
        counts.update(["runs", entry["outcome"], entry["ending"]])
        counts["settled"] += entry["settled"]
        counts["lasting"] += has_lasted(entry)
        counts["too_short"] += is_too_short(entry["last_step"], entry["ending"])
        for name in of_all:
            of_all[name].add(entry.get(name))
        for name in of_lasting if has_lasted(entry) else ():
            of_lasting[name].add(entry.get(name))

    runs = counts["runs"]
    share = {name: counts[name] / runs if runs else None for name in _COUNTED}
    row: dict[str, Any] = {"runs": runs, "failed": counts["failed"]}
    for name in (*OUTCOMES, "no_outsiders"):
        low, high = wilson_interval(counts[name], runs) if runs else (None, None)
        row |= {name: share[name], f"{name}_low": low, f"{name}_high": high}
    row["settled"] = share["settled"]
    for name, moments in of_all.items():
        row |= moments.cells(f"{name}_mean", f"{name}_sd")
    row |= {"too_short": share["too_short"], "lasting": share["lasting"]}
    for name, moments in of_lasting.items():
        row |= moments.cells(f"{name}_mean_lasting", f"{name}_sd_lasting")
    return row


def output_name(column: str) -> str:
    """Return a column's name as an output. It is renamed if an outcome has the same name."""
    return f"{column}_column" if column in OUTCOMES else column


def compare(
    runs: Iterable[Entry], controls: Iterable[Entry], own_columns: Iterable[str]
) -> Iterator[dict[str, Any]]:
    """A row for each output. A pair counts if both of its runs have a number for that output."""
    by_replicate = {entry["replicate"]: entry for entry in controls if "error" not in entry}
    paired = (each for each in runs if "error" not in each and each["replicate"] in by_replicate)
    pairs = [(entry, by_replicate[entry["replicate"]]) for entry in paired]
    for outcome in OUTCOMES:
        values = [(run["outcome"] == outcome, other["outcome"] == outcome) for run, other in pairs]
        yield {"output": outcome, **_figures(values, may_be_yes_or_no=True)}
    lasting = [pair for pair in pairs if all(map(has_lasted, pair))]
    for column in (*MEASURES, *own_columns):
        is_own = column not in MEASURES
        among_lasting = _figures(_values(lasting, column), is_own)
        row = {"output": output_name(column), **_figures(_values(pairs, column), is_own)}
        yield row | {f"lasting_{name}": among_lasting.get(name) for name in _FIGURES}


def _values(pairs: list[tuple[Entry, Entry]], column: str) -> list[tuple[Any, Any]]:
    values = [(run.get(column), control.get(column)) for run, control in pairs]
    return [pair for pair in values if all(map(is_number, pair))]


def _figures(values: list[tuple[Any, Any]], may_be_yes_or_no: bool) -> dict[str, Any]:
    if not values:
        return {"pairs": 0}
    yes_or_no = may_be_yes_or_no and all(value in (0, 1) for pair in values for value in pair)
    differences = [value - control for value, control in values]
    low, high = paired_interval(differences, yes_or_no)
    return {
        "pairs": len(values),
        "mean": statistics.fmean(value for value, _ in values),
        "control_mean": statistics.fmean(control for _, control in values),
        "difference": statistics.fmean(differences),
        "difference_low": low,
        "difference_high": high,
        "pairs_to_halve": pairs_to_halve(differences, yes_or_no) if low <= 0 <= high else None,
    }
