"""What each side of the trial writes down, and the first difference between the two."""

import math
from collections import deque
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ....extending.description import described
from ....inputs.checks import InputError, brief
from ....inputs.user_code import fault, place_of_error
from ..program import Unsupported, refusal

RETURNED = "its result"
_FAULT = "That is a fault of popper_model, and not of the model."


class Named(str):
    """A value that is neither a number nor text, such as a person."""

    def __repr__(self) -> str:
        return str(self)


UNSET, ANYTHING = Named("no value"), Named("anything")


class Note(NamedTuple):
    """What a function has returned, and the state that it has left."""

    function: str
    values: dict[str, Any]
    place: str = ""  # as in "my_model.py, line 12: "


@dataclass
class Side:
    """All that one side of the trial has seen."""

    notes: list[Note] = field(default_factory=list)
    error: Exception | None = None  # that ended it
    is_cut_short: bool = False  # because it would take too long, or met a limit of the engine
    warnings: list[str] = field(default_factory=list)
    script: deque[Any] = field(default_factory=deque)  # see `compiled_side.py`
    lines: set[tuple[str, int]] = field(default_factory=set)  # that Python has reached


class CutShort(BaseException):
    """The trial has seen enough."""


def person_named(its_id: int, is_outsider: bool) -> Named:
    return Named(f"{'outsider' if is_outsider else 'insider'} {its_id}")


def methods_that_show_everyone(model: type) -> set[str]:
    """The methods after which all people are compared. After a person's, only that person is."""
    own = described(model)
    return {"__init__", "step", "record", *own.stages, *own.columns, *own.hooks}


def compare(python: Side, compiled: Side, model: type) -> None:
    """Raise an error unless both sides have seen the same. Both may end with an error."""
    for ours, theirs in zip(python.notes, compiled.notes, strict=False):
        if ours.function != theirs.function:
            raise _differs(ours, "the next to end", ours.function, theirs.function)
        for name, value in theirs.values.items():
            if not _are_same(ours.values.get(name, UNSET), value):
                raise _differs(ours, name, ours.values.get(name, UNSET), value)
    ahead = len(python.notes) - len(compiled.notes)
    if python.error and (ahead < 0 or not (compiled.error or compiled.is_cut_short)):
        raise InputError(
            f"{fault(python.error)} (This is what Python raises in a trial of {model.__name__} on "
            'a small society. Engine "fast" would not raise it, so it refuses the model.)'
        )
    if compiled.error and (ahead > 0 or not python.error):
        what = f"{model.__name__}: only its compiled code raises `{fault(compiled.error)}`"
        raise Unsupported(place_of_error(compiled.error) + refusal(what, _FAULT))
    if ahead and not compiled.is_cut_short:
        last = max(python.notes, compiled.notes, key=len)[-1]
        raise _differs(last, "the number of calls", len(python.notes), len(compiled.notes))


def _differs(note: Note, name: str, python: Any, compiled: Any) -> Unsupported:
    what = (
        f"{note.function}. In a trial on a small society, {name} is {brief(python)} in Python, "
        f"and {brief(compiled)} when compiled"
    )
    return Unsupported(note.place + refusal(what, _FAULT))


def _are_same(python: Any, compiled: Any) -> bool:
    if python is ANYTHING or compiled is ANYTHING or python == compiled:
        return True
    if isinstance(python, list) and isinstance(compiled, list):
        return len(python) == len(compiled) and all(map(_are_same, python, compiled))
    if isinstance(python, int | float) and isinstance(compiled, int | float):
        both_are_nan = python != python and compiled != compiled
        return both_are_nan or math.isclose(python, compiled, rel_tol=1e-9, abs_tol=1e-12)
    return False
