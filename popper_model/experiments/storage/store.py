"""A sweep's folder: its record, its lock, and whether a scenario may continue in it."""

import contextlib
import json
import platform
from collections.abc import Callable, Iterator
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from ... import __version__
from ...inputs.checks import InputError, in_words
from ...inputs.files import inputs_so_far, is_same_file, write_text
from ...rules.parameters import DECLARATIONS, clean_seed
from ..planning.control import clean_control
from ..planning.scenario import Scenario, from_dict, plain
from ..user_models.fingerprint import Files, source_digest, source_files
from ..user_models.model_spec import remembered
from .journal import migrated

FORMAT = 3
RECORD, JOURNAL, RUNS, SUMMARY = "record.json", "journal.jsonl", "runs.csv", "summary.csv"
SCENARIO, PLOT, SENSITIVITY = "scenario.toml", "plot.png", "sensitivity.csv"
COMPARISON, COMPARISON_PLOT, CONTROL = "comparison.csv", "comparison.png", "control"
SERIES, AGENTS, SOURCE, _LOCK = "series", "agents", "model", ".lock"


class Record(NamedTuple):
    scenario: Scenario
    versions: list[Any]  # of the software that has written to the folder
    source: str | None  # the digest of a user's model
    format: int
    files: Files  # the other files of the user's that the model has read


@contextlib.contextmanager
def claim(
    folder: Path, scenario: Scenario, check: Callable[[Scenario], None] = lambda scenario: None
) -> Iterator[Scenario]:
    """Lock a folder for a sweep, and give the scenario as it is recorded. A refusal writes nothing.

    `check` gets that scenario before anything is written, and may refuse it.
    """
    files = source_files(user_class) if (user_class := scenario.spec.user_class) else {}
    _reconcile(folder, scenario)[0].as_toml()  # before the lock file is made
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder / _LOCK):
        scenario, versions = _reconcile(folder, scenario)
        check(scenario)
        if software_versions() not in versions:
            versions.append(software_versions())
        record = {"format": FORMAT, "versions": versions, "scenario": scenario.as_dict()}
        if files:
            record["model"] = {"source": source_digest(files), "defaults": _defaults(scenario)}
            record["files"] = read_record(folder).files if (folder / RECORD).exists() else {}
        write_text(folder / RECORD, json.dumps(record, indent=1, default=str) + "\n")
        if not any(is_same_file(folder / SCENARIO, each) for each in inputs_so_far()):
            scenario.save(folder / SCENARIO)
        for name, text in files.items():
            (folder / SOURCE).mkdir(exist_ok=True)
            write_text(folder / SOURCE / name, text)
        yield scenario


def read_record(folder: Path) -> Record:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["format"] > FORMAT:
            raise InputError(f"its format is {record['format']}, and this release reads {FORMAT}")
        data, own = record["scenario"], record.get("model", {})
        model = remembered(data["model"], own["defaults"]) if own else None
        scenario = from_dict(data, None, model=model).spelled_out()
        versions, files = list(record["versions"]), dict(record.get("files", {}))
        return Record(scenario, versions, own.get("source"), record["format"], files)
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"Cannot read {folder / RECORD} as a sweep's record: {error}.") from None


def note_files(folder: Path, files: Files) -> None:
    """Add files to the record. A file that has changed during the sweep is marked as such."""
    if not files:
        return
    record = json.loads((folder / RECORD).read_bytes())
    known = record.setdefault("files", {})
    for name, content in files.items():
        known[name] = content if known.get(name, content) == content else "changed in mid-sweep"
    write_text(folder / RECORD, json.dumps(record, indent=1) + "\n")


def source_has_changed(folder: Path, user_class: type) -> bool:
    record, files = read_record(folder), source_files(user_class)
    if record.format < 3 and any((folder / SOURCE).glob("*.txt")):
        # Its digest covers a listing that cannot be made again. The copies of files still serve.
        copies = {path.name: path.read_text("utf-8") for path in (folder / SOURCE).glob("*.py")}
        return copies != {name: text for name, text in files.items() if name.endswith(".py")}
    return source_digest(files) != record.source


def _reconcile(folder: Path, scenario: Scenario) -> tuple[Scenario, list[Any]]:
    """The scenario to go on with in this folder, and the versions that have written to it."""
    asked = scenario.spelled_out()
    if not (folder / RECORD).exists():
        if folder.is_file() or any(not path.name.startswith(".") for path in folder.glob("*")):
            raise InputError(f"{folder} holds files that are not a sweep's. Use a new folder.")
        return asked.with_keys(seed=clean_seed(asked.seed)), []
    stored, versions, *_ = read_record(folder)
    for part in (folder, folder / CONTROL):
        _check_journal_is_there(part)
    if names := differences(stored, asked):
        raise InputError(
            f"{folder} holds another experiment: it differs in {in_words(names)}. "
            "Only replicates, a control, a Sobol design's samples and a table's rows may be added. "
            "Use a new folder."
        )
    if asked.spec.user_class and source_has_changed(folder, asked.spec.user_class):
        fact = f"The source of {asked.spec.name} has changed since it began {folder}."
        raise InputError(f"{fact} Use a new folder, or go back to the copy in {folder / SOURCE}.")
    # A notebook's class has no file, so its defaults are compared too.
    old, new = (json.loads(json.dumps(_defaults(each), default=str)) for each in (stored, asked))
    if changed := [name for name in old | new if old.get(name) != new.get(name)]:
        raise InputError(
            f"The default of {in_words(changed)} has changed since {asked.spec.name} began "
            f"{folder}. Use a new folder."
        )
    larger = max(stored, asked, key=lambda each: each.n_settings)
    # In the stored order, which numbers the settings, and with the values that the code declares.
    sweep = {
        name: asked.sweep[name] if larger is asked and asked.design == "table" else axis
        for name, axis in stored.sweep.items()
    }
    replicates = max(stored.replicates, asked.replicates)
    keys = {"seed": stored.seed, "replicates": replicates, "samples": larger.samples}
    control = asked.control or (stored.control and clean_control(stored.control, asked.spec))
    return asked.with_keys(**keys, sweep=sweep, control=control), versions


def _check_journal_is_there(folder: Path) -> None:
    """Refuse a folder whose tables have runs that no journal has. A sweep would discard them."""
    journal, runs = folder / JOURNAL, folder / RUNS
    is_lost = not (journal.exists() and journal.stat().st_size)
    if is_lost and runs.exists() and len(runs.read_bytes().splitlines()) > 1:
        fact = f"{folder} has its tables, but no {JOURNAL}, so a sweep cannot go on there."
        raise InputError(f"{fact} Use a new folder. load_results still reads these tables.")


def differences(stored: Scenario, asked: Scenario) -> list[str]:
    """Name the keys and parameters in which two scenarios are different experiments."""
    theirs, ours = _identity(stored, asked), _identity(asked, stored)
    if asked.seed is None:
        ours["seed"] = stored.seed
    names = [name for name in theirs | ours if theirs.get(name) != ours.get(name)]
    return ["model"] if "model" in names else names


def _identity(scenario: Scenario, other: Scenario) -> dict[str, Any]:
    """Return the values in which two scenarios must agree to share a folder."""
    keys = {key: getattr(scenario, key) for key in ("engine", "steps", "seed", "design", "start")}
    if scenario.control and other.control:  # one may be added later
        keys["control"] = _comparable(scenario.control)
    keys |= {"model": scenario.spec.name, "samples": scenario.plan.grows or scenario.samples}
    shared = min(scenario.n_settings, other.n_settings)
    swept = {}
    for name, axis in scenario.sweep.items():
        if scenario.design == "grid":
            swept[name] = sorted(map(_comparable, axis))
        else:
            swept[name] = [_comparable(axis[:shared] if scenario.design == "table" else axis)]
    fixed = {name: _comparable(value) for name, value in scenario.parameters.items()}
    values = {name: (keys.get(name), fixed.get(name), swept.get(name)) for name in fixed | swept}
    return keys | values


def _comparable(value: Any) -> str:
    if isinstance(value, dict):
        return json.dumps({name: _comparable(each) for name, each in value.items()}, sort_keys=True)
    return getattr(value, "fingerprint", None) or json.dumps(plain(value), sort_keys=True)


def _defaults(scenario: Scenario) -> dict[str, Any]:
    declared = scenario.spec.settings.declarations
    stock = {n for n, each in DECLARATIONS.items() if each.default == declared[n].default}
    return {name: plain(each.default) for name, each in declared.items() if name not in stock}


def software_versions() -> dict[str, str]:
    versions = {"popper_model": __version__, "python": platform.python_version()}
    versions["processor"] = platform.machine().lower().replace("amd64", "x86_64")
    for name in ("mesa", "networkx", "numba", "numpy", "pandas", "scipy"):
        with contextlib.suppress(PackageNotFoundError):  # a browser has only some of them
            versions[name] = version(name)
    return versions


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    try:
        lock = _acquire(path)
    except Timeout as error:
        raise InputError(
            f"Another sweep is writing to {path.parent}. Wait, or use another folder. If you are "
            f"sure that none is running, on any machine, delete {error.lock_file}."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _acquire(path: Path) -> BaseFileLock:
    """Take the system's lock on a file. If the disk has no locks, use a second file instead."""
    lock: BaseFileLock = FileLock(path, timeout=0, thread_local=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout:
        raise
    except (OSError, NotImplementedError):  # as on many a cluster's file system
        lock = SoftFileLock(path.with_name(f"{path.name}-held"), timeout=0, thread_local=False)
        lock.acquire()
    return lock


def series_path(folder: Path, setting: int, replicate: int) -> Path:
    return folder / f"{setting}-{replicate}.parquet"


def is_whole(path: Path) -> bool:
    return _read(path) is not None


def _read(path: Path) -> Any:
    """Return a Parquet file's table, or None if the file is missing or damaged."""
    import pyarrow as pa
    from pyarrow import parquet

    try:
        data = pa.BufferReader(path.read_bytes())
        table = parquet.ParquetFile(data, page_checksum_verification=True).read(use_threads=False)
    except (OSError, ValueError, pa.ArrowException):
        return None
    return table if {"setting", "replicate", "step"} <= set(table.column_names) else None


def read_series(folder: Path) -> pd.DataFrame:
    import pyarrow as pa

    tables = []
    for path in folder.glob("[0-9]*.parquet"):
        if (table := _read(path)) is None:
            raise InputError(f"{path} is damaged. Sweep again, and that run is repeated.")
        if "outcome" in table.column_names and "ending" not in table.column_names:
            schema = table.schema.insert(
                table.column_names.index("setting"), pa.field("ending", "string")
            )
            table = pa.Table.from_pylist(list(map(migrated, table.to_pylist())), schema)
        tables.append(table)
    if not tables:
        raise InputError(f"{folder} holds no finished run.")
    whole = pa.concat_tables(tables, promote_options="permissive")
    return whole.replace_schema_metadata().to_pandas()
