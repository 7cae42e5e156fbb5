"""Checking one results folder. Its runs and its tables are made again, and compared."""

import json
import random
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ...inputs.checks import InputError, in_words
from ..analysis import export, sensitivity
from ..analysis.results import Results, load_results
from ..reruns import Execute, Mismatch, drawn_values, is_same, rerun, unrepeatable
from ..storage import store
from ..storage.journal import Journal, migrated
from ..storage.store import COMPARISON, JOURNAL, RUNS, SENSITIVITY, SOURCE, SUMMARY, read_record
from ..user_models import fingerprint
from ..user_models.model_spec import spec_of
from ..user_models.portable import PortableModel

_MOST_LISTED = 5  # differing runs
# The formats in which some columns first came, by a part of their names.
_ADDED_IN = {2: ("ending", "no_outsiders"), 3: ("too_short", "lasting")}


@dataclass
class Findings:
    """What the check of one results folder has found."""

    stored: int = 0
    rerun: int = 0
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def check(folder: Path, user_class: type | None, sample: int | None, execute: Execute) -> Findings:
    """Rerun `sample` runs of a sweep and as many of its control, or all if that is None."""
    results, record, found = load_results(folder), read_record(folder), Findings()
    if user_class:
        if store.source_has_changed(folder, user_class):
            found.notes.append(f"The model's source is not the same as the copy in {SOURCE}/.")
        if files := fingerprint.changed(record.files, fingerprint.folder_of_model(user_class)):
            found.notes.append(f"Since the sweep, {in_words(files)} has changed, or is missing.")
    has_changed = bool(found.notes)  # that may affect a few runs only, so all are made again
    arms = [results, results.control] if results.scenario.control else [results]
    with tempfile.TemporaryDirectory() as scratch:
        journals = [journal_of(arm, Path(scratch, str(n))) for n, arm in enumerate(arms)]
        mismatches = []
        for arm, journal, control in zip(arms, journals, [*journals[1:], None], strict=True):
            found.problems += _wrong_keys(arm, journal)
            count = None if has_changed else sample
            mismatches += _check_runs(arm, journal, user_class, count, execute, found)
            found.problems += edited_tables(arm, journal, control, record.format)
    if mismatches:
        found.notes += _reasons(folder, mismatches[0], execute, has_changed)
    return found


def _wrong_keys(arm: Results, journal: Journal) -> Iterator[str]:
    """Report the runs whose seed or setting is not the one that the scenario gives."""
    scenario, wrong = arm.scenario, []
    for entry in journal.entries():
        key = entry["setting"], entry["replicate"]
        drawn = drawn_values(scenario, entry["setting"])
        stored = entry.get("drawn", drawn)
        is_drawn = stored.keys() == drawn.keys() and all(
            is_same(stored[n], drawn[n]) for n in drawn
        )
        if entry.get("random_seed") != scenario.run_seed(*key) or not is_drawn:
            wrong.append(key)
    if wrong:
        yield (
            f"{len(wrong):,} {_runs_of(arm)} have another seed or setting than the scenario gives, "
            f"first setting {wrong[0][0]}, replicate {wrong[0][1]}."
        )


def _runs_of(arm: Results) -> str:
    return "control runs" if arm.scenario.is_control else "runs"


def _check_runs(
    arm: Results,
    journal: Journal,
    user_class: type | None,
    sample: int | None,
    execute: Execute,
    found: Findings,
) -> list[Mismatch]:
    kind, keys = _runs_of(arm), journal.finished().tolist()
    # The system's own randomness, so that nobody can foresee the sample.
    picked = random.SystemRandom().sample(keys, min(sample or len(keys), len(keys)))
    scenario, model = arm.scenario.with_keys(spec=spec_of(user_class)), None
    if scenario.running_model.name:
        model = PortableModel(scenario.running_model)
        model.prepare(str(scenario.engine), is_sent=True, asked=scenario.ends())
    mismatches = rerun(scenario, journal, picked, model, execute)
    found.stored += len(keys)
    found.rerun += len(picked)
    if lacking := scenario.n_runs - len(keys):
        found.problems.append(f"{lacking:,} of {scenario.n_runs:,} {kind} failed or are missing.")
    if mismatches:
        found.problems.append(f"{len(mismatches):,} of the {len(picked):,} {kind} tried differ:")
        found.problems += [f"  {each}" for each in mismatches[:_MOST_LISTED]]
        if len(mismatches) > _MOST_LISTED:
            others = [f"{each.run.setting}/{each.run.replicate}" for each in mismatches]
            found.problems.append(f"  and setting/replicate {', '.join(others[_MOST_LISTED:])}")
    return mismatches


def _reasons(folder: Path, mismatch: Mismatch, execute: Execute, changed: bool) -> Iterator[str]:
    if mismatch.run.model and (cause := unrepeatable([mismatch.run], execute)):
        yield f"The model gives two different runs from one seed. {cause}."
        return
    then, now = read_record(folder).versions[-1], store.software_versions()
    other = [f"{n} {then[n]} (here {now[n]})" for n in now if then.get(n, now[n]) != now[n]]
    if mismatch.run.model and not changed:
        yield "A data file or a value that the model reads may have changed, or be missing."
    if other:
        yield f"The results were made with {in_words(other)}, which may draw other numbers."
    if not changed:
        yield "The stored results may have been edited."


def journal_of(arm: Results, scratch: Path) -> Journal:
    """Return the folder's journal. If only the tables were kept, make one from runs.csv."""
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
    """Report each CSV file that does not agree with the stored runs."""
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
    for name in (RUNS, SUMMARY, SENSITIVITY, COMPARISON):
        if not (arm.folder / name).exists():
            continue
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
    """Prepare two tables of format 1 for comparison. It judged a lost group in another way."""
    if name == RUNS:
        return pd.DataFrame(map(migrated, written.to_dict("records"))), expected
    lost = {e["setting"] for e in journal.entries() if e.get("outsider_fraction") in (0, 1)}
    return written[~written.setting.isin(lost)], expected[~expected.setting.isin(lost)]


def _with_own_choices(written: Any, expected: Any, arm: Results) -> Any:
    """Copy from runs.csv the parameters that the model may have chosen itself."""
    scenario = arm.scenario
    given = {*scenario.given(0), *scenario.varied} if scenario.running_model.name else {*written}
    free = [n for n in scenario.spec.settings.declarations if n in written and n not in given]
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
