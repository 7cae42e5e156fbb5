"""Reading a sweep's results. This runs none of the model's code, and writes nothing."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...inputs.checks import InputError
from ...inputs.files import from_csv_cell, user_path
from ..planning.scenario import Scenario
from ..storage import store
from ..storage.journal import Journal, migrated
from ..storage.store import AGENTS, JOURNAL, SERIES, read_series
from . import export, sensitivity
from .tipping import tipping_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Results:
    """A sweep's results. Each table is made from the folder's journal when it is asked for."""

    folder: Path
    scenario: Scenario

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        runs = self._table(store.RUNS, export.runs_table)
        if "ending" not in runs:
            runs = pd.DataFrame(map(migrated, runs.to_dict("records")))  # type: ignore[arg-type]
        return runs.assign(ending=runs.ending.astype(object).where(runs.ending.notna(), ""))

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each setting."""
        return self._table(store.SUMMARY, export.summary_table)

    @property
    def series(self) -> pd.DataFrame:
        """A row for each step of each run, with the swept parameters beside it."""
        if not (self.folder / SERIES).is_dir():
            raise InputError(f"{self.folder} has no time series. Sweep again with series on.")
        return self._with_swept_values(read_series(self.folder / SERIES), "step")

    @property
    def agents(self) -> pd.DataFrame:
        """A row for each person at each step of each run."""
        if not (self.folder / AGENTS).is_dir():
            fact = f"{self.folder} has no agent-level data."
            raise InputError(f"{fact} It needs collect_agents = true under [parameters].")
        return self._with_swept_values(read_series(self.folder / AGENTS), "step", "person")

    @property
    def tipping_points(self) -> pd.DataFrame:
        """A row for each place, along one swept number, where an outcome's share crosses a half."""
        return export.as_frame(tipping_table(self.scenario, self.summary.to_dict("records")))

    def plot(self) -> "Figure":
        """Draw the sweep, as in its `plot.png`, and return the Matplotlib figure."""
        from .report import draw_results  # Matplotlib is slow to import

        return draw_results(self)

    @property
    def sensitivity(self) -> pd.DataFrame:
        """Sobol's first-order and total indices, for each output and parameter."""
        return sensitivity.analyse(self.scenario, self.journal())

    @property
    def control(self) -> "Results":
        """The results of the control's runs."""
        if self.scenario.control is None or self.scenario.is_control:
            raise InputError(
                'This sweep has no control. Give its scenario one, such as control = "stock".'
            )
        return Results(self.folder / store.CONTROL, self.scenario.as_control())

    @property
    def comparison(self) -> pd.DataFrame:
        """A row for each setting and output, with its paired difference from the control."""
        control = self.control.journal()
        return self._table(store.COMPARISON, lambda *own: export.comparison_table(*own, control))  # type: ignore[call-arg]

    def journal(self) -> Journal:
        return Journal(self.folder / JOURNAL, self.scenario.n_settings, self.scenario.replicates)

    def read_csv(self, name: str) -> pd.DataFrame:
        """One of the folder's CSV files as it stands, with the user's words left as they are."""
        declarations = self.scenario.spec.settings.declarations
        words = {name: str for name, each in declarations.items() if isinstance(each.default, str)}
        options: Any = {"dtype": words, "keep_default_na": False, "na_values": [""]}
        if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
            options["float_precision"] = "round_trip"  # or it drops a number's last digits
        with (self.folder / name).open(encoding="utf-8-sig") as file:
            table = pd.read_csv(file, low_memory=False, **options)
        texts = [name for name in table if table[name].dtype.kind == "O"]
        return table.assign(**{name: table[name].map(from_csv_cell) for name in texts})

    def _table(self, name: str, make: Callable[[Scenario, Journal], export.Table]) -> pd.DataFrame:
        if not (self.folder / JOURNAL).exists():  # only the tables were kept
            return self.read_csv(name)
        return export.as_frame(make(self.scenario, self.journal()))

    def _with_swept_values(self, rows: pd.DataFrame, *order: str) -> pd.DataFrame:
        summary, varied = self.summary, self.scenario.varied
        swept = summary[["setting", *export.swept_headings(summary, varied).values()]]
        swept = swept.set_axis(
            ["setting", *export.parameter_headings(varied, rows).values()], axis=1
        )
        rows = rows.merge(swept, on="setting")
        return rows.sort_values(["setting", "replicate", *order], ignore_index=True)


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Open the folder of a sweep, from this release or an earlier one. It runs no model.

    Args:
        folder: The folder that `sweep` or `popper sweep` wrote.

    Returns:
        The results, as `sweep` returns them.

    Example:
        >>> from popper_model import Scenario, load_results, sweep
        >>> _ = sweep(Scenario(engine="theory"), "kept", workers=1)
        >>> load_results("kept").runs.outcome.tolist()
        ['mutualism']
    """
    return Results(user_path(folder), store.read_record(user_path(folder)).scenario)
