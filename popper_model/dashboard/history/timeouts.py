"""Stopping work that has gone on too long, or that nobody wants any more.

Work comes in pieces, such as one step of a model, and calls `restart_clock` between them. A replay
can be stopped there. A piece that never ends is stopped from outside, by `serving/watchdog.py`.
"""

import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field

DEFAULT_TIME_LIMIT = 15.0  # seconds for one piece of work of a user's model


class Interrupted(BaseException):
    """Stops a user's code. It is no `Exception`, so their `except Exception` misses it."""


class Stuck(Interrupted):
    """A user's code has passed the time limit."""


def stuck_message(place: str, time_limit: float) -> str:
    return (
        f"{place}The model is stuck here: it has run for {time_limit:g} seconds without "
        "finishing. Look for a loop that never ends, mend it, and press Reset."
    )


class Cancelled(Interrupted):
    """The viewer has pressed Stop or Reset, or has closed the tab."""


@dataclass
class Work:
    """One request that is being answered."""

    piece_began: float = field(default_factory=time.monotonic)
    is_cancelled: bool = False
    progress: tuple[int, int] | None = None  # the step that a replay has reached, and its goal
    on_progress: Callable[[int, int], None] | None = None  # for a browser, which cannot ask


_work: ContextVar[Work | None] = ContextVar("work", default=None)  # each thread has its own


def begin(work: Work) -> None:
    _work.set(work)


def recover() -> None:
    """Clear a stop, so that the work which puts things in order is not stopped too."""
    if work := _work.get():
        work.piece_began, work.is_cancelled = time.monotonic(), False


def restart_clock(step: int | None = None, goal: int = 0) -> None:
    """A new piece of work begins. A replay gives its step and its goal, and can be stopped here."""
    if work := _work.get():
        work.piece_began = time.monotonic()
        if step is not None:
            work.progress = step, goal
            if work.on_progress and goal:
                work.on_progress(step, goal)
            if work.is_cancelled:
                raise Cancelled
