"""The tables of a sweep, made from its journal a row at a time."""

import contextlib
import csv
import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, groupby
from pathlib import Path
from typing import IO, Any, NamedTuple

import pandas as pd

from ...inputs.files import csv_cell, replacing
from ...rules.columns import COLUMNS
from ..planning.designs import OneAtATime
from ..planning.scenario import Scenario
from ..running.runs import as_cell
from ..storage.journal import Journal
from ..storage.store import RUNS, SUMMARY
from . import estimates
from .estimates import summarise

Row = dict[str, Any]
_RUN_KEYS = ("setting", "replicate", "engine", "steps", "random_seed")
_FIRST_RESULTS = ("outcome", "settled", "collapse_step", "last_step")


class Table(NamedTuple):
    headings: list[str]
    rows: Iterable[Row]


def as_frame(table: Table) -> pd.DataFrame:
    cells = [[row.get(heading) for heading in table.headings] for row in table.rows]
    with_nan = [[math.nan if cell is None else cell for cell in row] for row in cells]
    return pd.DataFrame(with_nan, columns=table.headings)


def parameter_headings(names: Iterable[str], others: Iterable[str]) -> dict[str, str]:
    """Each parameter's heading. It is its name, unless another column of the table has that."""
    taken = set(others)
    return {name: f"{name}_parameter" if name in taken else name for name in names}


def swept_headings(table: pd.DataFrame, names: list[str]) -> dict[str, str]:
    """The headings that `parameter_headings` gave to some parameters in a table."""
    renamed = [name for name in names if f"{name}_parameter" in {*table} - {*names}]
    return parameter_headings(names, renamed)


def runs_table(scenario: Scenario, journal: Journal) -> Table:
    headings, row_of = _run_rows(scenario, journal)
    return Table(headings, map(row_of, journal.entries()))


def summary_table(scenario: Scenario, journal: Journal) -> Table:
    own = own_columns(scenario, journal)

    def figures(setting: int, entries: Iterator[Row]) -> list[Row]:
        return [summarise(entries, own)]

    return _table_by_setting(scenario, journal, list(summarise([], own)), figures)


def comparison_table(scenario: Scenario, journal: Journal, control: Journal) -> Table:
    own = own_columns(scenario, journal)

    def figures(setting: int, entries: Iterator[Row]) -> Iterator[Row]:
        return estimates.compare(entries, control.entries(setting), own)

    return _table_by_setting(scenario, journal, estimates.HEADINGS, figures)


def write_tables(folder: Path, scenario: Scenario, journal: Journal) -> None:
    """Write runs.csv and summary.csv afresh, in the order of the settings."""
    write_csv(folder / RUNS, runs_table(scenario, journal))
    write_csv(folder / SUMMARY, summary_table(scenario, journal))


def write_csv(path: Path, table: Table) -> None:
    with saving(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        _write_line(file, table.headings)
        for row in table.rows:
            _write_line(file, map(row.get, table.headings))


@contextlib.contextmanager
def saving(path: Path) -> Iterator[Path]:
    """Like `replacing`, but only warn if Excel has the file open. It can be written again later."""
    try:
        with replacing(path) as draft:
            yield draft
    except PermissionError:
        message = f"{path} is out of date, because another program has it open. No run is lost:"
        warnings.warn(f"{message} close it, and sweep again to rewrite it.", OutOfDateWarning, 1)


class OutOfDateWarning(UserWarning):
    """A table or a plot could not be rewritten."""


def run_appender(folder: Path, scenario: Scenario, journal: Journal) -> Callable[[Row], None]:
    """Return a function that adds a row to runs.csv, so it can be read during the sweep."""
    headings, row_of = _run_rows(scenario, journal)

    def add(entry: Row) -> None:
        with (
            contextlib.suppress(PermissionError),  # `write_tables` says so at the end
            (folder / RUNS).open("a", encoding="utf-8", newline="") as file,
        ):
            _write_line(file, map(row_of(entry).get, headings))

    return add


def own_columns(scenario: Scenario, journal: Journal) -> list[str]:
    return list({**scenario.running_model.columns, **journal.own_columns})


def _run_rows(scenario: Scenario, journal: Journal) -> tuple[list[str], Callable[[Row], Row]]:
    """The headings of runs.csv, and the function that makes a row of a journal's entry."""
    stock_results = dict.fromkeys([*_FIRST_RESULTS, *COLUMNS])
    results = [*stock_results, *own_columns(scenario, journal), "error"]
    names = [n for n in scenario.spec.settings.declarations if n != "collect_agents"]
    headings, values_of = parameter_headings(names, results), _parameter_values(scenario)

    def row_of(entry: Row) -> Row:
        values = values_of(entry) | entry.get("decided", {})
        row = {heading: values.get(name) for name, heading in headings.items()}
        return row | {"engine": scenario.engine, "steps": values["steps"]} | entry

    return [*_RUN_KEYS, *headings.values(), *results], row_of


_Figures = Callable[[int, Iterator[Row]], Iterable[Row]]  # of a setting, from its runs


def _table_by_setting(
    scenario: Scenario, journal: Journal, results: list[str], figures: _Figures
) -> Table:
    """A table whose rows start with a setting and its swept values."""
    names = scenario.varied
    if isinstance(scenario.plan, OneAtATime):
        names = ["varied", *names]
    headings, values_of = parameter_headings(names, results), _parameter_values(scenario)

    def rows() -> Iterator[Row]:
        for setting, entries in groupby(journal.entries(), lambda entry: entry["setting"]):
            first = next(entries)
            values = values_of(first)
            keys = {"setting": setting} | {headings[name]: values.get(name) for name in names}
            for row in figures(setting, chain([first], entries)):
                yield keys | row

    return Table(["setting", *headings.values(), *results], rows())


def _parameter_values(scenario: Scenario) -> Callable[[Row], Row]:
    """Return a function from a journal's entry to the parameter values of its run."""

    @lru_cache(maxsize=1024)
    def of_setting(setting: int) -> Row:
        values = scenario.setting(setting).as_dict()
        values |= {n: v for n, v in scenario.given(setting).items() if n in scenario.varied}
        values = {name: as_cell(value) for name, value in values.items()}
        if isinstance(scenario.plan, OneAtATime):
            values["varied"] = scenario.plan.moves[setting][0]
        return values | {"steps": scenario.steps_at(setting)}

    return lambda entry: of_setting(entry["setting"]) | entry.get("drawn", {})


def _write_line(file: IO[str], values: Iterable[Any]) -> None:
    csv.writer(file, lineterminator="\n").writerow(map(csv_cell, values))
