"""Translating a model once, and again as soon as anything that it was made from has changed."""

from collections.abc import Callable
from operator import is_
from types import FunctionType
from typing import Any

from ..inputs.user_code import users_classes
from ..settings.parameters import Parameters
from ..subclassing.calls import Decision
from ..subclassing.stages import Stage
from .classes import classes_of_model
from .program import Program
from .translator import Translator

_MOST_KEPT = 32
_PARTS = {
    FunctionType: ("__code__", "__defaults__", "__kwdefaults__"),
    property: ("fget",),
    staticmethod: ("__func__",),
    Stage: ("method",),
    Decision: ("func",),
}
# For each class: its program, how to read all that went into it, and what was read.
_PROGRAMS: dict[type, tuple[Program, list[Callable[[], Any]], list[Any]]] = {}


def program_of(chosen: type, settings: type[Parameters]) -> Program:
    if chosen in _PROGRAMS:
        program, sources, before = _PROGRAMS[chosen]
        now = _objects_in(sources)
        if len(now) == len(before) and all(map(is_, now, before)):
            return program
    translator = Translator(classes_of_model(chosen), settings)
    program, family = translator.translate(), translator.classes.values()
    sources = [lambda: [(each, dict(vars(each))) for each in users_classes(*family)]]
    sources += translator.read_from_outside
    if len(_PROGRAMS) >= _MOST_KEPT:
        _PROGRAMS.clear()
    _PROGRAMS[chosen] = program, sources, _objects_in(sources)
    return program


def _objects_in(sources: list[Callable[[], Any]]) -> list[Any]:
    """The objects themselves are kept. An `id` alone could be given to a newer object."""
    return _taken_apart([read() for read in sources], [], ())


def _taken_apart(value: Any, found: list[Any], within: tuple[int, ...]) -> list[Any]:
    """Add a value and all in it that can be changed in place, as a notebook does to a function."""
    if isinstance(value, list | tuple | dict) and id(value) not in within:
        parts = [*value, *value.values()] if isinstance(value, dict) else value
        found.append(type(value))
    else:
        parts = [getattr(value, part) for part in _PARTS.get(type(value), ())]
        found.append(value)
    for part in parts:
        _taken_apart(part, found, (*within, id(value)))
    found.append(None)  # its end
    return found
