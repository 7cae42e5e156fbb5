"""Running all of a scenario's settings into a folder, carrying on from whatever is there."""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import loky

from ..custom.source import Parcel
from ..display.progress import progress_bar
from ..inputs.checks import InputError, Number
from ..inputs.files import replacing, user_path
from . import export
from . import workers as run_on
from .cluster import on_cluster
from .journal import Journal
from .results import Results
from .runs import Run, as_cell
from .scenario import Scenario, from_dict
from .scenario_file import the_model
from .series import is_whole, series_path
from .store import JOURNAL, RUNS, SERIES, claim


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
    """Run every setting of a scenario, or of a scenario file, and keep the results in `out`.

    Called again, it runs only what is missing or has failed. It uses every core unless given a
    number of `workers` or a Dask `scheduler`'s address. `series` keeps every step of every run.
    `model` is the class that a file names.
    """
    from .report import write_report  # Matplotlib is slow to import

    if isinstance(scenario, Mapping):
        scenario = from_dict(scenario, Path(), model=model)
    elif not isinstance(scenario, Scenario):
        scenario = Scenario.load(scenario, model)
    elif (model := the_model(scenario.model, model)) is not scenario.model:
        engine = "mesa" if scenario.engine == "fast" else scenario.engine  # "fast" is the default
        scenario = replace(scenario, model=model, engine=engine)
    if progress:
        tell_remarks(scenario)
    results = fill(
        scenario, user_path(out), workers, scheduler, series, "Runs" if progress else None
    )
    write_report(results)
    return results


def tell_remarks(scenario: Scenario) -> None:
    for remark in scenario.remarks():
        print(remark, file=sys.stderr if remark.startswith("Note") else sys.stdout)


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
    model = Parcel(scenario.blueprint) if scenario.blueprint.name else None
    if model and (scheduler or cores > 1):
        model.pack()

    with claim(folder, scenario) as scenario:
        journal = Journal(folder / JOURNAL, scenario.n_settings, scenario.replicates)
        _check_draws(scenario, journal)
        series = series or (folder / SERIES).is_dir()
        if series:
            (folder / SERIES).mkdir(exist_ok=True)
        count = sum(1 for _ in _missing(scenario, journal, folder, series))
        runs = _runs(scenario, _missing(scenario, journal, folder, series), series, model)
        if scheduler is not None and count:
            reports = on_cluster(runs, scheduler)
        elif min(cores, count) > 1:
            reports = run_on.on_cores(runs, min(cores, count))
        else:
            reports = run_on.here(runs)
        if count:
            with warnings.catch_warnings(action="ignore", category=export.OutOfDateWarning):
                export.write_tables(folder, scenario, journal)
        with progress_bar(label, scenario.n_runs, scenario.n_runs - count) as show:
            for done, _ in enumerate(_record(reports, scenario, journal, folder), start=1):
                show(scenario.n_runs - count + done)
        export.write_tables(folder, scenario, journal)
    if journal.failures:
        first = next(entry["error"] for entry in journal.entries() if "error" in entry)
        warnings.warn(
            f"{journal.failures:,} of {scenario.n_runs:,} runs failed, the first with: {first}\n"
            f"The error column of {folder / RUNS} has the rest. Sweeping again retries them.",
            FailedRunsWarning,
            stacklevel=3,
        )
    return Results(folder, scenario)


def _drawn(scenario: Scenario, setting: int) -> dict[str, Any]:
    """A sampler's values go in the journal, so that results never depend on its stream again."""
    values = scenario.swept(setting) if scenario.plan.drawn else {}
    return {name: as_cell(value) for name, value in values.items()}


def _check_draws(scenario: Scenario, journal: Journal) -> None:
    for entry in journal.entries() if scenario.plan.drawn else ():
        if entry["drawn"] != _drawn(scenario, entry["setting"]):
            raise InputError(
                f"This SciPy draws other samples than the one that began {journal.path.parent}. "
                "Use the version in its record.json, or a new folder."
            )


def _missing(
    scenario: Scenario, journal: Journal, folder: Path, series: bool
) -> Iterator[tuple[int, int]]:
    """Replicate by replicate, so that the pace is even and a partial sweep covers the grid."""
    for replicate in range(scenario.replicates):
        for setting in range(scenario.n_settings):
            if not journal.has(setting, replicate) or (
                series and not is_whole(series_path(folder / SERIES, setting, replicate))
            ):
                yield setting, replicate


def _runs(
    scenario: Scenario, keys: Iterator[tuple[int, int]], series: bool, model: Parcel | None
) -> Iterator[Run]:
    engine, given = str(scenario.engine), lru_cache(maxsize=1024)(scenario.given)
    for setting, replicate in keys:
        seed = scenario.run_seed(setting, replicate)
        yield Run(setting, replicate, engine, scenario.steps, seed, given(setting), series, model)


def _record(
    reports: run_on.Reports, scenario: Scenario, journal: Journal, folder: Path
) -> Iterator[None]:
    """Put each report on disk. The journal's line comes after the series that it vouches for."""
    add_row = export.run_appender(folder, scenario, journal)
    with contextlib.closing(reports), journal.appending() as append:  # type: ignore[type-var]
        for run, report in reports:
            if report.series:
                with replacing(series_path(folder / SERIES, run.setting, run.replicate)) as draft:
                    draft.write_bytes(report.series)
            entry: dict[str, Any] = {"setting": run.setting, "replicate": run.replicate}
            entry["random_seed"] = run.seed
            if drawn := _drawn(scenario, run.setting):
                entry["drawn"] = drawn
            append(entry | report.values)
            add_row(entry | report.values)
            yield
