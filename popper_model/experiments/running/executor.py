"""Choosing where runs are made: in this process, on this machine's cores, or on a cluster."""

import inspect
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from functools import lru_cache, partial
from itertools import chain
from typing import Any

import loky

from ...inputs.checks import InputError, Number
from . import worker_gate
from . import workers as run_on
from .runs import NO_OBSERVER, Observer, Run, rules_digest
from .workers import Reports, in_batches, stream

_WORKERS = Number(1, 1024, whole=True)
_POLL = 3  # seconds between counts of the workers, who come and go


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


def on_cluster(runs: Iterator[Run], address: str) -> Reports:
    """Use a Dask scheduler, which itself repeats the runs of a worker that dies."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=8, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    counts = [1]

    @lru_cache(maxsize=1)
    def threads(period: float) -> int:
        counts[:] = counts[-1], sum(client.nthreads().values())
        if counts[0] and not counts[1]:
            waiting = f"Waiting for a worker: the scheduler at {address} has none."
            print(f"{waiting} Start one with: dask worker {address}", file=sys.stderr, flush=True)
        return max(1, counts[1])

    with client:
        first = next(runs)
        threads(time.time() // _POLL)
        submit = client.get_executor(pure=False).submit
        try:
            batches = in_batches(chain([first], runs))
            yield from stream(
                lambda batch: submit(_task(first.engine, batch)),
                batches,
                lambda: threads(time.time() // _POLL),
                [],
            )
        except ConnectionRefusedError as error:
            raise InputError(str(error)) from None
        except (CancelledError, OSError, RuntimeError) as error:
            raise ConnectionError(f"Lost the scheduler at {address}") from error


def _task(engine: str, batch: list[Run]) -> Callable[[], Any]:
    """Make the task that calls `worker_gate.run_batch` on a worker.

    No function of ours can be sent: a worker may lack the package, or have another Python. So the
    task is the built-in `eval`, with the text that defines `run_batch` and then calls it.
    """
    arguments = (pickle.dumps(batch), worker_gate.python_version(), engine, rules_digest(engine))
    names = {"source": inspect.getsource(worker_gate), "arguments": arguments}
    return partial(eval, "exec(source, globals()) or run_batch(*arguments)", names)
