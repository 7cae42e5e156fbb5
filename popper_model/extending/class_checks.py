"""Checking a user's class when it is written, and refusing a declaration that cannot work."""

import inspect
import re
from typing import Any

from ..inputs.checks import InputError, brief, check_names
from ..inputs.user_code import function_of, place_of, users_classes
from ..rules.declarations import Parameter, declared_in
from ..rules.parameters import DECLARATIONS
from .description import describe_afresh, described
from .reserved_names import TAKEN

WRITTEN_TWICE = "_ written twice"  # no name of a user's has a space


class ClassBody(dict[str, Any]):
    """A model's body while Python reads it. It notes each declaration that is replaced."""

    def __setitem__(self, name: str, value: Any) -> None:
        earlier = self.get(name)
        is_marked = any(hasattr(earlier, mark) for mark in ("place", "is_column", "hook_moment"))
        wraps_it = is_marked and function_of(value) is function_of(earlier)
        if (is_marked or isinstance(earlier, Parameter)) and not wraps_it:
            self.setdefault(WRITTEN_TWICE, []).append(name)
        super().__setitem__(name, value)


def check_model_class(kind: type) -> None:
    theirs = described(kind)
    stock, added_stages = theirs.stock, theirs.added_stages
    for owner in users_classes(kind):
        for name in declared_in(owner):
            _check_free(kind, name, is_taken=name in DECLARATIONS)
    for name in [*theirs.own_parameters, *theirs.columns, *added_stages, *theirs.hooks]:
        _check_free(kind, name, name in TAKEN or hasattr(stock, name) or name.startswith("_"))
    for name, moment in theirs.hooks.items():
        _check_order_of_groups(getattr(kind, name), moment)
    earlier: list[str] = []
    for name, place in theirs.stages.items():
        if place.side:
            check_names([place.beside], earlier, "stage")
        elif name in added_stages and kind.step is stock.step:  # type: ignore[attr-defined]
            raise InputError(f'Give {name} a place, as in @stage(after="assimilate").')
        if name != "follow_herd":  # it runs only in the closing step, which has no added stages
            earlier.append(name)


def _check_order_of_groups(hook: Any, moment: str) -> None:
    """Refuse a hook whose arguments are swapped. Python passes them by their order."""
    order = ["outsider", "insider"] if moment == "assimilation" else ["insider", "outsider"]
    names = " ".join(inspect.signature(hook).parameters)
    if re.findall("insider|outsider", names) == order[::-1]:
        fact = f"{place_of(hook)}{hook.__name__} gets {order[0]} first, and then {order[1]}."
        raise InputError(f"{fact} Swap its two arguments.")


def _check_free(kind: type, name: str, is_taken: bool) -> None:
    if is_taken:
        hint = f" For another default, write {name} = ..., with the value alone."
        raise InputError(
            f"{kind.__name__} cannot declare {name}: that name is taken."
            + (hint if name in DECLARATIONS else " Choose another.")
        )


def checked_person_class(model: type, name: str, kind: Any) -> Any:
    stock = getattr(described(model).stock, name)
    if not (isinstance(kind, type) and issubclass(kind, stock)):
        fix = f"If the value is your own, give it another name, such as my_{name}."
        raise InputError(f"{name} must subclass {stock.__name__}, not {brief(kind)}. {fix}")
    description = describe_afresh(kind)
    for parameter in description.parameters:
        raise InputError(f"Declare {parameter} in a model, and read it as self.model.{parameter}.")
    for method in description.hooks:
        raise InputError(f"@hook works only in a model. Move {kind.__name__}.{method} there.")
    return kind
