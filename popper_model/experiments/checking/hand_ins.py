"""Finding the hand-ins in a folder, and the model's file that goes with each results folder."""

import os
import zipfile
from pathlib import Path
from typing import NamedTuple

from ...inputs.checks import InputError, suggestion
from ..storage.store import RECORD, SOURCE

_MOST_BYTES, _MOST_FILES = 500_000_000, 20_000  # in a zip file, once it is unpacked


class HandIn(NamedTuple):
    name: str
    folder: Path
    results: dict[Path, list[Path]]  # each with its files. The first with its class is its model.
    file: Path | None = None  # the model's, beside which the tests are
    missing: str = "no file was named"  # why results have no file


def entries_of(folder: Path) -> list[Path]:
    """With --each, every entry of the folder is a hand-in."""
    if not (entries := sorted(each for each in folder.glob("*") if _shows(each, folder))):
        raise InputError(f"{folder} holds nothing. With --each, each of its entries is a hand-in.")
    return entries


def hand_in_at(entry: Path, file_name: str, scratch: Path) -> HandIn:
    """Look into a folder or a zip file. A folder may hold a zip file in place of the work."""
    folder, results = entry, results_in(entry)
    if entry.is_file() or not results:
        for archive in [entry] if entry.is_file() else _find(entry, "*.[zZ][iI][pP]"):
            _unpack(archive, scratch if entry.is_file() else scratch / archive.stem)
            folder, results = scratch, results_in(scratch)
    found = {each: working_folder(each) == each.parent for each in _find(folder, "*.py*")}
    files = [each for each in _find(folder, file_name) if found.get(each)]
    names = [each.name for each, is_own in found.items() if is_own]
    near_miss = suggestion(file_name, names, 0.6).replace("Did you mean", "Is it")
    pairs = {each: _nearest(each, files) for each in results}
    top = min(files, key=lambda file: len(file.parts), default=None)
    return HandIn(entry.name, folder, pairs, top, f"it has no {file_name}.{near_miss}".rstrip("."))


def _unpack(archive: Path, folder: Path) -> None:
    """`zipfile` writes nothing outside the folder, and no more than the sizes that are stated."""
    try:
        with zipfile.ZipFile(archive) as file:
            members = file.infolist()
            if len(members) > _MOST_FILES or sum(m.file_size for m in members) > _MOST_BYTES:
                limits = f"{_MOST_BYTES // 10**6} MB and {_MOST_FILES:,} files"
                raise ValueError(f"the limits are {limits}, once it is unpacked")
            if any(each.compress_type > zipfile.ZIP_DEFLATED for each in members):
                raise ValueError("it uses an unusual compression")
            for member in members:
                member.filename = member.filename.replace("\\", "/")  # as old PowerShell writes
                file.extract(member, folder)
    except Exception as error:  # a damaged file raises many kinds
        raise InputError(f"{archive.name} is no folder, and cannot be unzipped: {error}.") from None


def _nearest(results: Path, files: list[Path]) -> list[Path]:
    """Choose the file that is nearest to some results. Of two, choose the one that they copied."""

    def distance(file: Path) -> tuple[int, bool, int]:
        copy = results / SOURCE / file.name
        is_copied = copy.is_file() and copy.read_bytes().split() == file.read_bytes().split()
        return -len(os.path.commonpath([results, file])), not is_copied, len(file.parts)

    return sorted(files, key=distance)[:1]


def paired(folder: Path, files: list[Path]) -> list[HandIn]:
    """Return one hand-in for each results folder, with the named files that are beside it."""
    if not (folders := results_in(folder)):
        raise InputError(f"{folder} holds no results of a sweep: there is no {RECORD} in it.")
    homes = {file: working_folder(file) for file in files}
    taken = [f for f in files if any(each.resolve().is_relative_to(homes[f]) for each in folders)]
    pairs = {each: _beside(each.resolve(), homes, taken) for each in folders}
    used = {file for each in pairs.values() for file in each}
    return [
        HandIn(str(each), each if each == folder else each.parent, {each: pairs[each]})
        for each in folders
    ] + [HandIn(str(file.parent), file.parent, {}) for file in files if file not in used]


def _beside(results: Path, homes: dict[Path, Path], taken: list[Path]) -> list[Path]:
    """Choose the files above some results, or else the nearest that no other results use."""
    if len(homes) == 1:
        return list(homes)
    above = [file for parent in results.parents for file in homes if homes[file] == parent]
    for parent in () if above else results.parents:
        if near := [file for file in homes if file.is_relative_to(parent)]:
            return [] if set(near) & set(taken) else near
    return above


def working_folder(file: Path) -> Path:
    """The folder in which a model runs. A sweep's own copy runs where the results folder lies."""
    return file.parents[2] if (file.parent.parent / RECORD).exists() else file.parent


def results_in(folder: Path) -> list[Path]:
    return [record.parent for record in _find(folder, RECORD)]


def scenarios_in(folder: Path) -> list[Path]:
    """The student's own scenario files, without those that a sweep has written."""
    files = [each for each in _find(folder, "*.toml") if each.name != "pyproject.toml"]
    return [each for each in files if not each.with_name(RECORD).exists()]


def _find(folder: Path, name: str) -> list[Path]:
    return sorted(each for each in folder.rglob(name) if _shows(each, folder) and each.is_file())


def _shows(path: Path, folder: Path) -> bool:
    parts = path.relative_to(folder).parts
    return not any(part.startswith((".", "__")) or part == "site-packages" for part in parts)
