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
        result, open_stages = None, model._progress.open_stages
        is_ordinary_step = bool(model.history) and not model.verdict.decided
        for name in declared(type(model)).names_to_run(self.name, is_ordinary_step, open_stages):
            if name == self.name:
                result = _run(model, name, own_work)
            else:
                _run(model, name, getattr(model, name))
        return result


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
