"""The teacher's check: does the model that was handed in give the results that were handed in?"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ..blueprints.blueprint import blueprint_of
from ..blueprints.portable import PortableModel
from ..inputs.checks import InputError, in_words
from .analysis.results import Results, load_results
from .reruns import Execute, Mismatch, is_same, rerun, spread_sample, unrepeatable
from .storage.store import (
    COMPARISON,
    JOURNAL,
    RECORD,
    RUNS,
    SOURCE,
    SUMMARY,
    read_record,
    software_versions,
    source_has_changed,
)

_MOST_LISTED = 5  # differing runs


@dataclass
class Verdict:
    """What the check of one results folder has found."""

    stored: int = 0
    rerun: int = 0
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def results_folders(folder: Path) -> list[Path]:
    """The results of each sweep in a hand-in, which may also be one sweep's own folder."""
    records = sorted(folder.rglob(RECORD))
    is_visible = [not any(p.startswith(".") for p in r.relative_to(folder).parts) for r in records]
    folders = [
        record.parent for record, visible in zip(records, is_visible, strict=True) if visible
    ]
    if not folders:
        raise InputError(f"{folder} holds no results of a sweep: there is no {RECORD} in it.")
    return folders


def check(folder: Path, chosen: type | None, sample: int | None, execute: Execute) -> Verdict:
    """Rerun `sample` runs of a sweep and as many of its control, or all if that is None."""
    results, verdict = load_results(folder), Verdict()
    mismatches = []
    for arm in [results, results.control] if results.scenario.control else [results]:
        mismatches += _check_runs(arm, chosen, sample, execute, verdict)
        verdict.problems += _edited_tables(arm)
    changed = chosen and source_has_changed(folder, chosen)
    if changed:
        verdict.notes.append(f"The model's source is not the same as the copy in {SOURCE}/.")
    if mismatches:
        verdict.notes += _reasons(folder, mismatches[0], execute, bool(changed))
    return verdict


def _check_runs(
    arm: Results, chosen: type | None, sample: int | None, execute: Execute, verdict: Verdict
) -> list[Mismatch]:
    kind = "control runs" if arm.scenario.is_control else "runs"
    stored = _stored_runs(arm)
    picked = stored if sample is None else spread_sample(stored, sample)
    scenario, model = arm.scenario.with_keys(blueprint=blueprint_of(chosen)), None
    if scenario.running_model.name:
        model = PortableModel(scenario.running_model)
        model.prepare(str(scenario.engine), is_sent=True)
    mismatches = rerun(scenario, picked, model, execute)
    verdict.stored += len(stored)
    verdict.rerun += len(picked)
    if lacking := scenario.n_runs - len(stored):
        verdict.problems.append(f"{lacking:,} of {scenario.n_runs:,} {kind} failed or are missing.")
    if mismatches:
        verdict.problems.append(f"{len(mismatches):,} of the {len(picked):,} {kind} tried differ:")
        verdict.problems += [f"  {each}" for each in mismatches[:_MOST_LISTED]]
        if len(mismatches) > _MOST_LISTED:
            others = [f"{each.run.setting}/{each.run.replicate}" for each in mismatches]
            verdict.problems.append(f"  and setting/replicate {', '.join(others[_MOST_LISTED:])}")
    return mismatches


def _stored_runs(arm: Results) -> list[Any]:
    if (arm.folder / JOURNAL).exists():
        return [entry for entry in arm.journal().entries() if "error" not in entry]
    if not (arm.folder / RUNS).exists():
        return []
    runs = arm.runs
    return runs[runs.error.isna()].to_dict("records")


def _edited_tables(arm: Results) -> Iterator[str]:
    """A report is written from the CSV files, so they must agree with the runs behind them."""
    tables = {RUNS: "runs", SUMMARY: "summary", COMPARISON: "comparison"}
    for name, attribute in tables.items():
        if not ((arm.folder / name).exists() and (arm.folder / JOURNAL).exists()):
            continue
        title = f"{arm.folder.name}/{name}"
        try:
            written = arm.read_csv(name)
        except ValueError:
            written = pd.DataFrame()
        if "setting" not in written:
            yield f"{title} cannot be read. Sweep again to rewrite it."
        elif {"ending", "no_outsiders", "output"}.isdisjoint(written):
            continue  # a table of format 1, whose rows are corrected as they are read
        elif cell := _first_edited_cell(written, getattr(arm, attribute)):
            yield f"{title} does not agree with the stored runs: {cell}. Was it edited?"


def _first_edited_cell(written: pd.DataFrame, expected: pd.DataFrame) -> str:
    if len(written) != len(expected):
        return f"it has {len(written):,} rows, and should have {len(expected):,}"
    for column in [name for name in expected if name in written]:
        cells = zip(written[column], expected[column], strict=True)
        for line, (cell, right) in enumerate(cells, start=2):
            if not is_same(cell, right):
                return f"{column} in line {line} is {cell}, and should be {right}"
    return ""


def _reasons(folder: Path, mismatch: Mismatch, execute: Execute, changed: bool) -> Iterator[str]:
    if mismatch.run.model and (cause := unrepeatable([mismatch.run], execute)):
        yield f"The model gives two different runs from one seed. {cause}."
        return
    then, now = read_record(folder).versions[-1], software_versions()
    other = [f"{n} {then[n]} (here {now[n]})" for n in now if then.get(n, now[n]) != now[n]]
    if mismatch.run.model and not changed:
        yield "A data file or a value that the model reads may have changed, or be missing."
    if other:
        yield f"The results were made with {in_words(other)}, which may draw other numbers."
    if not changed:
        yield "The stored results may have been edited."
