"""Lists. One is three numbers in the arena: its length, its room, and where its items are."""

from ...numba_setup import inner_loop
from ..layout import HEADER, ITEMS, LENGTH, ROOM, Failure, Slot
from ..words import NONE_CODE, UNSET_CODE, are_equal
from .arithmetic import whole
from .memory import arena, fail_if, headers, not_none, table

_LEAST_ROOM = 4


@inner_loop
def _take(w: int, count: int) -> int:
    start = table(w)[Slot.TOP.value]
    fail_if(w, start + count > table(w)[Slot.ARENA_SIZE.value], Failure.NO_ROOM, 0)
    table(w)[Slot.TOP.value] = start + count
    return start


@inner_loop
def new_list(w: int, room: int) -> float:
    room = max(room, _LEAST_ROOM)
    start = _take(w, HEADER + room)
    headers(w)[start + LENGTH], headers(w)[start + ROOM] = 0, room
    headers(w)[start + ITEMS] = start + HEADER
    return start * 1.0


@inner_loop
def length(w: int, items: float) -> int:
    return headers(w)[int(items) + LENGTH]


@inner_loop
def set_length(w: int, items: float, count: int) -> float:
    headers(w)[int(items) + LENGTH] = count
    return items


@inner_loop
def first_place(w: int, items: float) -> int:
    return headers(w)[int(items) + ITEMS]


@inner_loop
def item_at(w: int, items: float, index: int) -> float:
    return arena(w)[first_place(w, items) + index]


@inner_loop
def append(w: int, items: float, value: float) -> float:
    count, first = length(w, items), first_place(w, items)
    if count == headers(w)[int(items) + ROOM]:
        old, first = first, _take(w, 4 * count)
        for index in range(count):
            arena(w)[first + index] = arena(w)[old + index]
        headers(w)[int(items) + ROOM], headers(w)[int(items) + ITEMS] = 4 * count, first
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
def with_item(w: int, items: float, index: int, value: float) -> float:
    arena(w)[first_place(w, items) + index] = value
    return items


@inner_loop
def extend(w: int, items: float, more: float) -> float:
    for index in range(length(w, more)):
        append(w, items, item_at(w, more, index))
    return items


@inner_loop
def sliced(w: int, items: float, start: float, stop: float, step: float, place: int) -> float:
    count, stride = length(w, items), 1 if step == NONE_CODE else whole(w, step, place)
    fail_if(w, stride == 0, Failure.DOMAIN, place)
    low, high = (0, count) if stride > 0 else (-1, count - 1)
    first, last = (low, high) if stride > 0 else (high, low)
    if start != NONE_CODE:
        first = min(max(whole(w, start, place) + count * (start < 0), low), high)
    if stop != NONE_CODE:
        last = min(max(whole(w, stop, place) + count * (stop < 0), low), high)
    part = new_list(w, abs(last - first))
    for index in range(first, last, stride):
        append(w, part, item_at(w, items, index))
    return part


@inner_loop
def range_stride(w: int, stride: float, place: int) -> int:
    fail_if(w, stride == 0, Failure.DOMAIN, place)
    return whole(w, stride, place)


@inner_loop
def all_go_on(w: int, all_have_more: bool, any_has_more: bool, place: int) -> bool:
    """The test of `zip(..., strict=True)`."""
    fail_if(w, all_have_more != any_has_more, Failure.LENGTH, place)
    return all_have_more


@inner_loop
def contains(w: int, value: float, items: float) -> bool:
    is_there = False
    for index in range(length(w, items)):
        is_there |= are_equal(item_at(w, items, index), value)
    return is_there


@inner_loop
def look_up(
    w: int, pairs: float, key: float, default: float, are_tuples: bool, place: int
) -> float:
    """The value under a key of a dictionary."""
    for index in range(length(w, pairs)):
        pair = item_at(w, pairs, index)
        its_key = item_at(w, pair, 0)
        if _have_equal_items(w, its_key, key) if are_tuples else are_equal(its_key, key):
            return item_at(w, pair, 1)
    fail_if(w, default == UNSET_CODE, Failure.KEY, place)
    return default


@inner_loop
def _have_equal_items(w: int, one: float, other: float) -> bool:
    is_equal = length(w, one) == length(w, other)
    for index in range(length(w, one) if is_equal else 0):
        is_equal &= are_equal(item_at(w, one, index), item_at(w, other, index))
    return is_equal


@inner_loop
def column_of(w: int, pairs: float, part: int) -> float:
    """The keys of a dictionary, or its values."""
    items = new_list(w, length(w, pairs))
    for index in range(length(w, pairs)):
        append(w, items, item_at(w, item_at(w, pairs, index), part))
    return items


@inner_loop
def without_none(w: int, items: float, place: int) -> float:
    for index in range(length(w, items)):
        not_none(w, item_at(w, items, index), place)
    return items
