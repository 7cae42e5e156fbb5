"""Every parameter, declared once.

Validation, command-line flags, dashboard controls and the manual's table all follow from here.
"""

import inspect
import secrets
import textwrap
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, make_dataclass, replace
from functools import partial
from typing import Any, ClassVar, TypeVar

from ..inputs.checks import InputError, Kind, Number, check_names
from ..networks.network import Network
from .changes import Change, Edit, Schedule
from .declarations import Parameter, declared_in
from .network_choice import NetworkChoice, tolerances_for_newcomers

DEFAULT_STEPS = 300
STEPS = Number(0, 1_000_000, whole=True)
SEED = Number(0, 2**63 - 1, whole=True)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Parameters:
    """One valid setting of the model."""

    declarations: ClassVar[dict[str, Parameter]]

    n_agents: int = Parameter(
        500, Number(10, whole=True),
        "People at step 0. Must be above the mean degree.",
        label="Starting population", symbol="N", slider=(10, 2000, 1), folded=True)
    max_growth: float = Parameter(
        2.0, Number(1),
        "Capacity, as a multiple of the starting population.",
        label="Room to grow", slider=(1, 5, 0.1), folded=True)
    mean_degree: float = Parameter(
        50.0, Number(0, open_low=True),
        "Acquaintances per person, on average.",
        label="Mean degree", symbol="⟨k⟩", slider=(1, 100, 1), folded=True)
    initial_outsider_fraction: float = Parameter(
        0.02, (0, 1),
        "Their share at step 0. Above 0 gives at least one.",
        label="Outsiders at the start", symbol="f₀", slider=(0, 1, 0.01), folded=True)
    min_tolerance: float = Parameter(
        0.05, (0, 1),
        "The outsider share that every native insider accepts.",
        label="Lowest tolerance", symbol="Tmin", slider=(0, 1, 0.01), changeable=True)
    tolerance_range: float = Parameter(
        0.7, (0, 2),
        "How far tolerances spread above the lowest.",
        label="Tolerance range", symbol="σ", slider=(0, 2, 0.01))
    assimilation_rate: float = Parameter(
        0.1, (0, 1),
        "The share of outsiders who become insiders each step.",
        label="Assimilation rate", symbol="p₁", slider=(0, 0.5, 0.005), changeable=True)
    assimilation_delay: int = Parameter(
        0, Number(0, whole=True),
        "How many steps pass before a newcomer can assimilate.",
        label="Assimilation delay", symbol="τ", slider=(0, 30, 1), changeable=True)
    assimilated_tolerance: str = Parameter(
        "native", ("native", "uniform"),
        "Drawn like a native's, or uniformly from 0 to 1.",
        label="Tolerance of the assimilated", folded=True)
    cost_benefit_ratio: float = Parameter(
        0.1, Number(0),
        "What a donor pays per unit of benefit. c + Δc must stay below b.",
        label="Cost of giving", symbol="c/b", slider=(0, 0.9, 0.01), folded=True)
    benefit_differential: float = Parameter(
        0.25, Number(0),
        "The extra that an outsider gets from an insider's gift.",
        label="Benefit differential", symbol="Δb/b", slider=(0, 1, 0.01),
        changeable=True, folded=True)
    herd_threshold: float = Parameter(
        0.5, Number(0, 1, open_low=True),
        "The support, as a share of everyone, that sets off the herd.",
        label="Herd threshold", symbol="Ic", slider=(0.01, 1, 0.01),
        changeable=True, folded=True)
    interactions_per_agent: int = Parameter(
        100, Number(1, whole=True),
        "Interactions per person and step. Fewer make fitness noisier.",
        label="Gifts per person", symbol="m/N", slider=(1, 500, 1), folded=True)
    reconcile: bool = Parameter(
        True, None,
        "Whether radicals can relent and severed ties return.",
        label="Reconcile", folded=True)
    homophily: float = Parameter(
        0.0, Number(0, 1, open_high=True),
        "How much less likely a newcomer is to befriend the other group.",
        label="Homophily", slider=(0, 0.99, 0.01),
        changeable=True, folded=True)
    peer_assimilation: bool = Parameter(
        False, None,
        "Whether outsiders with more insider friends assimilate sooner.",
        label="Assimilation through friends", folded=True)
    network: str | Network = Parameter(
        "random", NetworkChoice(),
        "Who knows whom. Any network but the random one keeps its size.",
        label="Network", folded=True)
    changes: Any = Parameter(
        (), Schedule(lambda: Parameters.changeable()),
        "New values, an influx of outsiders, or a change to one person, at given steps.",
        label="Changes in mid-run", folded=True)
    collect_agents: bool = Parameter(
        False, None,
        "Adds Mesa agent reporters, of which batch_run makes a row each.",
        label="Record every agent", folded=True)
    # fmt: on

    @classmethod
    def of(cls, **values: Any) -> "Parameters":
        """Check a user's names and values, and fill in the defaults."""
        check_names(values, [*cls.declarations, "random_seed"], "parameter")
        clean_seed(values.pop("random_seed", None))
        return cls(**values)

    @classmethod
    def extended(cls, more: dict[str, Parameter]) -> type["Parameters"]:
        """A class like this one, which has a user's parameters too."""
        defaults = {name: partial(copy, each.default) for name, each in more.items()}
        fields = [(name, Any, field(default_factory=make)) for name, make in defaults.items()]
        wider: Any = make_dataclass("Parameters", fields, bases=(cls,), frozen=True, kw_only=True)
        changes = copy((cls.declarations | more)["changes"])
        changes.kind = Schedule(wider.changeable)
        wider.declarations = cls.declarations | more | {"changes": changes}
        return wider

    @classmethod
    def changeable(cls) -> dict[str, Kind]:
        return {name: each.kind for name, each in cls.declarations.items() if each.changeable}

    def __post_init__(self) -> None:
        values = vars(self)  # frozen for everyone else
        values["network"] = NetworkChoice().clean("network", self.network)
        dictated = NetworkChoice.dictates(self.network)
        for name, declaration in self.declarations.items():
            if not (name in dictated and str(values[name]) == str(dictated[name])):
                values[name] = declaration.kind.clean(name, values[name])
        values.update(dictated)
        self._check_together()
        if self.changes:
            self._check_changes()

    def _check_together(self) -> None:
        if self.n_agents <= self.mean_degree:
            raise InputError(
                f"n_agents ({self.n_agents}) must be above mean_degree ({self.mean_degree:g})."
            )
        if self.cost_benefit_ratio * (1 + self.benefit_differential) >= 1:
            raise InputError(
                f"cost_benefit_ratio ({self.cost_benefit_ratio:g}) must be below "
                f"{1 / (1 + self.benefit_differential):.4g} when benefit_differential is "
                f"{self.benefit_differential:g}, so that c + Δc stays below b."
            )
        if self.homophily and self.network != "random":
            raise InputError(
                'homophily must be 0 unless network is "random": on any other network a '
                "newcomer takes over a leaver's ties and does not choose its friends."
            )

        if self.assimilated_tolerance == "uniform" and tolerances_for_newcomers(self.network):
            raise InputError(
                'assimilated_tolerance must be "native" if newcomers is "measured": then every new '
                "insider draws one of the measured tolerances."
            )

    def _check_changes(self) -> None:
        in_force = replace(self, changes=())
        for change in self.changes:
            try:
                in_force = replace(in_force, **change.values)
            except InputError as error:
                raise InputError(f"In the change at step {change.step}: {error}") from None

    @property
    def capacity(self) -> int:
        """The largest population. We round first, or 100 × 1.15 would give 114."""
        return int(round(self.n_agents * self.max_growth, 6))

    def entering(self, step: int) -> "Parameters":
        """These parameters, with any change that is due at the start of `step`."""
        return self._with(self.changes.between(step, step))

    def in_force(self, step: int) -> "Parameters":
        """These parameters, with every change up to and including `step`."""
        return self._with(self.changes.between(0, step))

    def _with(self, changes: tuple[Change, ...]) -> "Parameters":
        if not changes:
            return self
        changed = object.__new__(type(self))  # the values were checked with the schedule
        for values in (vars(self), *(each.values for each in changes)):
            vars(changed).update(values)
        return changed

    def influx_at(self, step: int) -> float:
        return next((each.influx or 0.0 for each in self.changes.between(step, step)), 0.0)

    @property
    def edits(self) -> list[Edit]:
        """The changes to single people."""
        return [each.edit for each in self.changes if each.edit]

    @property
    def last_influx(self) -> int:
        """The step of the last wave, or 0. Until then, a run without outsiders goes on."""
        return self.changes.last_influx

    def as_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def departures(self) -> dict[str, Any]:
        """Return the values that differ from the defaults, which a user has to give."""
        dictated = NetworkChoice.dictates(self.network)
        free = {name: value for name, value in vars(self).items() if name not in dictated}
        return {n: value for n, value in free.items() if value != self.declarations[n].default}


DECLARATIONS = Parameters.declarations = declared_in(Parameters)


def clean_seed(seed: Any, name: str = "random_seed") -> int:
    """Check a seed, or draw one that is short enough to write down."""
    return secrets.randbits(32) if seed is None else SEED.clean(name, seed)


ANY_PARAMETER = "Any of the model's parameters."


_Callable = TypeVar("_Callable", bound=Callable[..., Any])


def lists_parameters(thing: _Callable) -> _Callable:
    """Add each parameter to the signature and the docstring of a function or a class.

    `help`, tab completion and SolaraViz read these, and cannot see what `**kwargs` takes.
    """
    function: Any = vars(thing)["__init__"] if isinstance(thing, type) else thing
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    declared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=each.default)
        for name, each in DECLARATIONS.items()
    ]
    function.__signature__ = signature.replace(parameters=[*own, *declared, rest])
    return explains_parameters(thing)


def explains_parameters(thing: _Callable) -> _Callable:
    """In a docstring, follow the words `ANY_PARAMETER` with a line for each parameter."""
    fill = partial(textwrap.fill, width=96, initial_indent=" " * 8, subsequent_indent=" " * 12)
    lines = [
        fill(f"{name}: {each.help} It is {each.kind.describe()}. Default: {each.default!r}.")
        for name, each in DECLARATIONS.items()
    ]
    if thing.__doc__:
        listed = "\n".join([ANY_PARAMETER, *lines])
        thing.__doc__ = inspect.cleandoc(thing.__doc__).replace(ANY_PARAMETER, listed)
    return thing
