"""Compiling with Numba: our functions, and the shared rules just as the other engines call them."""

import hashlib
import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

from numba import njit
from numba.extending import register_jitable

from ..rules import columns, demography, homophily, outcomes, payoffs, peers

_Function = TypeVar("_Function", bound=Callable[..., Any])
_SHARED = (columns, demography, outcomes, payoffs, homophily, peers)


def compiled(function: _Function) -> _Function:
    """Let compiled code call a function. It stays ordinary Python for everyone else."""
    register_jitable(error_model="numpy")(function)
    return function


def inner_loop(function: _Function) -> _Function:
    """Like `compiled`, for a function that allocates nothing and runs once per tie or person.

    Counting references to its arrays would cost more than its work, so that is switched off.
    """
    register_jitable(error_model="numpy", _nrt=False, forceinline=True)(function)
    return function


def cached(function: _Function) -> _Function:
    """Compile an entry point, and keep the result on disk if there is somewhere to write it.

    Numba's cache watches just one file, and fails on an entry whose types have moved. So the
    entry is named after all the source that is compiled into it.
    """
    files = [*sorted(Path(__file__).parent.glob("*.py")), *map(inspect.getfile, _SHARED)]
    digest = hashlib.sha256(b"".join(Path(str(file)).read_bytes() for file in files))
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    try:
        dispatcher = njit(cache=True, nogil=True)(function)
    except RuntimeError:  # neither the package nor the home folder is writable
        return njit(nogil=True)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return dispatcher(*arguments)
        except Exception:
            if dispatcher.overloads:  # so the error came from running it
                raise
        dispatcher.recompile()  # this empties the cache, in which a crash has left a damaged file
        return dispatcher(*arguments)

    return call  # type: ignore[return-value]


for _module in _SHARED:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            compiled(_function)
