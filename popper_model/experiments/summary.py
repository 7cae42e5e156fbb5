"""What the replicates of one setting add up to."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ..rules.outcomes import OUTCOMES

_Z = 1.959964  # for 95% intervals
AVERAGED = ("outsider_fraction", "radical_fraction", "segregation", "collapse_step")


def wilson_interval(successes: float, trials: float) -> tuple[float, float]:
    """A 95% interval for a share. Unlike the normal one, it has a width at 0 and at 1."""
    centre = (successes + _Z**2 / 2) / (trials + _Z**2)
    reach = _Z * math.sqrt(successes * (trials - successes) / trials + _Z**2 / 4) / (trials + _Z**2)
    return (centre - reach if successes else 0.0), (centre + reach if successes < trials else 1.0)


class _Moments:
    """A running mean and standard deviation (Welford's method)."""

    def __init__(self) -> None:
        self.count, self.mean, self.squares = 0, 0.0, 0.0

    def add(self, value: float) -> None:
        self.count += 1
        change = value - self.mean
        self.mean += change / self.count
        self.squares += change * (value - self.mean)


def summarise(entries: Iterable[dict[str, Any]], own_columns: Iterable[str]) -> dict[str, Any]:
    """Outcome shares with their intervals, and means. Failed runs count only as `failed`."""
    counts: Counter[str] = Counter()
    moments = {name: _Moments() for name in (*AVERAGED, *own_columns)}
    for entry in entries:
        counts["failed" if "error" in entry else entry["outcome"]] += 1
        counts[entry.get("ending", "")] += 1
        counts["settled"] += entry.get("settled", False)
        for name, each in moments.items():
            if isinstance(entry.get(name), int | float) and math.isfinite(entry[name]):
                each.add(entry[name])
    runs = sum(counts[name] for name in OUTCOMES)
    row: dict[str, Any] = {"runs": runs, "failed": counts["failed"]}
    for name in (*OUTCOMES, "no_outsiders"):
        low, high = wilson_interval(counts[name], runs) if runs else (None, None)
        row |= {
            name: counts[name] / runs if runs else None,
            f"{name}_low": low,
            f"{name}_high": high,
        }
    row["settled"] = counts["settled"] / runs if runs else None
    for name, each in moments.items():
        row[f"{name}_mean"] = each.mean if each.count else None
        row[f"{name}_sd"] = math.sqrt(each.squares / (each.count - 1)) if each.count > 1 else None
    return row
