"""What a user's class declares, overrides and uses. All tools read it from here.

A class is described once, and again after each edit.
"""

import inspect
import numbers
from collections.abc import Iterator
from functools import cached_property
from operator import is_
from typing import Any

from ..inputs.user_code import function_of, is_users, users_classes
from ..rules.declarations import Parameter
from ..rules.parameters import DECLARATIONS, Parameters
from .decorators import Stages
from .syntax import globals_read, mentions, tree_of

_MOST_KEPT = 256
LONGEST_CONSTANT = 10_000  # changes inside a longer list are not looked for


class Description:
    """What a class of models or of people says, together with its ancestors."""

    def __init__(self, kind: type, functions: list[Any], objects: list[Any]) -> None:
        self.kind, self.stock = kind, stock_class(kind)
        self.functions, self.objects = functions, objects  # see `describe_afresh`
        self.parameters: dict[str, Parameter] = {}  # new, or with a new default
        self.reused_names: set[str] = set()  # of stock parameters, as for a method `reconcile`
        self.columns: dict[str, str] = {}  # each with its line of help
        self.hooks: dict[str, str] = {}  # each method's moment
        places = {}
        for owner in reversed(kind.__mro__):
            for name, member in list(vars(owner).items()):
                self._note_parameter(name, member)
                function = function_of(member)
                if hasattr(function, "place"):
                    places[name] = function.place
                elif hasattr(function, "is_column"):
                    self.columns[name] = first_line(function)
                elif hasattr(function, "hook_moment"):
                    self.hooks[name] = function.hook_moment
        self.stages = Stages(places)
        self.added_stages = [name for name in places if not hasattr(self.stock, name)]
        self.own_parameters = [name for name in self.parameters if name not in DECLARATIONS]
        written = {name for owner in users_classes(kind) for name in vars(owner)}
        self.overrides = {name for name in written if function_of(getattr(self.stock, name, None))}
        self.kept: dict[Any, Any] = {}  # what others have worked out for this version

    @cached_property
    def settings(self) -> type[Parameters]:
        """The class of the model's `params`."""
        return Parameters.extended(self.parameters) if self.parameters else Parameters

    @property
    def declares_something(self) -> bool:
        return bool(self.own_parameters or self.columns or self.hooks or self.added_stages)

    def hooks_at(self, moment: str) -> list[str]:
        return [name for name, its_moment in self.hooks.items() if its_moment == moment]

    def _note_parameter(self, name: str, value: Any) -> None:
        """Note a new parameter, or a new default such as `tolerance_range = 0.1`."""
        known = self.parameters.get(name) or DECLARATIONS.get(name)
        if isinstance(value, Parameter):
            self.parameters[name] = value
        elif known and hasattr(self.kind, "insider_class"):
            is_stock = name in DECLARATIONS
            if function_of(value) or (is_stock and not could_be_meant_for(known, value)):
                self.reused_names.add(name)
            else:
                self.parameters[name] = known.with_default(name, value)


_KNOWN: dict[type, Description] = {}


def described(kind: type) -> Description:
    """Return the latest description of a class. This is quick: it does not look for edits."""
    return _KNOWN.get(kind) or describe_afresh(kind)


def describe_afresh(kind: type) -> Description:
    """Return the description of a class, and make it again if the code has changed."""
    functions, old = functions_of(kind), _KNOWN.get(kind)
    objects = objects_of(kind, functions)
    if old and len(objects) == len(old.objects) and all(map(is_, objects, old.objects)):
        return old
    new = Description(kind, functions, objects)
    if old and _declarations(old) == _declarations(new):  # living models can then be pickled
        new.settings = old.settings
    if len(_KNOWN) >= _MOST_KEPT:
        del _KNOWN[next(iter(_KNOWN))]
    _KNOWN[kind] = new
    return new


def _declarations(description: Description) -> dict[str, Any]:
    return {name: vars(each) for name, each in description.parameters.items()}


def functions_in(*classes: type) -> list[Any]:
    """The user's functions that some classes can reach."""
    return list(dict.fromkeys(f for kind in classes for f in describe_afresh(kind).functions))


def names_read(*classes: type) -> set[str] | None:
    """Return every name that the classes' code reads. Return None if a source is missing."""
    functions = functions_in(*classes)
    has_source = all(map(tree_of, functions))
    return {name for each in functions for name in mentions(each).read} if has_source else None


def could_be_meant_for(parameter: Parameter, value: Any) -> bool:
    """Whether a value has the right type for a stock parameter, unlike `changes = 0`."""
    if isinstance(parameter.default, bool):
        return isinstance(value, numbers.Integral | str)
    if isinstance(parameter.default, numbers.Real):
        return isinstance(value, numbers.Real | str)
    return value is not None and not isinstance(value, numbers.Real)


def stock_class(kind: type) -> Any:
    """`PopperModel`, `Insider` or `Outsider`: the nearest ancestor that is ours."""
    return next((c for c in kind.__mro__ if c.__module__.startswith("popper_model.")), object)


def first_line(method: Any) -> str:
    return (method.__doc__ or "").strip().partition("\n")[0]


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
    """List the objects that a class is made from. After any edit, one of them is new."""
    found: list[Any] = []
    _take_apart([dict(vars(owner)) for owner in users_classes(kind)], frozenset(), found, ())
    for each in functions:  # a notebook changes a function in place
        parts = [each, each.__code__, each.__defaults__, each.__kwdefaults__, *_seen_by(each)]
        _take_apart(parts, mentions(each).read, found, ())
    return found


def _take_apart(value: Any, names: frozenset[str], found: list[Any], within: Any) -> None:
    """Add a value and its items to `found`. Of a module or a class, add only `names`."""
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
    yield from globals_read(function).values()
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
