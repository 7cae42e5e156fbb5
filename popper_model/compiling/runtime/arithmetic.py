"""Arithmetic with Python's meaning: what is an error there is an error here."""

import math

import numpy as np

from ...fast.compiler import inner_loop
from ..layout import Failure
from ..values import EMPTY_WORD, NONE_CODE
from .memory import fail_if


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
    """The result of a function of `math`, which raises where C would give NaN or infinity."""
    fail_if(w, math.isnan(result) and not math.isnan(argument), Failure.DOMAIN, place)
    if math.isinf(result) and math.isfinite(argument):
        fail_if(w, True, Failure.DOMAIN if is_logarithm else Failure.OVERFLOW, place)
    return result


@inner_loop
def finite(w: int, value: float, place: int) -> float:
    return checked(w, value, 0.0, False, place)


@inner_loop
def whole(w: int, value: float, place: int) -> int:
    fail_if(w, value != np.floor(value) or abs(value) > 2.0**53, Failure.NOT_WHOLE, place)
    return int(value)


@inner_loop
def rounded(value: float, digits: int) -> float:
    return round(value, digits)


@inner_loop
def larger(one: float, other: float) -> float:
    return other if other > one else one


@inner_loop
def smaller(one: float, other: float) -> float:
    return other if other < one else one


@inner_loop
def is_true(value: float) -> bool:
    return (value != 0) & (value != NONE_CODE) & (value != EMPTY_WORD)


@inner_loop
def yes_or_no(w: int, answer: float, place: int) -> float:
    fail_if(w, answer != NONE_CODE and answer != np.floor(answer), Failure.MISSING, place)
    return is_true(answer) * 1.0
