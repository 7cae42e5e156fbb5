"""Whether a rule depends on the order of friends, which differs between the engines.

We make runs in pairs, with friends sorted in one way and in the opposite way. For a sum, or a draw
among friends, the two give the same averages. We sort by tolerance, and then by other attributes.
"""

import time
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from ....inputs.checks import InputError
from ....rules.parameters import Parameters
from ..driver import CompiledModel, with_large_enough_arrays
from ..layout import NUMBERS, Slot
from ..program import Program, Request
from ..storage import ArraySizes
from .notes import CutShort

_MOST_PAIRS, _FEWEST_PAIRS, _SECONDS = 24, 6, 0.7
_BY_CHANCE = 1e-6  # for one measure. There are many, and a false warning costs a student's time.
_SMALLEST = 0.3  # of a standard deviation. The last digit of a sum can have a smaller effect.


class _Order(NamedTuple):
    array: str  # by which friends are sorted
    way: int  # 1 or -1
    deadline: float


def warning_about_order(program: Program, params: Parameters, steps: int) -> list[str]:
    places = [each.name.rstrip(": ") for each in program.requests if each.action == "friends"]
    for array in ("tolerance", "traits") if places else ():
        if effect := _effect_of_order(program, params, steps, array):
            return [
                f"{' and '.join(places)}: A rule depends on the order of friends, which differs "
                f"between the engines. In a trial, {effect}. Shuffle the list with "
                "self.random.shuffle, or pick with self.random.choice."
            ]
    return []


def _effect_of_order(program: Program, params: Parameters, steps: int, array: str) -> str:
    pairs, deadline = [], time.process_time() + _SECONDS
    orders = [_Order(array, way, deadline) for way in (1, -1)]
    for seed in range(_MOST_PAIRS):
        runs = (partial(_measure, program, params, steps, seed, order) for order in orders)
        try:
            pairs.append([with_large_enough_arrays(run, program, params) for run in runs])
        except (CutShort, InputError, ArithmeticError, LookupError, ValueError, TypeError):
            break  # the run itself will name an error
    for name in pairs[0][0] if len(pairs) >= _FEWEST_PAIRS else ():
        one, other = np.array([[side.get(name, np.nan) for side in pair] for pair in pairs]).T
        gap, error = abs(np.mean(one - other)), np.std(one - other, ddof=1) / len(pairs) ** 0.5
        limit = error * stats.t.isf(_BY_CHANCE / 2, len(pairs) - 1)
        if gap > max(limit, _SMALLEST * np.std(one), 1e-9):
            return f"{name} was {one.mean():.3g} in one order, and {other.mean():.3g} in the other"
    return ""


def _measure(
    program: Program, params: Parameters, steps: int, seed: int, order: _Order, sizes: ArraySizes
) -> dict[str, float]:
    """Make one run. Return the mean of each column, and the mean and spread of each attribute."""
    model = _Sorting(program, params, steps, seed, sizes)
    model.sorting, model.table[Slot.IN_TRIAL] = order, True
    model.run(steps, lambda step: None)
    columns = {name: np.asarray(values) for name, values in model.columns().items()}
    found = {n: each.mean() for n, each in reversed(columns.items()) if each.dtype.kind in "bif"}
    for (group, name), (row, _) in program.traits.items():
        is_in_group = model.arrays["outsider"] == (group == "outsider")
        values = model.arrays["traits"][row, is_in_group & (model.arrays["position"] >= 0)]
        if len(values):
            found[f"the mean of {group}s' {name}"] = values.mean()
            found[f"the spread of {group}s' {name}"] = values.std()
    return found


class _Sorting(CompiledModel):
    """It sorts friends by what they are like, so that the order has as much effect as it can."""

    sorting: _Order

    def answer(self, request: Request) -> None:
        if time.process_time() > self.sorting.deadline:
            raise CutShort
        if request.action != "friends":
            return super().answer(request)
        arrays: Any = self.arrays
        people = self.items_of(float(self.numbers[NUMBERS["argument"]]))
        seats = arrays["seat_of"][people.astype(int)]
        values = np.atleast_2d(arrays[self.sorting.array])[:, seats]
        keys = arrays["ids"][seats], *values, arrays["outsider"][seats]  # the last counts most
        people[:] = people[np.lexsort(keys)[:: self.sorting.way]]
