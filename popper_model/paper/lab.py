"""The sweeps behind the figures and the claims. Each runs when it is first needed."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..experiments.results import Results
from ..experiments.scenario import Scenario
from ..experiments.sweep import fill
from ..inputs.checks import InputError
from ..inputs.files import write_text
from ..settings.parameters import DEFAULT_STEPS

SLOW = {"assimilation_rate": 0.01}  # the rate of the paper's Figures 1 and 2
COLLAPSING, MODERATE, SMOOTH, MARGINAL = 0.3, 0.6, 0.9, 0.5  # our tolerance ranges for them


class Exhibit(NamedTuple):
    """A figure: its caption, its numbers, and how to draw it."""

    title: str
    caption: str
    table: pd.DataFrame
    draw: Callable[[Figure], None]
    size: tuple[float, float] = (11, 5.8)


class Variant(NamedTuple):
    """One choice of what the paper leaves open."""

    seed: int = 1
    parameters: dict[str, Any] = {}  # noqa: RUF012 (never changed)
    length: float = 1  # of each run, as a multiple
    shift: float = 0  # of our values of σ


VARIANTS = {
    **{f"seed {seed}": Variant(seed=seed) for seed in range(2, 9)},
    **{f"N = {size}": Variant(parameters={"n_agents": size}) for size in (250, 2000)},
    **{f"m = {m}N": Variant(parameters={"interactions_per_agent": m}) for m in (10, 1000)},
    "half the steps": Variant(length=0.5),
    "twice the steps": Variant(length=2),
    "our σ − 0.05": Variant(shift=-0.05),
    "our σ + 0.05": Variant(shift=0.05),
}


def _designs(lab: "Lab") -> dict[str, dict[str, Any]]:
    quick, variant = lab.quick, lab.variant

    def pick(full: Any, coarse: Any) -> Any:
        return coarse if quick else full

    def span(start: float, stop: float, full: int, coarse: int) -> dict[str, float]:
        return {"start": start, "stop": stop, "count": pick(full, coarse)}

    def design(full: int, coarse: int, sweep: dict[str, Any], **more: Any) -> dict[str, Any]:
        steps, series = more.pop("steps", DEFAULT_STEPS), more.pop("series", False)
        keys = {"steps": int(steps * variant.length), "replicates": pick(full, coarse)}
        parameters = variant.parameters | more
        return keys | {
            "seed": variant.seed,
            "sweep": sweep,
            "parameters": parameters,
            "series": series,
        }

    grid = {"tolerance_range": span(0, 1, 21, 9), "assimilation_rate": span(0.01, 0.2, 20, 6)}
    uniform = {"assimilated_tolerance": "uniform"}
    starts = {
        "initial_outsider_fraction": [0.02, 0.2, 0.5, 0.8],
        "assimilation_rate": [0.05, 0.1, 0.2],
    }
    race = {"tolerance_range": [0.05, 0.1, 0.2, 0.3, 0.4], "assimilation_rate": [0.01, 0.03, 0.05]}
    critical = {
        "assimilation_rate": [0.05, 0.1, 0.15],
        "assimilation_delay": pick([0, 2, 4, 6, 8, 10, 15, 20], [0, 5, 10, 20]),
        "tolerance_range": span(0.16, 0.64, 25, 9),
    }
    border = {
        "n_agents": pick([125, 500, 2000, 5000], [125, 500]),
        "tolerance_range": span(0.36, 0.72, 19, 7),
    }
    sizes = {"n_agents": pick([125, 500, 2000, 8000, 32000], [125, 500, 2000])}
    growth = {"tolerance_range": [*map(lab.ours, (COLLAPSING, MODERATE, SMOOTH))]}
    no_herd = {"herd_threshold": 1, "tolerance_range": lab.ours(MARGINAL)}
    anywhere = {
        "tolerance_range": {"low": 0.1, "high": 1},
        "assimilation_rate": {"low": 0.01, "high": 0.2},
    }
    drawn = {"design": "latin_hypercube", "samples": pick(1500, 200)}
    return {
        "growth": design(50, 6, growth, series=True, **SLOW),
        "herd": design(400, 40, {}, steps=100, series=True, **no_herd, **SLOW),
        "slow": design(10, 2, {"tolerance_range": span(0.3, 1, 36, 8)}, **SLOW),
        "warning": design(1, 1, anywhere, steps=150, series=True) | drawn,
        "starts": design(10, 2, starts, series=True),
        "race": design(10, 2, race, series=True, **uniform),
        "map": design(10, 2, grid),
        "map_uniform": design(10, 2, grid, **uniform),
        "map_delay": design(10, 2, grid, assimilation_delay=5),
        "map_unreconciled": design(10, 2, grid, reconcile=False),
        "delays": design(30, 3, {"assimilation_delay": span(0, 30, 31, 7)}, steps=600, series=True),
        "critical": design(10, 2, critical),
        "border": design(12, 3, border, steps=1000),
        "sizes": design(20, 4, sizes, steps=100, series=True),
    }


@dataclass
class Lab:
    folder: Path
    quick: bool
    workers: int | None = None
    scheduler: str | None = None
    name: str = ""  # of its variant
    _results: dict[str, Results] = field(default_factory=dict)
    _series: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def variant(self) -> Variant:
        return VARIANTS.get(self.name, Variant())

    def varied(self, name: str) -> "Lab":
        return Lab(self.folder, self.quick, self.workers, self.scheduler, name)

    def ours(self, spread: float) -> float:
        """A value of σ that we chose, and a variant may move."""
        return round(spread + self.variant.shift, 6)

    def results(self, name: str) -> Results:
        if name not in self._results:
            design = _designs(self)[name]
            owner = self.varied("") if design == _designs(self.varied(""))[name] else self
            series = design.pop("series")
            scenario = Scenario(engine="fast", **design)
            folder, label = owner._path(name), f"Sweep: {name} {self.name}"
            results = fill(scenario, folder, self.workers, self.scheduler, series, label)
            if results.summary.failed.any():
                raise InputError(f"Runs failed: see {folder}. The same command retries them.")
            self._results[name] = results
        return self._results[name]

    def series(self, name: str) -> pd.DataFrame:
        if name not in self._series:
            self._series[name] = self.results(name).series
        return self._series[name]

    def table(self, name: str, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        """A study that is no sweep. Its result is kept, so that it too is run only once."""
        path = self._path(f"{name}.csv")
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_text(path, compute().to_csv(index=False))
        return pd.read_csv(path)

    def _path(self, name: str) -> Path:
        variant = re.sub(r"[^\w+.-]+", "_", self.name.replace("−", "-"), flags=re.ASCII)
        return self.folder / ("quick" if self.quick else "full") / variant / name

    def method(self, name: str) -> str:
        """A caption's sentence on size, steps and replicates."""
        scenario = self.results(name).scenario
        params = scenario.setting()
        size = f"{params.n_agents:,} agents growing to {params.capacity:,}"
        if "n_agents" in scenario.sweep:
            size = "Each society starts at half of its full size"
        return f"{size}; {scenario.steps:,} steps; {scenario.replicates} runs per setting."


def band(groups: Any) -> pd.DataFrame:
    """The median of grouped values, and the range that holds 90% of them."""
    return groups.quantile([0.05, 0.5, 0.95]).unstack().set_axis(["low", "median", "high"], axis=1)


def bins(f: pd.Series, width: float) -> pd.Series:
    return np.floor(f / width).rename("bin")
