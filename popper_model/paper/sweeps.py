"""The settings of every sweep behind the figures and the claims, and their variants.

A variant is for `--thorough`. It changes the seed, or one choice that the paper leaves open.
"""

from dataclasses import dataclass, field, replace
from typing import Any

from ..rules.parameters import DEFAULT_STEPS

SLOW_RATE = 0.01  # the p₁ of the paper's Figures 1 and 2
COLLAPSING, MODERATE, SMOOTH, MARGINAL = 0.3, 0.6, 0.9, 0.5  # our values of σ for those figures
SLOW_SIGMAS = (0.3, 1)  # the range in which we look for mutualism at that p₁
LONGEST_DELAY = 30

# Figure X6 draws different societies from these ranges, and repeats two single settings. Those lie
# on the border of antagonism, so that some of their runs collapse and others do not.
WARNING_SIGMAS, WARNING_RATES = (0.1, 1), (0.01, 0.2)
BORDER_SETTINGS = {
    "warning_slower": {"tolerance_range": 0.47, "assimilation_rate": 0.1},
    "warning_faster": {"tolerance_range": 0.29, "assimilation_rate": 0.15},
}
_WARNING_STEPS = 150


@dataclass(frozen=True)
class Variant:
    """A change to our main choices. The figures use the variant that changes nothing."""

    seed: int = 1
    parameters: dict[str, Any] = field(default_factory=dict)
    steps_factor: float = 1  # multiplies the length of every run
    sigma_shift: float = 0  # is added to the values of σ that we chose

    @property
    def reconciles(self) -> bool:
        return self.parameters.get("reconcile", True)

    @property
    def kind(self) -> str:
        if self.seed != Variant.seed:
            return SEED
        return NUMBERS if self.reconciles else READING

    def steps(self, usual: int) -> int:
        return int(usual * self.steps_factor)

    def sigma(self, usual: float) -> float:
        return round(usual + self.sigma_shift, 6)


NO_RECONCILING = "reconcile=False"
# The kinds of variant. A verdict that the seed alone can change is the weakest.
KINDS = SEED, NUMBERS, READING = "the seed", "our numbers", "ties that never return"
VARIANTS = {
    **{f"seed {seed}": Variant(seed=seed) for seed in range(2, 9)},
    **{f"N = {size}": Variant(parameters={"n_agents": size}) for size in (250, 2000)},
    **{f"m = {m}N": Variant(parameters={"interactions_per_agent": m}) for m in (10, 1000)},
    "half the steps": Variant(steps_factor=0.5),
    "twice the steps": Variant(steps_factor=2),
    "our σ − 0.05": Variant(sigma_shift=-0.05),
    "our σ + 0.05": Variant(sigma_shift=0.05),
    NO_RECONCILING: Variant(parameters={"reconcile": False}),
}


@dataclass(frozen=True)
class Sweep:
    axes: dict[str, Any]
    replicates: int
    parameters: dict[str, Any] = field(default_factory=dict)
    steps: int = DEFAULT_STEPS
    series: bool = False  # whether every step of every run is kept
    sampling: dict[str, Any] = field(default_factory=dict)  # for a design that is not a grid
    seed: int = 1


def planned(name: str, variant: Variant, quick: bool) -> Sweep:
    """The sweep of this name, as this variant runs it."""
    sweeps = _for_curves(variant, quick) | _for_maps(quick) | _for_delay(variant, quick)
    usual = (sweeps | _for_scale(quick) | _for_warning(quick))[name]
    parameters, steps = variant.parameters | usual.parameters, variant.steps(usual.steps)
    return replace(usual, parameters=parameters, steps=steps, seed=variant.seed)


def _evenly(start: float, stop: float, count: int) -> dict[str, float]:
    return {"start": start, "stop": stop, "count": count}


def _between(low: float, high: float) -> dict[str, float]:
    return {"low": low, "high": high}


def _for_curves(variant: Variant, quick: bool) -> dict[str, Sweep]:
    slow = {"assimilation_rate": SLOW_RATE}
    sigmas = [variant.sigma(each) for each in (COLLAPSING, MODERATE, SMOOTH)]
    no_herd = {"herd_threshold": 1, "tolerance_range": variant.sigma(MARGINAL)}
    starts = {
        "initial_outsider_fraction": [0.02, 0.2, 0.5, 0.8],
        "assimilation_rate": [0.05, 0.1, 0.2],
    }
    slow_sigmas = {"tolerance_range": _evenly(*SLOW_SIGMAS, count=8 if quick else 36)}
    return {
        "growth": Sweep({"tolerance_range": sigmas}, 6 if quick else 50, slow, series=True),
        "herd": Sweep({}, 40 if quick else 400, no_herd | slow, steps=100, series=True),
        "slow": Sweep(slow_sigmas, replicates=2 if quick else 10, parameters=slow),
        "starts": Sweep(starts, replicates=2 if quick else 10, series=True),
    }


def _for_maps(quick: bool) -> dict[str, Sweep]:
    replicates = 2 if quick else 10
    grid = {
        "tolerance_range": _evenly(0, 1, count=9 if quick else 21),
        "assimilation_rate": _evenly(0.01, 0.2, count=6 if quick else 20),
    }
    race = {"tolerance_range": [0.05, 0.1, 0.2, 0.3, 0.4], "assimilation_rate": [0.01, 0.03, 0.05]}
    uniform = {"assimilated_tolerance": "uniform"}
    return {
        "map": Sweep(grid, replicates),
        "map_uniform": Sweep(grid, replicates, uniform),
        "map_delay": Sweep(grid, replicates, {"assimilation_delay": 5}),
        "map_unreconciled": Sweep(grid, replicates, {"reconcile": False}),
        "race": Sweep(race, replicates, uniform, series=True),
    }


def _for_delay(variant: Variant, quick: bool) -> dict[str, Sweep]:
    # The grid must contain the border of antagonism, which lies far higher without reconciling.
    sigmas = (0.16, 0.64) if variant.reconciles else (0.4, 1.6)
    critical = {
        "assimilation_rate": [0.05, 0.1, 0.15],
        "assimilation_delay": [0, 5, 10, 20] if quick else [0, 2, 4, 6, 8, 10, 15, 20],
        "tolerance_range": _evenly(*sigmas, count=9 if quick else 25),
    }
    delays = {"assimilation_delay": _evenly(0, LONGEST_DELAY, count=7 if quick else 31)}
    return {
        "delays": Sweep(delays, replicates=3 if quick else 30, steps=600, series=True),
        "critical": Sweep(critical, replicates=2 if quick else 10),
    }


def _for_scale(quick: bool) -> dict[str, Sweep]:
    border = {
        "n_agents": [125, 500] if quick else [125, 500, 2000, 5000],
        "tolerance_range": _evenly(0.36, 0.72, count=7 if quick else 19),
    }
    sizes = {"n_agents": [125, 500, 2000] if quick else [125, 500, 2000, 8000, 32000]}
    return {
        "border": Sweep(border, replicates=3 if quick else 12, steps=1000),
        "sizes": Sweep(sizes, replicates=4 if quick else 20, steps=100, series=True),
    }


def _for_warning(quick: bool) -> dict[str, Sweep]:
    ranges = {
        "tolerance_range": _between(*WARNING_SIGMAS),
        "assimilation_rate": _between(*WARNING_RATES),
    }
    sampling = {"design": "latin_hypercube", "samples": 200 if quick else 1500}
    sweeps = {"warning": Sweep(ranges, 1, steps=_WARNING_STEPS, series=True, sampling=sampling)}
    for name, setting in BORDER_SETTINGS.items():
        sweeps[name] = Sweep({}, 80 if quick else 500, setting, _WARNING_STEPS, series=True)
    return sweeps
