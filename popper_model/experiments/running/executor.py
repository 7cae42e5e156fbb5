"""Choosing where runs are made: in this process, on this machine's cores, or on a cluster."""

import contextlib
import os
from collections.abc import Iterator

import loky

from ...inputs.checks import InputError, Number
from ..user_models.imports import SAME_SETS
from ..user_models.portable import PortableModel
from . import workers as run_on
from .cluster import on_cluster
from .runs import NO_OBSERVER, Observer, Run
from .workers import Reports

_WORKERS = Number(1, 1024, whole=True)


class Executor:
    def __init__(
        self, workers: int | None, scheduler: str | None, observer: Observer = NO_OBSERVER
    ) -> None:
        if workers is not None and scheduler is not None:
            raise InputError(
                "Give workers or a scheduler, not both: a cluster has its own workers."
            )
        self.cores = _WORKERS.clean("workers", loky.cpu_count() if workers is None else workers)
        self.scheduler, self.observer, self._needs_workers = scheduler, observer, False

    def keep_order_of_sets(self, model: PortableModel) -> None:
        """Make even a single run in a worker, if only there a set of words has a fixed order."""
        is_fixed = SAME_SETS.items() <= os.environ.items()
        if self.observer is NO_OBSERVER and not is_fixed and model.uses_sets():
            with contextlib.suppress(InputError):  # it cannot be sent, so it runs here
                model.prepare("mesa", is_sent=True)
                self._needs_workers = True

    @property
    def is_this_process(self) -> bool:
        return self.scheduler is None and self.cores == 1

    def run(self, runs: Iterator[Run], count: int) -> Reports:
        if self.scheduler is not None and count:
            return on_cluster(runs, self.scheduler)
        if min(self.cores, count) > 1 or (count and self._needs_workers):
            return run_on.on_cores(runs, min(self.cores, count))
        return run_on.here(runs, self.observer)

    def run_all(self, runs: list[Run]) -> Reports:
        return self.run(iter(runs), len(runs))
