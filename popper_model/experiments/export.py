"""The tables of a sweep, made from its journal a row at a time."""

import contextlib
import csv
import math
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain, groupby
from pathlib import Path
from typing import IO, Any

from ..inputs.files import csv_cell, replacing
from ..rules.columns import COLUMNS
from .designs import OneAtATime
from .journal import Journal
from .runs import as_cell
from .scenario import Scenario
from .store import RUNS, SUMMARY
from .summary import summarise

_Row = dict[str, Any]


def write_tables(folder: Path, scenario: Scenario, journal: Journal) -> None:
    """Write runs.csv and summary.csv afresh, in the order of the settings."""
    for name, write in ((RUNS, write_runs), (SUMMARY, write_summary)):
        with saving(folder / name) as draft, draft.open("w", encoding="utf-8", newline="") as file:
            write(file, scenario, journal)


@contextlib.contextmanager
def saving(path: Path) -> Iterator[Path]:
    """Like `replacing`, for a file that can be made again. Excel holds on to what it has open."""
    try:
        with replacing(path) as draft:
            yield draft
    except PermissionError:
        warnings.warn(
            f"{path} is out of date, because another program has it open. No run is lost: "
            "close it, and sweep again to rewrite it.",
            OutOfDateWarning,
            stacklevel=1,
        )


class OutOfDateWarning(UserWarning):
    """A table or a plot could not be rewritten."""


def write_runs(file: IO[str], scenario: Scenario, journal: Journal) -> None:
    describe = _describer(scenario)
    write = _writer(file, _run_columns(scenario, journal), header=True)
    for entry in journal.entries():
        write(describe(entry))


def write_summary(file: IO[str], scenario: Scenario, journal: Journal) -> None:
    describe, own = _describer(scenario), _own_columns(scenario, journal)
    keys = ["setting", *(["varied"] * isinstance(scenario.plan, OneAtATime)), *scenario.varied]
    write = _writer(file, [*keys, *summarise([], own)], header=True)
    for _, entries in groupby(journal.entries(), lambda entry: entry["setting"]):
        rest = iter(entries)
        first = next(rest)
        write(describe(first | {"decided": {}}) | summarise(chain([first], rest), own))


def run_appender(folder: Path, scenario: Scenario, journal: Journal) -> Callable[[_Row], None]:
    """Adds rows to runs.csv as they come, so that it can be read while the sweep goes on."""
    describe, columns = _describer(scenario), _run_columns(scenario, journal)

    def add(entry: _Row) -> None:
        with (
            contextlib.suppress(PermissionError),  # `write_tables` says so at the end
            (folder / RUNS).open("a", encoding="utf-8", newline="") as file,
        ):
            _writer(file, columns, header=False)(describe(entry))

    return add


def _own_columns(scenario: Scenario, journal: Journal) -> list[str]:
    return list({**scenario.blueprint.columns, **journal.own_columns})


def _run_columns(scenario: Scenario, journal: Journal) -> list[str]:
    first = ("outcome", "settled", "collapse_step", "last_step")
    return [
        *("setting", "replicate", "engine", "steps", "random_seed"),
        *(name for name in scenario.blueprint.settings.declarations if name != "collect_agents"),
        *first,
        *(name for name in COLUMNS if name not in first),
        *_own_columns(scenario, journal),
        "error",
    ]


def _describer(scenario: Scenario) -> Callable[[_Row], _Row]:
    """Gives a run's row. Its entry has the last word on what a model or a sampler decided."""

    @lru_cache(maxsize=1024)
    def values_of(setting: int) -> _Row:
        values = scenario.setting(setting).as_dict() | scenario.swept(setting)
        values = {name: as_cell(value) for name, value in values.items()}
        if isinstance(scenario.plan, OneAtATime):
            values["varied"] = scenario.plan.moves[setting][0]
        return {"engine": scenario.engine, "steps": scenario.steps, **values}

    return lambda run: (
        values_of(run["setting"]) | run.get("drawn", {}) | run.get("decided", {}) | run
    )


def _writer(file: IO[str], columns: list[str], header: bool) -> Callable[[_Row], Any]:
    writer = csv.writer(file, lineterminator="\n")
    if header:
        writer.writerow(map(csv_cell, columns))
    return lambda row: writer.writerow([_cell(row.get(name)) for name in columns])


def _cell(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else csv_cell(value)
