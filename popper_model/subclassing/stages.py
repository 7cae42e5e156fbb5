"""Running a stage together with the stages that a subclass has placed beside it."""

from collections.abc import Callable
from functools import partial, update_wrapper
from types import MethodType
from typing import Any

from .declared import declared


class Stage:
    """A stage's method, as its class holds it.

    `step` calls the stages by name, and so may a subclass's own `step`. Each such call runs the
    list that `Declared.in_order` gives for that name.
    """

    def __init__(self, name: str, method: Callable[..., Any]) -> None:
        update_wrapper(self, method)
        self.name, self.method = name, method

    def __get__(self, model: Any, owner: type) -> Any:
        return self if model is None else MethodType(self, model)

    def __call__(self, model: Any, *args: Any, **kwargs: Any) -> Any:
        own_work = partial(self.method, model, *args, **kwargs)
        if self.name in model._progress.open_stages:  # as in `super().review()`
            return own_work()
        result = None
        for name in _names_to_run(model, self.name):
            if name == self.name:
                result = _run(model, name, own_work)
            else:
                _run(model, name, getattr(model, name))
        return result


def _names_to_run(model: Any, name: str) -> list[str]:
    """Added stages do not run for row 0, in the closing step, or inside another added stage."""
    found = declared(type(model))
    is_ordinary_step = bool(model.history) and not model.verdict.decided
    in_added_stage = any(found.stages[each].side for each in model._progress.open_stages)
    return found.in_order(name) if is_ordinary_step and not in_added_stage else [name]


def _run(model: Any, name: str, work: Callable[[], Any]) -> Any:
    progress = model._progress
    progress.open_stages.append(name)
    try:
        result = work()
    finally:
        progress.open_stages.pop()
    if progress.after_stage and not progress.open_stages:
        progress.after_stage(name)
    return result
