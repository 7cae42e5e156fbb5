"""The description of a user's class, which is made once and again after each edit."""

import numbers
from functools import cached_property
from operator import is_
from typing import Any

from ..inputs.user_code import function_of, users_classes
from ..rules.declarations import Parameter
from ..rules.parameters import DECLARATIONS, Parameters
from . import reach
from .stage_order import Stages
from .syntax import mentions, tree_of

_MOST_KEPT = 256


class Description:
    """What a class of models or of people says, together with its ancestors."""

    def __init__(self, kind: type, functions: list[Any], objects: list[Any]) -> None:
        self.kind, self.stock = kind, stock_class(kind)
        self.functions, self.objects = functions, objects  # see `reach.py`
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
        """In a model's body, `tolerance_range = 0.1` is a new default."""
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
    """A class as it was when a model or a blueprint was last made of it. This is quick."""
    return _KNOWN.get(kind) or describe_afresh(kind)


def describe_afresh(kind: type) -> Description:
    """The same description, unless the class or anything that it reaches has changed."""
    functions, old = reach.functions_of(kind), _KNOWN.get(kind)
    objects = reach.objects_of(kind, functions)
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
    """Every name that their code reads. None if some of it has no source, so we cannot tell."""
    functions = functions_in(*classes)
    has_source = all(map(tree_of, functions))
    return {name for each in functions for name in mentions(each).read} if has_source else None


def could_be_meant_for(parameter: Parameter, value: Any) -> bool:
    """Whether a value is of the right sort for a stock parameter, unlike `changes = 0`."""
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
