"""A user's classes: what their bodies hold, and whether the fast engine can honour all of it."""

import inspect
from typing import Any, NamedTuple

from ..agents import Insider, Outsider
from ..inputs.user_code import function_of, users_classes
from ..model import PopperModel
from ..subclassing.base_model import checked_person_class
from ..subclassing.calls import Decision
from ..subclassing.declared import declared, stock_class
from ..subclassing.stages import Stage
from .errors import unsupported, unsupported_function
from .source import line_in_class

# What the model's own methods do in the driver, unless the user's class overrides them.
DRIVEN = ("step", "record", *declared(PopperModel).stages)
# The engine calls these, or nothing does during a run. Any other override would be skipped.
_MAY_OVERRIDE = {
    "model": {*DRIVEN, "__init__", "insider_class", "outsider_class", "to_networkx"},
    "person": {
        *("__init__", "tolerates_circle", "sides_with_radicals", "review", "choose_side"),
        *("sever_links", "restore_links", "acquaintances", "befriend", "unfriend"),
        *("explain", "step", "advance"),
    },
}
_PERSON_STATE = ("tolerance", "stance", "assimilated_at", "arrived", "circle", "model", "pos")
_BY_PYTHON = ("_abc_impl", "_datasets", "observables")  # Python and Mesa put these in every class
_HARMLESS = ("__repr__", "__str__", "__annotate__", "__annotate_func__")


class Member(NamedTuple):
    """Something in a class body, and the class whose body that is."""

    value: Any
    owner: type

    @property
    def is_ours(self) -> bool:
        return self.owner not in users_classes(self.owner)


def classes_of_model(chosen: Any) -> dict[str, type]:
    """The three classes of a model that is given by its own class or by its people's."""
    model = chosen if issubclass(chosen, PopperModel) else PopperModel
    insider = chosen if issubclass(chosen, Insider) else model.insider_class
    outsider = chosen if issubclass(chosen, Outsider) else model.outsider_class
    classes = {
        "model": model,
        "insider": checked_person_class(model, "insider_class", insider),
        "outsider": checked_person_class(model, "outsider_class", outsider),
    }
    for role, kind in classes.items():
        for owner in users_classes(kind):
            for name, value in vars(owner).items():
                _check_override(role, kind, Member(value, owner), name)
    return classes


def _check_override(role: str, kind: type, member: Member, name: str) -> None:
    is_model, function = role == "model", function_of(member.value)
    if name in _MAY_OVERRIDE["model" if is_model else "person"] or name in _HARMLESS:
        return
    if name.startswith("__") and name.endswith("__"):
        is_override = function is not None
    else:
        is_state = not is_model and name in _PERSON_STATE and function is not None
        is_override = is_state or (hasattr(stock_class(kind), name) and name not in _BY_PYTHON)
    if is_override:
        what = f"an override of {name}"
        if function:
            raise unsupported_function(function, what)
        raise unsupported(*line_in_class(member.owner, name), what)


def find(kind: type, name: str, after: type | None = None) -> Member | None:
    """What an object of a class finds under a name. With `after`, what `super()` there finds."""
    family = kind.__mro__
    for owner in family[family.index(after) + 1 :] if after else family:
        if name in vars(owner):
            return Member(vars(owner)[name], owner)
    return None


def class_around(function: Any) -> type | None:
    """The class from which `super()` in a function starts. Python keeps it in the function."""
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    return cells["__class__"].cell_contents if "__class__" in cells else None


def plain_function(value: Any) -> Any:
    """The function to translate, or None. Only our own wrappers may be taken off."""
    if isinstance(value, Stage):
        value = value.method
    if isinstance(value, Decision):
        value = value.func
    if hasattr(value, "__wrapped__") and (function := function_of(value)):
        raise unsupported_function(function, f"the decorator on {function.__name__}")
    return value if inspect.isfunction(value) else None
