"""The page as a server shows it, with its run in a worker process."""

from typing import Any

from ..page import PageWidget
from . import experiment_queue, workers


class ServedPage(PageWidget):
    def __init__(self, model_file: str | None, time_limit: float, hides_code: bool) -> None:
        super().__init__(None, height="100dvh", served=True)
        self._browsers = self.comm.kernel.session.websockets
        self._seat = workers.seat_for(self, model_file, time_limit, hides_code)

    def vue_ask(self, request: list[Any]) -> None:
        if isinstance(request, list) and len(request) >= 2:
            self._seat.ask(request)

    def answer(self, text: str) -> None:
        super().answer(text)
        experiment_queue.warm_up()

    def progress(self, progress: Any) -> None:
        self.send({"method": "progress", "args": [progress]})

    def lost(self, reason: str) -> None:
        self.send({"method": "lost", "args": [reason]})

    def is_connected(self) -> bool:
        return bool(self._browsers)

    def close(self) -> None:
        """Stop its work, and free its run at once."""
        if hasattr(self, "_seat"):
            self._seat.leave()
        super().close()
