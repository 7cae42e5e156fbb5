"""One writer to a folder. A holder keeps its lock however long it pauses."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from ...inputs.checks import InputError


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    try:
        lock = _acquire(path)
    except Timeout as error:
        raise InputError(
            f"Another sweep is writing to {path.parent}. Wait, or use another folder. If you are "
            f"sure that none is running, on any machine, delete {error.lock_file}."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _acquire(path: Path) -> BaseFileLock:
    """The system's lock ends with its process. Where there is none, a file stands in for it."""
    lock: BaseFileLock = FileLock(path, timeout=0, thread_local=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout:
        raise
    except (OSError, NotImplementedError):  # as on many a cluster's file system
        lock = SoftFileLock(path.with_name(f"{path.name}-held"), timeout=0, thread_local=False)
        lock.acquire()
    return lock
