"""Running many runs: in this process, or on every core."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from functools import partial
from itertools import chain, islice
from typing import Any

import loky
import psutil

from ...rules.parameters import DECLARATIONS
from ..user_models.imports import SAFE_PATH, start_trackers
from .runs import Observer, Report, Run, failure, perform

_QUEUED_PER_WORKER = 3  # batches: enough to keep it busy, and all that is held in memory
_BATCH = 2_500_000  # founders × steps on the fast engine, a fraction of a second
_SLOWER = 100  # the other engines
_MOST_IN_BATCH = 32
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


Reports = Iterator[tuple[Run, Report]]
_Work = Callable[[Run], Report]


def here(runs: Iterator[Run], observer: Observer) -> Reports:
    return ((run, perform(run, observer)) for run in runs)


def on_cores(runs: Iterator[Run], workers: int, work: _Work = perform) -> Reports:
    """Use worker processes. loky needs no `__main__` guard, so notebooks work too.

    A dead worker takes the pool with it. The runs that were under way are then tried one at a
    time, so that only a run which itself kills its worker is recorded as failed.
    """
    batches = in_batches(runs)
    while True:
        under_way: list[list[Run]] = []
        with contextlib.suppress(BrokenExecutor), _pool(workers) as pool:
            yield from stream(
                partial(pool.submit, each_of, work), batches, lambda: workers, under_way
            )
            return
        for suspect in chain.from_iterable(under_way):
            try:
                with _pool(workers) as pool:
                    report = pool.submit(work, suspect).result()
            except BrokenExecutor:
                report = failure("Its worker process died. Is memory short?")
            yield suspect, report


def in_batches(runs: Iterator[Run]) -> Iterator[list[Run]]:
    """Group short runs, because sending one alone would take a large part of its time."""
    batch, size = [], 0
    for run in runs:
        batch.append(run)
        people = run.values.get("n_agents", DECLARATIONS["n_agents"].default)
        size += people * (run.steps + 1) * (1 if run.engine == "fast" else _SLOWER)
        if size >= _BATCH or len(batch) >= _MOST_IN_BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def each_of(work: _Work, batch: list[Run]) -> list[Report]:
    return [work(run) for run in batch]


def stream(
    submit: Callable[[list[Run]], Future[list[Report]]],
    batches: Iterator[list[Run]],
    workers: Callable[[], int],
    under_way: list[list[Run]],
) -> Reports:
    """Yield each run with its report. If the executor breaks, `under_way` holds what was lost."""
    futures: dict[Future[list[Report]], list[Run]] = {}
    while True:
        for batch in islice(batches, max(0, _QUEUED_PER_WORKER * workers() - len(futures))):
            under_way.append(batch)
            futures[submit(batch)] = batch
        if not futures:
            return
        for future in wait(futures, timeout=1, return_when=FIRST_COMPLETED).done:
            batch = futures.pop(future)
            try:
                reports = future.result()
            except (BrokenExecutor, CancelledError, ConnectionRefusedError):  # not the runs' fault
                raise
            except Exception as error:  # such as Dask giving up on runs that kill its workers
                reports = [failure(f"{type(error).__name__}: {error}")] * len(batch)
            under_way.remove(batch)
            yield from zip(batch, reports, strict=True)


@contextlib.contextmanager
def _pool(workers: int) -> Iterator[Any]:
    """Give a pool of workers. They are slow to start, so they wait a while for the next sweep."""
    # With the folder among them, workers start afresh if it changes: a model may read files there.
    arguments = (os.getpid(), os.getcwd())
    environment = ONE_THREAD | SAFE_PATH
    start_trackers()
    pool = loky.get_reusable_executor(
        workers, timeout=30, initializer=_start_worker, initargs=arguments, env=environment
    )
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise


def _start_worker(parent: int, folder: str) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    os.chdir(folder)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def is_alive() -> bool:
        # Windows goes on giving a dead parent's id, so there we must look for the process itself.
        return os.getppid() == parent if os.name == "posix" else psutil.pid_exists(parent)

    def watch() -> None:
        while is_alive():
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
