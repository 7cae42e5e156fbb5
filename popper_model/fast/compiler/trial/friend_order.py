"""Whether a rule depends on the order of friends, which differs between the engines.

We make runs in pairs, with friends sorted in one way and in the opposite way. For a sum, or a draw
among friends, the two give the same averages.
"""

import time
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from ....inputs.checks import InputError
from ....rules.parameters import Parameters
from ..driver import CompiledModel, with_large_enough_arrays
from ..layout import NUMBERS, Slot
from ..program import Program, Request
from ..storage import ArraySizes
from .notes import CutShort

_MOST_PAIRS, _FEWEST_PAIRS, _SECONDS = 24, 6, 1.0
_BY_CHANCE = 1e-6  # for one measure. There are many, and a false warning costs a student's time.
_SMALLEST = 0.3  # of a standard deviation. The last digit of a sum can have a smaller effect.


def warning_about_order(program: Program, params: Parameters, steps: int) -> list[str]:
    places = [each.name for each in program.requests if each.action == "friends"]
    pairs, deadline = [], time.monotonic() + _SECONDS
    for seed in range(_MOST_PAIRS if places else 0):
        runs = (partial(_measure, program, params, steps, seed, w, deadline) for w in (1, -1))
        try:
            pairs.append([with_large_enough_arrays(run, program, params) for run in runs])
        except (CutShort, InputError, ArithmeticError, LookupError, ValueError, TypeError):
            break  # the run itself will name an error
    for name in pairs[0][0] if len(pairs) >= _FEWEST_PAIRS else ():
        one, other = np.array([[side.get(name, np.nan) for side in pair] for pair in pairs]).T
        gap, error = abs(np.mean(one - other)), np.std(one - other, ddof=1) / len(pairs) ** 0.5
        limit = error * stats.t.isf(_BY_CHANCE / 2, len(pairs) - 1)
        if gap > max(limit, _SMALLEST * np.std(one), 1e-9):
            return [
                f"{' and '.join(each.rstrip(': ') for each in places)}: A rule depends on the "
                f"order of friends, which differs between the engines. In a trial, {name} was "
                f"{one.mean():.3g} with one order and {other.mean():.3g} with the opposite. "
                "Shuffle the list with self.random.shuffle, or pick with self.random.choice."
            ]
    return []


def _measure(
    program: Program,
    params: Parameters,
    steps: int,
    seed: int,
    way: int,
    deadline: float,
    sizes: ArraySizes,
) -> dict[str, float]:
    """Make one run. Return the mean of each column, and the mean and spread of each attribute."""
    model = _Sorting(program, params, steps, seed, sizes)
    model.way, model.deadline, model.table[Slot.IN_TRIAL] = way, deadline, True
    model.run(steps, lambda step: None)
    columns = {name: np.asarray(values) for name, values in model.columns().items()}
    found = {n: each.mean() for n, each in reversed(columns.items()) if each.dtype.kind in "bif"}
    for (group, name), (row, _) in program.traits.items():
        is_in_group = model.arrays["outsider"] == (group == "outsider")
        values = model.arrays["traits"][row, is_in_group & (model.arrays["position"] >= 0)]
        if len(values):
            found |= {f"the mean of {name}": values.mean(), f"the spread of {name}": values.std()}
    return found


class _Sorting(CompiledModel):
    """It sorts friends by what they are like, so that the order has as much effect as it can."""

    way: int
    deadline: float

    def answer(self, request: Request) -> None:
        if time.monotonic() > self.deadline:
            raise CutShort
        if request.action != "friends":
            return super().answer(request)
        arrays: Any = self.arrays
        people = self.items_of(float(self.numbers[NUMBERS["argument"]]))
        seats = arrays["seat_of"][people.astype(int)]
        keys = arrays["tolerance"][seats], *arrays["traits"][::-1, seats], arrays["outsider"][seats]
        people[:] = people[np.lexsort((arrays["ids"][seats], *keys))[:: self.way]]
