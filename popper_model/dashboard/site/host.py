"""The Python side of a site's Web Workers. `worker.js` calls `handle` for each message.

One worker holds the page's `Feed`, as a server's worker process does. Another runs experiments.
"""

import base64
import json
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...experiments.user_models.loading import split_argument
from ..controls import actions, address, sharing
from ..controls.session import Session
from ..feed import Feed
from ..history import timeouts


class Host:
    def __init__(self, model_file: str, report: Callable[[int, int], None]) -> None:
        """`model_file` is where the editor's code goes. `report` hears how far a replay has got."""
        self.model_file, self.report = model_file, report
        self.feed = Feed(Session(), {"run_code": self._run_code, "say": Session.tell})
        self.code = ""  # that the page runs, or nothing for the stock model
        self._waiting_address: list[Any] = []  # it is of a user's model, so it waits for Run
        self._experiments: dict[str, Any] = {}
        self._orders: list[Any] = []

    def handle(self, text: str) -> str:
        kind, *arguments = json.loads(text)
        timeouts.begin(timeouts.Work(on_progress=self.report))
        method: Any = {"ask": self._ask, "advance": self._advance, "restore": self._use}[kind]
        return json.dumps(method(*arguments))

    def _ask(self, request: list[Any]) -> dict[str, Any]:
        in_view, action, *arguments = request
        if action == "open" and not self.code and address.version_in(arguments[0]):
            self._waiting_address, action, arguments = arguments, "look", [0]
        answer: dict[str, Any] = {"frame": _answer(self.feed, action, arguments, in_view)}
        answer["code"] = self.code
        answer["addressWaits"] = bool(self._waiting_address)
        if self.feed.orders != self._orders:
            self._orders = self.feed.orders
            packed = (base64.b64encode(pickle.dumps(each)).decode() for each in self._orders)
            answer["orders"] = dict(zip((each.key for each in self._orders), packed, strict=True))
        return answer

    def _run_code(self, session: Session, code: str) -> None:
        """Run the editor's code. If it cannot start, the page keeps the model that it had."""
        earlier = self.code
        self._use(code)
        try:
            if self._waiting_address and code:
                sharing.open_address(session, *self._waiting_address)
            else:
                actions.reset(session)
        except BaseException:
            self._use(earlier if not session.spec.name or session.changed_files() else code)
            raise
        self._waiting_address = []

    def _use(self, code: str) -> None:
        Path(split_argument(self.model_file)[0]).write_text(code, encoding="utf-8", newline="")
        self.feed.session.use_file(self.model_file if code else None)
        self.code = code

    def _advance(self, key: str, order: str, wanted: list[str]) -> dict[str, Any]:
        """Move one experiment on, and forget those that are no longer wanted."""
        from ..many_runs.running import ExperimentFeed  # the page's worker does without it

        self._experiments = {k: each for k, each in self._experiments.items() if k in wanted}
        if order:  # our own pickle, from the page's worker
            self._experiments[key] = ExperimentFeed(pickle.loads(base64.b64decode(order)))
        return _answer(self._experiments[key], "play", [], ())._asdict()


def _answer(feed: Any, *request: Any) -> Any:
    try:
        return feed.answer(*request)
    except BaseException as error:  # a request must never go without its answer
        return feed.answer_with_error(error)
