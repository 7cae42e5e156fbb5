"""Checking each hand-in in a process of its own. That process is no sandbox."""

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
from ..user_models.imports import SAFE_PATH
from .hand_ins import HandIn, hand_in_at, scenarios_in

AGREES, DIFFERS, NO_RESULTS, COULD_NOT_RUN = "agrees", "differs", "no results", "could not run"
NOT_CONFIRMED = "not confirmed"
_FROM_BEST_TO_WORST = [AGREES, NOT_CONFIRMED, DIFFERS, COULD_NOT_RUN]
_LOOK = 0.1  # seconds between looks at a process
_LAST_LINES = 15  # of what failing tests have printed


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


def judge_entry(entry: Path, file_name: str, options: Options) -> CheckResult:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            return judge(hand_in_at(entry, file_name, Path(scratch)), options)
        except (InputError, OSError) as error:
            return CheckResult(entry.name, COULD_NOT_RUN, str(error))


def judge(hand_in: HandIn, options: Options) -> CheckResult:
    result = CheckResult(hand_in.name)
    if hand_in.results:
        _judge_results(result, hand_in, options)
    else:
        result.status, result.cause = NO_RESULTS, "It has no folder that a sweep has written."
    if options.tests:
        folder = str((hand_in.file.parent if hand_in.file else hand_in.folder).resolve())
        try:
            result.tests, printed = _in_own_process(["tests", folder], options)
        except _NoAnswer as error:
            result.tests, printed = "fail", [str(error)]
        if result.tests == "fail":
            result.details += ["Its tests fail:", *(f"  {line}" for line in printed)]
    return result


def _judge_results(result: CheckResult, hand_in: HandIn, options: Options) -> None:
    pairs = [[each, *files] for each, files in hand_in.results.items()]
    paths = [[str(p.resolve()) for p in each] for each in (scenarios_in(hand_in.folder), *pairs)]
    request = ["results", paths[1:], paths[0], hand_in.missing, options.sample, options.workers]
    try:
        answers, _ = _in_own_process(request, options)
    except _NoAnswer as error:
        result.status, result.cause = COULD_NOT_RUN, str(error)
        return
    for folder, found in zip(hand_in.results, answers, strict=True):
        place = f"{folder.relative_to(hand_in.folder).as_posix()}: " if len(answers) > 1 else ""
        if "error" in found:
            status, lines = COULD_NOT_RUN, [" ".join(found["error"].split())]
        else:
            result.rerun += found["rerun"]
            result.stored += found["stored"]
            status = DIFFERS if found["problems"] else NOT_CONFIRMED if found["doubts"] else AGREES
            lines = found["problems"] or found["doubts"]
        if place or "error" not in found:  # the only folder's error is told as the cause
            result.details += [place + line for line in (*lines, *found.get("notes", ()))]
        if _FROM_BEST_TO_WORST.index(status) > _FROM_BEST_TO_WORST.index(result.status):
            result.status, result.cause = status, place + lines[0].rstrip(":")


def _in_own_process(request: list[Any], options: Options) -> tuple[Any, list[str]]:
    """Run `child.py`. Return its answer, and the last lines that it has printed."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        (scratch / "request").write_text(json.dumps(request), "utf-8")
        command = [sys.executable, "-m", f"{__package__}.child", str(scratch / "request")]
        environment = os.environ | ONE_THREAD | SAFE_PATH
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
            advice = "Look for a loop that never ends, or raise --time-limit."
            raise _NoAnswer(f"It took longer than {options.seconds:g} seconds. {advice}")
        with contextlib.suppress(psutil.Error):
            if sum(each.memory_info().rss for each in _family(process)) > options.megabytes * 1e6:
                raise _NoAnswer(f"It used more than {options.megabytes:,.0f} MB of memory.")
        time.sleep(_LOOK)


def _family(process: psutil.Popen) -> list[psutil.Process]:
    try:
        return [*process.children(recursive=True), process]
    except psutil.Error:
        return []
