"""What translated code calls. Nothing here allocates memory, so Numba counts no references."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numba import njit
from numba.core.errors import NumbaError

from ...fast.compiler import inner_loop
from ...inputs.checks import InputError
from ..layout import Slot
from . import arithmetic, draws, lists, memory, people


@lru_cache(maxsize=32)
def compile_source(source: str) -> Any:
    """The compiled `call(w, entry)` of a program's source, which our own translator wrote."""
    names: dict[str, Any] = {"math": math, "np": np, "inf": math.inf, "nan": math.nan}
    names |= {"inner_loop": inner_loop, "__name__": "translated_model"}
    names |= {slot.name: slot.value for slot in Slot}
    for module in (memory, arithmetic, lists, draws, people):
        names |= {name: each for name, each in vars(module).items() if not name.startswith("_")}
    exec(compile(source, "<string: translated model>", "exec"), names)
    try:
        return njit("void(int64, int64)", error_model="numpy", _nrt=False)(names["call"])
    except NumbaError as error:  # the translator should have refused it, with its line
        raise InputError(
            f'Engine "fast" could not compile this model ({type(error).__name__}). That is a fault '
            'of popper_model, and not of the model. Engine "mesa" runs it as it is.'
        ) from None
