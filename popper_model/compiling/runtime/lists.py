"""Lists. One is three numbers in the arena: its length, its room, and where its items are."""

import math

from ...fast.compiler import inner_loop
from ..layout import Failure, Slot
from ..values import UNSET_CODE
from .arithmetic import larger, smaller, whole
from .memory import arena, fail_if, headers, history, not_none, table

_LENGTH, _ROOM, _ITEMS, _HEADER = range(4)
_LEAST_ROOM = 16


@inner_loop
def _take(w: int, count: int) -> int:
    start = table(w)[Slot.TOP.value]
    fail_if(w, start + count > table(w)[Slot.ARENA_SIZE.value], Failure.ARENA_FULL, 0)
    table(w)[Slot.TOP.value] = start + count
    return start


@inner_loop
def new_list(w: int, room: int) -> float:
    room = max(room, _LEAST_ROOM)
    start = _take(w, _HEADER + room)
    headers(w)[start + _LENGTH], headers(w)[start + _ROOM] = 0, room
    headers(w)[start + _ITEMS] = start + _HEADER
    return start * 1.0


@inner_loop
def length(w: int, items: float) -> int:
    return headers(w)[int(items) + _LENGTH]


@inner_loop
def set_length(w: int, items: float, count: int) -> float:
    headers(w)[int(items) + _LENGTH] = count
    return items


@inner_loop
def first_place(w: int, items: float) -> int:
    return headers(w)[int(items) + _ITEMS]


@inner_loop
def item_at(w: int, items: float, index: int) -> float:
    return arena(w)[first_place(w, items) + index]


@inner_loop
def append(w: int, items: float, value: float) -> float:
    count, first = length(w, items), first_place(w, items)
    if count == headers(w)[int(items) + _ROOM]:
        old, first = first, _take(w, 4 * count)
        for index in range(count):
            arena(w)[first + index] = arena(w)[old + index]
        headers(w)[int(items) + _ROOM], headers(w)[int(items) + _ITEMS] = 4 * count, first
    arena(w)[first + count] = value
    return set_length(w, items, count + 1)


@inner_loop
def item(w: int, items: float, index: float, place: int) -> float:
    count, wanted = length(w, items), whole(w, index, place)
    fail_if(w, not -count <= wanted < count, Failure.INDEX, place)
    return item_at(w, items, wanted % count)


@inner_loop
def unpacked(w: int, items: float, index: int, count: int, place: int) -> float:
    fail_if(w, length(w, items) != count, Failure.LENGTH, place)
    return item_at(w, items, index)


@inner_loop
def copy_of(w: int, items: float) -> float:
    count = length(w, items)
    copy = new_list(w, count)
    source, target = first_place(w, items), first_place(w, copy)
    for index in range(count):
        arena(w)[target + index] = arena(w)[source + index]
    return set_length(w, copy, count)


@inner_loop
def range_list(w: int, start: float, stop: float, stride: float, place: int) -> float:
    fail_if(w, stride == 0, Failure.DOMAIN, place)
    items = new_list(w, 0)
    for value in range(whole(w, start, place), whole(w, stop, place), whole(w, stride, place)):
        append(w, items, value * 1.0)
    return items


@inner_loop
def history_list(w: int) -> float:
    items = new_list(w, table(w)[Slot.ROWS.value])
    for row in range(table(w)[Slot.ROWS.value]):
        append(w, items, history(w)[row])
    return items


@inner_loop
def contains(w: int, value: float, items: float) -> bool:
    is_there = False
    for index in range(length(w, items)):
        is_there |= item_at(w, items, index) == value
    return is_there


@inner_loop
def without_none(w: int, items: float, place: int) -> float:
    for index in range(length(w, items)):
        not_none(w, item_at(w, items, index), place)
    return items


@inner_loop
def total(w: int, items: float) -> float:
    result = 0.0
    for index in range(length(w, items)):
        result += item_at(w, items, index)
    return result


@inner_loop
def careful_total(w: int, items: float) -> float:
    """Neumaier's sum, which makes up for the rounding of each addition."""
    result = lost = 0.0
    for index in range(length(w, items)):
        value = item_at(w, items, index)
        new = result + value
        lost += (result - new) + value if abs(result) >= abs(value) else (value - new) + result
        result = new
    return result + lost if math.isfinite(lost) else result


@inner_loop
def mean(w: int, items: float, may_be_empty: bool, place: int) -> float:
    fail_if(w, not (may_be_empty or length(w, items) > 0), Failure.EMPTY, place)
    return careful_total(w, items) / length(w, items)


@inner_loop
def extreme(w: int, items: float, is_max: bool, default: float, place: int) -> float:
    if length(w, items) == 0:
        fail_if(w, default == UNSET_CODE, Failure.EMPTY, place)
        return default
    best = item_at(w, items, 0)
    for index in range(1, length(w, items)):
        value = item_at(w, items, index)
        best = larger(best, value) if is_max else smaller(best, value)
    return best
