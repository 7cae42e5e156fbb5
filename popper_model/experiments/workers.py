"""Running many runs: in this process, on every core, or on a Dask cluster."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from itertools import islice
from typing import Any, NamedTuple

import loky

from ..checks import InputError
from ..parameters import Parameters

_QUEUED_PER_WORKER = 8  # enough to keep workers busy, and all that is held in memory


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


def perform(run: Run) -> Report:
    from ..simulation import simulate
    from ..tables import collapse_step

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


def on_cores(runs: Iterator[Run], workers: int, work: Callable[[Run], Report] = perform) -> Reports:
    """Use worker processes. loky needs no `__main__` guard, so notebooks work too.

    A dead worker takes the pool with it. The runs that were under way are then tried one at a
    time, so that only a run which itself kills its worker is recorded as failed.
    """
    while True:
        under_way: dict[Future[Report], Run] = {}
        with _pool(workers) as pool:
            if (yield from _stream(pool, work, runs, lambda: workers, under_way)):
                return
        suspects = list(under_way.values())
        while suspects:
            with _pool(1) as pool:
                try:
                    while suspects:
                        yield suspects[0], pool.submit(work, suspects[0]).result()
                        del suspects[0]
                except BrokenExecutor:
                    yield suspects.pop(0), _failure("Its worker process died. Is memory short?")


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
    with client:
        threads = _Every(5, lambda: max(1, sum(client.nthreads().values())))
        try:
            yield from _stream(client.get_executor(pure=False), perform, runs, threads, {})
        except (CancelledError, OSError, RuntimeError) as error:
            raise ConnectionError(f"Lost the scheduler at {address}") from error


def _stream(
    executor: Any,
    work: Callable[[Run], Report],
    runs: Iterator[Run],
    workers: Callable[[], int],
    under_way: dict[Future[Report], Run],
) -> Any:
    """Yield each run with its report. Return False if the pool broke with runs `under_way`."""
    try:
        while True:
            for run in islice(runs, max(0, _QUEUED_PER_WORKER * workers() - len(under_way))):
                unsent: Future[Report] = Future()
                under_way[unsent] = run  # in case submitting is what finds the pool broken
                under_way[executor.submit(work, run)] = run
                del under_way[unsent]
            if not under_way:
                return True
            for future in wait(under_way, timeout=5, return_when=FIRST_COMPLETED).done:
                error = future.exception()
                if isinstance(error, BrokenExecutor | CancelledError):
                    raise error
                report = _failure(f"{type(error).__name__}: {error}") if error else future.result()
                yield under_way.pop(future), report
    except BrokenExecutor:
        return False


class _Every:
    """Asks for a number again only after some seconds, since workers come and go."""

    def __init__(self, seconds: float, ask: Callable[[], int]) -> None:
        self.seconds, self.ask, self.expires = seconds, ask, 0.0

    def __call__(self) -> int:
        if time.monotonic() >= self.expires:
            self.answer, self.expires = self.ask(), time.monotonic() + self.seconds
        return self.answer


@contextlib.contextmanager
def _pool(workers: int) -> Iterator[Any]:
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    pool = loky.ProcessPoolExecutor(
        workers, initializer=_serve_parent, initargs=(os.getpid(),), env=one_thread
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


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
