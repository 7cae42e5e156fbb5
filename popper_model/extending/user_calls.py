"""Calling a user's stages, hooks and decisions, and checking what they return."""

import math
import numbers
from collections.abc import Callable
from functools import partial
from types import MethodType
from typing import Any

from ..inputs.checks import InputError, brief
from ..inputs.user_code import function_of, place_of
from .advice import COMMA, place_of_comma
from .description import described
from .run_state import state_of, warn
from .syntax import mentions


class StageCall:
    """A stage of one model, such as `model.review`. It also runs the stages beside it."""

    def __init__(self, model: Any, name: str, replacement: Any = None) -> None:
        """A `replacement` comes from an assignment such as `self.review = ...`."""
        self.model, self.name, self.replacement = model, name, replacement

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        model, state, result = self.model, state_of(self.model), None
        stages, under_way = described(type(model)).stages, state.open_stages
        is_ordinary_step = bool(model.history) and not model.verdict.decided
        for name in stages.to_run(self.name, is_ordinary_step, under_way):
            under_way.append(name)
            try:
                if name == self.name:
                    result = self.alone(*args, **kwargs)
                else:
                    getattr(model, name).alone()
            finally:
                under_way.pop()
            if state.after_stage and not under_way:
                state.after_stage(name)
        return result

    def alone(self, *args: Any, **kwargs: Any) -> Any:
        if self.replacement:
            return self.replacement(*args, **kwargs)
        return getattr(type(self.model), self.name)(self.model, *args, **kwargs)


def run_hooks(model: Any, moment: str, *arguments: Any) -> None:
    for name in described(type(model)).hooks_at(moment):
        getattr(model, name)(*arguments)


def hooked_tolerance(model: Any, tolerance: float) -> float:
    """Pass a drawn tolerance through each `@hook("tolerance")`, and return the result."""
    for name in described(type(model)).hooks_at("tolerance"):
        tolerance = getattr(model, name)(tolerance)
        if not isinstance(tolerance, numbers.Real) or math.isnan(tolerance):
            raise _wrong_answer(getattr(model, name), "a number", tolerance)
    return tolerance


def hooked_payoffs(model: Any, gifts: Any, payoffs: tuple[float, float]) -> tuple[float, float]:
    """Pass the groups' payoffs through each `@hook("payoffs")`, and return the result."""
    for name in described(type(model)).hooks_at("payoffs"):
        payoffs = getattr(model, name)(gifts, *payoffs)
        is_pair = isinstance(payoffs, tuple | list) and len(payoffs) == 2
        if not (is_pair and all(isinstance(each, numbers.Real) for each in payoffs)):
            raise _wrong_answer(getattr(model, name), "insider_payoff, outsider_payoff", payoffs)
    return payoffs


class Decision:
    """A wrapper around a user's decision, such as `tolerates_circle`. It checks the answer.

    Unchecked, Python would take 0.3 for yes and None for no, in silence. The class itself gives
    the plain function, so a notebook can reload it.
    """

    __slots__ = ("ask", "func")

    def __init__(self, name: str, decision: Callable[..., Any], count: Any = None) -> None:
        """`count` is called with each answer, or with None for an answer to `super()`."""
        self.func, self.ask = decision, partial(_ask, name, decision, count)

    def __get__(self, person: Any, owner: type) -> Any:
        return self.func if person is None else MethodType(self.ask, person)


def _ask(name: str, decision: Any, count: Any, person: Any, *args: Any, **kwargs: Any) -> Any:
    answer = decision(person, *args, **kwargs)
    # What `super()` gives is not the final answer, so it may be anything.
    if answer is not True and answer is not False and getattr(type(person), name) is decision:
        answer = _as_yes_or_no(answer, decision, person.model)
    if count:
        count(answer if answer is True or answer is False else None)
    return answer


def _as_yes_or_no(answer: Any, decision: Any, model: Any) -> bool:
    if isinstance(answer, tuple):
        raise _wrong_answer(decision, "True or False", answer)
    is_fraction = isinstance(answer, numbers.Real) and not float(answer).is_integer()
    if answer is None or is_fraction or isinstance(answer, str):
        warn(model, doubtful_answer(decision, answer is None))
    return bool(answer)


def doubtful_answer(decision: Callable[..., Any], is_none: bool) -> str:
    start = f"{place_of(decision)}{decision.__name__}"
    if not is_none:
        return (
            f"{start} must return True or False. Any number but 0 counts as True, and so does "
            "text. For a probability p, write: return self.random.random() < p"
        )
    if mentions(decision).returns_a_value:
        return f"{start} sometimes returns nothing, which counts as False. End it with a return."
    return f"{start} must return True or False, not None. Is the word return missing?"


def _wrong_answer(method: Any, expected: str, answer: Any) -> InputError:
    message = f"{method.__name__} must return {expected}, not {brief(answer)}."
    if isinstance(answer, tuple) and len(answer) == 2 and "," not in expected:
        place = place_of_comma([function_of(method)]) or place_of(method)
        return InputError(f"{place}{message} {COMMA}")
    return InputError(place_of(method) + message)
