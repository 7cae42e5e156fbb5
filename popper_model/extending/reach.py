"""All that a user's class leads to: its methods, their helpers, and the values that they read."""

import inspect
from collections.abc import Iterator
from typing import Any

from ..inputs.user_code import function_of, is_users, users_classes
from .syntax import mentions

LONGEST_CONSTANT = 10_000  # changes inside a longer list are not looked for


def functions_of(kind: type) -> list[Any]:
    """The methods of a class, and all of the user's functions that these can reach."""
    reached: dict[Any, None] = {}
    waiting = _functions_in(kind)
    while waiting:
        if (function := waiting.pop()) not in reached:
            reached[function] = None
            found = [each for value in _seen_by(function) for each in _functions_in(value)]
            waiting += [each for each in found if is_users(each.__code__.co_filename)]
    return list(reached)


def objects_of(kind: type, functions: list[Any]) -> list[Any]:
    """All that a class is made from. After any edit, one of these is another object."""
    found: list[Any] = []
    _take_apart([dict(vars(owner)) for owner in users_classes(kind)], frozenset(), found, ())
    for each in functions:  # a notebook changes a function in place
        parts = [each, each.__code__, each.__defaults__, each.__kwdefaults__, *_seen_by(each)]
        _take_apart(parts, mentions(each).read, found, ())
    return found


def _take_apart(value: Any, names: frozenset[str], found: list[Any], within: Any) -> None:
    """Add a value and its items. Of a module or a class, add what it has under some names."""
    parts: Any = ()
    is_container = isinstance(value, list | tuple | dict) and len(value) <= LONGEST_CONSTANT
    if is_container:
        parts = [*value, *value.values()] if isinstance(value, dict) else value
    elif isinstance(value, type) or inspect.ismodule(value):
        owners = users_classes(value) if isinstance(value, type) else [value]
        parts = [vars(owner)[name] for owner in owners for name in names if name in vars(owner)]
    found.append(type(value) if is_container else value)
    if parts and id(value) not in within:
        for part in parts:
            _take_apart(part, names, found, (*within, id(value)))
        found.append(None)  # its end


def _seen_by(function: Any) -> Iterator[Any]:
    for name in sorted(mentions(function).read & function.__globals__.keys()):
        yield function.__globals__[name]
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # a variable that has no value yet
            continue


def _functions_in(value: Any) -> list[Any]:
    if isinstance(value, type):
        members = [each for owner in users_classes(value) for each in vars(owner).values()]
    elif inspect.ismodule(value):
        file = getattr(value, "__file__", None)
        members = list(vars(value).values()) if file and is_users(file) else []
    else:
        members = [value]
    return [function for function in map(function_of, members) if function]
