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
from ...inputs.commands import command_line
from ...inputs.user_code import FAULTS, fault
from ..analysis import export, sensitivity
from ..analysis.results import Results, load_results
from ..planning.scenario import Scenario
from ..reruns import Execute, Mismatch, drawn_values, is_same, rerun, unrepeatable
from ..simulation import run_and_report
from ..storage import store
from ..storage.journal import Journal, migrated
from ..storage.store import COMPARISON, JOURNAL, RUNS, SCENARIO, SENSITIVITY, SUMMARY, read_record
from ..user_models import fingerprint
from ..user_models.model_spec import spec_of
from ..user_models.portable import PortableModel
from ..user_models.sets import about_order_of_sets

_MOST_LISTED = 5  # differing runs
_MOST_WORK = 300_000  # people × steps, for the report on what the code did
_DRAWING = ("numpy", "numba", "mesa", "networkx", "scipy", "python", "processor")
# The formats in which some columns first came, by a part of their names.
_ADDED_IN = {2: ("ending", "no_outsiders"), 3: ("too_short", "lasting")}


@dataclass
class Findings:
    """What the check of one results folder has found."""

    stored: int = 0
    rerun: int = 0
    problems: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # runs differ, but other software made them
    notes: list[str] = field(default_factory=list)


def check(folder: Path, user_class: type | None, sample: int | None, execute: Execute) -> Findings:
    """Rerun `sample` runs of a sweep and as many of its control, or all if that is None."""
    results, record, found = load_results(folder), read_record(folder), Findings()
    if user_class:
        if store.source_has_changed(folder, user_class):
            found.notes.append(
                f"The model's source is not the same as the copy in {store.SOURCE}/."
            )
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
    if (folder / SCENARIO).exists() and (keys := _differing_keys(folder, folder / SCENARIO)):
        found.problems.append(f"Its {SCENARIO} differs from what was run, in {keys}.")
    excuse = _about_other_software(folder) or (user_class and about_order_of_sets(user_class))
    if mismatches and excuse and not has_changed:
        found.doubts.insert(0, excuse)
    elif mismatches:
        found.problems, found.doubts = found.doubts + found.problems, []
        found.notes += _reasons(mismatches[0], execute, has_changed)
    return found


def _differing_keys(folder: Path, file: Path) -> str:
    """Say in what a scenario file differs from the sweep in a folder, or return ""."""
    ran = read_record(folder).scenario
    try:
        claimed = Scenario.load(file, ran.spec if ran.spec.name else None).spelled_out()
    except InputError as error:
        return f"that it cannot be read for these results ({error})"
    sizes = {"replicates": "replicates", "settings": "n_settings"}
    counts = {name: (getattr(claimed, key), getattr(ran, key)) for name, key in sizes.items()}
    keys = [f"{name} ({a:,}, but {b:,} were run)" for name, (a, b) in counts.items() if a > b]
    keys += ["control"] if claimed.control and not ran.control else []
    keys += store.differences(ran, claimed)
    return in_words(keys) if keys else ""


def about_own_scenario(folder: Path, files: list[str]) -> list[str]:
    """Say so if none of the student's own scenario files is the one that was run."""
    found = [(file.name, _differing_keys(folder, file)) for file in map(Path, files)]
    if not all(keys for _, keys in found):
        return []
    return [f"{name} is not the scenario that was run. It differs in {k}." for name, k in found]


def activity(folder: Path, user_class: type | None) -> list[str]:
    """Say what the student's code does in the last setting, on Mesa."""
    scenario = read_record(folder).scenario
    last = scenario.n_settings - 1
    steps = min(scenario.steps_at(last), _MOST_WORK // scenario.setting(last).capacity)
    if not (user_class and steps):
        return []
    try:
        done, lines = run_and_report(spec_of(user_class), steps, 1, scenario.given(last))
    except FAULTS as error:
        return [f"One more run on Mesa has failed: {fault(error)}"]
    title = f"What its code did, in up to {steps:,} steps of the last setting:"
    return [*(f"Warning: {each}" for each in done.warnings), title, *(f"  {s}" for s in lines)]


def _about_other_software(folder: Path) -> str:
    """Name the software whose version may give other draws from a seed."""
    now, others = store.software_versions(), dict[str, str]()
    for then in read_record(folder).versions:
        others |= {name: then[name] for name in _DRAWING if then.get(name, now[name]) != now[name]}
    if others.get("python", "").split(".")[:2] == now["python"].split(".")[:2]:
        del others["python"]
    if not others:
        return ""
    named = in_words([f"{name} {then} (here {now[name]})" for name, then in others.items()])
    pins = [f"{n}=={then}" for n, then in others.items() if n not in ("python", "processor")]
    advice = f" To confirm them, run: {command_line(['pip', 'install', *pins])}" if pins else ""
    return f"The results were made with {named}, which may draw other numbers.{advice}"


def _wrong_keys(arm: Results, journal: Journal) -> Iterator[str]:
    """Report the runs whose seed or setting is not the one that the scenario gives."""
    scenario, wrong = arm.scenario, []
    for entry in journal.entries():
        key = entry["setting"], entry["replicate"]
        drawn = drawn_values(scenario, entry["setting"])
        stored = entry.get("drawn", drawn)
        is_drawn = {*stored} == {*drawn} and all(is_same(stored[n], drawn[n]) for n in drawn)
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
    arm: Results, journal: Journal, user_class: Any, sample: Any, execute: Execute, found: Findings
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
        found.doubts.append(f"{len(mismatches):,} of the {len(picked):,} {kind} tried differ:")
        found.doubts += [f"  {each}" for each in mismatches[:_MOST_LISTED]]
        if len(mismatches) > _MOST_LISTED:
            others = [f"{each.run.setting}/{each.run.replicate}" for each in mismatches]
            found.doubts.append(f"  and setting/replicate {', '.join(others[_MOST_LISTED:])}")
    return mismatches


def _reasons(mismatch: Mismatch, execute: Execute, changed: bool) -> Iterator[str]:
    if mismatch.run.model and (cause := unrepeatable([mismatch.run], execute)):
        yield f"The model gives two different runs from one seed. {cause}."
        return
    if mismatch.run.model and not changed:
        yield "A data file or a value that the model reads may have changed, or be missing."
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
