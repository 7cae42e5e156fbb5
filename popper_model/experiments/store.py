"""A sweep's folder: whose it is, and whether a scenario may carry on in it."""

import contextlib
import json
import platform
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from .. import __version__
from ..custom.blueprint import remembered
from ..custom.source import digest, source_files
from ..inputs.checks import InputError, in_words
from ..inputs.files import write_text
from ..settings.parameters import DECLARATIONS, clean_seed
from .lock import locked
from .scenario import Scenario, from_dict, plain

FORMAT = 2
RECORD, JOURNAL, RUNS, SUMMARY = "record.json", "journal.jsonl", "runs.csv", "summary.csv"
SCENARIO, PLOT, SENSITIVITY = "scenario.toml", "plot.png", "sensitivity.csv"
SERIES, SOURCE, _LOCK = "series", "model", ".lock"


class Record(NamedTuple):
    scenario: Scenario
    versions: list[Any]  # of the software that has written to the folder
    source: str | None  # the digest of a user's model


@contextlib.contextmanager
def claim(folder: Path, scenario: Scenario) -> Iterator[Scenario]:
    """Take a folder for a sweep, or refuse it untouched. Gives the scenario as it is recorded."""
    files = source_files(chosen) if (chosen := scenario.blueprint.chosen) else {}
    source = digest(files) if files else None
    _reconcile(folder, scenario, source)[0].as_toml()  # before the lock file is made
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder / _LOCK):
        scenario, versions = _reconcile(folder, scenario, source)
        if _versions() not in versions:
            versions.append(_versions())
        record = {"format": FORMAT, "versions": versions, "scenario": scenario.as_dict()}
        if files:
            record["model"] = {"source": source, "defaults": _defaults(scenario)}
        write_text(folder / RECORD, json.dumps(record, indent=1, default=str) + "\n")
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
        return Record(scenario, list(record["versions"]), own.get("source"))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"Cannot read {folder / RECORD} as a sweep's record: {error}.") from None


def _reconcile(folder: Path, scenario: Scenario, source: str | None) -> tuple[Scenario, list[Any]]:
    """The scenario to go on with in this folder, and the versions that have written to it."""
    asked = scenario.spelled_out()
    if not (folder / RECORD).exists():
        if folder.is_file() or any(not path.name.startswith(".") for path in folder.glob("*")):
            raise InputError(f"{folder} holds files that are not a sweep's. Use a new folder.")
        return asked.but(seed=clean_seed(asked.seed)), []
    stored, versions, stored_source = read_record(folder)
    theirs, ours = _identity(stored, asked), _identity(asked, stored)
    if asked.seed is None:
        ours["seed"] = stored.seed
    if differences := [name for name in theirs | ours if theirs.get(name) != ours.get(name)]:
        differences = ["model"] if "model" in differences else differences
        raise InputError(
            f"{folder} holds another experiment: it differs in {in_words(differences)}. "
            "Only replicates, a Sobol design's samples and a table's rows may be added. "
            "Use a new folder."
        )
    if source != stored_source:
        raise InputError(
            f"The source of {asked.blueprint.name} has changed since it began {folder}. Use a new "
            f"folder, or go back to the copy in {folder / SOURCE}."
        )
    larger = max(stored, asked, key=lambda each: each.n_settings)
    # In the stored order, which numbers the settings, and with the values that the code declares.
    sweep = {
        name: asked.sweep[name] if larger is asked and asked.design == "table" else axis
        for name, axis in stored.sweep.items()
    }
    replicates = max(stored.replicates, asked.replicates)
    merged = asked.but(seed=stored.seed, replicates=replicates, samples=larger.samples, sweep=sweep)
    return merged, versions


def _identity(scenario: Scenario, other: Scenario) -> dict[str, Any]:
    """What may not differ between two scenarios that share a folder."""
    keys = {key: getattr(scenario, key) for key in ("engine", "steps", "seed", "design")}
    keys |= {"model": scenario.blueprint.name, "samples": scenario.plan.grows or scenario.samples}
    shared = min(scenario.n_settings, other.n_settings)
    swept = {}
    for name, axis in scenario.sweep.items():
        if scenario.design == "grid":
            swept[name] = sorted(map(_comparable, axis))
        else:
            swept[name] = [_comparable(axis[:shared] if scenario.design == "table" else axis)]
    fixed = {name: _comparable(value) for name, value in scenario.parameters.items()}
    return keys | {name: (fixed.get(name), swept.get(name)) for name in fixed | swept}


def _comparable(value: Any) -> str:
    return getattr(value, "fingerprint", None) or json.dumps(plain(value), sort_keys=True)


def _defaults(scenario: Scenario) -> dict[str, Any]:
    declared = scenario.blueprint.settings.declarations
    return {
        name: plain(each.default)
        for name, each in declared.items()
        if name not in DECLARATIONS or each.default != DECLARATIONS[name].default
    }


def _versions() -> dict[str, str]:
    names = ("mesa", "networkx", "numba", "numpy", "pandas", "scipy")
    libraries = {name: version(name) for name in names}
    return {"popper_model": __version__, "python": platform.python_version(), **libraries}
