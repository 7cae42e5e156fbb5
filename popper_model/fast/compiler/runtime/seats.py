"""A person is a number, and `seat_of` says where its data are.

The engine gives a leaver's seat to a newcomer, but a user's variable may still hold the leaver.
So the leaver *retires*: its data move to a spare seat, and the seat that it had gets a new number.
"""

import numpy as np

from ...numba_setup import inner_loop
from ..layout import EMPTY, LEFT, Slot
from .memory import (
    arrived,
    capacity,
    heir,
    ids,
    outsider,
    person_at,
    position,
    seat_count,
    seat_of,
    table,
    tolerance,
    traits,
)


@inner_loop
def seat(w: int, person: float) -> int:
    return np.int64(seat_of(w)[int(person)])  # type: ignore[return-value]


@inner_loop
def person_in(w: int, its_seat: int) -> float:
    return person_at(w)[its_seat] * 1.0


@inner_loop
def circle_seat(w: int, person: float) -> int:
    """A former outsider shares its circle with the insider whom it has become."""
    own = seat(w, person)
    return own if own < capacity(w) or heir(w)[own] < 0 else seat(w, heir(w)[own] * 1.0)


@inner_loop
def has_spare_seats(w: int, count: int) -> bool:
    return capacity(w) + table(w)[Slot.RETIRED.value] + count <= seat_count(w)


@inner_loop
def retire(w: int, old: int, was_outsider: bool, its_tolerance: float, its_arrival: int) -> int:
    """Move a seat's person to the next spare seat, and return that seat."""
    spare = capacity(w) + table(w)[Slot.RETIRED.value]
    table(w)[Slot.RETIRED.value] += 1
    outsider(w)[spare], tolerance(w)[spare] = was_outsider, its_tolerance
    arrived(w)[spare], ids(w)[spare], heir(w)[spare] = its_arrival, ids(w)[old], -1
    for row in range(table(w)[Slot.TRAIT_ROWS.value]):
        traits(w)[row * seat_count(w) + spare] = traits(w)[row * seat_count(w) + old]
    position(w)[spare], position(w)[old] = LEFT, EMPTY
    leaver, newcomer = person_at(w)[old], person_at(w)[spare]
    person_at(w)[spare], person_at(w)[old] = leaver, newcomer
    seat_of(w)[leaver], seat_of(w)[newcomer] = spare, old
    return spare
