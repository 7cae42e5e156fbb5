"""The processes that hold a served page's run, so that a room has every core.

The server itself only passes messages on. A `Feed` takes and gives plain data, so it works the
same through one of `multiprocessing`'s proxies.
"""

import contextlib
import gc
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.managers import BaseManager
from typing import Any
from weakref import WeakSet

import loky

from ..experiments.workers import serve_parent
from .pictures.frames import Feed
from .state.session import Session

GONE = (EOFError, OSError)  # what a proxy raises once its process has died
_PAGES_TO_START = 3  # a process takes seconds to start, which one person's tabs should not cost


class Worker:
    """One process, started when first needed. It answers each page's clicks in a thread."""

    def __init__(self) -> None:
        self.pages: WeakSet[Any] = WeakSet()
        # Python runs one thread at a time. If Play's steps queue here, clicks need not wait.
        self.player = ThreadPoolExecutor(1, "play")
        self._manager: Any = None
        self._starting = threading.Lock()

    def load(self) -> int:
        return len(self.pages) or (0 if self._manager else _PAGES_TO_START)

    def open_feed(self, model_file: str | None) -> Any:
        if manager := self._manager:
            with contextlib.suppress(*GONE):
                return manager.open_feed(model_file)
        with self._starting:
            if self._manager is manager:  # else another page has started it meanwhile
                manager = _Manager(ctx=loky.backend.get_context())
                manager.start(_prepare, (os.getpid(),))
                self._manager = manager
        return self._manager.open_feed(model_file)


_WORKERS = [Worker() for _ in range(loky.cpu_count())]


def least_busy() -> Worker:
    return min(_WORKERS, key=Worker.load)


class _Manager(BaseManager):
    pass


def _open_feed(model_file: str | None) -> Feed:
    return Feed(Session(None, model_file))


_Manager.register("open_feed", _open_feed, exposed=["answer"])


def _prepare(parent: int) -> None:
    serve_parent(parent)
    sys.setswitchinterval(0.001)  # so that a step does not hold up a click
    gc.freeze()  # Play stutters if each full collection walks all that the libraries imported
    # Steps leave no cycles to collect. So look for them only after a few models' worth of growth.
    gc.set_threshold(30_000, 0, 0)
