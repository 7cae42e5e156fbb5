"""Sums, means, extremes and sorting. Each adds or compares in the way that Python does."""

import math

from ...numba_setup import inner_loop
from ..layout import Failure
from ..words import UNSET_CODE
from .arithmetic import HAS_USED_NUMPY, lost_in_product
from .lists import append, contains, extend, item_at, length, new_list, set_length, with_item
from .memory import fail_if, numbers

_NUMPY_BLOCK = 128  # NumPy adds up to this many numbers in eight running sums


@inner_loop
def total(w: int, items: float) -> float:
    result = 0.0
    for index in range(length(w, items)):
        result += item_at(w, items, index)
    return result


@inner_loop
def _total_and_lost(w: int, items: float) -> tuple[float, float]:
    """Neumaier's sum, which also adds up what rounding takes from each addition."""
    result = lost = 0.0
    for index in range(length(w, items)):
        value = item_at(w, items, index)
        new = result + value
        lost += (result - new) + value if abs(result) >= abs(value) else (value - new) + result
        result = new
    return result, lost if math.isfinite(lost) else 0.0


@inner_loop
def careful_total(w: int, items: float) -> float:
    result, lost = _total_and_lost(w, items)
    return result + lost


@inner_loop
def mixed_total(w: int, items: float, first_values: float) -> float:
    """`sum`, which is careful only until it meets a number of NumPy's.

    A float does not show whose it is. We take it for Python's if it is a class body's value.
    """
    count, careful = length(w, items), 0
    while careful < count and (
        numbers(w)[HAS_USED_NUMPY] == 0 or contains(w, item_at(w, items, careful), first_values)
    ):
        careful += 1
    result = careful_total(w, set_length(w, items, careful))
    for index in range(careful, length(w, set_length(w, items, count))):
        result += item_at(w, items, index)
    return result


@inner_loop
def float_mean(w: int, items: float, place: int) -> float:
    """`statistics.fmean`."""
    fail_if(w, length(w, items) == 0, Failure.EMPTY, place)
    return careful_total(w, items) / length(w, items)


@inner_loop
def exact_mean(w: int, items: float, place: int) -> float:
    """`statistics.mean`, which rounds only once. The mean of equal numbers is that number."""
    count = length(w, items) * 1.0
    fail_if(w, count == 0, Failure.EMPTY, place)
    result, lost = _total_and_lost(w, items)
    rough = result / count
    rest = (result - rough * count) - lost_in_product(rough, count) + lost
    return rough + rest / count if math.isfinite(rest) else rough


@inner_loop
def numpy_total(w: int, items: float) -> float:
    """`np.sum`. For a long list, the last digit may differ from NumPy's."""
    count = length(w, items)
    if count > _NUMPY_BLOCK:
        return careful_total(w, items)
    end = count - count % 8
    result = (_two_sums(w, items, 0, end) + _two_sums(w, items, 2, end)) + (
        _two_sums(w, items, 4, end) + _two_sums(w, items, 6, end)
    )
    for index in range(end, count):
        result += item_at(w, items, index)
    return result


@inner_loop
def _two_sums(w: int, items: float, first: int, end: int) -> float:
    one = other = 0.0
    for index in range(first, end, 8):
        one, other = one + item_at(w, items, index), other + item_at(w, items, index + 1)
    return one + other


@inner_loop
def numpy_mean(w: int, items: float, place: int) -> float:
    return numpy_total(w, items) / length(w, items)


@inner_loop
def _is_less(w: int, one: float, other: float, are_tuples: bool) -> bool:
    if not are_tuples:
        return one < other
    for index in range(min(length(w, one), length(w, other))):
        if item_at(w, one, index) != item_at(w, other, index):
            return item_at(w, one, index) < item_at(w, other, index)
    return length(w, one) < length(w, other)


@inner_loop
def _comes_first(w: int, keys: float, one: int, other: int, down: bool, are_tuples: bool) -> bool:
    """Whether one key is below another, or above it if the order is `down`. Not if they tie."""
    low, high = (other, one) if down else (one, other)
    return _is_less(w, item_at(w, keys, low), item_at(w, keys, high), are_tuples)


@inner_loop
def extreme(
    w: int, items: float, default: float, keys: float, is_max: bool, are_tuples: bool, place: int
) -> float:
    """The first item that has the lowest key, or the highest."""
    if length(w, items) == 0:
        fail_if(w, default == UNSET_CODE, Failure.EMPTY, place)
        return default
    best = 0
    for index in range(1, length(w, items)):
        if _comes_first(w, keys, index, best, is_max, are_tuples):
            best = index
    return item_at(w, items, best)


@inner_loop
def sort(w: int, items: float, down: bool, keys: float, are_tuples: bool, place: int) -> float:
    """Sort a list in place, by merging ever longer runs. Items that tie keep their order."""
    count = length(w, items)
    places, merged = new_list(w, count), new_list(w, count)
    for index in range(count):
        fail_if(w, _has_nan(w, item_at(w, keys, index), are_tuples), Failure.NO_ORDER, place)
        append(w, places, index * 1.0)
    run = 1
    while run < count:
        for start in range(0, count, 2 * run):
            left, middle, end = start, min(start + run, count), min(start + 2 * run, count)
            right = middle
            for target in range(start, end):
                takes_right = left == middle
                if left < middle and right < end:
                    one, other = int(item_at(w, places, right)), int(item_at(w, places, left))
                    takes_right = _comes_first(w, keys, one, other, down, are_tuples)
                with_item(w, merged, target, item_at(w, places, right if takes_right else left))
                left, right = left + (not takes_right), right + takes_right
        places, merged, run = merged, places, 2 * run
    for index in range(count):
        with_item(w, merged, index, item_at(w, items, int(item_at(w, places, index))))
    return extend(w, set_length(w, items, 0), set_length(w, merged, count))


@inner_loop
def _has_nan(w: int, key: float, is_tuple: bool) -> bool:
    if not is_tuple:
        return math.isnan(key)
    has_nan = False
    for index in range(length(w, key)):
        has_nan |= math.isnan(item_at(w, key, index))
    return has_nan
