"""The tables and the plot of a sweep, made from its journal a row at a time."""

import contextlib
import csv
import json
import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any

from ..inputs.files import csv_cell, replacing
from ..networks.network import Network
from ..rules.columns import COLUMNS
from ..settings.parameters import DECLARATIONS
from .journal import Journal
from .scenario import Scenario, plain
from .store import PLOT, RUNS, SUMMARY, Results
from .summary import summarise

_PARAMETERS = [name for name in DECLARATIONS if name != "collect_agents"]
_RUN_COLUMNS = [
    *("setting", "replicate", "engine", "steps", "random_seed"),
    *_PARAMETERS,
    *("outcome", "settled", "collapse_step", "last_step"),
    *(name for name in COLUMNS if name not in ("outcome", "settled")),
    "error",
]


def write_tables(folder: Path, scenario: Scenario, journal: Journal) -> None:
    """Write runs.csv and summary.csv afresh, in the order of the grid."""
    describe = _describer(scenario)
    with replacing(folder / RUNS) as draft, _table(draft, "w", _RUN_COLUMNS) as write:
        for entry in journal.entries():
            write(describe(entry["setting"]) | entry)
    columns = ["setting", *scenario.sweep, *summarise([])]
    with replacing(folder / SUMMARY) as draft, _table(draft, "w", columns) as write:
        for setting, entries in groupby(journal.entries(), lambda entry: entry["setting"]):
            write(describe(setting) | summarise(entries))


@contextlib.contextmanager
def appending_runs(folder: Path, scenario: Scenario) -> Iterator[Callable[[dict[str, Any]], None]]:
    """Add rows to runs.csv as they come, so that it can be read while the sweep goes on."""
    describe = _describer(scenario)
    with _table(folder / RUNS, "a", _RUN_COLUMNS) as write:
        yield lambda entry: write(describe(entry["setting"]) | entry)


def write_plot(results: Results) -> None:
    from ..display.plots import plot_sweep

    scenario = results.scenario
    sizes = {scenario.setting(index).capacity for index in range(scenario.n_settings)}
    title = (
        f"Up to {max(sizes):,} agents, {scenario.steps:,} steps, "
        f"{scenario.replicates:,} per setting, engine {scenario.engine}"
    )
    plot_sweep(results.folder / PLOT, results.summary, list(scenario.sweep), title)


def _describer(scenario: Scenario) -> Callable[[int], dict[str, Any]]:
    @lru_cache(maxsize=1024)
    def describe(setting: int) -> dict[str, Any]:
        values = scenario.setting(setting).as_dict() | scenario.swept(setting)
        values["changes"] = json.dumps(plain(values["changes"]))
        if isinstance(network := values["network"], Network):
            values["network"] = f"{network.name} ({network.fingerprint})"
        return {"setting": setting, "engine": scenario.engine, "steps": scenario.steps, **values}

    return describe


@contextlib.contextmanager
def _table(path: Path, mode: str, columns: list[str]) -> Iterator[Callable[[dict[str, Any]], Any]]:
    buffering = 1 if mode == "a" else -1
    with open(path, mode, buffering, encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        if mode == "w":
            writer.writerow(columns)
        yield lambda row: writer.writerow([_cell(row.get(name)) for name in columns])


def _cell(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else csv_cell(value)
