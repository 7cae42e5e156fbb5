"""Finding the members of a user's classes, and refusing an override that the engine would skip."""

import ast
import inspect
from typing import Any, NamedTuple

from ...agents import Insider, Outsider
from ...extending.class_checks import checked_person_class
from ...extending.description import described
from ...extending.reserved_names import ACTIONS, DECISIONS, NEVER_CALLED, PERSON_STATE
from ...extending.syntax import tree_of
from ...extending.user_calls import Decision
from ...inputs.user_code import function_of, users_classes
from ...model import PopperModel
from .program import unsupported_function, unsupported_member

# What the model's own methods do in the driver, unless the user's class overrides them.
DRIVEN = ("step", "record", *described(PopperModel).stages)
# The engine calls these, or nothing does during a run. Any other override would be skipped.
_MAY_OVERRIDE = {
    "model": {*DRIVEN, "__init__", "insider_class", "outsider_class", "to_networkx"},
    "person": {
        *("__init__", "explain", *DECISIONS, *ACTIONS, *NEVER_CALLED),
        *("sever_links", "restore_links", "acquaintances", "befriend", "unfriend"),
    },
}
_HARMLESS = {"__repr__", "__str__", "__annotate__", "__annotate_func__"}


class Member(NamedTuple):
    """Something in a class body, and whether that class is ours or the user's."""

    value: Any
    is_ours: bool


def classes_of_model(user_class: Any) -> dict[str, type]:
    """The three classes of a model that is given by its own class or by its people's."""
    model = user_class if issubclass(user_class, PopperModel) else PopperModel
    insider = user_class if issubclass(user_class, Insider) else model.insider_class
    outsider = user_class if issubclass(user_class, Outsider) else model.outsider_class
    classes = {
        "model": model,
        "insider": checked_person_class(model, "insider_class", insider),
        "outsider": checked_person_class(model, "outsider_class", outsider),
    }
    for role, kind in classes.items():
        allowed = _MAY_OVERRIDE["model" if role == "model" else "person"] | _HARMLESS
        for owner in users_classes(kind):
            for name in sorted(vars(owner).keys() - allowed):
                is_state = role != "model" and name in (*PERSON_STATE, "pos")
                is_special = function_of(vars(owner)[name]) and (is_state or name.startswith("__"))
                if is_special or name in described(kind).overrides or name == "is_outsider":
                    raise unsupported_member(owner, name, f"an override of {name}")
    return classes


def find(kind: type, name: str, after: type | None = None) -> Member | None:
    """What an object of a class finds under a name. With `after`, what `super()` there finds."""
    family = kind.__mro__
    for owner in family[family.index(after) + 1 :] if after else family:
        if name in vars(owner):
            return Member(vars(owner)[name], owner not in users_classes(owner))
    return None


def syntax_tree(function: Any) -> ast.FunctionDef:
    if not isinstance(tree := tree_of(function), ast.FunctionDef):
        what = f"{function.__name__}, whose source is missing, or whose file has changed"
        advice = "Write it with def, in a file or a notebook, and load it again after an edit."
        raise unsupported_function(function, what, advice)
    return tree


def class_around(function: Any) -> type | None:
    """The class from which `super()` in a function starts. Python keeps it in the function."""
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    return cells["__class__"].cell_contents if "__class__" in cells else None


def plain_function(value: Any) -> Any:
    """Return the function to translate, or None. A user's decorator is refused."""
    if isinstance(value, Decision):
        value = value.func
    if hasattr(value, "__wrapped__") and (function := function_of(value)):
        raise unsupported_function(function, f"the decorator on {function.__name__}")
    return value if inspect.isfunction(value) else None
