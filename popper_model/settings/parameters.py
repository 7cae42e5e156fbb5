"""Every parameter, declared once.

Validation, command-line flags, dashboard controls and the manual's table all follow from here.
"""

import inspect
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from ..inputs.checks import Choice, Flag, InputError, Kind, Number, check_names
from ..networks.network import Network
from .changes import Change, Schedule
from .network_choice import NetworkChoice

DEFAULT_STEPS = 300
STEPS = Number(0, 1_000_000, whole=True)
SEED = Number(0, 2**63 - 1, whole=True)


@dataclass(frozen=True)
class Declaration:
    """All that is known about a parameter, apart from the rule that reads it."""

    default: Any
    kind: Kind
    label: str
    meaning: str
    symbol: str = ""
    slider: tuple[float, float, float] | None = None  # lowest, highest, step
    common: bool = False  # the dashboard does not fold it away
    changeable: bool = False  # it may change in mid-run

    @property
    def title(self) -> str:
        return f"{self.label} {self.symbol}".strip()


def _declare(default: Any, kind: Kind, label: str, meaning: str, **details: Any) -> Any:
    declaration = Declaration(default, kind, label, meaning, **details)
    return field(default=default, metadata={"declaration": declaration})


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Parameters:
    """One valid setting of the model."""

    n_agents: int = _declare(
        500, Number(10, whole=True), "Starting population",
        "People at step 0. Must be above the mean degree.",
        symbol="N", slider=(10, 2000, 1))
    max_growth: float = _declare(
        2.0, Number(1), "Room to grow",
        "Capacity, as a multiple of the starting population.",
        slider=(1, 5, 0.1))
    mean_degree: float = _declare(
        50.0, Number(0, open_low=True), "Mean degree",
        "Acquaintances per person, on average.",
        symbol="⟨k⟩", slider=(1, 100, 1))
    initial_outsider_fraction: float = _declare(
        0.02, Number(0, 1), "Outsiders at the start",
        "Their share at step 0. Above 0 gives at least one.",
        symbol="f₀", slider=(0, 1, 0.01))
    min_tolerance: float = _declare(
        0.05, Number(0, 1), "Lowest tolerance",
        "The outsider share that every native insider accepts.",
        symbol="Tmin", slider=(0, 1, 0.01), common=True, changeable=True)
    tolerance_range: float = _declare(
        0.7, Number(0, 2), "Tolerance range",
        "How far tolerances spread above the lowest.",
        symbol="σ", slider=(0, 2, 0.01), common=True)
    assimilation_rate: float = _declare(
        0.1, Number(0, 1), "Assimilation rate",
        "The share of outsiders who become insiders each step.",
        symbol="p₁", slider=(0, 0.5, 0.005), common=True, changeable=True)
    assimilation_delay: int = _declare(
        0, Number(0, whole=True), "Assimilation delay",
        "Steps by which assimilation trails arrival.",
        symbol="τ", slider=(0, 30, 1), common=True, changeable=True)
    assimilated_tolerance: str = _declare(
        "native", Choice(("native", "uniform")), "Tolerance of the assimilated",
        "Drawn like a native's, or uniformly from 0 to 1.")
    cost_benefit_ratio: float = _declare(
        0.1, Number(0), "Cost of giving",
        "What a donor pays per unit of benefit. c + Δc must stay below b.",
        symbol="c/b", slider=(0, 0.9, 0.01))
    benefit_differential: float = _declare(
        0.25, Number(0), "Benefit differential",
        "The extra that an outsider gets from an insider's gift.",
        symbol="Δb/b", slider=(0, 1, 0.01), changeable=True)
    herd_threshold: float = _declare(
        0.5, Number(0, 1, open_low=True), "Herd threshold",
        "The support, as a share of everyone, that sets off the herd.",
        symbol="Ic", slider=(0.01, 1, 0.01), changeable=True)
    interactions_per_agent: int = _declare(
        100, Number(1, whole=True), "Gifts per person",
        "Interactions per person and step. Fewer make fitness noisier.",
        symbol="m/N", slider=(1, 500, 1))
    reconcile: bool = _declare(
        True, Flag(), "Reconcile",
        "Whether radicals can relent and severed ties return.")
    homophily: float = _declare(
        0.0, Number(0, 1, open_high=True), "Homophily",
        "How much less likely a newcomer is to befriend the other group.",
        slider=(0, 0.99, 0.01), changeable=True)
    peer_assimilation: bool = _declare(
        False, Flag(), "Assimilation through friends",
        "Whether outsiders with more insider friends assimilate sooner.")
    network: str | Network = _declare(  # noqa: RUF009 (it returns a field)
        "random", NetworkChoice(), "Network",
        "Who knows whom. Any network but the random one keeps its size.")
    changes: tuple[Change, ...] = _declare(
        (), Schedule(lambda: _changeable()), "Changes in mid-run",
        "New values that take effect at given steps.")
    collect_agents: bool = _declare(
        False, Flag(), "Record every agent",
        "Adds Mesa agent reporters, of which batch_run makes a row each.")
    # fmt: on

    @classmethod
    def of(cls, **values: Any) -> "Parameters":
        """Check a user's names and values, and fill in the defaults."""
        check_names(values, [*DECLARATIONS, "random_seed"], "parameter")
        clean_seed(values.pop("random_seed", None))
        return cls(**values)

    def __post_init__(self) -> None:
        values = vars(self)  # frozen for everyone else
        values["network"] = NetworkChoice().clean("network", self.network)
        dictated = NetworkChoice.dictates(self.network)
        for name, declaration in DECLARATIONS.items():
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

    def _check_changes(self) -> None:
        in_force = replace(self, changes=())
        for change in self.changes:
            try:
                in_force = replace(in_force, **change.values)
            except InputError as error:
                raise InputError(f"In the change at step {change.step}: {error}") from None

    @property
    def capacity(self) -> int:
        """The largest population. Rounding first keeps 100 × 1.15 from coming out as 114."""
        return int(round(self.n_agents * self.max_growth, 6))

    def entering(self, step: int) -> "Parameters":
        """These parameters, with any change that is due at the start of `step`."""
        for change in self.changes:
            if change.step == step:
                values = vars(self) | change.values  # checked with the schedule
                changed = object.__new__(Parameters)
                vars(changed).update(values)
                return changed
        return self

    def in_force(self, step: int) -> "Parameters":
        """These parameters, with every change up to and including `step`."""
        params = self
        for change in self.changes:
            params = params.entering(change.step) if change.step <= step else params
        return params

    def as_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def departures(self) -> dict[str, Any]:
        """The values that a user must give to get this setting."""
        dictated = NetworkChoice.dictates(self.network)
        return {
            name: value
            for name, value in vars(self).items()
            if value != DECLARATIONS[name].default and name not in dictated
        }


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(Parameters)
}


def _changeable() -> dict[str, Kind]:
    return {name: each.kind for name, each in DECLARATIONS.items() if each.changeable}


CHANGEABLE = tuple(_changeable())


def flag_for(name: str) -> str:
    return "--" + name.replace("_", "-")


def clean_seed(seed: Any, name: str = "random_seed") -> int:
    """Check a seed, or draw one that is short enough to write down."""
    return secrets.randbits(32) if seed is None else SEED.clean(name, seed)


_Function = TypeVar("_Function", bound=Callable[..., Any])


def lists_parameters(function: _Function) -> _Function:
    """Spell out a function's `**parameters`, for `help`, tab completion and SolaraViz."""
    signature = inspect.signature(function)
    own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    declared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=each.default)
        for name, each in DECLARATIONS.items()
    ]
    function.__signature__ = signature.replace(parameters=own + declared)  # type: ignore[attr-defined]
    return function
