"""What the body of a model's class declares: parameters, defaults, stages, columns and hooks."""

import inspect
import numbers
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from ..inputs.checks import InputError, check_names
from ..inputs.user_code import function_of, place_of, users_classes
from ..rules.columns import COLUMNS
from ..settings.declarations import Parameter
from ..settings.parameters import DECLARATIONS, Parameters
from .decorators import Place

# Names that a model, a command or a table of results already uses. This list cannot grow, because
# a model that once ran must keep running. So a newer flag or key gives way to a model's own name.
_IN_USE = """agents capacity census chance collapse_step datacollector decided design drawn engine
error failed fitness following format friendships grid help herd history influx initial_params
insiders last_step links model out outsiders parameters params person plot random random_seed
replicate replicates rng row running runs samples scenario seed setting step steps sweep time
turnover varied verdict network_header network_relation network_source network_target network_tie"""
TAKEN = {*_IN_USE.split(), *DECLARATIONS, *COLUMNS, *dir(Parameters)}


@dataclass
class Declared:
    """All that a class and its ancestors declare, in the order in which it is written."""

    parameters: dict[str, Parameter] = field(default_factory=dict)  # new, or with a new default
    stages: dict[str, Place] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)  # each with its line of help
    hooks: dict[str, str] = field(default_factory=dict)  # each method's moment
    # Names of parameters that the class uses for something else, such as a method `reconcile`.
    reused_names: set[str] = field(default_factory=set)
    _orders: dict[str, list[str]] = field(default_factory=dict)  # what `in_order` has given

    @cached_property
    def settings(self) -> type[Parameters]:
        """The class of the model's `params`."""
        return Parameters.extended(self.parameters) if self.parameters else Parameters

    @property
    def own_parameters(self) -> list[str]:
        return [name for name in self.parameters if name not in DECLARATIONS]

    def in_order(self, name: str) -> list[str]:
        """A stage, with the stages that are placed before and after it, as they run."""
        before, after = [], []
        for other, place in self.stages.items():
            if place == Place("before", name):
                before += self.in_order(other)
            elif place == Place("after", name):
                after += self.in_order(other)
        return [*before, name, *after]

    def names_to_run(self, name: str, is_ordinary_step: bool, open_stages: list[str]) -> list[str]:
        """Added stages do not run for row 0, in the closing step, or inside another added stage."""
        if not is_ordinary_step:
            return [name]
        for open_stage in open_stages:
            if open_stage == name or self.stages.get(open_stage, Place()).side:
                return [name]
        if name not in self._orders:
            self._orders[name] = self.in_order(name)
        return self._orders[name]

    def runs_before(self, one: str, other: str) -> bool:
        """Whether one stage comes before another in an ordinary step."""
        anchors = [name for name, place in self.stages.items() if not place.side]
        order = [name for anchor in anchors for name in self.in_order(anchor)]
        return order.index(one) < order.index(other)

    def hooks_at(self, moment: str) -> list[str]:
        return [name for name, its_moment in self.hooks.items() if its_moment == moment]


class ClassBody(dict[str, Any]):
    """A model's body while Python reads it. It notes each declaration that is replaced."""

    def __setitem__(self, name: str, value: Any) -> None:
        earlier = self.get(name)
        is_marked = any(hasattr(earlier, mark) for mark in ("place", "is_column", "hook_moment"))
        wraps_it = is_marked and function_of(value) is function_of(earlier)
        if (is_marked or isinstance(earlier, Parameter)) and not wraps_it:
            self.setdefault("_written_twice", []).append(name)
        super().__setitem__(name, value)


_KNOWN: WeakKeyDictionary[type, Declared] = WeakKeyDictionary()


def declared(kind: type) -> Declared:
    """What a class of models or of people declares."""
    if kind not in _KNOWN:
        _KNOWN[kind] = _gather(kind)
    return _KNOWN[kind]


def forget(kind: type) -> None:
    """Read a class and its subclasses afresh the next time, because it has been changed."""
    _KNOWN.pop(kind, None)
    subclasses: list[type] = kind.__subclasses__()
    for subclass in subclasses:
        forget(subclass)


def _gather(kind: type) -> Declared:
    own = Declared()
    is_model = hasattr(kind, "insider_class")
    for name, member in _members(kind):
        function = function_of(member)
        if isinstance(member, Parameter):
            _check_free(kind, name, is_taken=name in DECLARATIONS)
            own.parameters[name] = member
        elif is_model and name in DECLARATIONS | own.parameters:
            _take_default(own, name, member)
        if hasattr(function, "place"):
            own.stages[name] = function.place
        elif hasattr(function, "is_column"):
            own.columns[name] = first_line(function)
        elif hasattr(function, "hook_moment"):
            own.hooks[name] = function.hook_moment
    return own


def _members(kind: type) -> Iterator[tuple[str, Any]]:
    """What the bodies of a class and its ancestors hold, the oldest ancestor first."""
    for owner in reversed(kind.__mro__):
        yield from list(vars(owner).items())


def _take_default(own: Declared, name: str, value: Any) -> None:
    """`tolerance_range = 0.1` in a class body is a new default."""
    parameter = (DECLARATIONS | own.parameters)[name]
    is_stock = name in DECLARATIONS
    if function_of(value) or (is_stock and not could_be_meant_for(parameter, value)):
        own.reused_names.add(name)
    else:
        own.parameters[name] = parameter.with_default(name, value)


def could_be_meant_for(parameter: Parameter, value: Any) -> bool:
    """Whether a value is of the right sort for a stock parameter, unlike `changes = 0`."""
    if isinstance(parameter.default, bool):
        return isinstance(value, numbers.Integral | str)
    if isinstance(parameter.default, numbers.Real):
        return isinstance(value, numbers.Real | str)
    return value is not None and not isinstance(value, numbers.Real)


def check_model_class(kind: type) -> None:
    """Refuse declarations that cannot work."""
    stock = stock_class(kind)
    ours, theirs = declared(stock), declared(kind)
    added_stages = [name for name in theirs.stages if name not in ours.stages]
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
    """Python passes arguments by their order, whatever they are called."""
    order = ["outsider", "insider"] if moment == "assimilation" else ["insider", "outsider"]
    names = " ".join(inspect.signature(hook).parameters)
    if re.findall("insider|outsider", names) == order[::-1]:
        raise InputError(
            f"{place_of(hook)}{hook.__name__} gets {order[0]} first, and then {order[1]}. "
            "Swap its two arguments."
        )


def _check_free(kind: type, name: str, is_taken: bool) -> None:
    if is_taken:
        hint = f" For another default, write {name} = ..., with the value alone."
        raise InputError(
            f"{kind.__name__} cannot declare {name}: that name is taken."
            + (hint if name in DECLARATIONS else " Choose another.")
        )


def stock_class(kind: type) -> Any:
    """`PopperModel`, `Insider` or `Outsider`: the nearest ancestor that is ours."""
    return next(each for each in kind.__mro__ if each.__module__.startswith("popper_model."))


def overrides(kind: type) -> set[str]:
    """The methods of its stock class that a subclass replaces."""
    stock = stock_class(kind)
    names = {name for owner in users_classes(kind) for name in vars(owner)}
    return {name for name in names if function_of(getattr(stock, name, None))}


def first_line(method: Any) -> str:
    return (method.__doc__ or "").strip().partition("\n")[0]
