"""Stopping a user's code that does not end, inside a worker process.

It first raises an exception in the stuck thread. Some code cannot be reached in that way, such as a
long `time.sleep` or one huge calculation. Then the process writes down where each thread is, and
ends. The server starts another, and the other pages come back at their steps.
"""

import contextlib
import ctypes
import faulthandler
import os
import re
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any

from ...inputs.user_code import is_users, named_line
from ..history.timeouts import Cancelled, Interrupted, Stuck, Work

_LOOK_EVERY = 0.2  # seconds
_LEAST_RUN = 1.0  # seconds. Code that has only just begun, perhaps after a wait, is left alone.
_TO_OBEY = 2.0  # seconds that a thread gets to take its exception
_REPORT = "stuck.txt"
_FRAME = re.compile(r'  File "(.*)", line (\d+) in (.*)')


@dataclass
class _Watched:
    work: Work
    limit: float
    first_seen: float = 0.0  # in a user's code, in this piece of work
    first_stopped: float = 0.0


class Watchdog:
    def __init__(self, folder: str) -> None:
        self._report = open(Path(folder, _REPORT), "w")  # noqa: SIM115
        self._watched: dict[int, _Watched] = {}  # by thread
        self._armed_for = 0.0  # seconds
        sys.unraisablehook = _unless_interrupted
        threading.Thread(target=self._keep_watch, daemon=True).start()

    @contextlib.contextmanager
    def watching(self, work: Work, limit: float) -> Iterator[None]:
        self._watched[threading.get_ident()] = _Watched(work, limit)
        if limit > self._armed_for:
            self._arm([limit])
        try:
            yield
        finally:
            del self._watched[threading.get_ident()]

    def _keep_watch(self) -> None:
        while True:
            watched = dict(self._watched)
            self._arm([each.limit for each in watched.values()])
            for thread, each in watched.items():
                self._look_at(thread, each)
            time.sleep(_LOOK_EVERY)

    def _arm(self, limits: list[float]) -> None:
        """Set a timer that ends the process if some code never lets this thread run again."""
        self._armed_for = max(limits, default=self._armed_for)
        if self._armed_for:
            faulthandler.dump_traceback_later(
                self._armed_for + _TO_OBEY, file=self._report, exit=True
            )

    def _look_at(self, thread: int, watched: _Watched) -> None:
        now, work, frames = time.monotonic(), watched.work, _frames_of(thread)
        if any(_module_of(frame).startswith("numba.core") for frame, _ in frames):
            work.piece_began = now  # the time that compiling takes is not the model's
        if watched.first_seen < work.piece_began:
            watched.first_seen = watched.first_stopped = 0.0
        if now < work.piece_began + _LOOK_EVERY or not (place := _users_frame(frames)):
            return
        watched.first_seen = watched.first_seen or now
        is_late = now > work.piece_began + watched.limit
        if now < watched.first_seen + _LEAST_RUN or not (is_late or work.is_cancelled):
            return
        watched.first_stopped = watched.first_stopped or now
        if now > watched.first_stopped + _TO_OBEY:
            self._report.write(place)
            self._report.flush()
            os._exit(1)
        error = ctypes.py_object(Stuck if is_late else Cancelled)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error)


def _frames_of(thread: int) -> list[tuple[FrameType, int]]:
    """Where a thread is, with the innermost frame first."""
    innermost = sys._current_frames().get(thread)
    return list(traceback.walk_stack(innermost)) if innermost else []


def _module_of(frame: FrameType) -> str:
    return frame.f_globals.get("__name__", "")


def _users_frame(frames: list[tuple[FrameType, int]]) -> str:
    """The innermost line of a user's code, as `faulthandler` writes it.

    Compiled code has no frame. The driver that calls it stands in for it.
    """
    for frame, line in frames:
        code = frame.f_code
        if is_users(code.co_filename) or _module_of(frame).endswith(".compiler.driver"):
            return f'  File "{code.co_filename}", line {line} in {code.co_name}\n'
    return ""


def _unless_interrupted(unraisable: Any) -> None:
    """Report an error that Python cannot raise, unless it is our own interruption."""
    if not isinstance(unraisable.exc_value, Interrupted):
        sys.__unraisablehook__(unraisable)


def stuck_place(folder: str) -> str:
    """Read from an ended worker's report where it was stuck, as in "my_model.py, line 12: "."""
    path = Path(folder, _REPORT)
    frames = _FRAME.findall(path.read_text(errors="replace")) if path.exists() else []
    return next((named_line(*frame) for frame in frames if is_users(frame[0])), "")
