"""From a program's source to machine code, which is kept on disk for the next process."""

import contextlib
import math
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numba import types
from numba.core.errors import NumbaError

from ...inputs.checks import InputError
from .. import numba_setup
from . import layout, words
from .program import USE_MESA
from .runtime import arithmetic, draws, lists, memory, people, summaries

PREFIX = "translated"  # is in the name of each file that is kept
_MOST_FILES = 400  # those of about a hundred versions of models
_MODULES = (layout, words, memory, arithmetic, lists, summaries, draws, people)


@lru_cache(maxsize=32)
def compile_source(source: str) -> Any:
    """The compiled `call(w, entry)` of a program's source, which our own translator wrote."""
    names: dict[str, Any] = {"math": math, "np": np, "inf": math.inf, "nan": math.nan}
    for module in _MODULES:
        names |= {name: each for name, each in vars(module).items() if not name.startswith("_")}
    names |= {slot.name: slot.value for slot in layout.Slot} | {"__name__": __name__}
    # Numba finds machine code by its function's name, so each name must stand for one code only.
    version = f"{PREFIX}_{numba_setup.version(source)}"
    named = re.sub(r"\b(rule_\d+|call)\(", rf"\1_{version}(", source)
    exec(compile(named, __file__, "exec"), names)
    _forget_oldest()
    try:
        arguments = types.int64, types.int64
        return numba_setup.machine_code(names[f"call_{version}"], arguments, error_model="numpy")
    except NumbaError as error:  # the translator should have refused it, with its line
        raise InputError(
            f'Engine "fast" could not compile this model ({type(error).__name__}). That is a fault '
            f"of popper_model, and not of the model. {USE_MESA}"
        ) from None


def folder() -> Path | None:
    """Where compiled models are kept, if anywhere can be written."""
    return numba_setup.cache_folder(folder)


def _forget_oldest() -> None:
    if kept := folder():
        with contextlib.suppress(OSError):  # another process may be doing the same
            files = sorted(kept.glob(f"*{PREFIX}_*"), key=lambda file: file.stat().st_mtime)
            for file in files[:-_MOST_FILES]:
                file.unlink()
