"""People and their ties, on the arrays of `fast/society.py`."""

import numpy as np

from ...numba_setup import inner_loop
from ..layout import ASSIMILATED_ROW, EMPTY, LEFT, STANCE_ROW, Failure, Slot
from ..words import BENEVOLENT, NONE_CODE
from . import memory
from .lists import append, first_place, item_at, length, new_list, set_length
from .memory import circle_seat, degree, ids, outsider, person_in, position, radical, seat, table

_NOWHERE = -1


@inner_loop
def is_outsider(w: int, person: float) -> bool:
    return outsider(w)[seat(w, person)] != 0


@inner_loop
def is_present(w: int, person: float) -> bool:
    return position(w)[seat(w, person)] >= 0


@inner_loop
def is_among(w: int, person: float, insiders: bool, outsiders: bool) -> bool:
    if person == NONE_CODE:
        return False
    return is_present(w, person) & (outsiders if is_outsider(w, person) else insiders)


@inner_loop
def trait_index(w: int, row: int, person: float) -> int:
    return row * memory.seat_count(w) + seat(w, person)


@inner_loop
def set_trait(w: int, row: int, person: float, value: float) -> None:
    memory.traits(w)[trait_index(w, row, person)] = value


@inner_loop
def id_of(w: int, person: float) -> float:
    if person == NONE_CODE:
        return NONE_CODE
    table(w)[Slot.LAST_NAMED.value] = seat(w, person)
    return ids(w)[seat(w, person)] * 1.0


@inner_loop
def pos_of(w: int, person: float) -> float:
    return id_of(w, person) if is_present(w, person) else NONE_CODE


@inner_loop
def with_id(w: int, wanted: float, place: int) -> float:
    """The person on a node. It is nearly always the one whose id was read last."""
    last = table(w)[Slot.LAST_NAMED.value]
    if ids(w)[last] == wanted and position(w)[last] >= 0:
        return person_in(w, last)
    for each in range(memory.capacity(w)):
        if ids(w)[each] == wanted and (position(w)[each] >= 0 or degree(w)[each] > 0):
            return person_in(w, each)
    memory.fail_if(w, True, Failure.BAD_ID, place)
    return NONE_CODE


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
        each = memory.order(w)[place]
        memory.arena(w)[first + count] = person_in(w, each)
        count += (position(w)[each] == place) & (outsiders if outsider(w)[each] else insiders)
    return set_length(w, people, count)


@inner_loop
def next_present(w: int, people: float, index: int) -> int:
    """The first place in a list, from `index` on, whose person has not left."""
    while index < length(w, people) and not is_present(w, item_at(w, people, index)):
        index += 1
    return index


@inner_loop
def still_present(w: int, people: float) -> float:
    present = new_list(w, length(w, people))
    for index in range(length(w, people)):
        if is_present(w, item_at(w, people, index)):
            append(w, present, item_at(w, people, index))
    return present


# Coming and going.


@inner_loop
def enter(w: int, person: float, count_slot: int) -> float:
    place = table(w)[Slot.LISTED.value]
    if position(w)[seat(w, person)] == EMPTY:
        memory.order(w)[place], position(w)[seat(w, person)] = seat(w, person), place
        table(w)[Slot.LISTED.value] += 1
        table(w)[count_slot] += 1
    return NONE_CODE


@inner_loop
def enter_insider(w: int, person: float, its_tolerance: float) -> float:
    memory.tolerance(w)[seat(w, person)] = its_tolerance
    set_trait(w, STANCE_ROW, person, BENEVOLENT)
    set_trait(w, ASSIMILATED_ROW, person, NONE_CODE)
    return enter(w, person, Slot.INSIDERS.value)


@inner_loop
def remove(w: int, person: float) -> float:
    """Remove a person and its ties. The engine frees the seat before its next stage."""
    if is_present(w, person):
        own = seat(w, person)
        while degree(w)[own]:
            _drop_tie(w, own, _friend(w, own, degree(w)[own] - 1))
        position(w)[own] = LEFT
        table(w)[Slot.OUTSIDERS.value if outsider(w)[own] else Slot.INSIDERS.value] -= 1
        table(w)[Slot.REMOVED.value] += 1
    return NONE_CODE


@inner_loop
def succeed(w: int, former: float) -> float:
    """Retire an outsider who assimilates, and return the insider who is to be made in its place."""
    memory.fail_if(w, not memory.has_spare_seats(w, 1), Failure.NO_ROOM, 0)
    own = seat(w, former)
    table(w)[Slot.OUTSIDERS.value] -= 1
    spare = memory.retire(w, own, True, 0.0, memory.arrived(w)[own])
    memory.heir(w)[spare] = memory.person_at(w)[own]
    return person_in(w, own)


@inner_loop
def change_group(w: int, own: int, to_outsider: bool) -> None:
    outsider(w)[own] = to_outsider
    for index in range(degree(w)[own]):
        memory.outsiders_known(w)[_friend(w, own, index)] += 1 if to_outsider else -1


@inner_loop
def undo_assimilation(w: int) -> None:
    """Turn the assimilated back, so that a user's code can see them change one by one."""
    for place in range(table(w)[Slot.PENDING.value]):
        change_group(w, memory.pending(w)[place], True)


# Circles.


@inner_loop
def _row(w: int, own: int) -> int:
    return own * memory.width(w) if memory.width(w) else memory.starts(w)[own]


@inner_loop
def _friend(w: int, own: int, index: int) -> int:
    return np.int64(memory.ties(w)[_row(w, own) + index])  # type: ignore[return-value]


@inner_loop
def _is_severed(w: int, one: int, other: int) -> bool:
    return ((radical(w)[one] & outsider(w)[other]) | (radical(w)[other] & outsider(w)[one])) != 0


@inner_loop
def _index_of(w: int, own: int, other: int) -> int:
    for index in range(degree(w)[own]):
        if _friend(w, own, index) == other:
            return index
    return _NOWHERE


@inner_loop
def circle_size(w: int, person: float) -> float:
    return degree(w)[circle_seat(w, person)] * 1.0


@inner_loop
def outsider_count(w: int, person: float) -> float:
    return memory.outsiders_known(w)[circle_seat(w, person)] * 1.0


@inner_loop
def outsider_share(w: int, person: float) -> float:
    return outsider_count(w, person) / max(circle_size(w, person), 1.0)


@inner_loop
def severed_count(w: int, person: float) -> float:
    own, count = circle_seat(w, person), 0
    if not outsider(w)[own]:
        return memory.outsiders_known(w)[own] * 1.0 * radical(w)[own]
    for index in range(degree(w)[own]):
        count += radical(w)[_friend(w, own, index)]
    return count * 1.0


@inner_loop
def live_count(w: int, person: float) -> float:
    return circle_size(w, person) - severed_count(w, person)


@inner_loop
def has_tie(w: int, other_id: float, person: float, if_live: bool, if_severed: bool) -> bool:
    own = circle_seat(w, person)
    for index in range(degree(w)[own]):
        if ids(w)[_friend(w, own, index)] == other_id:
            return if_severed if _is_severed(w, own, _friend(w, own, index)) else if_live
    return False


@inner_loop
def friends(w: int, person: float, with_severed: bool) -> float:
    own = circle_seat(w, person)
    people = new_list(w, degree(w)[own] + 1)
    first, count = first_place(w, people), 0
    for index in range(degree(w)[own]):
        other = _friend(w, own, index)
        memory.arena(w)[first + count] = person_in(w, other)
        is_wanted = with_severed | (not _is_severed(w, own, other))
        count += is_wanted & (position(w)[other] >= 0)
    return set_length(w, people, count)


# Changing ties.


@inner_loop
def sever(w: int, person: float) -> float:
    own = seat(w, person)
    radical(w)[own] = 1
    if table(w)[Slot.FORGETS.value]:
        for index in range(degree(w)[own] - 1, -1, -1):  # a hole is filled from the end
            if outsider(w)[_friend(w, own, index)]:
                _drop_tie(w, own, _friend(w, own, index))
    return NONE_CODE


@inner_loop
def restore(w: int, person: float) -> float:
    radical(w)[seat(w, person)] = 0
    return NONE_CODE


@inner_loop
def befriend(w: int, person: float, friend: float, place: int) -> float:
    one, other = _pair(w, person, friend, place)
    is_refused = table(w)[Slot.FORGETS.value] and _is_severed(w, one, other)
    if not is_refused and _index_of(w, one, other) == _NOWHERE:
        _add_to_row(w, one, other)
        _add_to_row(w, other, one)
    return NONE_CODE


@inner_loop
def unfriend(w: int, person: float, friend: float, place: int) -> float:
    one, other = _pair(w, person, friend, place)
    if _index_of(w, one, other) != _NOWHERE:
        _drop_tie(w, one, other)
    return NONE_CODE


@inner_loop
def _pair(w: int, one: float, other: float, place: int) -> tuple[int, int]:
    """The seats of the two ends of a tie."""
    is_pair = one != other and is_present(w, one) and is_present(w, other)
    memory.fail_if(w, not is_pair, Failure.BAD_TIE, place)
    return seat(w, one), seat(w, other)


@inner_loop
def _add_to_row(w: int, own: int, other: int) -> None:
    end = _row(w, own) + degree(w)[own]
    memory.fail_if(w, end == _row(w, own + 1), Failure.ROW_FULL, 0)
    memory.ties(w)[end] = other
    degree(w)[own] += 1
    memory.outsiders_known(w)[own] += outsider(w)[other]


@inner_loop
def _drop_tie(w: int, one: int, other: int) -> None:
    for own, gone in ((one, other), (other, one)):
        last = _friend(w, own, degree(w)[own] - 1)
        memory.ties(w)[_row(w, own) + _index_of(w, own, gone)] = last
        degree(w)[own] -= 1
        memory.outsiders_known(w)[own] -= outsider(w)[gone]
