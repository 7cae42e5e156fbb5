"""Running many runs: in this process, on every core, or on a Dask cluster."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from functools import lru_cache
from itertools import chain, islice
from typing import Any, NamedTuple

import loky

from ..inputs.checks import InputError
from ..settings.parameters import Parameters

_QUEUED_PER_WORKER = 3  # batches: enough to keep it busy, and all that is held in memory
_BATCH = 5_000_000  # agent-steps of the fast engine, a fraction of a second
_MOST_IN_BATCH = 32


class Run(NamedTuple):
    """All that a worker needs to know."""

    setting: int
    replicate: int
    engine: str
    steps: int
    seed: int
    params: Parameters
    series: bool


class Report(NamedTuple):
    """A run's final values or its error, and its time series as Parquet if that was asked for."""

    values: dict[str, Any]
    series: bytes | None = None


Reports = Iterator[tuple[Run, Report]]
_Work = Callable[[Run], Report]


def perform(run: Run) -> Report:
    from ..rules.tables import collapse_step
    from ..simulation import simulate

    try:
        rows = simulate(run.engine, run.steps, run.seed, **run.params.as_dict())
    except Exception as error:
        return _failure(f"{type(error).__name__}: {error}")
    values = {"collapse_step": collapse_step(rows), "last_step": len(rows) - 1}
    values |= dict(zip(rows.columns, rows.iloc[-1:].to_numpy(object)[0].tolist(), strict=True))
    if not run.series:
        return Report(values)
    rows = rows.reset_index().assign(setting=run.setting, replicate=run.replicate)
    return Report(values, rows.to_parquet(index=False))


def here(runs: Iterator[Run]) -> Reports:
    return ((run, perform(run)) for run in runs)


def on_cores(runs: Iterator[Run], workers: int, work: _Work = perform) -> Reports:
    """Use worker processes. loky needs no `__main__` guard, so notebooks work too.

    A dead worker takes the pool with it. The runs that were under way are then tried one at a
    time, so that only a run which itself kills its worker is recorded as failed.
    """
    batches = _batches(runs)
    while True:
        under_way: list[list[Run]] = []
        with contextlib.suppress(BrokenExecutor), _pool(workers) as pool:
            yield from _stream(pool, work, batches, lambda: workers, under_way)
            return
        for suspect in chain.from_iterable(under_way):
            try:
                with _pool(workers) as pool:
                    report = pool.submit(work, suspect).result()
            except BrokenExecutor:
                report = _failure("Its worker process died. Is memory short?")
            yield suspect, report


def on_cluster(runs: Iterator[Run], address: str) -> Reports:
    """Use a Dask scheduler, which itself repeats the runs of a worker that dies."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None

    @lru_cache(maxsize=1)
    def threads(period: float) -> int:  # asked afresh in each period, since workers come and go
        return max(1, sum(client.nthreads().values()))

    with client:
        executor, batches = client.get_executor(pure=False), _batches(runs)
        try:
            yield from _stream(executor, perform, batches, lambda: threads(time.time() // 5), [])
        except (CancelledError, OSError, RuntimeError) as error:
            raise ConnectionError(f"Lost the scheduler at {address}") from error


def _batches(runs: Iterator[Run]) -> Iterator[list[Run]]:
    """Short runs travel together, or sending them would cost a good part of running them."""
    batch, size = [], 0
    for run in runs:
        batch.append(run)
        size += run.params.capacity * run.steps if run.engine == "fast" else _BATCH
        if size >= _BATCH or len(batch) >= _MOST_IN_BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _each(work: _Work, batch: list[Run]) -> list[Report]:
    return [work(run) for run in batch]


def _stream(
    executor: Any,
    work: _Work,
    batches: Iterator[list[Run]],
    workers: Callable[[], int],
    under_way: list[list[Run]],
) -> Reports:
    """Yield each run with its report. If the executor breaks, `under_way` holds what was lost."""
    futures: dict[Future[list[Report]], list[Run]] = {}
    while True:
        for batch in islice(batches, max(0, _QUEUED_PER_WORKER * workers() - len(futures))):
            under_way.append(batch)
            futures[executor.submit(_each, work, batch)] = batch
        if not futures:
            return
        for future in wait(futures, timeout=5, return_when=FIRST_COMPLETED).done:
            batch = futures.pop(future)
            try:
                reports = future.result()
            except (BrokenExecutor, CancelledError):
                raise
            except Exception as error:  # such as Dask giving up on runs that kill its workers
                reports = [_failure(f"{type(error).__name__}: {error}")] * len(batch)
            under_way.remove(batch)
            yield from zip(batch, reports, strict=True)


@contextlib.contextmanager
def _pool(workers: int) -> Iterator[Any]:
    """Workers take seconds to start, so they wait a little while for another sweep."""
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    pool = loky.get_reusable_executor(
        workers, timeout=30, initializer=_serve_parent, initargs=(os.getpid(),), env=one_thread
    )
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise


def _serve_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _failure(message: str) -> Report:
    return Report({"error": " ".join(message.split())})
