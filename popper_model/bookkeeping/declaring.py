"""What makes a model's class body work: `Parameter`, `@stage` and `@column`."""

import inspect
import warnings
from abc import ABCMeta
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple, NoReturn
from weakref import WeakKeyDictionary

from ..inputs.checks import InputError, brief, check_names, suggestion
from ..networks.network import CHOICES
from ..rules.columns import COLUMNS
from ..settings.declarations import declared_in
from ..settings.parameters import DECLARATIONS, Parameters

# Names that a model, a command or a table of results already uses.
_IN_USE = """agents capacity census chance collapse_step datacollector decided design drawn engine
error failed fitness following format friendships grid help herd history influx initial_params
insiders last_step links model out outsiders parameters params person plot random random_seed
replicate replicates rng row running runs samples scenario seed setting step steps sweep time
turnover varied verdict"""
TAKEN = {*_IN_USE.split(), *DECLARATIONS, *COLUMNS, *dir(Parameters)}
TAKEN |= {f"network_{key}" for key in CHOICES}
_SETTINGS: WeakKeyDictionary[type, type[Parameters]] = WeakKeyDictionary()


class Place(NamedTuple):
    """Where a stage runs: beside another, or where `step` calls it."""

    side: str = ""
    beside: str = ""


def stage(method: Any = None, /, *, before: str = "", after: str = "") -> Any:
    """Make a method a stage of each step, as in `@stage(after="assimilate")`.

    Without `before` or `after`, `step` calls it by name. The first line of its docstring is its
    caption in the dashboard.
    """
    if (before and after) or not (method is None or callable(method)):
        raise InputError('Give a stage one place, as in @stage(after="assimilate").')
    if method is None:
        return partial(stage, before=before, after=after)
    method.place = Place("before", before) if before else Place("after" if after else "", after)
    return method


def column(method: Any) -> Any:
    """Record what a method returns in each row, under the method's name."""
    getattr(method, "fget", method).is_column = True  # it may be a property
    return method


class Declarative(ABCMeta):
    """The class of model classes. It gathers what their bodies declare."""

    def __init__(
        cls, name: str, bases: tuple[type, ...], body: dict[str, Any], **more: Any
    ) -> None:
        super().__init__(name, bases, body, **more)
        parameters: dict[str, Any] = {}
        stages, columns = {}, {}
        for owner in reversed(cls.__mro__):
            parameters |= vars(owner).get("_declared", declared_in(owner))
            for key, member in vars(owner).items():
                member = member.fget if isinstance(member, property) else member
                if inspect.isfunction(member) and hasattr(member, "place"):
                    stages[key] = member.place
                elif inspect.isfunction(member) and hasattr(member, "is_column"):
                    columns[key] = first_line(member)
        cls._declared, cls._stages, cls._columns = declared_in(cls), stages, columns
        cls._check([*parameters, *columns])
        for key in parameters:
            setattr(cls, key, property(attrgetter(f"params.{key}"), partial(_refuse_to_set, key)))
        cls._parameters = parameters
        cls._declares = bool(parameters or columns or stages != cls._stock()._stages)

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        """A class that declares anything records row 0 once its own `__init__` has ended."""
        try:
            model = super().__call__(*args, **kwargs)
            if cls._declares:
                model._begin()
        except AttributeError as error:
            if isinstance(error.obj, cls):
                error.add_note(
                    f"The start of the run needs {error.name}. If it is yours, give it a value in "
                    "the class body, or before super().__init__()."
                )
            raise
        return model

    @property
    def _Parameters(cls) -> type[Parameters]:
        """The class of its `params`. That is kept apart, since it could not travel to a worker."""
        if cls._parameters and cls not in _SETTINGS:
            wider = _SETTINGS[cls] = Parameters.extended(cls._parameters)
            wider.__module__, wider.__qualname__ = cls.__module__, f"{cls.__qualname__}._Parameters"
        return _SETTINGS.get(cls, Parameters)

    @property
    def __signature__(cls) -> inspect.Signature:
        return inspect.signature(partial(cls.__init__, None))  # type: ignore[misc]

    def _stock(cls) -> Any:
        return [each for each in cls.__mro__ if isinstance(each, Declarative)][-1]

    def _check(cls, names: list[str]) -> None:
        stock = cls._stock()
        _doubt_spelling(cls, stock)
        added = [name for name in cls._stages if name not in stock._stages]
        for name in [*names, *added]:
            if name in TAKEN or hasattr(stock, name) or name.startswith("_"):
                raise InputError(f"{cls.__name__} cannot declare {name}: that name is taken.")
        for name, (side, beside) in cls._stages.items():
            if side:
                earlier = list(cls._stages)[: list(cls._stages).index(name)]
                check_names([beside], [n for n in earlier if n != "follow_herd"], "stage")
            elif name in added and cls.step is stock.step:  # type: ignore[attr-defined]
                raise InputError(f'Give {name} a place, as in @stage(after="assimilate").')


def attach_stages(model: Any) -> None:
    """Make each added stage run with the stage that it stands beside, in ordinary steps."""
    for name, place in model._stages.items():
        if place.side:
            setattr(model, place.beside, partial(_both, model, getattr(model, place.beside), name))


def _both(model: Any, beside: Callable[[], None], name: str) -> None:
    side = None if model.verdict.decided else model._stages[name].side
    if side == "before":
        getattr(model, name)()
    beside()
    if side == "after":
        getattr(model, name)()


def check_insider_class(kind: Any, stock: type) -> Any:
    if not (isinstance(kind, type) and issubclass(kind, stock)):
        raise InputError(f"insider_class must subclass Insider, not {brief(kind)}.")
    for name in (name for owner in kind.__mro__ for name in declared_in(owner)):
        raise InputError(f"Declare {name} in a model, and read it as self.model.{name}.")
    _doubt_spelling(kind, stock)
    return kind


def _doubt_spelling(kind: type, stock: type) -> None:
    """A misspelt override would be ignored in silence."""
    ours = [name for name in vars(stock) if name not in vars(kind) and name[0] != "_"]
    for name, member in vars(kind).items():
        if (
            inspect.isfunction(member)
            and not hasattr(stock, name)
            and (hint := suggestion(name, ours, 0.92))
        ):
            warnings.warn(f"{kind.__name__}.{name} overrides nothing.{hint}", stacklevel=1)


def overrides(kind: type, stock: type) -> set[str]:
    """The methods of a stock class that a subclass replaces."""
    ours = [each for each in stock.__mro__ if each.__module__ == stock.__module__]
    members = {name: each for owner in ours for name, each in vars(owner).items()}
    methods = [
        n for n, each in members.items() if inspect.isfunction(each) or type(each) is property
    ]
    return {name for name in methods if getattr(kind, name) is not getattr(stock, name)}


def first_line(method: Any) -> str:
    return (method.__doc__ or "").strip().partition("\n")[0]


def _refuse_to_set(name: str, model: Any, value: Any) -> NoReturn:
    raise InputError(f"{name} is a parameter. Pass it when you make the model, or in changes.")
