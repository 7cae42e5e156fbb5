"""`sweep`: running all settings of a scenario into a folder, or only those that are missing."""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from ..inputs.checks import InputError
from ..inputs.files import replacing, user_path
from ..inputs.user_code import ModelWarning
from .analysis import export
from .analysis.results import Results
from .planning.remarks import remarks_on
from .planning.scenario import Scenario, from_dict
from .progress_bar import progress_bar
from .reruns import check_before_sweep, check_files, drawn_values, run_of, trusted
from .running.executor import Executor
from .running.runs import Report, Run
from .running.workers import Reports
from .storage import store
from .storage.journal import Journal
from .storage.store import AGENTS, SERIES, note_files, series_path
from .user_models.fingerprint import Files, files_at_start
from .user_models.portable import PortableModel


class FailedRunsWarning(UserWarning):
    """Some runs of a sweep ended in an error."""


def sweep(
    scenario: Scenario | Mapping[str, Any] | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    model: Any = None,
    workers: int | None = None,
    scheduler: str | None = None,
    series: bool = False,
    progress: bool = True,
) -> Results:
    """Run every setting of a scenario. Called again, it runs only what is missing or has failed.

    Args:
        scenario: A `Scenario`, the path of a scenario file, or a dictionary of a file's keys.
        out: The folder that keeps the results. It is made if it does not exist.
        model: The class of your own model, if the scenario does not hold it already.
        workers: The number of processes to use. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose workers then make the runs.
        series: Whether to keep every step of every run, and not only the last.
        progress: Whether to show a progress bar, and to print notes about the scenario.

    Returns:
        The results. Their tables are `runs` and `summary`, and, if the scenario asks for them,
        `comparison`, `tipping_points`, `sensitivity`, `series` and `agents`. They also have the
        `scenario`, the `folder`, the results of the `control`, and `plot()`, which gives a figure.

    Example:
        >>> from popper_model import Scenario, sweep
        >>> scenario = Scenario(engine="theory", sweep={"tolerance_range": [0.2, 0.7]})
        >>> sweep(scenario, "first", workers=1).runs.outcome.tolist()
        ['antagonism', 'mutualism']
    """
    from .analysis.report import write_report  # Matplotlib is slow to import

    if isinstance(scenario, Mapping):
        scenario = from_dict(scenario, Path(), model=model)
    elif isinstance(scenario, Scenario):
        scenario = scenario.with_model(model)
    else:
        scenario = Scenario.load(scenario, model)
    if progress:
        tell_remarks(scenario)
    label = "Runs" if progress else None
    results = fill(scenario, user_path(out), Executor(workers, scheduler), series, label)
    write_report(results)
    return results


def tell_remarks(scenario: Scenario) -> None:
    for remark in remarks_on(scenario):
        print(remark, file=sys.stderr if remark.startswith("Note") else sys.stdout)


def fill(
    scenario: Scenario, folder: Path, executor: Executor, series: bool, label: str | None
) -> Results:
    """`sweep` without the plot. A `label` of None hides the progress bar."""
    with opened(scenario, folder, executor, series) as arms:
        for arm in arms:
            for _ in arm.fill(executor, label):
                pass
    for message in dict.fromkeys(message for arm in arms for message in arm.warnings):
        warnings.warn(message, ModelWarning, stacklevel=3)
    for arm in arms:
        arm.warn_of_failures()
    return arms[0].results


@contextlib.contextmanager
def opened(
    scenario: Scenario, folder: Path, executor: Executor, series: bool
) -> Iterator[list["Arm"]]:
    """Check and lock the folder, and give an `Arm` for the scenario and one for its control."""
    if "collect_agents" in scenario.sweep:
        raise InputError("collect_agents cannot be swept. Put it under [parameters].")
    scenario.check_ids()
    model = PortableModel(scenario.spec) if scenario.spec.name else None
    if model:
        ends = scenario.with_keys(seed=scenario.seed or 0).ends()
        model.prepare(str(scenario.engine), not executor.is_this_process, ends)

    files = files_at_start(scenario.spec.user_class)
    said: dict[str, None] = {}  # by the test runs. A finished sweep makes no others.
    try_runs = partial(_try_runs, executor, files, said)

    def check_folder(scenario: Scenario) -> None:
        journal = trusted(Results(folder, scenario).journal())
        _check_draws(scenario, journal)
        if scenario.past:  # this refuses a run that has ended
            scenario.past.model(scenario.spec, executor.observer.on_step)
        if model:
            check_files(folder, model, may_be_elsewhere=executor.scheduler is not None)
            check_before_sweep(scenario, journal, model, try_runs)

    with store.claim(folder, scenario, check_folder) as scenario:
        note_files(folder, files)
        results, series = Results(folder, scenario), series or (folder / SERIES).is_dir()
        arms = [Arm(results, model, series, folder, said)]
        if scenario.control:
            control_model = model if results.control.scenario.running_model.name else None
            arms.append(Arm(results.control, control_model, series, folder))
        yield arms
        if scenario.control:
            table = export.comparison_table(scenario, *(arm.journal for arm in arms))
            export.write_csv(folder / store.COMPARISON, table)


def _try_runs(executor: Executor, files: Files, said: dict[str, None], runs: list[Run]) -> Reports:
    """Make test runs, and note their warnings and files. A model may read a file only once."""
    for run, report in executor.run_all(runs):
        files.update(report.files)
        said.update(dict.fromkeys(report.warnings))
        yield run, report


@dataclass
class Arm:
    """One side of an experiment, the scenario's or the control's. It makes runs and stores them."""

    results: Results
    model: PortableModel | None
    series: bool
    sweep_folder: Path  # which has the record
    warnings: dict[str, None] = field(default_factory=dict)  # of the user's model, each once
    _files: Files = field(default_factory=dict)  # those that are in the record already

    def __post_init__(self) -> None:
        self.scenario, self.folder = self.results.scenario, self.results.folder
        self.journal = trusted(self.results.journal())
        kept = {SERIES: self.series, AGENTS: self.scenario.setting().collect_agents}
        self.parquet_folders = [self.folder / name for name in kept if kept[name]]

    def fill(self, executor: Executor, label: str | None) -> Reports:
        """Make the missing runs. Each is stored, and then handed on."""
        label = label and ("Control" if self.scenario.is_control else label)
        for folder in (self.folder, *self.parquet_folders):
            folder.mkdir(exist_ok=True)
        total, count = self.scenario.n_runs, sum(1 for _ in self._missing())
        if count:
            with warnings.catch_warnings(action="ignore", category=export.OutOfDateWarning):
                export.write_tables(self.folder, self.scenario, self.journal)
        runs = (
            run_of(self.scenario, *key, self.model)._replace(series=self.series)
            for key in self._missing()
        )
        add_row = export.run_appender(self.folder, self.scenario, self.journal)
        with (
            progress_bar(label, total, total - count) as show,
            contextlib.closing(executor.run(runs, count)) as reports,  # type: ignore[type-var]
            self.journal.appending() as append,
        ):
            for done, (run, report) in enumerate(reports, start=1):
                self._save_parquet(run, report)  # first, because a journal's line promises it
                self._note_files(dict(report.files))
                entry = self._entry(run, report)
                append(entry)
                add_row(entry)
                self.warnings |= dict.fromkeys(report.warnings)
                show(total - count + done)
                yield run, report
        export.write_tables(self.folder, self.scenario, self.journal)

    def warn_of_failures(self) -> None:
        if failures := self.journal.failures:
            first = next(entry["error"] for entry in self.journal.entries() if "error" in entry)
            message = f"{failures:,} of {self.scenario.n_runs:,} runs failed, the first with: "
            message += f"{first}\nThe error column of {self.folder / store.RUNS} has the rest."
            warnings.warn(f"{message} Sweeping again retries them.", FailedRunsWarning, 4)

    def _note_files(self, files: Files) -> None:
        if not files.items() <= self._files.items():
            self._files |= files
            note_files(self.sweep_folder, files)

    def _missing(self) -> Iterator[tuple[int, int]]:
        """Yield the runs still to make. Each setting gets one before any gets its next."""
        for replicate in range(self.scenario.replicates):
            for setting in range(self.scenario.n_settings):
                files = (series_path(each, setting, replicate) for each in self.parquet_folders)
                if not (self.journal.has(setting, replicate) and all(map(store.is_whole, files))):
                    yield setting, replicate

    def _save_parquet(self, run: Run, report: Report) -> None:
        for name, data in ((SERIES, report.series), (AGENTS, report.agents)):
            if data and self.folder / name in self.parquet_folders:
                path = series_path(self.folder / name, run.setting, run.replicate)
                with replacing(path) as draft:
                    draft.write_bytes(data)

    def _entry(self, run: Run, report: Report) -> dict[str, Any]:
        entry: dict[str, Any] = {"setting": run.setting, "replicate": run.replicate}
        entry["random_seed"] = run.seed
        if drawn := drawn_values(self.scenario, run.setting):
            entry["drawn"] = drawn
        return entry | report.values


def _check_draws(scenario: Scenario, journal: Journal) -> None:
    for entry in journal.entries() if scenario.plan.drawn else ():
        if entry["drawn"] != drawn_values(scenario, entry["setting"]):
            fact = f"This SciPy draws other samples than the one that began {journal.path.parent}."
            raise InputError(f"{fact} Use the version in its record.json, or a new folder.")
