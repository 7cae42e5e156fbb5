"""`@stage`, `@column` and `@hook`, and the order in which the stages run.

Each decorator only marks a method. `description.py` finds the marks.
"""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..inputs.checks import InputError, check_names

# The moments that a hook can join, and the arguments that each passes after `self`.
HOOKS = {
    "founders": (),
    "tolerance": ("tolerance",),
    "assimilation": ("outsider", "insider"),
    "payoffs": ("gifts", "insider_payoff", "outsider_payoff"),
}


class Place(NamedTuple):
    """Where a stage runs: "before" or "after" another. Both are empty if `step` calls it."""

    side: str = ""
    beside: str = ""


def stage(method: Any = None, /, *, before: str = "", after: str = "") -> Any:
    """Make a method of a model a stage of each step.

    The first line of its docstring is its caption in the dashboard. Stages that have the same place
    run in the order in which they are written.

    Args:
        method: The method. Python passes it when you write `@stage` without brackets. Such a stage
            has no place, so your own `step` must call it.
        before: The name of the stage that this one comes just before.
        after: The name of the stage that this one comes just after.

    Returns:
        The method, marked as a stage.

    Example:
        >>> from popper_model import PopperModel, simulate, stage
        >>> class Warming(PopperModel):
        ...     @stage(after="assimilate")
        ...     def warm(self):
        ...         for insider in self.insiders:
        ...             insider.tolerance = 1.0
        >>> simulate(model=Warming, steps=1).mean_tolerance.tolist()[-1]
        1.0
    """
    if (before and after) or not (method is None or callable(method)):
        raise InputError('Give a stage one place, as in @stage(after="assimilate").')
    if method is None:
        return partial(stage, before=before, after=after)
    if inspect.isgeneratorfunction(method) or inspect.iscoroutinefunction(method):
        raise InputError(f"The stage {method.__name__} cannot use yield or async.")
    if before:
        method.place = Place("before", before)
    elif after:
        method.place = Place("after", after)
    else:
        method.place = Place()
    return method


def column(method: Any) -> Any:
    """Record what a method returns, under the method's name.

    On a model, it gives one value in each row. On an insider or an outsider, it gives one value for
    each person, in the agent-level data, in `to_networkx()` and in the dashboard's inspector.

    Args:
        method: A method or a property that returns a number, text or None.

    Returns:
        The method, marked as a column.

    Example:
        >>> from popper_model import PopperModel, column, simulate
        >>> class Counting(PopperModel):
        ...     @column
        ...     def newcomers(self):
        ...         return len(self.outsiders)
        >>> simulate(model=Counting, steps=0).newcomers.tolist()
        [10]
    """
    getattr(method, "fget", method).is_column = True  # it may be a property
    return method


def hook(moment: str) -> Callable[[Any], Any]:
    """Have the model call a method of yours at a certain moment. You choose the method's name.

    Args:
        moment: One of these four, each with its own arguments after `self`.

            - `"founders"`: no arguments. The first people and their ties exist, and row 0 is not
              yet recorded.
            - `"tolerance"`: `tolerance`, which was just drawn for a new insider. Return the one
              that it should have.
            - `"assimilation"`: `outsider, insider`, the same person before and after.
            - `"payoffs"`: `gifts, insider_payoff, outsider_payoff`. Return the two payoffs.

    Returns:
        A decorator for a method of a model.

    Example:
        >>> from popper_model import PopperModel, hook, simulate
        >>> class AllAlike(PopperModel):
        ...     @hook("tolerance")
        ...     def one_half(self, tolerance):
        ...         return 0.5
        >>> simulate(model=AllAlike, steps=0).mean_tolerance.tolist()
        [0.5]
    """
    if callable(moment):
        raise InputError(f'Give a hook its moment, as in @hook("founders"): {", ".join(HOOKS)}.')
    check_names([moment], HOOKS, "hook")

    def mark(method: Any) -> Any:
        arguments = ("self", *HOOKS[moment])
        try:
            inspect.signature(method).bind(*arguments)
        except TypeError:
            heading = f"def {method.__name__}({', '.join(arguments)})"
            raise InputError(f'Under @hook("{moment}"), write {heading}.') from None
        method.hook_moment = moment
        return method

    return mark


class Stages(dict[str, Place]):
    """Each stage's place, in the order in which the stages are written."""

    def __init__(self, places: dict[str, Place]) -> None:
        super().__init__(places)
        self._in_order = {name: self._with_neighbours(name) for name in places}

    def to_run(self, name: str, is_ordinary_step: bool, under_way: list[str]) -> list[str]:
        """Return the stages that one call runs: that stage, and those placed beside it.

        Those do not run for row 0 or in the closing step, nor if one of them has made the call.
        """
        names = self._in_order.get(name)
        if names and is_ordinary_step and not (under_way and set(under_way) & set(names)):
            return names
        return [name]

    def runs_before(self, one: str, other: str) -> bool:
        """Whether one stage comes before another in an ordinary step."""
        called_by_step = [name for name, place in self.items() if not place.side]
        order = [each for name in called_by_step for each in self._in_order[name]]
        return order.index(one) < order.index(other)

    def _with_neighbours(self, name: str, within: tuple[str, ...] = ()) -> list[str]:
        beside: dict[str, list[str]] = {"before": [], "after": []}
        for other, place in self.items():
            if place.beside == name and other not in within:
                beside[place.side] += self._with_neighbours(other, (*within, other))
        return [*beside["before"], name, *beside["after"]]
