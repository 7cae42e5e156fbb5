"""What happens when code assigns to a parameter, or to a name that the model needs for itself."""

import numbers
from dataclasses import replace
from typing import Any

import numpy as np
from mesa.agent import AgentSet

from ..inputs.checks import InputError, brief
from ..inputs.user_code import function_of, users_classes
from ..rules.columns import Census
from ..rules.outcomes import Verdict
from ..rules.payoffs import Fitness, Links
from ..settings.declarations import Parameter
from ..settings.parameters import DECLARATIONS, Parameters
from .declared import could_be_meant_for, declared
from .progress import warn

# The model sets these once.
_SET_ONCE = ("friendships", "grid", "history", "turnover")
# A subclass may replace these, but only by something of the same type.
_TYPES: dict[str, Any] = {
    "census": Census,
    "fitness": Fitness,
    "herd": numbers.Integral | np.bool_,
    "initial_params": Parameters,
    "insiders": AgentSet,
    "links": Links,
    "outsiders": AgentSet,
    "params": Parameters,
    "row": dict,
    "verdict": Verdict,
}
# The stock stage that sets each of these, in every step.
_FOUND_BY = {"herd": "check_herd", "fitness": "interact"}
NEEDED_NAMES = (*_SET_ONCE, *_TYPES)


def name_in_use(model: Any, name: str) -> InputError:
    owner = model.__name__ if isinstance(model, type) else type(model).__name__
    return InputError(
        f"{owner} sets {name}, but the model needs that name for itself. "
        f"Give yours another name, such as my_{name}."
    )


def check_class_body(kind: type) -> None:
    """The model would replace such a value, and the subclass would then change the model's."""
    for owner in users_classes(kind):
        for name in vars(owner).keys() & set(NEEDED_NAMES):
            raise name_in_use(kind, name)


def check_assignment(model: Any, name: str, value: Any) -> None:
    """Raise an error if `model.name = value` would break the model."""
    progress = model._progress
    if name == "history" and not (progress.in_init or progress.in_step):
        progress.rows, allowed = len(value), True  # a test may give a model a past, from outside
    elif name in _SET_ONCE:
        allowed = name not in vars(model)
    elif name in _TYPES:
        allowed = isinstance(value, _TYPES[name])
    else:
        allowed = not _hides_a_method(model, name, value)
    if not allowed:
        raise name_in_use(model, name)
    if isinstance(value, Parameter):
        raise InputError(f"Write {name} = Parameter(...) in the class body, without self.")
    if name in _FOUND_BY and progress.open_stages:
        _check_it_lasts(model, name, progress.open_stages[0])
    if name in ("insider_class", "outsider_class") and _has_only_founders(model):
        warn(model, f"{name} was set after the founders were made. Write it in the class body.")


def _check_it_lasts(model: Any, name: str, stage: str) -> None:
    """Warn if an added stage sets a value that a stock stage replaces before anything uses it."""
    own, finder = declared(type(model)), _FOUND_BY[name]
    is_added = bool(own.stages[stage].side) and model._progress.open_stages == [stage]
    if not is_added or not own.runs_before(stage, finder):
        return
    if name != "fitness" or own.runs_before("replicate", stage):  # `replicate` uses the fitness
        warn(
            model,
            f"{stage} sets self.{name}, but {finder} then sets it again. "
            f'Write @stage(after="{finder}") above it.',
        )


def _hides_a_method(model: Any, name: str, value: Any) -> bool:
    member = getattr(type(model), name, None)
    function = None if member is None else function_of(member)
    if function is None or not function.__module__.startswith("popper_model."):
        return False
    return isinstance(member, property) or not callable(value)


def _has_only_founders(model: Any) -> bool:
    return model._progress.in_init and "friendships" in vars(model)


def is_parameter(model: Any, name: str) -> bool:
    params = vars(model).get("params")  # missing before `super().__init__()`
    return bool(params) and name in vars(params) and name not in model._progress.reused_names


def show_parameters(model: Any) -> None:
    """Copy the values in force to plain attributes, so that `model.assimilation_rate` reads one."""
    reused = model._progress.reused_names
    vars(model).update({n: value for n, value in vars(model.params).items() if n not in reused})


def assign_parameter(model: Any, name: str, value: Any) -> None:
    parameter, progress = model.params.declarations[name], model._progress
    if _is_in_force(model, name, value):  # Mesa's tutorials write `self.n_agents = n_agents`
        return
    # The stock model's names were once free for a subclass's own use.
    may_be_own = progress.in_init and name in DECLARATIONS
    if parameter.changeable and (not may_be_own or could_be_meant_for(parameter, value)):
        model._put_in_force(replace(model.params, **{name: value}))
        if progress.in_init and not model.steps:
            model.initial_params = model.params
        return
    fix = f"Write {name} = ... in the class body, or pass it when you make the model."
    if may_be_own:
        warn(
            model,
            f"Setting self.{name} in __init__ does not change that parameter, which stays "
            f"{brief(getattr(model.params, name))}. {fix}",
        )
        progress.reused_names.add(name)
        vars(model)[name] = value
        return
    if name in declared(type(model)).own_parameters:
        fix = "To allow that, declare it with changeable=True."
    raise InputError(f"{name} is a parameter that cannot change in mid-run. {fix}")


def _is_in_force(model: Any, name: str, value: Any) -> bool:
    try:
        cleaned = model.params.declarations[name].kind.clean(name, value)
        return bool(cleaned == getattr(model.params, name))
    except ValueError:
        return False
