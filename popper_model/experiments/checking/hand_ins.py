"""Finding the hand-ins in a folder, and checking each in a process of its own.

That process is no sandbox.
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from ...inputs.checks import InputError
from ..running.workers import ONE_THREAD
from ..storage.store import RECORD
from ..user_models.imports import SAFE_PATH, SAME_SETS

AGREES, DIFFERS, NO_RESULTS, COULD_NOT_RUN = "agrees", "differs", "no results", "could not run"
_LOOK = 0.1  # seconds between looks at a process
_LAST_LINES = 15  # of what failing tests have printed


class HandIn(NamedTuple):
    name: str
    results: list[Path]
    files: list[Path]  # the first that has a sweep's class is its model


def hand_ins_in(folder: Path, file_name: str) -> list[HandIn]:
    """Return one hand-in for each subfolder."""
    subfolders = sorted(each for each in folder.glob("*") if each.is_dir() and _shows(each, folder))
    if not subfolders:
        raise InputError(f"{folder} has no subfolder. With --each, each subfolder is one hand-in.")
    return [_hand_in(each, file_name) for each in subfolders]


def _hand_in(folder: Path, file_name: str) -> HandIn:
    """Find a hand-in's results and its model's file, which may be in a deeper folder."""
    files = [each for each in _find(folder, file_name) if working_folder(each) == each.parent]
    nearest = sorted(files, key=lambda file: len(file.parts))[:1]
    return HandIn(folder.name, results_in(folder), nearest or [folder / file_name])


def paired(folder: Path, files: list[Path]) -> list[HandIn]:
    """Return one hand-in for each results folder, with the named files that are beside it."""
    if not (folders := results_in(folder)):
        raise InputError(f"{folder} holds no results of a sweep: there is no {RECORD} in it.")
    homes = {file: working_folder(file) for file in files}
    taken = [f for f in files if any(each.resolve().is_relative_to(homes[f]) for each in folders)]
    hand_ins = [
        HandIn(str(each), [each], _nearest(each.resolve(), homes, taken)) for each in folders
    ]
    used = {file for each in hand_ins for file in each.files}
    return hand_ins + [HandIn(str(file.parent), [], [file]) for file in files if file not in used]


def _nearest(results: Path, homes: dict[Path, Path], taken: list[Path]) -> list[Path]:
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


def _find(folder: Path, name: str) -> list[Path]:
    return sorted(each for each in folder.rglob(name) if _shows(each, folder))


def _shows(path: Path, folder: Path) -> bool:
    return not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)


class Options(NamedTuple):
    sample: int | None
    workers: int  # for one hand-in
    seconds: float
    megabytes: float
    tests: bool = False


@dataclass
class CheckResult:
    name: str
    status: str = AGREES
    cause: str = ""
    rerun: int = 0
    stored: int = 0
    tests: str = ""  # "pass", "fail" or "none", if they were asked for
    details: list[str] = field(default_factory=list)

    @property
    def is_good(self) -> bool:
        return self.status == AGREES and self.tests != "fail"


class _NoAnswer(Exception):
    """A process has ended, or was ended, before it had its answer."""


def judge(hand_in: HandIn, options: Options) -> CheckResult:
    result = CheckResult(hand_in.name)
    if hand_in.results:
        _judge_results(result, hand_in, options)
    else:
        result.status, result.cause = NO_RESULTS, "It has no folder that a sweep has written."
    if options.tests:
        folder = str(hand_in.files[0].parent.resolve())
        try:
            result.tests, printed = _in_own_process(["tests", folder], options)
        except _NoAnswer as error:
            result.tests, printed = "fail", [str(error)]
        if result.tests == "fail":
            result.details += ["Its tests fail:", *(f"  {line}" for line in printed)]
    return result


def _judge_results(result: CheckResult, hand_in: HandIn, options: Options) -> None:
    folders, files = ([str(p.resolve()) for p in ps] for ps in (hand_in.results, hand_in.files))
    request = ["results", folders, files, options.sample, options.workers]
    try:
        answers, _ = _in_own_process(request, options)
    except _NoAnswer as error:
        result.status, result.cause = COULD_NOT_RUN, str(error)
        return
    for folder, found in zip(hand_in.results, answers, strict=True):
        place = f"{folder.name}: " if len(answers) > 1 else ""
        if "error" in found:
            result.status, result.cause = COULD_NOT_RUN, place + " ".join(found["error"].split())
            continue
        result.rerun += found["rerun"]
        result.stored += found["stored"]
        result.details += [place + line for line in (*found["problems"], *found["notes"])]
        if found["problems"] and result.status == AGREES:
            result.status, result.cause = DIFFERS, place + found["problems"][0].rstrip(":")


def _in_own_process(request: list[Any], options: Options) -> tuple[Any, list[str]]:
    """Run `child.py`. Return its answer, and the last lines that it has printed."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        (scratch / "request").write_text(json.dumps(request), "utf-8")
        command = [sys.executable, "-m", f"{__package__}.child", str(scratch / "request")]
        environment = os.environ | ONE_THREAD | SAFE_PATH | SAME_SETS
        environment["PYTHONIOENCODING"] = "utf-8"  # or on Windows a model could not print σ
        with (scratch / "printed").open("wb") as printed:  # a model may print without end
            output = printed if request[0] == "tests" else subprocess.DEVNULL
            streams: Any = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
            with _running(command, env=environment, **streams) as process:
                _wait_for(process, options)
        if not (scratch / "answer").exists():
            raise _NoAnswer("Its code ended the process before the check was done.")
        lines = (scratch / "printed").read_text("utf-8", "replace").splitlines()
        return json.loads((scratch / "answer").read_text("utf-8")), lines[-_LAST_LINES:]


@contextlib.contextmanager
def _running(command: list[str], **options: Any) -> Iterator[psutil.Popen]:
    process = psutil.Popen(command, **options)
    try:
        yield process
    finally:
        for each in _family(process):
            with contextlib.suppress(psutil.Error):
                each.kill()
        process.wait()


def _wait_for(process: psutil.Popen, options: Options) -> None:
    deadline = time.monotonic() + options.seconds
    while process.poll() is None:
        if time.monotonic() > deadline:
            raise _NoAnswer(
                f"It took longer than {options.seconds:g} seconds. Look for a loop that never "
                "ends, or raise --time-limit."
            )
        with contextlib.suppress(psutil.Error):
            if sum(each.memory_info().rss for each in _family(process)) > options.megabytes * 1e6:
                raise _NoAnswer(f"It used more than {options.megabytes:,.0f} MB of memory.")
        time.sleep(_LOOK)


def _family(process: psutil.Popen) -> list[psutil.Process]:
    try:
        return [*process.children(recursive=True), process]
    except psutil.Error:
        return []
