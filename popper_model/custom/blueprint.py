"""What the tools need to know about a model class, and how they make a model of it."""

import inspect
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..inputs.checks import InputError, brief, in_words
from ..settings.declarations import Parameter, label_for
from ..settings.parameters import DECLARATIONS, Parameters

if TYPE_CHECKING:
    from ..model import PopperModel

_SEEDS = ("random_seed", "rng", "seed")


@dataclass(frozen=True)
class Blueprint:
    """The stock model has no name. A model that is known only from its results has no class."""

    name: str = ""
    chosen: type | None = None  # a subclass of `PopperModel` or of `Insider`
    settings: type[Parameters] = field(default=Parameters, compare=False)
    columns: Mapping[str, str] = field(default_factory=dict, compare=False)

    def build(self, seed: int | None, values: Mapping[str, Any]) -> "PopperModel":
        """Only the given values are passed, so a subclass's own choice of the others holds."""
        from ..model import PopperModel

        if self.chosen is None or not issubclass(self.chosen, PopperModel):
            values = {**({"insider_class": self.chosen} if self.chosen else {}), **values}
            return PopperModel(random_seed=seed, **values)
        named, takes_more = _keywords(self.chosen)
        seed_name = next((name for name in _SEEDS if name in named), _SEEDS[0])
        values = {**values, seed_name: seed}
        if not takes_more and (refused := [name for name in values if name not in named]):
            raise InputError(
                f"{self.name} does not take {in_words(refused)}. Give its __init__ **kwargs, and "
                "pass them to super().__init__."
            )
        model = self.chosen(**values)
        if seed is not None and model.random_seed != int(seed):
            raise InputError(f"{self.name} ignores its seed. Pass it on to super().__init__.")
        return model

    def check_engine(self, engine: str) -> None:
        if self.name and engine != "mesa":
            raise InputError(f'Engine "{engine}" cannot run {self.name}. Use engine "mesa".')

    @property
    def own_parameters(self) -> dict[str, Parameter]:
        return {n: each for n, each in self.settings.declarations.items() if n not in DECLARATIONS}


STOCK = Blueprint()


def blueprint_of(model: Any) -> Blueprint:
    """Read the `model=` argument of any tool."""
    if model is None or isinstance(model, Blueprint):
        return model or STOCK
    from ..agents import Insider  # Mesa is slow to import, and the other engines do without
    from ..bookkeeping.declaring import TAKEN
    from ..model import PopperModel

    if model is PopperModel or model is Insider:
        return STOCK
    if not (isinstance(model, type) and issubclass(model, PopperModel | Insider)):
        raise InputError(
            f"model must be a class that subclasses PopperModel or Insider, not {brief(model)}."
        )
    if issubclass(model, Insider):
        return Blueprint(model.__name__, model)
    settings, more = model._Parameters, {}
    for name, default in _keywords(model)[0].items():
        default = None if default is inspect.Parameter.empty else default
        known = name in settings.declarations
        if default is not None if known else name not in {*TAKEN, "insider_class"}:
            more[name] = _with_default(name, default, settings, model.__name__)
    return Blueprint(model.__name__, model, settings.extended(more), model._columns)


def remembered(name: str, defaults: Mapping[str, Any]) -> Blueprint:
    """Stand in for a model whose results are opened without its code."""
    more = {key: _with_default(key, default, Parameters, name) for key, default in defaults.items()}
    for key in more.keys() - DECLARATIONS.keys():
        more[key].changeable = True
    return Blueprint(name, None, Parameters.extended(more))


def _with_default(name: str, default: Any, settings: type[Parameters], owner: str) -> Parameter:
    """A known parameter with another default, or else a new one without a range."""
    if name not in settings.declarations:
        return Parameter(default, help=f"A keyword of {owner}.", label=label_for(name))
    parameter = copy(settings.declarations[name])
    parameter.default = parameter.kind.clean(name, default)
    return parameter


def _keywords(model: type) -> tuple[dict[str, Any], bool]:
    """The defaults of a subclass's own keywords, and whether ours get past them."""
    named: dict[str, Any] = {}
    for owner in model.__mro__:
        if owner.__module__ == "popper_model.model":
            break
        if "__init__" in vars(owner):
            arguments = list(inspect.signature(vars(owner)["__init__"]).parameters.values())[1:]
            plain = [a for a in arguments if a.kind in (a.POSITIONAL_OR_KEYWORD, a.KEYWORD_ONLY)]
            named = {each.name: each.default for each in plain} | named
            if not any(each.kind == each.VAR_KEYWORD for each in arguments):
                return named, False
    return named, True
