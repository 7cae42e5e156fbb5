"""Choosing where runs are made: in this process, on this machine's cores, or on a cluster."""

from collections.abc import Iterator

import loky

from ...inputs.checks import InputError, Number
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
        self.scheduler, self.observer = scheduler, observer

    @property
    def is_this_process(self) -> bool:
        return self.scheduler is None and self.cores == 1

    def run(self, runs: Iterator[Run], count: int) -> Reports:
        if self.scheduler is not None and count:
            return on_cluster(runs, self.scheduler)
        if min(self.cores, count) > 1:
            return run_on.on_cores(runs, min(self.cores, count))
        return run_on.here(runs, self.observer)

    def run_all(self, runs: list[Run]) -> Reports:
        return self.run(iter(runs), len(runs))
