"""The page as a server shows it, with its run in a worker process."""

import threading
from collections import deque
from typing import Any

from . import workers
from .page import PageWidget


class ServedPage(PageWidget):
    def __init__(self, model_file: str | None) -> None:
        self._requests: deque[list[Any]] = deque()
        self._answering = threading.Lock()
        self._worker = workers.least_busy()
        self._worker.pages.add(self)
        super().__init__(self._worker.open_feed(model_file), height="100dvh", served=True)

    def vue_ask(self, request: list[Any]) -> None:
        self._requests.append(request)
        if request[1] == "play":
            self._worker.player.submit(self._answer_all)
        else:
            self._answer_all()

    def _answer_all(self) -> None:
        if not self._requests:  # a click has overtaken the queue, and taken its own step along
            return
        with self._answering:
            try:
                while self._requests:
                    super().vue_ask(self._requests.popleft())
            except workers.GONE:
                self.send({"method": "lost", "args": []})

    def close(self) -> None:
        """Free the run at once, and not when the garbage collector comes by."""
        self._worker.pages.discard(self)
        self._requests.clear()
        self.feed = None
        super().close()
