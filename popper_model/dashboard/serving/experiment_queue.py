"""The one process in which all the pages' experiments take turns.

With one process, a class's experiments use about one core, whatever they ask for, and compile once.
To that process an experiment is just another page, which keeps pressing Play.
"""

import json
import threading
from functools import cache, partial
from typing import TYPE_CHECKING, Protocol

from ..history.timeouts import DEFAULT_TIME_LIMIT
from ..many_runs.orders import News, Order
from .workers import Connection, Worker

if TYPE_CHECKING:
    from ..many_runs.running import ExperimentFeed

_MOST_KEPT = 32  # finished experiments, for those who come late or come back
_WARM_UP_AFTER = 1.5  # seconds, in which the first picture is drawn
_DIED = "The process that ran this experiment has died. Is memory short?"


class Follower(Protocol):
    """A page that waits for results."""

    def found(self, key: str, patches: list[str]) -> None: ...
    def is_connected(self) -> bool: ...


class _Job:
    """One order's work, for all who follow it."""

    def __init__(self, order: Order) -> None:
        self.order, self.is_over = order, False
        self.followers: list[Follower] = []
        self.patches: list[str] = []  # all that has been found, for a follower who comes late
        self.files: dict[str, str] = {}
        self._start()

    def _start(self) -> None:
        self._connection = Connection(_living_worker(), self, partial(_feed_for, self.order))
        self._connection.ask([[], "play"])

    def answer(self, news: News) -> None:
        with _lock:
            if self.is_over:
                return
            self._tell(news.patch)
            self.files = news.files
            if news.is_last:
                self.end(keep=news.may_be_kept)
            elif self.is_connected():
                self._connection.ask([[], "play"])
            else:
                self.end()

    def lost(self, reason: str) -> None:
        """The process has died. The experiment that caused it ends, and the others start again."""
        with _lock:
            if self.is_over:
                return
            self._connection.leave()
            if reason or self._connection is self._connection.worker.suspect:
                found = {"isOver": True, "error": reason or _DIED}
                self._tell(json.dumps({"base": None, "number": 1, "patch": [found]}))
                self.end()
            else:
                self._start()

    def is_connected(self) -> bool:
        return any(follower.is_connected() for follower in self.followers)

    def end(self, keep: bool = False) -> None:
        self.is_over = True
        self._connection.leave()
        if not keep and _jobs.get(self.order.key) is self:
            del _jobs[self.order.key]
        for key in [key for key, job in _jobs.items() if job.is_over][:-_MOST_KEPT]:
            del _jobs[key]

    def _tell(self, patch: str) -> None:
        self.patches.append(patch)
        for follower in self.followers:
            follower.found(self.order.key, [patch])


_jobs: dict[str, _Job] = {}  # those that can be joined, by key
_followed: dict[Follower, dict[str, _Job]] = {}
_worker = Worker(gives_way=True)
_lock = threading.RLock()


def follow(follower: Follower, orders: list[Order]) -> None:
    """From now on, a page waits for just these orders. Work that nobody waits for is stopped."""
    with _lock:
        before = _followed.pop(follower, {})
        now = {each.key: before.get(each.key) or _join(follower, each) for each in orders}
        if now:
            _followed[follower] = now
        for job in (before[key] for key in before.keys() - now.keys()):
            job.followers.remove(follower)
            if not (job.followers or job.is_over):
                job.end()


def recall(follower: Follower, orders: list[Order]) -> None:
    """Tell a page everything again. What was stopped while it was away starts afresh."""
    with _lock:
        jobs = _followed.get(follower, {})
        for key, job in list(jobs.items()):
            if job.is_over and not job.files:
                del jobs[key]
            else:
                follower.found(key, job.patches)
        follow(follower, orders)


def file_of(follower: Follower, key: str, name: str) -> str:
    job = _followed.get(follower, {}).get(key)
    return job.files.get(name, "") if job else ""


class _Nobody:
    def found(self, key: str, patches: list[str]) -> None:
        pass

    def is_connected(self) -> bool:
        return True


@cache
def warm_up() -> None:
    """A tiny experiment starts the process and compiles, so that the first real one is quick."""
    tiny = Order("warm-up", {"steps": 1, "seed": 1}, b"", DEFAULT_TIME_LIMIT, True, "")
    threading.Timer(_WARM_UP_AFTER, follow, [_Nobody(), [tiny]]).start()


def _join(follower: Follower, order: Order) -> _Job:
    job = _jobs[order.key] = _jobs.get(order.key) or _Job(order)
    job.followers.append(follower)
    follower.found(order.key, job.patches)
    return job


def _living_worker() -> Worker:
    global _worker
    if _worker.has_died:
        _worker = Worker(gives_way=True)
    return _worker


def _feed_for(order: Order) -> "ExperimentFeed":
    from ..many_runs.running import ExperimentFeed  # only the queue's process needs all of that

    return ExperimentFeed(order)
