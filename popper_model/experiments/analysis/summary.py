"""What the replicates of one setting add up to."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from ...rules.outcomes import OUTCOMES, is_too_short
from .intervals import wilson_interval

AVERAGED = ("outsider_fraction", "radical_fraction", "segregation", "collapse_step")
_COUNTED = (*OUTCOMES, "no_outsiders", "settled", "too_short", "lasting")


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
