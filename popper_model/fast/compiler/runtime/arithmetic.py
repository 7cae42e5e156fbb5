"""Arithmetic with Python's meaning: what is an error there is an error here."""

import math

import numpy as np

from ...numba_setup import inner_loop
from ..layout import NUMBERS, Failure
from ..words import EMPTY_WORD, NONE_CODE, is_word
from .memory import call_back, fail_if, numbers

HAS_USED_NUMPY = NUMBERS["has_used_numpy"]
LARGEST_EXACT = 2.0**53  # a float holds every whole number up to this


@inner_loop
def divide(w: int, one: float, other: float, place: int) -> float:
    fail_if(w, other == 0, Failure.ZERO_DIVISION, place)
    return one / other


@inner_loop
def floor_divide(w: int, one: float, other: float, place: int) -> float:
    fail_if(w, other == 0, Failure.ZERO_DIVISION, place)
    return one // other


@inner_loop
def modulo(w: int, one: float, other: float, place: int) -> float:
    fail_if(w, other == 0, Failure.ZERO_DIVISION, place)
    return one % other


@inner_loop
def power(w: int, base: float, exponent: float, place: int) -> float:
    fail_if(w, base == 0 and exponent < 0, Failure.ZERO_DIVISION, place)
    return checked(w, base**exponent, base + exponent, False, place)


@inner_loop
def checked(w: int, result: float, argument: float, is_logarithm: bool, place: int) -> float:
    """Raise an error where Python's `math` would, since C gives NaN or infinity instead."""
    fail_if(w, math.isnan(result) and not math.isnan(argument), Failure.DOMAIN, place)
    if math.isinf(result) and math.isfinite(argument):
        fail_if(w, True, Failure.DOMAIN if is_logarithm else Failure.OVERFLOW, place)
    return result


@inner_loop
def finite(w: int, value: float, place: int) -> float:
    return checked(w, value, 0.0, False, place)


@inner_loop
def from_numpy(w: int, value: float) -> float:
    numbers(w)[HAS_USED_NUMPY] = 1.0
    return value


@inner_loop
def finite_either(w: int, result: float, place: int) -> float:
    """Refuse a result for which Python would raise an error, and NumPy would not."""
    fail_if(w, not math.isfinite(result), Failure.MIXED, place)
    return result


@inner_loop
def rounded_either(w: int, value: float, scale: float, place: int) -> float:
    """Round a number that may be NumPy's. Refuse it if that matters."""
    result = rounded(value, scale)
    is_other = abs(result - np.rint(value * scale) / scale) > 0
    fail_if(w, is_other and numbers(w)[HAS_USED_NUMPY] != 0, Failure.MIXED, place)
    return result


@inner_loop
def whole(w: int, value: float, place: int) -> int:
    fail_if(w, value != np.floor(value) or abs(value) > LARGEST_EXACT, Failure.NOT_WHOLE, place)
    return int(value)


@inner_loop
def exact(w: int, value: float, place: int) -> float:
    """Refuse a whole number that is too large for a float to hold its last digits."""
    fail_if(w, abs(value) > LARGEST_EXACT, Failure.NOT_EXACT, place)
    return value


@inner_loop
def rounded(value: float, scale: float) -> float:
    """Python's `round` to a multiple of 1 / scale. 0.15 is just below 3/20, so it becomes 0.1."""
    scaled = value * scale
    if not abs(scaled) < LARGEST_EXACT:
        return value
    nearest, lost = np.rint(scaled), lost_in_product(value, scale)
    if abs(scaled - nearest) == 0.5 and lost != 0:  # it only seems to lie halfway
        nearest = scaled + math.copysign(0.5, lost)
    return nearest / scale


@inner_loop
def lost_in_product(one: float, other: float) -> float:
    """What rounding takes from `one * other`, by Dekker's method."""
    high, other_high = _first_half(one), _first_half(other)
    low, other_low = one - high, other - other_high
    return high * other_high - one * other + high * other_low + low * other_high + low * other_low


@inner_loop
def _first_half(value: float) -> float:
    """A float with only its first 26 bits, so that the product of two is exact."""
    spread = value * (2.0**27 + 1)
    return spread - (spread - value)


@inner_loop
def larger(one: float, other: float) -> float:
    return other if other > one else one


@inner_loop
def smaller(one: float, other: float) -> float:
    return other if other < one else one


@inner_loop
def second(first: float, value: float) -> float:
    """Work out two values in turn, and give the later one."""
    return value


@inner_loop
def is_true(value: float) -> bool:
    return (value != 0) & (value != NONE_CODE) & (not is_word(value, EMPTY_WORD))


@inner_loop
def not_nan(w: int, value: float, place: int) -> float:
    fail_if(w, math.isnan(value), Failure.MISSING, place)
    return value


@inner_loop
def yes_or_no(w: int, answer: float, if_none: int, otherwise: int, last_warning: int) -> float:
    """A decision's answer. If it is no whole number, one of two warnings is asked for."""
    warning = if_none if answer == NONE_CODE else otherwise
    if answer != np.floor(answer) and numbers(w)[last_warning] != warning:
        numbers(w)[last_warning] = warning
        call_back(w, warning, 0.0, 0)
    return is_true(answer) * 1.0
