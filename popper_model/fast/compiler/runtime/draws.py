"""The draws of `self.random`: the same distributions as Python's, from the run's own stream."""

import math
from typing import Any

from numba.extending import overload

from ...numba_setup import inner_loop
from ..layout import Failure, Slot
from ..words import NONE_CODE
from .arithmetic import divide, whole
from .lists import append, copy_of, first_place, item_at, length, new_list, set_length
from .memory import arena, call_address, fail_if, table

_SUMS_TO_ONE = 2.0**-26  # how near NumPy wants the sum of probabilities to be


def draw_random(w: Any, place: int) -> float:
    """Draw from 0 to 1. The trial runs this as plain Python, and then `w` is a generator."""
    return w.random()


@overload(draw_random)
def _compiled_draw_random(w: Any, place: Any) -> Any:
    def draw(w: Any, place: Any) -> Any:
        return call_address(table(w)[Slot.NEXT_DOUBLE.value], table(w)[Slot.GENERATOR.value])

    return draw


@inner_loop
def draw_uniform(w: int, low: float, high: float, place: int) -> float:
    return low + (high - low) * draw_random(w, place)


@inner_loop
def draw_gauss(w: int, mean: float, spread: float, place: int) -> float:
    """Box and Muller's method."""
    radius = math.sqrt(-2 * math.log(1 - draw_random(w, place)))
    return mean + spread * radius * math.cos(math.tau * draw_random(w, place))


@inner_loop
def draw_lognormvariate(w: int, mean: float, spread: float, place: int) -> float:
    return math.exp(draw_gauss(w, mean, spread, place))


@inner_loop
def draw_expovariate(w: int, rate: float, place: int) -> float:
    return divide(w, -math.log(1 - draw_random(w, place)), rate, place)


@inner_loop
def draw_gammavariate(w: int, shape: float, scale: float, place: int) -> float:
    """Marsaglia and Tsang's method, which needs a shape of at least 1."""
    fail_if(w, not (0 < shape < math.inf and scale > 0), Failure.BAD_DRAW, place)
    if shape < 1:
        scale, shape = scale * (1 - draw_random(w, place)) ** (1 / shape), shape + 1
    base = shape - 1 / 3
    while True:
        normal = draw_gauss(w, 0.0, 1.0, place)
        cube = (1 + normal / math.sqrt(9 * base)) ** 3
        log_of_uniform = math.log(1 - draw_random(w, place))
        if cube > 0 and log_of_uniform < normal**2 / 2 + base * (1 - cube + math.log(cube)):
            return scale * base * cube


@inner_loop
def draw_betavariate(w: int, alpha: float, beta: float, place: int) -> float:
    first = draw_gammavariate(w, alpha, 1.0, place)
    return first / (first + draw_gammavariate(w, beta, 1.0, place)) if first else 0.0


@inner_loop
def draw_triangular(w: int, low: float, high: float, mode: float, place: int) -> float:
    if low == high:
        return low
    peak = 0.5 if mode == NONE_CODE else (mode - low) / (high - low)
    unit = draw_random(w, place)
    if unit > peak:
        return high + (low - high) * math.sqrt((1 - unit) * (1 - peak))
    return low + (high - low) * math.sqrt(unit * peak)


@inner_loop
def draw_randrange(w: int, start: float, stop: float, place: int) -> float:
    if stop == NONE_CODE:
        start, stop = 0.0, start
    count = whole(w, stop, place) - whole(w, start, place)
    fail_if(w, count <= 0, Failure.BAD_DRAW, place)
    return start + int(count * draw_random(w, place))


@inner_loop
def draw_randint(w: int, low: float, high: float, place: int) -> float:
    return draw_randrange(w, low, high + 1, place)


@inner_loop
def draw_choice(w: int, items: float, place: int) -> float:
    fail_if(w, length(w, items) == 0, Failure.INDEX, place)
    return item_at(w, items, int(length(w, items) * draw_random(w, place)))


@inner_loop
def draw_choices(w: int, items: float, sums: float, count: float, place: int) -> float:
    """Draw `count` items. `sums` are the running sums of the weights, or None if all are equal."""
    size, chosen = length(w, items), new_list(w, 0)
    if sums == NONE_CODE:
        for _ in range(whole(w, count, place)):
            append(w, chosen, draw_choice(w, items, place))
        return chosen
    fail_if(w, length(w, sums) != size, Failure.BAD_DRAW, place)
    fail_if(w, size == 0, Failure.INDEX, place)
    total = item_at(w, sums, size - 1)
    fail_if(w, not 0 < total < math.inf, Failure.BAD_DRAW, place)
    for _ in range(whole(w, count, place)):
        point, low, high = total * draw_random(w, place), 0, size - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if point < item_at(w, sums, middle) else (middle + 1, high)
        append(w, chosen, item_at(w, items, low))
    return chosen


@inner_loop
def running_sums(w: int, weights: float, are_probabilities: bool, place: int) -> float:
    sums, total = new_list(w, length(w, weights)), 0.0
    for index in range(length(w, weights)):
        fail_if(w, are_probabilities and item_at(w, weights, index) < 0, Failure.BAD_DRAW, place)
        total += item_at(w, weights, index)
        append(w, sums, total)
    fail_if(w, are_probabilities and not abs(total - 1) <= _SUMS_TO_ONE, Failure.BAD_DRAW, place)
    return sums


@inner_loop
def draw_sample(w: int, items: float, count: float, place: int) -> float:
    wanted = whole(w, count, place)
    fail_if(w, not 0 <= wanted <= length(w, items), Failure.BAD_DRAW, place)
    return set_length(w, _shuffle_start(w, copy_of(w, items), wanted), wanted)


@inner_loop
def shuffled(w: int, items: float) -> float:
    return _shuffle_start(w, items, length(w, items))


@inner_loop
def _shuffle_start(w: int, items: float, count: int) -> float:
    first, size = first_place(w, items), length(w, items)
    for index in range(count):
        one, other = first + index, first + index + int((size - index) * draw_random(w, 0))
        arena(w)[one], arena(w)[other] = arena(w)[other], arena(w)[one]
    return items
