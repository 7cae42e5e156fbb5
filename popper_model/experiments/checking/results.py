"""Checking one results folder. Nothing in it is trusted that can be worked out again."""

import random
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...inputs.checks import in_words
from ..analysis.results import Results, load_results
from ..reruns import Execute, Mismatch, drawn_values, is_same, rerun, unrepeatable
from ..storage.journal import Journal
from ..storage.store import SOURCE, read_record, software_versions, source_has_changed
from ..user_models import fingerprint
from ..user_models.blueprint import blueprint_of
from ..user_models.portable import PortableModel
from .tables import edited_tables, journal_of

_MOST_LISTED = 5  # differing runs


@dataclass
class Findings:
    """What the check of one results folder has found."""

    stored: int = 0
    rerun: int = 0
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def check(folder: Path, chosen: type | None, sample: int | None, execute: Execute) -> Findings:
    """Rerun `sample` runs of a sweep and as many of its control, or all if that is None."""
    results, record, found = load_results(folder), read_record(folder), Findings()
    if chosen and source_has_changed(folder, chosen):
        found.notes.append(f"The model's source is not the same as the copy in {SOURCE}/.")
    if chosen and (files := fingerprint.changed(record.files, fingerprint.home_of(chosen))):
        found.notes.append(f"Since the sweep, {in_words(files)} has changed, or is missing.")
    has_changed = bool(found.notes)  # that may affect a few runs only, so all are made again
    arms = [results, results.control] if results.scenario.control else [results]
    with tempfile.TemporaryDirectory() as scratch:
        journals = [journal_of(arm, Path(scratch, str(n))) for n, arm in enumerate(arms)]
        mismatches = []
        for arm, journal, control in zip(arms, journals, [*journals[1:], None], strict=True):
            found.problems += _wrong_keys(arm, journal)
            count = None if has_changed else sample
            mismatches += _check_runs(arm, journal, chosen, count, execute, found)
            found.problems += edited_tables(arm, journal, control, record.format)
    if mismatches:
        found.notes += _reasons(folder, mismatches[0], execute, has_changed)
    return found


def _wrong_keys(arm: Results, journal: Journal) -> Iterator[str]:
    """Each run's seed and setting follow from the scenario."""
    scenario, wrong = arm.scenario, []
    for entry in journal.entries():
        key, drawn = (
            (entry["setting"], entry["replicate"]),
            drawn_values(scenario, entry["setting"]),
        )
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
    chosen: type | None,
    sample: int | None,
    execute: Execute,
    found: Findings,
) -> list[Mismatch]:
    kind, keys = _runs_of(arm), journal.finished().tolist()
    # The system's own randomness, so that nobody can foresee the sample.
    picked = random.SystemRandom().sample(keys, min(sample or len(keys), len(keys)))
    scenario, model = arm.scenario.with_keys(blueprint=blueprint_of(chosen)), None
    if scenario.running_model.name:
        model = PortableModel(scenario.running_model)
        model.prepare(str(scenario.engine), is_sent=True)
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
    then, now = read_record(folder).versions[-1], software_versions()
    other = [f"{n} {then[n]} (here {now[n]})" for n in now if then.get(n, now[n]) != now[n]]
    if mismatch.run.model and not changed:
        yield "A data file or a value that the model reads may have changed, or be missing."
    if other:
        yield f"The results were made with {in_words(other)}, which may draw other numbers."
    if not changed:
        yield "The stored results may have been edited."
