"""Running the sweeps behind the figures and the claims. Each runs when it is first needed."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ..experiments.analysis.results import Results
from ..experiments.planning.scenario import Scenario
from ..experiments.running.executor import Executor
from ..experiments.sweep import fill
from ..inputs.checks import InputError
from ..inputs.files import write_text
from .sweeps import VARIANTS, Variant, planned


@dataclass
class Lab:
    """The runs of one variant, kept in a folder. Without a variant's name, our main choices."""

    folder: Path
    quick: bool
    workers: int | None = None
    scheduler: str | None = None
    variant_name: str = ""
    _results: dict[str, Results] = field(default_factory=dict)
    _series: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def variant(self) -> Variant:
        return VARIANTS[self.variant_name] if self.variant_name else Variant()

    def with_variant(self, name: str) -> "Lab":
        return Lab(self.folder, self.quick, self.workers, self.scheduler, name)

    def results(self, name: str) -> Results:
        if name not in self._results:
            self._results[name] = self._run(name)
        return self._results[name]

    def series(self, name: str) -> pd.DataFrame:
        if name not in self._series:
            self._series[name] = self.results(name).series
        return self._series[name]

    def table(self, name: str, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        """Return the table of a study that is not a sweep. It is computed once, and then kept."""
        path = self._folder_of(self.variant_name) / f"{name}.csv"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_text(path, compute().to_csv(index=False))
        return pd.read_csv(path)

    def method(self, name: str) -> str:
        """A caption's sentence on the size, length and number of a sweep's runs."""
        scenario = self.results(name).scenario
        params = scenario.setting()
        size = f"{params.n_agents:,} agents growing to {params.capacity:,}"
        if "n_agents" in scenario.sweep:
            size = "Each society starts at half of its full size"
        return f"{size}; {scenario.steps:,} steps; {scenario.replicates} runs per setting."

    def _run(self, name: str) -> Results:
        sweep = planned(name, self.variant, self.quick)
        # A variant that leaves this sweep unchanged uses the runs of our main choices.
        unchanged = sweep == planned(name, Variant(), self.quick)
        folder = self._folder_of("" if unchanged else self.variant_name) / name
        keys = {key: getattr(sweep, key) for key in ("parameters", "replicates", "steps", "seed")}
        scenario = Scenario(engine="fast", sweep=sweep.axes, **keys, **sweep.sampling)
        label = f"Sweep: {name} {self.variant_name}"
        results = fill(
            scenario, folder, Executor(self.workers, self.scheduler), sweep.series, label
        )
        if results.summary.failed.any():
            raise InputError(f"Runs failed: see {folder}. The same command retries them.")
        return results

    def _folder_of(self, variant_name: str) -> Path:
        ascii_name = re.sub(r"[^\w+.-]+", "_", variant_name.replace("−", "-"), flags=re.ASCII)
        return self.folder / ("quick" if self.quick else "full") / ascii_name
