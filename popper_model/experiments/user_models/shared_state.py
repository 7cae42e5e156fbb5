"""Why one seed may give two runs: state that lives outside the model, and outlasts a run."""

import numbers
import random
from collections import deque
from typing import Any

import numpy as np

from ...extending.description import functions_in
from ...extending.syntax import globals_read
from .fingerprint import classes_of

_OWN_GENERATORS = "Draw from self.random or self.rng instead"
_OWN_STATE = "Create it in __init__, as an attribute of self, so that each run starts afresh"
OTHER_CAUSES = (
    "The usual causes are a generator of your own without a seed, the clock, a loop over a set of "
    f"people, or a file that the model writes. {_OWN_GENERATORS}, and keep all state on the model"
)


def shared_state(chosen: type) -> dict[str, Any]:
    """A glimpse of each thing that runs share, under the words that would blame it."""
    numpy_state: Any = np.random.get_state()
    state = {
        f"It draws from Python's global random. {_OWN_GENERATORS}": random.getstate(),
        f"It draws from np.random. {_OWN_GENERATORS}": (numpy_state[1].tobytes(), numpy_state[2:]),
    }
    classes = classes_of(chosen)
    for owner in classes:
        for name, value in vars(owner).items():
            if not name.startswith("__"):
                blame = f"It changes {owner.__name__}.{name}, which all runs share. {_OWN_STATE}"
                state[blame] = _glimpse(value)
    for function in functions_in(*classes):
        for name, value in globals_read(function).items():
            blame = f"It changes the global {name}, which all runs share. {_OWN_STATE}"
            state[blame] = _glimpse(value)
    return state


def likely_cause(before: dict[str, Any], after: dict[str, Any]) -> str:
    return next((blame for blame in after if before.get(blame) != after[blame]), OTHER_CAUSES)


def _glimpse(value: Any) -> Any:
    """Only the message depends on this, so it need not see every change."""
    if isinstance(value, random.Random):
        return value.getstate()
    if isinstance(value, np.random.Generator):
        return repr(value.bit_generator.state)
    if isinstance(value, list | dict | set | deque | np.ndarray | numbers.Real):
        return repr(value)
    return None
