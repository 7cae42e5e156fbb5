"""A sweep's folder: whose it is, and the results in it."""

import contextlib
import json
import os
import platform
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import filelock
import pandas as pd

from .. import __version__
from ..inputs.checks import InputError, in_words
from ..inputs.files import write_text
from ..settings.parameters import clean_seed
from .scenario import Scenario, from_dict

FORMAT = 1
RECORD, JOURNAL, RUNS, SUMMARY = "record.json", "journal.jsonl", "runs.csv", "summary.csv"
SCENARIO, PLOT, SERIES, _LOCK = "scenario.toml", "plot.png", "series", ".lock"


@dataclass(frozen=True)
class Results:
    """A sweep's results. Each table is read from the folder when it is asked for."""

    folder: Path
    scenario: Scenario

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return self._table(RUNS)

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each setting."""
        return self._table(SUMMARY)

    @property
    def series(self) -> pd.DataFrame:
        """A row for each step of each run, with the swept parameters beside it."""
        if not (self.folder / SERIES).is_dir():
            raise InputError(f"{self.folder} has no time series. Sweep again with series on.")
        rows = pd.read_parquet(self.folder / SERIES)
        rows = rows.merge(self.summary[["setting", *self.scenario.sweep]], on="setting")
        return rows.sort_values(["setting", "replicate", "step"], ignore_index=True)

    def _table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / name, low_memory=False, float_precision="round_trip")


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Open the folder of a sweep, from this release or an earlier one."""
    return Results(Path(folder), _read_record(Path(folder))[0])


@contextlib.contextmanager
def claim(folder: Path, scenario: Scenario) -> Iterator[Scenario]:
    """Take a folder for a sweep, or refuse it untouched. Gives the scenario as it is recorded.

    The lock is the operating system's, so it ends with the process however that ends.
    """
    _reconcile(folder, scenario)  # before the lock file is made
    folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"Another sweep is writing to {folder}. Wait, or use another.") from None
    try:
        scenario, versions = _reconcile(folder, scenario)
        if _versions() not in versions:
            versions.append(_versions())
        record = {"format": FORMAT, "versions": versions, "scenario": scenario.as_dict()}
        write_text(folder / RECORD, json.dumps(record, indent=1) + "\n")
        scenario.save(folder / SCENARIO)
        yield scenario
    finally:
        lock.release()


def _reconcile(folder: Path, scenario: Scenario) -> tuple[Scenario, list[Any]]:
    """The scenario to go on with in this folder, and the versions that have written to it."""
    asked = scenario.spelled_out()
    if not (folder / RECORD).exists():
        if folder.is_file() or any(not path.name.startswith(".") for path in folder.glob("*")):
            raise InputError(f"{folder} holds files that are not a sweep's. Use a new folder.")
        return asked.with_runs(clean_seed(asked.seed), asked.replicates), []
    stored, versions = _read_record(folder)
    theirs, ours = (_identity(each) for each in (stored, asked))
    if asked.seed is None:
        ours["seed"] = stored.seed
    if differences := [name for name in theirs | ours if theirs.get(name) != ours.get(name)]:
        raise InputError(
            f"{folder} holds another experiment: it differs in {in_words(differences)}. "
            "Only replicates may be raised. Use a new folder."
        )
    return stored.with_runs(stored.seed, max(stored.replicates, asked.replicates)), versions


def _identity(scenario: Scenario) -> dict[str, Any]:
    keys = {"engine": scenario.engine, "steps": scenario.steps, "seed": scenario.seed}
    swept = {name: set(values) for name, values in scenario.sweep.items()}
    return {**keys, **scenario.parameters, **swept}


def _read_record(folder: Path) -> tuple[Scenario, list[Any]]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["format"] > FORMAT:
            raise InputError(f"its format is {record['format']}, and this release reads {FORMAT}")
        return from_dict(record["scenario"], None).spelled_out(), list(record["versions"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"Cannot read {folder / RECORD} as a sweep's record: {error}.") from None


def _versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("mesa", "networkx", "numba", "numpy", "pandas")}
    return {"popper_model": __version__, "python": platform.python_version(), **libraries}
