"""People and their ties, on the arrays of `fast/society.py`. A person is its seat, as a float."""

import numpy as np

from ...fast.compiler import inner_loop
from ..layout import Failure, Slot
from ..values import BENEVOLENT, NONE_CODE
from .lists import append, first_place, item_at, length, new_list, set_length
from .memory import (
    arena,
    degree,
    fail_if,
    order,
    outsider,
    outsiders_known,
    pending,
    position,
    radical,
    starts,
    table,
    ties,
    tolerance,
    traits,
)

_ABSENT = -1


@inner_loop
def is_outsider(w: int, person: float) -> bool:
    return outsider(w)[int(person)] != 0


@inner_loop
def is_present(w: int, person: float) -> bool:
    return position(w)[int(person)] != _ABSENT


@inner_loop
def is_listed_insider(w: int, place: int) -> bool:
    seat = order(w)[place]
    return (position(w)[seat] == place) & (outsider(w)[seat] == 0)


@inner_loop
def trait_index(w: int, row: int, person: float) -> int:
    return row * table(w)[Slot.CAPACITY.value] + int(person)


@inner_loop
def set_trait(w: int, row: int, person: float, value: float) -> None:
    traits(w)[trait_index(w, row, person)] = value


# The groups.


@inner_loop
def insiders_count(w: int) -> float:
    return table(w)[Slot.INSIDERS.value] * 1.0


@inner_loop
def outsiders_count(w: int) -> float:
    return table(w)[Slot.OUTSIDERS.value] * 1.0


@inner_loop
def agents_count(w: int) -> float:
    return insiders_count(w) + outsiders_count(w)


@inner_loop
def outsider_fraction(w: int) -> float:
    return outsiders_count(w) / max(agents_count(w), 1.0)


@inner_loop
def members(w: int, insiders: bool, outsiders: bool) -> float:
    """A list of one group or of both, oldest first."""
    listed = table(w)[Slot.LISTED.value]
    people = new_list(w, listed + 1)
    first, count = first_place(w, people), 0
    for place in range(listed):
        seat = order(w)[place]
        arena(w)[first + count] = seat
        count += (position(w)[seat] == place) & (outsiders if outsider(w)[seat] else insiders)
    return set_length(w, people, count)


@inner_loop
def still_present(w: int, people: float) -> float:
    present = new_list(w, length(w, people))
    for index in range(length(w, people)):
        if is_present(w, item_at(w, people, index)):
            append(w, present, item_at(w, people, index))
    return present


@inner_loop
def present_count(w: int, people: float) -> int:
    return length(w, still_present(w, people))


@inner_loop
def enter(w: int, person: float, count_slot: int) -> float:
    if not is_present(w, person):
        place = table(w)[Slot.LISTED.value]
        order(w)[place], position(w)[int(person)] = int(person), place
        table(w)[Slot.LISTED.value] += 1
        table(w)[count_slot] += 1
    return NONE_CODE


@inner_loop
def enter_insider(w: int, person: float, value: float, stance_row: int, step_row: int) -> float:
    tolerance(w)[int(person)] = value
    set_trait(w, stance_row, person, BENEVOLENT)
    set_trait(w, step_row, person, NONE_CODE)
    return enter(w, person, Slot.INSIDERS.value)


@inner_loop
def leave_lists(w: int, person: float, count_slot: int) -> None:
    if is_present(w, person):
        position(w)[int(person)] = _ABSENT
        table(w)[count_slot] -= 1


@inner_loop
def remove(w: int, person: float) -> float:
    """The engine frees the seat before its next stage."""
    seat = int(person)
    while degree(w)[seat]:
        _drop_tie(w, seat, _friend(w, seat, degree(w)[seat] - 1))
    leave_lists(w, person, Slot.OUTSIDERS.value if outsider(w)[seat] else Slot.INSIDERS.value)
    table(w)[Slot.REMOVED.value] += 1
    return NONE_CODE


@inner_loop
def change_group(w: int, person: float, to_outsider: bool) -> None:
    seat = int(person)
    outsider(w)[seat] = to_outsider
    for index in range(degree(w)[seat]):
        outsiders_known(w)[_friend(w, seat, index)] += 1 if to_outsider else -1


@inner_loop
def undo_assimilation(w: int) -> None:
    """The engine moves all who assimilate at once. A user's code must see them go one by one."""
    for place in range(table(w)[Slot.PENDING.value]):
        change_group(w, pending(w)[place] * 1.0, True)


# Circles.


@inner_loop
def _row(w: int, seat: int) -> int:
    width = table(w)[Slot.WIDTH.value]
    return seat * width if width else starts(w)[seat]


@inner_loop
def _friend(w: int, seat: int, index: int) -> int:
    return np.int64(ties(w)[_row(w, seat) + index])  # type: ignore[return-value]


@inner_loop
def _is_severed(w: int, one: int, other: int) -> bool:
    return ((radical(w)[one] & outsider(w)[other]) | (radical(w)[other] & outsider(w)[one])) != 0


@inner_loop
def _index_of(w: int, seat: int, other: int) -> int:
    for index in range(degree(w)[seat]):
        if _friend(w, seat, index) == other:
            return index
    return _ABSENT


@inner_loop
def circle_size(w: int, person: float) -> float:
    return degree(w)[int(person)] * 1.0


@inner_loop
def outsider_share(w: int, person: float) -> float:
    return outsiders_known(w)[int(person)] / max(circle_size(w, person), 1.0)


@inner_loop
def severed_count(w: int, person: float) -> float:
    seat, count = int(person), 0
    if not outsider(w)[seat]:
        return outsiders_known(w)[seat] * 1.0 * radical(w)[seat]
    for index in range(degree(w)[seat]):
        count += radical(w)[_friend(w, seat, index)]
    return count * 1.0


@inner_loop
def live_count(w: int, person: float) -> float:
    return circle_size(w, person) - severed_count(w, person)


@inner_loop
def has_tie(w: int, other: float, person: float, if_live: bool, if_severed: bool) -> bool:
    if _index_of(w, int(person), int(other)) == _ABSENT:
        return False
    return if_severed if _is_severed(w, int(person), int(other)) else if_live


@inner_loop
def friends(w: int, person: float, with_severed: bool) -> float:
    seat = int(person)
    people = new_list(w, degree(w)[seat] + 1)
    first, count = first_place(w, people), 0
    for index in range(degree(w)[seat]):
        other = _friend(w, seat, index)
        arena(w)[first + count] = other
        is_wanted = with_severed | (not _is_severed(w, seat, other))
        count += is_wanted & (position(w)[other] != _ABSENT)
    return set_length(w, people, count)


# Changing ties.


@inner_loop
def sever(w: int, person: float) -> float:
    seat = int(person)
    radical(w)[seat] = 1
    if table(w)[Slot.FORGETS.value]:
        for index in range(degree(w)[seat] - 1, -1, -1):  # a hole is filled from the end
            if outsider(w)[_friend(w, seat, index)]:
                _drop_tie(w, seat, _friend(w, seat, index))
    return NONE_CODE


@inner_loop
def restore(w: int, person: float) -> float:
    radical(w)[int(person)] = 0
    return NONE_CODE


@inner_loop
def befriend(w: int, person: float, other: float, place: int) -> float:
    _check_pair(w, person, other, place)
    is_refused = table(w)[Slot.FORGETS.value] and _is_severed(w, int(person), int(other))
    if not is_refused and _index_of(w, int(person), int(other)) == _ABSENT:
        _add_to_row(w, int(person), int(other))
        _add_to_row(w, int(other), int(person))
    return NONE_CODE


@inner_loop
def unfriend(w: int, person: float, other: float, place: int) -> float:
    _check_pair(w, person, other, place)
    if _index_of(w, int(person), int(other)) != _ABSENT:
        _drop_tie(w, int(person), int(other))
    return NONE_CODE


@inner_loop
def _check_pair(w: int, one: float, other: float, place: int) -> None:
    is_pair = one != other and is_present(w, one) and is_present(w, other)
    fail_if(w, not is_pair, Failure.BAD_TIE, place)


@inner_loop
def _add_to_row(w: int, seat: int, other: int) -> None:
    end = _row(w, seat) + degree(w)[seat]
    fail_if(w, end == _row(w, seat + 1), Failure.ROW_FULL, 0)
    ties(w)[end] = other
    degree(w)[seat] += 1
    outsiders_known(w)[seat] += outsider(w)[other]


@inner_loop
def _drop_tie(w: int, one: int, other: int) -> None:
    for seat, gone in ((one, other), (other, one)):
        last = _friend(w, seat, degree(w)[seat] - 1)
        ties(w)[_row(w, seat) + _index_of(w, seat, gone)] = last
        degree(w)[seat] -= 1
        outsiders_known(w)[seat] -= outsider(w)[gone]
