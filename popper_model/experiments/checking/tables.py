"""Making a folder's tables again from its runs, and comparing them with the CSV files."""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ...inputs.checks import InputError, in_words
from ..analysis import export, sensitivity
from ..analysis.results import Results
from ..reruns import is_same
from ..storage.journal import Journal
from ..storage.migration import migrated
from ..storage.store import COMPARISON, JOURNAL, RUNS, SENSITIVITY, SUMMARY

# The formats in which some columns first came, by a part of their names.
_ADDED_IN = {2: ("ending", "no_outsiders"), 3: ("too_short", "lasting")}


def journal_of(arm: Results, scratch: Path) -> Journal:
    """The folder's journal. If only the tables were kept, one that is made of runs.csv."""
    scenario = arm.scenario
    if (arm.folder / JOURNAL).exists() or not (arm.folder / RUNS).exists():
        return arm.journal()
    table = _read(arm, RUNS)
    first = list(table).index("outcome") if "outcome" in table else len(table.columns)
    names = [*{"setting", "replicate", "random_seed"} & set(table), *table.columns[first:]]
    with scratch.open("w", encoding="utf-8") as file:
        for row in table[names].to_dict("records"):
            entry = {name: None if pd.isna(value) else value for name, value in row.items()}
            entry |= {"ending": entry["ending"] or ""} if "ending" in entry else {}
            print(json.dumps({n: v for n, v in entry.items() if n != "error" or v}), file=file)
    return Journal(scratch, scenario.n_settings, scenario.replicates)


def edited_tables(
    arm: Results, journal: Journal, control: Journal | None, version: int
) -> Iterator[str]:
    """A report is written from the CSV files, so they must agree with the runs behind them."""
    scenario = arm.scenario
    makers: dict[str, Any] = {
        RUNS: lambda: export.as_frame(export.runs_table(scenario, journal)),
        SUMMARY: lambda: export.as_frame(export.summary_table(scenario, journal)),
        SENSITIVITY: lambda: sensitivity.analyse(scenario, journal),
    }
    if control:
        makers[COMPARISON] = lambda: export.as_frame(
            export.comparison_table(scenario, journal, control)
        )
    for name in [
        name for name in (RUNS, SUMMARY, SENSITIVITY, COMPARISON) if (arm.folder / name).exists()
    ]:
        try:
            with warnings.catch_warnings(action="ignore"):
                written, expected = _read(arm, name), makers[name]()
            if version == 1:
                written, expected = _as_format_1(name, written, expected, journal)
            if name == RUNS and not (arm.folder / JOURNAL).exists():
                expected = _with_own_choices(written, expected, arm)
            difference = _difference(written, expected, version)
        except (InputError, KeyError, TypeError, ValueError):
            difference = "the runs do not give such a table"
        if difference:
            yield f"{arm.folder.name}/{name} does not agree with the stored runs: {difference}."


def _read(arm: Results, name: str) -> pd.DataFrame:
    try:
        return arm.read_csv(name)
    except ValueError:
        return pd.DataFrame()


def _as_format_1(name: str, written: Any, expected: Any, journal: Journal) -> tuple[Any, Any]:
    """Its runs that lost a group are corrected as they are read. Its summary of those is not."""
    if name == RUNS:
        return pd.DataFrame(map(migrated, written.to_dict("records"))), expected
    lost = {e["setting"] for e in journal.entries() if e.get("outsider_fraction") in (0, 1)}
    return written[~written.setting.isin(lost)], expected[~expected.setting.isin(lost)]


def _with_own_choices(written: Any, expected: Any, arm: Results) -> Any:
    """A model may choose a parameter itself. Without the journal, only runs.csv says so."""
    scenario = arm.scenario
    given = {*scenario.given(0), *scenario.varied} if scenario.running_model.name else {*written}
    free = [n for n in scenario.blueprint.settings.declarations if n in written and n not in given]
    return expected.assign(**{name: written[name] for name in free if name in expected})


def _difference(written: pd.DataFrame, expected: pd.DataFrame, version: int) -> str:
    newer = [part for first, parts in _ADDED_IN.items() if first > version for part in parts]
    lacking = [n for n in expected if n not in written and not any(part in n for part in newer)]
    if lacking:
        return f"it lacks {in_words(lacking[:3])}"
    if extra := [name for name in written if name not in expected]:
        return f"no run gives its {in_words(extra[:3])}"
    if len(written) != len(expected):
        return f"it has {len(written):,} rows, and should have {len(expected):,}"
    for column in written:
        for row, cell, right in zip(written.index, written[column], expected[column], strict=True):
            if not is_same(cell, right):
                return f"{column} in line {row + 2} is {cell}, and should be {right}"
    return ""
