"""The paired differences between one setting's runs and its control's."""

import statistics
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...rules.columns import MEASURES
from ...rules.outcomes import OUTCOMES
from .intervals import paired_interval, pairs_to_halve
from .summary import has_lasted, is_number

Entry = Mapping[str, Any]
_FIGURES = ("pairs", "mean", "control_mean", "difference", "difference_low", "difference_high")
HEADINGS = ["output", *_FIGURES, "pairs_to_halve", *(f"lasting_{name}" for name in _FIGURES)]


def output_name(column: str) -> str:
    """A user's column may have the name of an outcome. As an output it then needs another."""
    return f"{column}_column" if column in OUTCOMES else column


def compare(
    runs: Iterable[Entry], controls: Iterable[Entry], own_columns: Iterable[str]
) -> Iterator[dict[str, Any]]:
    """A row for each output. A pair counts if both of its runs have a number for that output."""
    by_replicate = {entry["replicate"]: entry for entry in controls if "error" not in entry}
    pairs = [
        (entry, by_replicate[entry["replicate"]])
        for entry in runs
        if "error" not in entry and entry["replicate"] in by_replicate
    ]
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
