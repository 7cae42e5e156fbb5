"""Inside a worker process. Each page's requests are answered in order, in a thread of its own."""

import gc
import os
import queue
import shutil
import signal
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable
from typing import Any

from ...inputs.user_code import fault
from ..history import timeouts
from .watchdog import Watchdog

HAD_TO_END = (
    "The model is stuck here, and could not be interrupted. Mend this line, and press Reset."
)
_OUT_OF_MEMORY = "The model ran out of memory. Mend it, and press Reset."
_TURN = 0.5  # seconds that other pages' steps wait for a slow one
# These make what is under way needless, so they stop it.
_CANCELLING = ("stop", "reset", "preset", "new_seed")


def page_feed(*options: Any) -> Any:
    """Make what answers one page. The options are those of `Session`, after `model`."""
    # The server imports this file too, and starts far sooner without Mesa.
    from ..controls.session import Session
    from ..feed import Feed

    return Feed(Session(None, *options))


def main(pipe: Any, folder: str) -> None:
    """Answer the server until it ends. Temporary files go in `folder`, which the server removes."""
    tempfile.tempdir = folder
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    sys.setswitchinterval(0.001)  # so that a step does not hold up a click
    page_feed()  # import the model before the first page asks
    gc.freeze()  # Play stutters if each full collection walks all that the libraries imported
    # Steps leave no cycles to collect. So look for them only after a few models' worth of growth.
    gc.set_threshold(30_000, 0, 0)
    host = _Host(pipe, folder)
    try:
        while True:
            host.handle(*pipe.recv())
    except (EOFError, OSError):  # the server has ended, however that came about
        shutil.rmtree(folder, ignore_errors=True)
    finally:
        os._exit(0)


class _Host:
    def __init__(self, pipe: Any, folder: str) -> None:
        self.pages: dict[int, _Page] = {}
        self.watchdog = Watchdog(folder)
        self._pipe, self._sending = pipe, threading.Lock()
        # Python runs one thread at a time. If Play's steps queue here, clicks need not wait.
        self._players: queue.SimpleQueue[_Page] = queue.SimpleQueue()
        threading.Thread(target=self._take_turns, daemon=True).start()

    def handle(self, kind: str, number: int, content: Any) -> None:
        if kind == "open":
            self.pages[number] = _Page(self, number, content)
        elif page := self.pages.get(number):
            if kind == "ask":
                self._ask(page, content)
                return
            page.cancel()
            if kind == "close":
                page.requests.clear()
                del self.pages[number]

    def send(self, *message: Any) -> None:
        with self._sending:
            self._pipe.send(message)

    def _ask(self, page: "_Page", request: list[Any]) -> None:
        action = request[1]
        if action == "progress":
            work = page.work
            self.send("progress", page.number, work and {"replay": work.progress})
            return
        if action in _CANCELLING:
            page.cancel()
        page.requests.append(request)
        if action == "play":
            self._players.put(page)
        else:
            page.start()

    def _take_turns(self) -> None:
        while True:
            if thread := self._players.get().start():
                thread.join(_TURN)


class _Page:
    def __init__(self, host: _Host, number: int, make_feed: Callable[[], Any]) -> None:
        self.host, self.number = host, number
        self.requests: deque[list[Any]] = deque()
        self.work: timeouts.Work | None = None
        self._feed = make_feed()  # a `Feed`, or an `ExperimentFeed`
        self._orders: list[Any] = []
        self._is_answering, self._lock = False, threading.Lock()

    def cancel(self) -> None:
        if work := self.work:
            work.is_cancelled = True

    def start(self) -> threading.Thread | None:
        with self._lock:
            if self._is_answering or not self.requests:
                return None
            self._is_answering, self.work = True, timeouts.Work()
        thread = threading.Thread(target=self._answer_all, daemon=True)
        thread.start()
        return thread

    def _answer_all(self) -> None:
        while True:
            with self._lock:
                if not self.requests:
                    self._is_answering, self.work = False, None
                    return
                request, work = self.requests.popleft(), self.work or timeouts.Work()
                self.work = work
            self._answer(request, work)
            self.work = None

    def _answer(self, request: list[Any], work: timeouts.Work) -> None:
        in_view, action, *arguments = request
        timeouts.begin(work)
        try:
            with self.host.watchdog.watching(work, self._feed.time_limit):
                answer = self._feed.answer(action, arguments, in_view)
        except MemoryError as error:  # a process keeps much of what it once held, so it must end
            self.host.send("fatal", self.number, f"{fault(error)} {_OUT_OF_MEMORY}")
            os._exit(1)
        except BaseException as error:  # a request must never go without its answer
            answer = self._feed.answer_with_error(error)
        self.host.send("answer", self.number, answer)
        if self._feed.orders != self._orders:
            self._orders = self._feed.orders
            self.host.send("orders", self.number, self._orders)
