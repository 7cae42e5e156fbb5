"""Running a scenario's whole grid into a folder, carrying on from whatever is there."""

import contextlib
import os
import warnings
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import loky

from ..display.progress import progress_bar
from ..inputs.checks import InputError, Number
from ..inputs.files import replacing
from . import export
from . import workers as run_on
from .journal import Journal
from .scenario import Scenario, from_dict
from .store import JOURNAL, RUNS, SERIES, Results, claim
from .workers import Run


class FailedRunsWarning(UserWarning):
    """Some runs of a sweep ended in an error."""


def sweep(
    scenario: Scenario | Mapping[str, Any] | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    series: bool = False,
    progress: bool = True,
) -> Results:
    """Run every setting of a scenario, or of a scenario file, and keep the results in `out`.

    Called again, it runs only what is missing or has failed. It uses every core unless given a
    number of `workers` or a Dask `scheduler`'s address. `series` keeps every step of every run.
    """
    if isinstance(scenario, Mapping):
        scenario = from_dict(scenario, Path())
    elif not isinstance(scenario, Scenario):
        scenario = Scenario.load(scenario)
    results = fill(scenario, Path(out), workers, scheduler, series, "Runs" if progress else None)
    export.write_plot(results)
    return results


def fill(
    scenario: Scenario,
    folder: Path,
    workers: int | None,
    scheduler: str | None,
    series: bool,
    label: str | None,
) -> Results:
    """`sweep` without the plot. A `label` of None hides the progress bar."""
    if workers is not None and scheduler is not None:
        raise InputError("Give workers or a scheduler, not both: a cluster has its own workers.")
    cores = loky.cpu_count() if workers is None else workers
    cores = Number(1, 1024, whole=True).clean("workers", cores)
    if scenario.parameters.get("collect_agents") or "collect_agents" in scenario.sweep:
        raise InputError("A sweep does not record agents. Use batch_run for collect_agents.")

    with claim(folder, scenario) as scenario:
        journal = Journal(folder / JOURNAL, scenario.n_settings, scenario.replicates)
        series = series or (folder / SERIES).is_dir()
        if series:
            (folder / SERIES).mkdir(exist_ok=True)
        count = sum(1 for _ in _missing(scenario, journal, folder, series))
        runs = _runs(scenario, _missing(scenario, journal, folder, series), series)
        if scheduler is not None and count:
            reports = run_on.on_cluster(runs, scheduler)
        elif min(cores, count) > 1:
            reports = run_on.on_cores(runs, min(cores, count))
        else:
            reports = run_on.here(runs)
        export.write_tables(folder, scenario, journal)
        with progress_bar(label, scenario.n_runs, scenario.n_runs - count) as show:
            for done, _ in enumerate(_record(reports, scenario, journal, folder), start=1):
                show(scenario.n_runs - count + done)
        export.write_tables(folder, scenario, journal)
    if journal.failures:
        warnings.warn(
            f"{journal.failures:,} of {scenario.n_runs:,} runs failed. The error column of "
            f"{folder / RUNS} says why. Sweeping again retries them.",
            FailedRunsWarning,
            stacklevel=3,
        )
    return Results(folder, scenario)


def _missing(
    scenario: Scenario, journal: Journal, folder: Path, series: bool
) -> Iterator[tuple[int, int]]:
    """Replicate by replicate, so that the pace is even and a partial sweep covers the grid."""
    for replicate in range(scenario.replicates):
        for setting in range(scenario.n_settings):
            lacks_series = series and not _series_path(folder, setting, replicate).exists()
            if lacks_series or not journal.has(setting, replicate):
                yield setting, replicate


def _runs(scenario: Scenario, keys: Iterator[tuple[int, int]], series: bool) -> Iterator[Run]:
    params_of = lru_cache(maxsize=1024)(scenario.setting)
    for setting, replicate in keys:
        seed, params = scenario.run_seed(setting, replicate), params_of(setting)
        yield Run(setting, replicate, str(scenario.engine), scenario.steps, seed, params, series)


def _record(
    reports: run_on.Reports, scenario: Scenario, journal: Journal, folder: Path
) -> Iterator[None]:
    """Put each report on disk. The journal's line comes after the series that it vouches for."""
    with (
        contextlib.closing(reports),  # type: ignore[type-var]
        journal.open_to_append() as file,
        export.appending_runs(folder, scenario) as add_row,
    ):
        for run, report in reports:
            if report.series:
                with replacing(_series_path(folder, run.setting, run.replicate)) as draft:
                    draft.write_bytes(report.series)
            keys = {"setting": run.setting, "replicate": run.replicate, "random_seed": run.seed}
            journal.append(file, keys | report.values)
            add_row(keys | report.values)
            yield


def _series_path(folder: Path, setting: int, replicate: int) -> Path:
    return folder / SERIES / f"{setting}-{replicate}.parquet"
