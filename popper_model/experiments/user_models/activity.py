"""What a user's code did in a run: how often each method ran, and whether it changed anything.

These are facts and not errors. Only `popper run`, `popper check` and the page ask for them.
"""

import contextlib
import inspect
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import wraps
from typing import Any

from ...extending.advice import IDS
from ...extending.description import described
from ...extending.syntax import mentions
from ...extending.user_calls import Decision
from ...inputs.checks import InputError
from ...inputs.user_code import function_of, users_classes
from ...rules.columns import COLUMNS
from ...rules.engines import stock_part
from ...rules.parameters import DECLARATIONS
from .model_spec import STOCK, ModelSpec

SAME_AS_STOCK = "So far, this run is the same as the stock model's."
_MOST_CALLS = 1_000_000  # Then counting stops, because it slows a method down.


class Activity:
    """Counts the calls of a user's methods, and runs the stock model beside theirs."""

    def __init__(self, spec: ModelSpec, seed: int, values: Any, on_step: Any = None) -> None:
        self._on_step = on_step or (lambda: None)  # of the stock model
        self.calls: Counter[Any] = Counter()  # by function, or by a decision and its answer
        self._members = list(_methods_of(spec.user_class)) if spec.user_class else []
        self._counters = [self._counter(*each) for each in self._members]
        self.compare_with(spec, seed, values)

    @contextlib.contextmanager
    def counting(self, calls: Counter[Any]) -> Iterator[None]:
        """Inside this block, each method is replaced by one that adds its calls to `calls`."""
        self.calls, before = calls, [vars(owner)[name] for owner, name, _ in self._members]
        for (owner, name, member), counter in zip(self._members, self._counters, strict=True):
            if calls[function_of(member)] < _MOST_CALLS:
                setattr(owner, name, counter)
        try:
            yield
        finally:
            for (owner, name, _), member in zip(self._members, before, strict=True):
                setattr(owner, name, member)

    def _counter(self, owner: type, name: str, member: Any) -> Any:
        function = function_of(member)
        if isinstance(member, Decision):

            def count_answer(answer: Any) -> None:
                self.calls[function, answer] += 1

            return Decision(name, member.func, count_answer)
        inner = getattr(member, "fget", getattr(member, "__func__", member))

        @wraps(inner)
        def counted(*args: Any, **kwargs: Any) -> Any:
            self.calls[function] = count = self.calls[function] + 1
            if count == _MOST_CALLS:
                setattr(owner, name, member)
            return inner(*args, **kwargs)

        if isinstance(member, property):
            return member.getter(counted)
        return counted if inner is member else type(member)(counted)

    def compare_with(self, spec: ModelSpec, seed: int, values: Mapping[str, Any]) -> None:
        """Choose the stock run: the one with this seed, and the stock values among these."""
        self._asked = spec, seed, values
        self._stock: Any = None
        self._first_difference: int | None = None

    def _is_stock_run(self, model: Any) -> bool:
        """The stock model takes its steps only until a row differs, which is usually at once."""
        spec, seed, values = self._asked
        try:
            if self._stock is None:
                given = stock_part(spec.settings.of(**values)).as_dict()
                self._stock = STOCK.build(seed, {n: given[n] for n in values if n in DECLARATIONS})
                self._compare_last_row(model)
            while self._first_difference is None and self._stock.steps < len(model.history) - 1:
                if not self._stock.running:
                    return False
                self._stock.step()
                self._on_step()
                self._compare_last_row(model)
        except InputError:  # the stock model cannot make this run
            self._first_difference = self._stock.steps if self._stock else 0
        return self._first_difference is None or self._first_difference > model.steps

    def _compare_last_row(self, model: Any) -> None:
        step, rows = self._stock.steps, model.datacollector.model_vars
        pairs = [(rows[name][step], self._stock.row[name]) for name in COLUMNS]
        if any(ours != stock and (ours == ours or stock == stock) for ours, stock in pairs):  # NaN
            self._first_difference = step

    def report(self, model: Any, calls: Counter[Any], is_future: bool = False) -> list[Any]:
        """Return each sentence, and whether it points something out. Those that do come first."""
        in_use = users_classes(type(model), model.insider_class, model.outsider_class)
        lines = [
            _sentence(owner, name, function_of(member), calls)
            for owner, name, member in self._members
            if owner in in_use
            if calls[function_of(member)] or not _is_only_for_display(owner, name)
        ]
        if in_use and not is_future and self._is_stock_run(model):
            lines.append((SAME_AS_STOCK, True))
        return sorted(lines, key=lambda line: not line[1])


def _methods_of(user_class: type) -> Iterator[tuple[type, str, Any]]:
    """The methods of a model, and of each class of people that its code can reach."""
    seen = [getattr(user_class, name, None) for name in ("insider_class", "outsider_class")]
    seen += described(user_class).objects
    people = [each for each in seen if isinstance(each, type) and hasattr(each, "is_outsider")]
    for owner in users_classes(user_class, *people):
        for name, member in vars(owner).items():
            is_method = isinstance(member, Decision | property | staticmethod | classmethod)
            is_special = name.startswith("__") and name != "__init__"
            if (is_method or inspect.isfunction(member)) and function_of(member) and not is_special:
                yield owner, name, member


def _is_only_for_display(owner: type, name: str) -> bool:
    """The inspector calls these, and a run does not."""
    is_person = not hasattr(owner, "insider_class")
    return is_person and (name == "explain" or name in described(owner).columns)


def _sentence(owner: type, name: str, function: Any, calls: Counter[Any]) -> tuple[str, bool]:
    title, yes, no = f"{owner.__name__}.{name}", calls[function, True], calls[function, False]
    if yes and no:
        return f"{title} was asked {_times(yes + no)}, and said yes {_times(yes)}.", False
    if yes or no:
        read = mentions(function).read
        hint = f" {IDS}" if {"circle", "isinstance"} <= read and "acquaintances" not in read else ""
        answer = "yes" if yes else "no"
        return f"{title} was asked {_times(yes + no)}, and always said {answer}.{hint}", True
    if count := calls[function] + calls[function, None]:
        return f"{title} ran {'at least ' * (count >= _MOST_CALLS)}{_times(count)}.", False
    return f"{title} never ran.", True


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"
