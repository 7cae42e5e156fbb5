"""Running stored runs again, to see whether a model still gives the same results."""

import contextlib
import csv
import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..inputs.checks import InputError, in_words
from ..inputs.files import csv_cell
from .planning.scenario import Scenario
from .running.runs import Run, as_cell
from .running.workers import Reports
from .storage.journal import RUN_KEYS, Journal
from .storage.store import RECORD, RUNS, read_record
from .user_models import fingerprint
from .user_models.portable import PortableModel
from .user_models.sets import about_order_of_sets

Entry = Mapping[str, Any]
Execute = Callable[[list[Run]], Reports]

# Python's versions add numbers up in different ways, and a spreadsheet keeps about nine digits.
_ROUNDING = {"rel_tol": 1e-7, "abs_tol": 1e-9}
# A sweep reruns one stored run in so many, and at least and at most these numbers.
_ONE_IN, _FEWEST, _MOST = 40, 3, 12


class Mismatch(NamedTuple):
    run: Run
    detail: str

    def __str__(self) -> str:
        run = self.run
        return f"setting {run.setting}, replicate {run.replicate} (seed {run.seed}): {self.detail}"


def check_before_sweep(
    scenario: Scenario, journal: Journal, model: PortableModel, execute: Execute
) -> None:
    """Refuse a user's model that does not repeat a seed's run, or the folder's stored runs."""
    keys = journal.finished()
    sample = spread_sample(keys, min(_MOST, max(_FEWEST, len(keys) // _ONE_IN)))
    mismatches = rerun(scenario, journal, sample, model, execute)
    if sample:
        to_repeat = [mismatch.run for mismatch in mismatches[:1]]
    else:  # a rule is often switched off at one end of a sweep
        ends = sorted({0, scenario.n_settings - 1})
        to_repeat = [run_of(scenario, setting, 0, model) for setting in ends]
    if cause := unrepeatable(to_repeat, execute):
        raise InputError(
            f"{scenario.spec.name} gives two different runs from one seed, so its results "
            f"could not be repeated or compared. {cause}."
        )
    if mismatches:
        raise _stale(scenario, journal.path.parent, mismatches[0])


def trusted(journal: Journal) -> Journal:
    """Forget each run on which a journal and its runs.csv disagree. It is then made again."""
    table = journal.path.with_name(RUNS)
    if journal.has_format_1:
        return journal
    options: Any = {"encoding": "utf-8-sig", "errors": "replace", "newline": ""}
    with contextlib.suppress(OSError), table.open(**options) as file:  # it may not be there
        for row in csv.DictReader(file, restval=""):
            with contextlib.suppress(KeyError, ValueError, IndexError):  # a damaged row
                key = int(row["setting"]), int(row["replicate"])
                entry = journal.entry(*key) if journal.has(*key) and not row["error"] else {}
                names = entry.keys() - {"drawn", "decided"}
                if not all(is_same(csv_cell(entry[name]), row.get(name)) for name in names):
                    journal.forget(*key)
    return journal


def check_files(folder: Path, model: PortableModel, may_be_elsewhere: bool) -> None:
    """Refuse a folder whose runs have read other files than they would read now."""
    stored = read_record(folder).files if (folder / RECORD).exists() else {}
    if names := fingerprint.changed(stored, model.home, may_be_elsewhere):
        raise InputError(
            f"{model.spec().name} reads {in_words(names)}, which has changed since it began "
            f"{folder}, or is not found from here. Use a new folder, or put the old file back."
        )


def drawn_values(scenario: Scenario, setting: int) -> dict[str, Any]:
    """Return a setting's sampled values. The journal keeps them, as SciPy's draws may change."""
    values = scenario.swept(setting) if scenario.plan.drawn and not scenario.is_control else {}
    return {name: as_cell(value) for name, value in values.items()}


def _stale(scenario: Scenario, folder: Path, mismatch: Mismatch) -> InputError:
    return InputError(
        f"{scenario.spec.name} has changed since it began {folder}: it no longer gives the "
        f"stored run of {mismatch}. A data file, a global value or a library that it uses may "
        f"have changed. Use a new folder. {about_order_of_sets(scenario.spec.user_class)}".strip()
    )


def run_of(scenario: Scenario, setting: int, replicate: int, model: PortableModel | None) -> Run:
    seed, values = scenario.run_seed(setting, replicate), scenario.given(setting)
    engine, steps = str(scenario.engine), scenario.steps_at(setting)
    return Run(setting, replicate, engine, steps, seed, values, model=model, past=scenario.past)


def spread_sample(items: Any, count: int) -> list[Any]:
    """Pick `count` items at even distances, with the first and the last."""
    if len(items) <= count:
        return list(items)
    return [items[round(n * (len(items) - 1) / max(count - 1, 1))] for n in range(count)]


def rerun(
    scenario: Scenario, journal: Journal, keys: Any, model: PortableModel | None, execute: Execute
) -> list[Mismatch]:
    """Run stored runs again, as the scenario says, and return those that come out otherwise."""
    runs = [run_of(scenario, int(setting), int(replicate), model) for setting, replicate in keys]
    skipped = (*RUN_KEYS, "settled") if journal.has_format_1 else RUN_KEYS
    mismatches = []
    for run, report in execute(runs):
        if "error" in report.values:
            mismatches.append(Mismatch(run, f"it now fails with {report.values['error']}"))
        elif detail := next(_differences(journal.entry(*run[:2]), report.values, skipped), ""):
            mismatches.append(Mismatch(run, detail))
    return sorted(mismatches, key=lambda mismatch: mismatch.run[:2])


def unrepeatable(runs: list[Run], execute: Execute) -> str:
    """Make each run twice. If two differ, return the likely cause."""
    reports = list(execute([run._replace(twice=True) for run in runs]))
    return next((report.unrepeatable for _, report in reports if report.unrepeatable), "")


def _differences(stored: Entry, again: Entry, skipped: tuple[str, ...]) -> Iterator[str]:
    """Describe each column that differs. A missing column counts as empty."""
    for name in [name for name in {**again, **stored} if name not in skipped]:
        if not is_same(stored.get(name), again.get(name)):
            yield f"{name} was {_shown(stored.get(name))}, and is now {_shown(again.get(name))}"
    if "decided" in stored and stored["decided"] != again.get("decided"):
        yield f"the model chose {stored['decided']}, and now chooses {again.get('decided', {})}"


def is_same(one: Any, other: Any) -> bool:
    if _is_empty(one) or _is_empty(other):
        return _is_empty(one) and _is_empty(other)
    try:
        return math.isclose(float(one), float(other), **_ROUNDING)
    except ValueError:
        return str(one) == str(other)


def _is_empty(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))


def _shown(value: Any) -> str:
    if _is_empty(value):
        return "empty"
    return f"{value:.9g}" if isinstance(value, float) else str(value)
