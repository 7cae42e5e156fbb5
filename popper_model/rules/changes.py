"""Changes in mid-run: new parameter values, a wave of arrivals, or a change to one person."""

import json
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from ..inputs.checks import InputError, Kind, Number, brief, check_names, suggestion

INFLUX = Number(0, 10)  # arriving outsiders, as a multiple of the population

_STEP = Number(1, whole=True)
_ID = Number(0, whole=True)
EDITS = {"tolerance": Number(0), "befriend": _ID, "unfriend": _ID}  # what can be done to a person


class Edit(NamedTuple):
    """One thing that is done to one person."""

    person: int  # its `unique_id`
    name: str  # one of `EDITS`
    value: Any  # a tolerance, or the id of the other person

    @property
    def ids(self) -> set[int]:
        return {self.person} if self.name == "tolerance" else {self.person, self.value}


@dataclass(frozen=True)
class Change:
    """A change at one step: either to the whole society, or to one person in `edit`."""

    step: int
    values: dict[str, Any]  # of parameters, which stay in force
    influx: float | None = None  # acts once
    edit: Edit | None = None

    def as_dict(self) -> dict[str, Any]:
        if self.edit:
            return {"step": self.step, "person": self.edit.person, self.edit.name: self.edit.value}
        wave = {} if self.influx is None else {"influx": self.influx}
        return {"step": self.step, **self.values, **wave}

    def __hash__(self) -> int:
        return hash(tuple(self.as_dict().items()))


class Changes(tuple[Change, ...]):
    """Changes that have been checked and sorted."""

    def between(self, first: int, last: int) -> tuple[Change, ...]:
        """Those from one step to another. In a step, that of the whole society comes first."""
        step_of = attrgetter("step")
        return self[bisect_left(self, first, key=step_of) : bisect_right(self, last, key=step_of)]

    @cached_property
    def last_influx(self) -> int:
        return max((each.step for each in self if each.influx), default=0)


@dataclass(frozen=True)
class Schedule(Kind):
    """A list of changes. They are sorted by step. Of two values at one step, the later wins."""

    changeable: Callable[[], Mapping[str, Kind]]

    def describe(self) -> str:
        return 'a list like [{"step": 40, "assimilation_rate": 0.15}]'

    def clean(self, name: str, value: Any) -> tuple[Change, ...]:
        if isinstance(value, str):  # from the command line
            try:
                value = _from_text(value)
            except (ValueError, RecursionError):
                self.refuse(name, value)
        if isinstance(value, Mapping):  # batch_run hands over a list's items one at a time
            value = [value]
        if not isinstance(value, list | tuple | None):
            self.refuse(name, value)
        by_step: dict[int, dict[str, Any]] = {}
        edits: dict[Any, Change] = {}  # the last for each step, and each person or tie
        for entry in value or ():
            entry = entry.as_dict() if isinstance(entry, Change) else entry
            if not isinstance(entry, Mapping):
                self.refuse(name, entry)
            if "person" in entry:
                for step, edit in _clean_edits(name, entry):
                    edits[step, frozenset(edit.ids)] = Change(step, {}, edit=edit)
            else:
                step, values = self._clean_entry(name, entry)
                if "influx" in values and "influx" in by_step.setdefault(step, {}):
                    dropped = by_step[step]["influx"]
                    message = f"Step {step:,} has two waves. The first, {dropped:g}, is dropped."
                    warnings.warn(f"{message} For both, write one larger influx.", stacklevel=1)
                by_step.setdefault(step, {}).update(values)
        waves = {step: values.pop("influx", None) for step, values in by_step.items()}
        of_all = [Change(n, dict(sorted(by_step[n].items())), waves[n]) for n in by_step]
        # Within a step, the society's change comes first.
        return Changes(sorted([*of_all, *edits.values()], key=lambda change: change.step))

    def _clean_entry(self, name: str, entry: Mapping[str, Any]) -> tuple[int, dict[str, Any]]:
        kinds = {"step": _STEP, **self.changeable(), "influx": INFLUX}
        if fixed := [key for key in entry if key not in kinds]:
            valid, hint = ", ".join([*kinds][1:]), suggestion(str(fixed[0]), kinds, 0.8)
            fact = f"{brief(fixed[0])} in {name} cannot change in mid-run.{hint} Valid: {valid}."
            raise InputError(f"{fact} With a person: {', '.join(EDITS)}.")
        if "step" not in entry or len(entry) < 2:
            raise InputError(f"Each of {name} needs a step and a new value, unlike {brief(entry)}.")
        values = {key: kinds[key].clean(f"{key} in {name}", entry[key]) for key in entry}
        return values.pop("step"), values


def _clean_edits(name: str, entry: Mapping[str, Any]) -> Iterator[tuple[int, Edit]]:
    check_names(entry, ["step", "person", *EDITS], f"key for a person in {name}:")
    if "step" not in entry or len(entry) < 3:
        raise InputError(
            f"A change to a person needs a step and one of {', '.join(EDITS)}, unlike "
            f"{brief(entry)}."
        )
    step = _STEP.clean(f"step in {name}", entry["step"])
    person = _ID.clean(f"person in {name}", entry["person"])
    for key in [key for key in entry if key in EDITS]:
        value = EDITS[key].clean(f"{key} in {name}", entry[key])
        if key != "tolerance" and value == person:
            raise InputError(f"A tie needs two different people, and both of these are {person}.")
        yield step, Edit(person, key, value)


def pieces_of(changes: Iterable[Change]) -> list[Change]:
    """Split changes, so that each sets one value, sends one wave or changes one person."""
    pieces = []
    for change in changes:
        pieces += [Change(change.step, {name: value}) for name, value in change.values.items()]
        if change.edit or change.influx is not None:
            pieces.append(replace(change, values={}))
    return pieces


def changes_as_text(changes: tuple[Change, ...]) -> str:
    """Write changes for a command, as in `step=40,homophily=0.2;step=60,influx=0.1`."""
    pairs = ([f"{name}={value}" for name, value in each.as_dict().items()] for each in changes)
    return ";".join(",".join(each) for each in pairs)


def _from_text(text: str) -> Any:
    """Read changes from JSON, or from the form that `changes_as_text` writes."""
    if "=" not in text or text.lstrip().startswith(("[", "{")):
        return json.loads(text)
    entries = [each.split(",") for each in text.split(";") if each.strip()]
    return [dict(map(str.strip, pair.split("=", 1)) for pair in entry) for entry in entries]  # type: ignore[arg-type, misc]


def shifted(tolerance: Any, old_minimum: float, new_minimum: float) -> Any:
    """Move a tolerance, or an array of them, with the minimum.

    In this order, a tolerance that equalled the old minimum equals the new one exactly.
    """
    return tolerance - old_minimum + new_minimum
