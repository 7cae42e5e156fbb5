"""Which names a user's code mentions. This reads compiled code, so it needs no source file."""

import dis
import inspect
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import Any, NamedTuple

from ..inputs.user_code import function_of, is_users, users_classes


class Mentions(NamedTuple):
    read: frozenset[str]  # also as text, as in `do("learn")`
    assigned: frozenset[str]  # as an attribute


@lru_cache(maxsize=1024)
def mentions(code: CodeType) -> Mentions:
    read: list[str] = []
    assigned: set[str] = set()
    for instruction in dis.get_instructions(code):
        value = instruction.argval
        if isinstance(value, CodeType):
            read += mentions(value).read
            assigned |= mentions(value).assigned
        elif instruction.opname == "STORE_ATTR":
            assigned.add(value)
        elif instruction.opcode in (*dis.hasname, *dis.hasconst):
            words = value if isinstance(value, tuple | frozenset) else [value]
            read += [word for word in words if isinstance(word, str)]
    if "super" in read and code.co_name in read:
        read.remove(code.co_name)  # `super().step()` calls nobody's own `step`
    return Mentions(frozenset(read), frozenset(assigned))


def set_on_self(code: CodeType) -> list[str]:
    """The attributes that a method sets on `self`, in order. "super()" marks each use of that."""
    names = []
    for before, instruction in pairwise(dis.get_instructions(code)):
        # Python 3.13 may load two variables with one instruction.
        owner = before.argval[-1:] if isinstance(before.argval, tuple) else (before.argval,)
        if instruction.opname == "STORE_ATTR" and owner == ("self",):
            names.append(instruction.argval)
        elif instruction.opname == "LOAD_GLOBAL" and instruction.argval == "super":
            names.append("super()")
    return names


def returns_a_value(method: Any) -> bool:
    """Whether a function has any `return` with something after it."""
    return any(_returned(method))


def returns_an_answer(method: Any) -> bool:
    """The same, but without `return super().review()` and other calls, which may give None."""
    return any(not last_step.startswith("CALL") for last_step in _returned(method))


def _returned(method: Any) -> Iterator[str]:
    """For each `return` with a value, the name of the instruction that gives that value."""
    for before, instruction in pairwise(dis.get_instructions(function_of(method) or method)):
        if instruction.opname == "RETURN_CONST" and instruction.argval is not None:
            yield instruction.opname
        loads_none = before.opname == "LOAD_CONST" and before.argval is None
        if instruction.opname == "RETURN_VALUE" and not loads_none:
            yield before.opname


def users_functions(classes: list[type]) -> list[Any]:
    """The methods of some classes, and all of the user's functions that these can reach."""
    reached: dict[Any, None] = {}
    waiting = [function for each in classes for function in _functions_in(each)]
    while waiting:
        function = waiting.pop()
        if function not in reached:
            reached[function] = None
            for value in _values_seen_by(function):
                waiting += [
                    each for each in _functions_in(value) if is_users(each.__code__.co_filename)
                ]
    return list(reached)


def names_read(classes: list[type]) -> set[str]:
    """Every name that the user's code in these classes reads, or can reach."""
    return {name for each in users_functions(classes) for name in mentions(each.__code__).read}


def _values_seen_by(function: Any) -> Iterator[Any]:
    for name in mentions(function.__code__).read & function.__globals__.keys():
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
