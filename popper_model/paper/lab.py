"""The sweeps behind the figures and the claims. Each runs when it is first needed."""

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


def _designs(quick: bool) -> dict[str, dict[str, Any]]:
    def pick(full: Any, coarse: Any) -> Any:
        return coarse if quick else full

    def span(start: float, stop: float, full: int, coarse: int) -> dict[str, float]:
        return {"start": start, "stop": stop, "count": pick(full, coarse)}

    def design(full: int, coarse: int, sweep: dict[str, Any], **more: Any) -> dict[str, Any]:
        steps, series = more.pop("steps", DEFAULT_STEPS), more.pop("series", False)
        keys = {"steps": steps, "replicates": pick(full, coarse), "sweep": sweep}
        return keys | {"parameters": more, "series": series}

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
    growth = {"tolerance_range": [COLLAPSING, MODERATE, SMOOTH]}
    no_herd = {"herd_threshold": 1, "tolerance_range": MARGINAL}
    return {
        "growth": design(50, 6, growth, series=True, **SLOW),
        "herd": design(400, 40, {}, steps=100, series=True, **no_herd, **SLOW),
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
    _results: dict[str, Results] = field(default_factory=dict)
    _series: dict[str, pd.DataFrame] = field(default_factory=dict)

    def results(self, name: str) -> Results:
        if name not in self._results:
            design = _designs(self.quick)[name]
            series = design.pop("series")
            scenario = Scenario(engine="fast", seed=1, **design)
            folder = self.folder / ("quick" if self.quick else "full") / name
            results = fill(scenario, folder, self.workers, self.scheduler, series, f"Sweep: {name}")
            if results.summary.failed.any():
                raise InputError(f"Runs failed: see {folder}. The same command retries them.")
            self._results[name] = results
        return self._results[name]

    def series(self, name: str) -> pd.DataFrame:
        if name not in self._series:
            self._series[name] = self.results(name).series
        return self._series[name]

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
