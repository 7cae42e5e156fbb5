"""Compiling functions with Numba, and keeping the machine code on disk."""

import contextlib
import gc
import inspect
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from llvmlite.binding import Linkage
from numba import njit, typeof
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import register_jitable

from ..inputs.files import digest
from ..inputs.user_code import our_source_digest
from ..rules import columns, demography, outcomes, payoffs

_Function = TypeVar("_Function", bound=Callable[..., Any])
_SHARED = (columns, demography, outcomes, payoffs)
# Counting references to arrays costs an inner loop more than its work. The option that switches it
# off is private to Numba. Under a release without it, the results are the same and come slower.
_OPTIONS = getattr(getattr(njit(lambda: None), "targetdescr", None), "options", None)
_NO_COUNTING = {"_nrt": False} if hasattr(_OPTIONS, "_nrt") else {}


class _OnlyLinked(JITCodeLibrary):
    """The code of a function that only compiled code calls.

    Numba would optimise it, and again as a part of each function above it. Here that is done once,
    at the top. This method is private to Numba. Without it, compiling is only slower.
    """

    def _optimize_final_module(self) -> None:
        if hasattr(self, "_shared_module"):
            for function in self._final_module.functions:
                if not function.is_declaration and function.linkage == Linkage.external:
                    function.linkage = Linkage.linkonce_odr  # so it is dropped here, as unused
            self._shared_module = self._final_module.clone()  # this is what callers get
        super()._optimize_final_module()


class _InnerCompiler(Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _OnlyLinked(self.state.targetctx.codegen(), "inner")
        return super().define_pipelines()


_INNER = {"error_model": "numpy", "pipeline_class": _InnerCompiler}


def compiled(function: _Function) -> _Function:
    """Let compiled code call a function. It stays ordinary Python for everyone else."""
    register_jitable(**_INNER)(function)
    return function


def inner_loop(function: _Function) -> _Function:
    """Like `compiled`, for a function that allocates nothing and runs once per tie or person."""
    register_jitable(forceinline=True, **_INNER, **_NO_COUNTING)(function)
    return function


def version(text: str = "") -> str:
    """Return a name that changes with the text, and with any source that Numba may compile.

    It changes with NumPy too, because Numba copies the draws of the installed version.
    """
    return digest((our_source_digest("rules", "fast") + np.__version__ + text).encode())


def cached(function: _Function) -> _Function:
    """Compile an entry point at its first call, and keep the result on disk.

    Numba's cache watches just one file, and fails on an entry whose types have moved. So the
    entry's name includes the `version` of all our source.

    Every call must pass the same types. They are looked at once, which saves a millisecond a run.
    """
    function.__qualname__ += f"_{version()}"
    compiled_function = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled_function
        if compiled_function is None:
            compiled_function = machine_code(function, tuple(map(typeof, arguments)), nogil=True)
        return compiled_function(*arguments)

    return call  # type: ignore[return-value]


def cache_folder(function: Callable[..., Any]) -> Path | None:
    """Where Numba keeps a function. None if neither the package nor the home folder is writable."""
    try:
        return Path(njit(cache=True)(function).stats.cache_path)
    except RuntimeError:
        return None


@contextlib.contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Numba makes millions of objects. Looking through them for garbage makes it slower."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_no_garbage_collection()
def machine_code(function: Any, argument_types: tuple[Any, ...], **options: Any) -> Any:
    """Load a function from the disk, or else compile it and try to leave it there.

    Damaged machine code could crash the process, so files are only loaded if they have the
    checksum that was noted when they were written. Two processes may both compile and write.
    """
    if folder := cache_folder(function):
        name = function.__qualname__
        files, checksum = f"*.{name}-*.nb?", folder / f"{name}.checksum"
        with contextlib.suppress(OSError):
            noted = checksum.read_bytes() if checksum.exists() else b""
            if noted != _checksum(folder.glob(files)).encode():
                for file in folder.glob(files):
                    file.unlink(missing_ok=True)
            dispatcher = njit(cache=True, **options)(function)
            code = dispatcher.compile(argument_types)
            if dispatcher.stats.cache_misses:
                with contextlib.suppress(OSError):
                    checksum.write_text(_checksum(folder.glob(files)))
            return code
    return njit(**options)(function).compile(argument_types)


def _checksum(files: Iterable[Path]) -> str:
    return digest(b"".join(file.read_bytes() for file in sorted(files)))


for _module in _SHARED:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            compiled(_function)
