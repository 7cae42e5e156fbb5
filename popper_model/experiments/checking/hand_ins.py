"""What there is to check in a folder: its results, and the model's files that go with each."""

from pathlib import Path
from typing import NamedTuple

from ...inputs.checks import InputError
from ..storage.store import RECORD


class HandIn(NamedTuple):
    name: str
    results: list[Path]
    files: list[Path]  # the first that has a sweep's class is its model


def hand_ins_in(folder: Path, file_name: str) -> list[HandIn]:
    """One for each subfolder."""
    subfolders = sorted(each for each in folder.glob("*") if each.is_dir() and _shows(each, folder))
    if not subfolders:
        raise InputError(f"{folder} has no subfolder. With --each, each subfolder is one hand-in.")
    return [_hand_in(each, file_name) for each in subfolders]


def _hand_in(folder: Path, file_name: str) -> HandIn:
    """An unpacked archive often has the work one folder further down."""
    files = [each for each in _find(folder, file_name) if home_of(each) == each.parent]
    nearest = sorted(files, key=lambda file: len(file.parts))[:1]
    return HandIn(folder.name, results_in(folder), nearest or [folder / file_name])


def paired(folder: Path, files: list[Path]) -> list[HandIn]:
    """One for each results folder, with the named files that are beside it."""
    if not (folders := results_in(folder)):
        raise InputError(f"{folder} holds no results of a sweep: there is no {RECORD} in it.")
    homes = {file: home_of(file) for file in files}
    taken = [f for f in files if any(each.resolve().is_relative_to(homes[f]) for each in folders)]
    hand_ins = [
        HandIn(str(each), [each], _nearest(each.resolve(), homes, taken)) for each in folders
    ]
    used = {file for each in hand_ins for file in each.files}
    return hand_ins + [HandIn(str(file.parent), [], [file]) for file in files if file not in used]


def _nearest(results: Path, homes: dict[Path, Path], taken: list[Path]) -> list[Path]:
    """The files in the folders above some results. Else the nearest, if none is another's."""
    if len(homes) == 1:
        return list(homes)
    above = [file for parent in results.parents for file in homes if homes[file] == parent]
    for parent in () if above else results.parents:
        if near := [file for file in homes if file.is_relative_to(parent)]:
            return [] if set(near) & set(taken) else near
    return above


def home_of(file: Path) -> Path:
    """The folder in which a model runs. A sweep's own copy runs where the results folder lies."""
    return file.parents[2] if (file.parent.parent / RECORD).exists() else file.parent


def results_in(folder: Path) -> list[Path]:
    return [record.parent for record in _find(folder, RECORD)]


def _find(folder: Path, name: str) -> list[Path]:
    return sorted(each for each in folder.rglob(name) if _shows(each, folder))


def _shows(path: Path, folder: Path) -> bool:
    return not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
