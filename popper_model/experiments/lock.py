"""One writer to a folder, by a lock that ends with its process however that ends."""

import contextlib
import secrets
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..inputs.checks import InputError

_BEAT = 1.0  # seconds between a leaseholder's signs of life
_PATIENCE = 8  # beats that a newcomer waits for one


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    busy = InputError(f"Another sweep is writing to {path.parent}. Wait, or use another.")
    with path.open("ab") as file:
        try:
            _flock(file)
        except BlockingIOError:
            raise busy from None
        except (ImportError, OSError):  # Windows, and many a cluster's file system
            holding: contextlib.AbstractContextManager[None] = _lease(path, busy)
        else:
            holding = contextlib.nullcontext()
        with holding:
            yield


def _flock(file: IO[bytes]) -> None:
    import fcntl

    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextlib.contextmanager
def _lease(path: Path, busy: Exception) -> Iterator[None]:
    """The holder keeps rewriting the file. If that stops, it is dead, on whichever machine."""

    def renew() -> bytes:
        path.write_bytes(sign := secrets.token_hex().encode())
        return sign

    def unchanged(sign: bytes, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            time.sleep(_BEAT / 10)
            if path.read_bytes() != sign:
                raise busy

    def keep_alive() -> None:
        while not done.wait(_BEAT):
            with contextlib.suppress(OSError):
                renew()

    if found := path.read_bytes():
        unchanged(found, _PATIENCE * _BEAT)
    unchanged(renew(), _BEAT / 5)  # of two that start at once, the later write wins
    done, beating = threading.Event(), threading.Thread(target=keep_alive, daemon=True)
    beating.start()
    try:
        yield
    finally:
        done.set()
        beating.join()
        path.write_bytes(b"")
