"""Compiling with Numba: our functions, and the shared rules just as the other engines call them."""

import hashlib
import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

from numba import njit, typeof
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


def cached(function: _Function, also: Iterable[str] = ()) -> _Function:
    """Compile an entry point, and keep the result on disk if there is somewhere to write it.

    Numba's cache watches just one file, and fails on an entry whose types have moved. So the
    entry is named after all the source that is compiled into it: this folder, the shared rules,
    and the files in `also`.

    Every call must pass the same types. They are looked at once, which saves a millisecond a run.
    """
    files = [*sorted(Path(__file__).parent.glob("*.py")), *map(inspect.getfile, _SHARED)]
    files += also
    digest = hashlib.sha256(b"".join(Path(str(file)).read_bytes() for file in files))
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    try:
        dispatcher = njit(cache=True, nogil=True)(function)
    except RuntimeError:  # neither the package nor the home folder is writable
        dispatcher = njit(nogil=True)(function)
    machine_code = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal machine_code
        if machine_code is None:
            machine_code = _load(dispatcher, tuple(map(typeof, arguments)))
        return machine_code(*arguments)

    return call  # type: ignore[return-value]


def _load(dispatcher: Any, argument_types: tuple[Any, ...]) -> Any:
    try:
        return dispatcher.compile(argument_types)
    except Exception:  # a crash may have left a damaged file in the cache
        dispatcher.recompile()  # this empties the cache
        return dispatcher.compile(argument_types)


for _module in _SHARED:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            compiled(_function)
