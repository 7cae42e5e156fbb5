"""The values that one swept parameter may take: a list of them, or a span to sample from."""

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ...inputs.checks import ALLOW_FRACTIONS, InputError, Kind, Like, Number, brief, check_names
from ...inputs.user_code import ModelWarning
from ...rules.declarations import Parameter
from ...rules.parameters import DEFAULT_STEPS, STEPS, Parameters

MOST_SETTINGS = 1_000_000


@dataclass(frozen=True)
class Span:
    """Every number from `low` to `high`, or every whole one if they are integers."""

    low: float
    high: float

    def as_dict(self) -> dict[str, float]:
        return {"low": self.low, "high": self.high}


Axis = tuple[Any, ...] | Span


def sweepable(settings: type[Parameters]) -> dict[str, Parameter]:
    """A model's parameters, and the length of a run."""
    return settings.declarations | {"steps": Parameter(DEFAULT_STEPS, STEPS, label="Steps")}


def clean_axis(name: str, kind: Kind, given: Any) -> Axis:
    title = f"{name} in [sweep]"
    given = given.as_dict() if isinstance(given, Span) else given
    if isinstance(given, Mapping) and isinstance(kind, Number | Like):
        if given.keys() & {"low", "high"}:
            return _span(title, kind, given)
        given = _even(title, given)
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        forms = "a list, {start, stop, count} or {low, high}"
        raise InputError(f"{title} must be {forms}, not {brief(given)}.")
    values = tuple(kind.clean(title, value) for value in given)
    distinct = {value if value.__hash__ else repr(value) for value in values}
    if not values or len(distinct) < len(values):
        raise InputError(f"{title} must hold at least one value and none twice: {brief(given)}.")
    return values


def pick(axis: Axis, unit: float) -> Any:
    """The value for a number from 0 to 1. Whole numbers and a list's items are equally likely."""
    if not isinstance(axis, Span):
        return axis[min(int(unit * len(axis)), len(axis) - 1)]
    if isinstance(axis.low, int):
        return min(axis.low + math.floor(unit * (axis.high - axis.low + 1)), axis.high)
    return min(axis.low + float(unit) * (axis.high - axis.low), axis.high)


def spread(axis: Axis, count: int) -> tuple[Any, ...]:
    """A list as it is, or so many even values of a span, with both of its ends."""
    if not isinstance(axis, Span):
        return axis
    values = _even("", {"start": axis.low, "stop": axis.high, "count": count})
    return tuple(dict.fromkeys(map(round, values) if isinstance(axis.low, int) else values))


def extremes(axis: Axis) -> tuple[Any, ...]:
    """The values that a check of the ranges must try."""
    if isinstance(axis, Span):
        return axis.low, axis.high
    return (min(axis), max(axis)) if all(isinstance(v, int | float) for v in axis) else axis


def _span(title: str, kind: Kind, given: Mapping[str, Any]) -> Span:
    check_names(given, ("low", "high"), f"key of {title}:")
    ends = [given.get(key) for key in ("low", "high")]
    low, high = (kind.clean(title, Number().clean(f"Each end of {title}", end)) for end in ends)
    if not low < high:
        raise InputError(f"{title} needs low below high, unlike {low} and {high}.")
    if isinstance(kind, Number) and kind.whole_by_spelling:
        _doubt_whole_numbers(title, ends, low, high)
    if isinstance(kind, Like) and not all(isinstance(n, int) for n in (*ends, low, high)):
        return Span(float(low), float(high))  # nothing else says whether it is whole
    return Span(low, high)


def _doubt_whole_numbers(title: str, ends: list[Any], low: int, high: int) -> None:
    """`Parameter(0, (0, 1))` takes whole numbers only, which its author may not have meant."""
    only_the_ends, written_as_fractions = high - low == 1, float in map(type, ends)
    values = f"{low} and {high}" if only_the_ends else f"whole numbers from {low} to {high}"
    message = f"{title} would take only {values}. {ALLOW_FRACTIONS}"
    if only_the_ends and written_as_fractions:
        raise InputError(message)
    if only_the_ends or written_as_fractions:
        warnings.warn(message, ModelWarning, stacklevel=1)


def _even(title: str, given: Mapping[str, Any]) -> list[float]:
    if "step" in given:
        raise InputError(f"{title} takes a count of values, not a step between them.")
    check_names(given, ("start", "stop", "count"), f"key of {title}:")
    start, stop = (Number().clean(f"{k} of {title}", given.get(k)) for k in ("start", "stop"))
    count = Number(1, MOST_SETTINGS, whole=True).clean(f"count of {title}", given.get("count"))
    stride = (stop - start) / max(count - 1, 1)
    return [round(start + place * stride, 12) + 0.0 for place in range(count)]
