"""Designs: the values of each swept parameter, the settings that follow, and their seeds."""

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any, ClassVar

from ...inputs import checks
from ...inputs.checks import InputError, Kind, Like, Number, brief, check_names
from ...inputs.user_code import ModelWarning
from ...rules.declarations import Parameter
from ...rules.parameters import DEFAULT_STEPS, STEPS, Parameters

MOST_SETTINGS = 1_000_000
Values = dict[str, Any]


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
    """Return a list as it is. For a span, return `count` evenly spaced values with both ends."""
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
    """Warn that `Parameter(0, (0, 1))` takes only whole numbers. That is often a slip."""
    only_the_ends, written_as_fractions = high - low == 1, float in map(type, ends)
    values = f"{low} and {high}" if only_the_ends else f"whole numbers from {low} to {high}"
    message = f"{title} would take only {values}. {checks.ALLOW_FRACTIONS}"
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


@dataclass(frozen=True)
class Design:
    """A way to choose settings. `base` has each parameter's value while it is not varied."""

    axes: Mapping[str, Any]
    samples: int
    seed: int | None
    base: Values

    default_samples: ClassVar[int | None] = None  # None for a design that takes none
    grows: ClassVar[bool] = False  # more samples leave the earlier ones as they are
    drawn: ClassVar[bool] = False  # its values come from a random stream

    def __len__(self) -> int:
        raise NotImplementedError

    def values(self, index: int) -> Values:
        raise NotImplementedError

    def seed_key(self, index: int) -> Any:
        """Return what a run's seed is made from, together with its replicate number."""
        return self.values(index)

    def to_check(self) -> Iterator[Values]:
        """Yield the settings to check. If these are valid, all the others are too."""
        return map(self.values, range(len(self)))


class Grid(Design):
    """Every combination. The last parameter varies fastest."""

    def __len__(self) -> int:
        if spans := [name for name, axis in self.axes.items() if isinstance(axis, Span)]:
            designs = checks.in_words(
                [f'"{n}"' for n, d in DESIGNS.items() if d.default_samples], "or"
            )
            raise InputError(
                f"{spans[0]} has {{low, high}}, which needs design = {designs}. "
                "For a grid, give a list or {start, stop, count}."
            )
        return math.prod(map(len, self.axes.values()))

    def values(self, index: int) -> Values:
        values = {}
        for name, axis in reversed(list(self.axes.items())):
            index, place = divmod(index, len(axis))
            values[name] = axis[place]
        return dict(reversed(values.items()))


class Table(Design):
    """The rows of a table. The scenario itself reads a `random_seed` column."""

    def __len__(self) -> int:
        return len(next(iter(self.axes.values())))

    def values(self, index: int) -> Values:
        return {name: rows[index] for name, rows in self.axes.items() if name != "random_seed"}

    def seed_key(self, index: int) -> Any:
        """Return the row's values. A row that repeats an earlier one gets other seeds."""
        repeats = self._earlier_twins[index]
        return self.values(index) | ({"earlier twins": repeats} if repeats else {})

    @cached_property
    def _earlier_twins(self) -> list[int]:
        seen: Counter[Any] = Counter()
        counts = []
        for row in zip(*self.axes.values(), strict=True):
            key = tuple(cell if cell.__hash__ else repr(cell) for cell in row)
            counts.append(seen[key])
            seen[key] += 1
        return counts


class OneAtATime(Design):
    """Each parameter moves alone. All settings share their seeds, so that curves are smooth."""

    default_samples = 11

    @cached_property
    def moves(self) -> list[tuple[str, Any]]:
        return [(n, value) for n, axis in self.axes.items() for value in spread(axis, self.samples)]

    def __len__(self) -> int:
        return len(self.moves)

    def values(self, index: int) -> Values:
        return self.base | dict([self.moves[index]])

    def seed_key(self, index: int) -> Any:
        return None


class _Sampled(Design):
    """Values picked by points in the unit cube."""

    drawn = True

    def _at(self, point: Any) -> Values:
        axes: list[tuple[str, Axis]] = list(self.axes.items())
        return {name: pick(axis, unit) for (name, axis), unit in zip(axes, point, strict=True)}

    def to_check(self) -> Iterator[Values]:
        """Every pair of extremes, with the rest all low and then all high."""
        ends = {name: extremes(axis) for name, axis in self.axes.items()}
        for side, (one, other) in product((0, -1), combinations_with_replacement(ends, 2)):
            for a, b in product(ends[one], ends[other]):
                yield {name: each[side] for name, each in ends.items()} | {one: a, other: b}


class LatinHypercube(_Sampled):
    """Each parameter's range is cut into as many strata as samples, and each stratum used once."""

    default_samples = 256

    @cached_property
    def _points(self) -> Any:
        from scipy.stats import qmc

        return qmc.LatinHypercube(len(self.axes), rng=self.seed or 0).random(self.samples)

    def __len__(self) -> int:
        return self.samples

    def values(self, index: int) -> Values:
        return self._at(self._points[index])

    def seed_key(self, index: int) -> Any:
        return index


class Sobol(_Sampled):
    """Saltelli's scheme, with the seed as the last input.

    A sample is a block of settings: two independent ones, A and B, and then A with each input in
    turn taken from B.
    """

    default_samples, grows = 1024, True

    @cached_property
    def _points(self) -> Any:
        from scipy.stats import qmc

        points = qmc.Sobol(2 * len(self.axes), rng=self.seed or 0).random(self.samples)
        return points.reshape(self.samples, 2, -1)

    @property
    def block(self) -> int:
        return len(self.axes) + 3

    def __len__(self) -> int:
        if self.samples & (self.samples - 1):
            lower = 2 ** (self.samples.bit_length() - 1)
            raise InputError(
                f'samples must be a power of two for design "sobol", such as {lower:,} or '
                f"{2 * lower:,}, not {self.samples:,}."
            )
        return self.samples * self.block

    def values(self, index: int) -> Values:
        sample, place = divmod(index, self.block)
        a, b = self._points[sample]
        return self._at([b[n] if place in (1, n + 2) else a[n] for n in range(len(a))])

    def seed_key(self, index: int) -> Any:
        sample, place = divmod(index, self.block)
        return [sample, place in (1, self.block - 1)]


DESIGNS: dict[str, type[Design]] = {
    "grid": Grid, "one_at_a_time": OneAtATime, "latin_hypercube": LatinHypercube, "sobol": Sobol,
    "table": Table,
}  # fmt: skip
