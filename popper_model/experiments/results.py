"""Reading a sweep's results. It runs none of the model's code, and writes nothing."""

import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..inputs.checks import InputError
from ..inputs.files import user_path
from . import export, sensitivity
from .journal import Journal
from .migration import migrated
from .scenario import Scenario
from .series import read_series
from .store import JOURNAL, RUNS, SERIES, SUMMARY, read_record

# Before 3.1, pandas drops a number's last digits unless it is asked not to.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_ALL_DIGITS: Any = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


@dataclass(frozen=True)
class Results:
    """A sweep's results. Each table is made from the folder's journal when it is asked for."""

    folder: Path
    scenario: Scenario

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        runs = self._table(RUNS, export.write_runs)
        if "ending" not in runs:
            runs = pd.DataFrame(map(migrated, runs.to_dict("records")))  # type: ignore[arg-type]
        return runs.assign(ending=runs.ending.astype(object).where(runs.ending.notna(), ""))

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each setting."""
        return self._table(SUMMARY, export.write_summary)

    @property
    def series(self) -> pd.DataFrame:
        """A row for each step of each run, with the swept parameters beside it."""
        if not (self.folder / SERIES).is_dir():
            raise InputError(f"{self.folder} has no time series. Sweep again with series on.")
        rows = read_series(self.folder / SERIES)
        rows = rows.merge(self.summary[["setting", *self.scenario.varied]], on="setting")
        return rows.sort_values(["setting", "replicate", "step"], ignore_index=True)

    @property
    def sensitivity(self) -> pd.DataFrame:
        """Sobol's first-order and total indices, for each output and parameter."""
        return sensitivity.analyse(self.scenario, self._journal())

    def _journal(self) -> Journal:
        return Journal(self.folder / JOURNAL, self.scenario.n_settings, self.scenario.replicates)

    def _table(self, name: str, write: Any) -> pd.DataFrame:
        text = io.StringIO()
        if (self.folder / JOURNAL).exists():
            write(text, self.scenario, self._journal())
        else:  # only the tables were kept
            text.write((self.folder / name).read_text(encoding="utf-8"))
        text.seek(0)
        return pd.read_csv(text, low_memory=False, **_ALL_DIGITS)


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Open the folder of a sweep, from this release or an earlier one."""
    return Results(user_path(folder), read_record(user_path(folder)).scenario)
