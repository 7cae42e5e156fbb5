"""The server's side of its worker processes, which hold the pages' runs.

The server only passes messages on, and none of its threads waits for an answer. Each worker has one
pipe for all of its pages. `worker_process.py` is the other end.
"""

import contextlib
import itertools
import queue
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

import loky
import psutil

from ...experiments.user_models.imports import SAFE_PATH, start_trackers
from . import worker_process
from .watchdog import stuck_place

_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5)  # only Windows has that name

_PAGES_TO_START = 3  # a process takes seconds to start, which one person's tabs should not cost
_TICK = 1.0  # seconds between looks for pages whose browser has gone
_GRACE = 3.0  # seconds in which a browser may reconnect, before its work is stopped
_numbers = itertools.count()


class Page(Protocol):
    """A browser's page, or one of the queue's experiments."""

    def answer(self, answer: Any, /) -> None: ...
    def lost(self, reason: str) -> None: ...
    def is_connected(self) -> bool: ...


class Connection:
    """One page's place in a worker."""

    def __init__(self, worker: "Worker", page: Page, make_feed: Callable[[], Any]) -> None:
        """`make_feed` is sent to the process, and makes what answers this page there."""
        self.worker, self.page, self.number = worker, page, next(_numbers)
        self.unanswered: list[float] = []  # when each open request was sent
        self.last_connected = time.monotonic()
        worker.connections[self.number] = self
        worker.outbox.put(("open", self.number, make_feed))
        worker.start()

    def ask(self, request: list[Any]) -> None:
        if request[1] != "progress":
            self.unanswered.append(time.monotonic())
        self.worker.outbox.put(("ask", self.number, request))
        if self.worker.has_died:
            self.page.lost("")

    def leave(self) -> None:
        self.worker.connections.pop(self.number, None)
        self.worker.outbox.put(("close", self.number, None))


class Worker:
    """One process. It is started when it is first needed, and never again once it has died."""

    def __init__(self, gives_way: bool = False) -> None:
        self.gives_way = gives_way  # to other processes, when all cores are busy
        self.suspect: Connection | None = None  # the one that probably made it die
        self.connections: dict[int, Connection] = {}
        self.outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.has_started = self.has_died = False

    def load(self) -> int:
        return len(self.connections) or (0 if self.has_started else _PAGES_TO_START)

    def start(self) -> None:
        if not self.has_started:
            self.has_started = True
            threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        context, folder = loky.backend.get_context(), tempfile.mkdtemp(prefix="popper-")
        start_trackers()
        pipe, its_end = context.Pipe()
        process = context.Process(
            target=worker_process.main, args=(its_end, folder), daemon=True, env=SAFE_PATH
        )
        try:
            process.start()
            its_end.close()
            if self.gives_way:
                with contextlib.suppress(psutil.Error):
                    psutil.Process(process.pid).nice(_LOW_PRIORITY)
            threading.Thread(target=self._send, args=(pipe,), daemon=True).start()
            self._receive(pipe)
        except (EOFError, OSError):
            pass
        finally:
            self.has_died = True
            self.outbox.put(None)
            self._tell_pages(stuck_place(folder))
            shutil.rmtree(folder, ignore_errors=True)
        process.join()

    def _send(self, pipe: Any) -> None:
        """Pass messages to the process. This has its own thread, as a full pipe would block it."""
        while message := self.outbox.get():
            try:
                pipe.send(message)
            except OSError:
                break

    def _receive(self, pipe: Any) -> None:
        next_look = 0.0
        while True:
            if pipe.poll(_TICK):
                self._deliver(*pipe.recv())
            if time.monotonic() > next_look:
                next_look = time.monotonic() + _TICK
                self._cancel_work_for_nobody()

    def _deliver(self, kind: str, number: int, content: Any) -> None:
        if (connection := self.connections.get(number)) is None:
            return
        page: Any = connection.page
        if kind == "progress":
            page.progress(content)
        elif kind == "orders":
            page.follow(content)
        elif kind == "answer":
            connection.unanswered.pop(0)
            page.answer(content)
        else:  # the worker is about to end, because of this page
            self.has_died = True
            self.suspect = self.connections.pop(number, None)
            page.lost(content)

    def _cancel_work_for_nobody(self) -> None:
        now = time.monotonic()
        for connection in list(self.connections.values()):
            if connection.page.is_connected():
                connection.last_connected = now
            elif connection.unanswered and now > connection.last_connected + _GRACE:
                self.outbox.put(("cancel", connection.number, None))

    def _tell_pages(self, place: str) -> None:
        """Make the waiting pages reload. If code was stuck, tell the one that waited longest."""
        waiting = [each for each in list(self.connections.values()) if each.unanswered]
        self.suspect = self.suspect or min(waiting, key=lambda s: s.unanswered[0], default=None)
        for connection in waiting:
            is_its_fault = place and connection is self.suspect
            connection.page.lost(f"{place}{worker_process.HAD_TO_END}" if is_its_fault else "")


_WORKERS = [Worker() for _ in range(loky.cpu_count())]
_choosing = threading.Lock()


def least_busy() -> Worker:
    _WORKERS[:] = [Worker() if each.has_died else each for each in _WORKERS]
    return min(_WORKERS, key=Worker.load)


def connect(page: Page, *options: Any) -> Connection:
    """Give a page its place in the least busy worker. The options are those of `page_feed`."""
    with _choosing:
        return Connection(least_busy(), page, partial(worker_process.page_feed, *options))
