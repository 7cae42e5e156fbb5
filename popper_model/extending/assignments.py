"""What happens when a parameter, a person or a name of the model is changed in mid-run."""

import warnings
from dataclasses import replace
from typing import Any

from ..inputs.checks import InputError, brief
from ..inputs.user_code import function_of
from ..rules.changes import Change, Edit, shifted
from ..rules.declarations import Parameter
from ..rules.parameters import DECLARATIONS, Parameters
from .class_checks import checked_person_class
from .description import could_be_meant_for, described
from .reserved_names import MODEL_STATE, SET_IN_EACH_STEP
from .run_state import state_of, warn
from .unused_code import name_in_use

_CALLED_BY_US = ("step", "record", "take_census", "has_stock_rules")  # and the stages
_SEEDING = ("random_seed", "random", "rng")
_FOUND_BY = {"herd": "check_herd", "fitness": "interact"}  # the stock stage that sets each


def check_assignment(model: Any, name: str, value: Any) -> None:
    """Raise an error if `model.name = value` would break the model. Warn if it is doubtful."""
    state = state_of(model)
    if name == "history" and not (state.in_init or state.in_step):
        state.rows = len(value)  # a test may give a model a past, from outside
    elif _is_another_thing(model, name, value):
        is_called = name in _CALLED_BY_US or name in described(type(model)).stages
        is_read = name in MODEL_STATE and name not in SET_IN_EACH_STEP
        if is_called or is_read or isinstance(getattr(type(model), name, None), property):
            raise InputError(name_in_use(type(model), name))
        warn(model, name_in_use(type(model), name))
    if isinstance(value, Parameter):
        raise InputError(f"Write {name} = Parameter(...) in the class body, without self.")
    if name in _SEEDING and "friendships" in vars(model) and value not in (None, vars(model)[name]):
        warn(model, f"Setting {name} does not seed every draw anew. Call reset_rng(seed) for that.")
    if name in _FOUND_BY and len(state.open_stages) == 1:
        _check_it_lasts(model, name, state.open_stages[0])
    if name in ("insider_class", "outsider_class"):
        checked_person_class(type(model), name, value)
        if state.in_init and "friendships" in vars(model):
            warn(model, f"{name} was set after the founders were made. Write it in the class body.")


def _is_another_thing(model: Any, name: str, value: Any) -> bool:
    """Whether one of the model's own names is given a value of the wrong type."""
    if name in MODEL_STATE:
        kind = MODEL_STATE[name]
        return not isinstance(value, kind) if kind else name in vars(model)
    member = getattr(type(model), name, None)
    function = None if member is None else function_of(member)
    is_ours = function is not None and function.__module__.startswith("popper_model.")
    is_stage = name in described(type(model)).stages
    return (is_ours or is_stage) and (isinstance(member, property) or not callable(value))


def _check_it_lasts(model: Any, name: str, stage: str) -> None:
    """Warn if an added stage sets a value that a stock stage replaces before anything uses it."""
    stages, finder = described(type(model)).stages, _FOUND_BY[name]
    if not stages[stage].side or not stages.runs_before(stage, finder):
        return
    if name != "fitness" or stages.runs_before("replicate", stage):  # `replicate` uses the fitness
        advice = f'Write @stage(after="{finder}") above it.'
        warn(model, f"{stage} sets self.{name}, but {finder} then sets it again. {advice}")


def is_parameter(model: Any, name: str) -> bool:
    params = vars(model).get("params")  # missing before `super().__init__()`
    return bool(params) and name in vars(params) and name not in state_of(model).reused_names


def show_parameters(model: Any) -> None:
    """Copy the values in force to plain attributes, so that `model.assimilation_rate` reads one."""
    reused = state_of(model).reused_names
    vars(model).update({n: value for n, value in vars(model.params).items() if n not in reused})


def assign_parameter(model: Any, name: str, value: Any) -> None:
    """Handle `model.name = value` for a parameter. Only a changeable one changes."""
    parameter, state = model.params.declarations[name], state_of(model)
    is_stock = name in DECLARATIONS
    if _is_in_force(model, name, value):  # Mesa's tutorials write `self.n_agents = n_agents`
        if isinstance(value, list):  # its author may want to append to it
            state.reused_names.add(name)
            vars(model)[name] = value
    elif parameter.changeable and (not is_stock or could_be_meant_for(parameter, value)):
        put_in_force(model, replace(model.params, **{name: value}))
        state.assigned[name] = getattr(model.params, name)
        if state.in_init and not model.steps:
            model.initial_params = model.params
    elif is_stock:
        warn(
            model,
            f"Setting self.{name} does not change that parameter, which stays "
            f"{brief(getattr(model.params, name))}. To change it, write {name} = ... in the class "
            "body, or pass it when you make the model. If it is your own, give it another name.",
        )
        state.reused_names.add(name)
        vars(model)[name] = value
    else:
        fix = "To allow that, declare it with changeable=True."
        raise InputError(f"{name} is a parameter that cannot change in mid-run. {fix}")


def put_in_force(model: Any, new: Parameters) -> None:
    """Use other parameters from now on. A new lowest tolerance moves everyone's with it."""
    if new is model.params:
        return
    old, model.params = model.params, new
    if new.min_tolerance != old.min_tolerance:
        for insider in vars(model).get("insiders", ()):
            insider.tolerance = shifted(insider.tolerance, old.min_tolerance, new.min_tolerance)
        measured = state_of(model).measured
        measured[:] = [shifted(each, old.min_tolerance, new.min_tolerance) for each in measured]


def _is_in_force(model: Any, name: str, value: Any) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):  # about a graph, if it is read as a network
            cleaned = model.params.declarations[name].kind.clean(name, value)
        return bool(cleaned == getattr(model.params, name))
    except ValueError:
        return False


class ImpossibleChange(InputError):
    """A change to a person cannot be made, for example because that person has left."""

    change: Change


def make_due_changes(model: Any) -> None:
    """Make this step's changes. That is done outside `step`, which a subclass may replace."""
    put_in_force(model, model.params.entering(model.steps))
    for change in model.params.changes.between(model.steps, model.steps):
        if change.edit:
            try:
                check_edit(model, change.edit)
            except InputError as error:
                impossible = ImpossibleChange(f"In the change at step {change.step}: {error}")
                impossible.change = change
                raise impossible from None
            _make(model, change.edit)


def check_edit(model: Any, edit: Edit) -> None:
    circles = model.friendships.circles
    for node in sorted(edit.ids - circles.keys()):
        nearest = min(circles, key=lambda other: abs(other - node))
        fact = f"Person {node} is not in the society."
        raise InputError(f"{fact} It has left, or has not come yet. The nearest id is {nearest}.")
    is_tied = edit.value in circles[edit.person]
    if edit.name == "tolerance" and edit.person in model.friendships.outsiders:
        raise InputError(f"Person {edit.person} is an outsider, and has no tolerance.")
    if edit.name == "befriend" and is_tied:
        raise InputError(f"Person {edit.person} knows person {edit.value} already.")
    if edit.name == "unfriend" and not is_tied:
        raise InputError(f"Person {edit.person} does not know person {edit.value}.")


def _make(model: Any, edit: Edit) -> None:
    [person] = model.grid.get_cell_list_contents([edit.person])
    if edit.name == "tolerance":
        person.tolerance = edit.value
        return
    [other] = model.grid.get_cell_list_contents([edit.value])
    if edit.name == "befriend":
        person.befriend(other)
    else:
        person.unfriend(other)
