"""Colouring people by one of their own columns: a letter for each person, and a legend."""

import math
from collections.abc import Sequence
from typing import Any

from ...experiments.palette import CATEGORY_COLOURS, GREY, SCALE_COLOURS
from .marks import Mark, key

_NO_VALUE = "-"


def shades(values: Sequence[Any]) -> tuple[Mark, list[Mark]]:
    """What `crowd` needs to colour each seat by its value, and the legend's entries."""
    known = [value for value in values if _has_value(value)]
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in known):
        labels, letters = _in_ranges(values, known)
        colours = SCALE_COLOURS
    else:
        labels, letters = _in_categories(values, known)
        colours = CATEGORY_COLOURS
    palette = {str(number): colours[number] for number in range(len(labels))} | {_NO_VALUE: GREY}
    legend = [key(label, colours[number], "circle") for number, label in enumerate(labels)]
    return {"shades": letters, "palette": palette}, [*legend, key("No value", GREY, "circle")]


def _in_ranges(values: Sequence[Any], known: list[float]) -> tuple[list[str], str]:
    """Ranges with round ends, which change seldom, so that a colour keeps its meaning."""
    lowest, highest, most = min(known, default=0), max(known, default=0), len(SCALE_COLOURS)
    power = 10.0 ** math.floor(math.log10((highest - lowest) / most or abs(highest) or 1))
    for width in (power * factor for factor in (1, 2, 5, 10, 20)):
        first, last = math.floor(lowest / width), math.floor(highest / width)
        if last - first < most:
            break
    labels = [f"{n * width:.4g} to {(n + 1) * width:.4g}" for n in range(first, last + 1)]
    letters = [str(math.floor(v / width) - first) if _has_value(v) else _NO_VALUE for v in values]
    return labels, "".join(letters)


def _in_categories(values: Sequence[Any], known: list[Any]) -> tuple[list[str], str]:
    words, most = sorted(set(map(str, known))), len(CATEGORY_COLOURS)
    numbers = {word: str(min(number, most - 1)) for number, word in enumerate(words)}
    labels = words if len(words) <= most else [*words[: most - 1], "Other values"]
    return labels, "".join(numbers[str(v)] if _has_value(v) else _NO_VALUE for v in values)


def _has_value(value: Any) -> bool:
    return value is not None and not (isinstance(value, float) and not math.isfinite(value))
