"""The fast engine's state, and the bookkeeping of who knows whom.

People sit in numbered seats, which newcomers reuse. A seat's row of `ties` lists its circle, live
and severed alike: a tie is severed exactly when it joins a radical and an outsider. On the random
network every row is equally wide. On any other, a row is as wide as its seat's first circle.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..rules.parameters import Parameters
from .numba_setup import inner_loop

INSIDERS, OUTSIDERS, VACANT = range(3)
_LINE = 16  # the seats in a cache line
_BLOCK = 64  # the seats that the vectorised scan covers
_wide: Any = np.int64  # Numba would compile a function once more for a 32-bit argument


class RowFull(Exception):
    """A circle has outgrown its row. The driver starts again with wider rows."""


class Society(NamedTuple):
    ties: np.ndarray  # the rows, end to end
    width: int  # of every row, or 0 on a fixed network
    starts: np.ndarray  # of the rows on a fixed network
    degree: np.ndarray
    outsiders_known: np.ndarray
    outsider: np.ndarray
    radical: np.ndarray
    tolerance: np.ndarray  # 0 for all but insiders
    arrived: np.ndarray
    members: np.ndarray  # [group, :size[group]] are the seats of INSIDERS, OUTSIDERS or VACANT
    size: np.ndarray
    scratch: np.ndarray  # as long as a row
    to_draw_from: np.ndarray  # measured tolerances for new insiders, if they use any


def row_width(params: Parameters) -> int:
    """Return room for a circle seven standard deviations above the mean, in whole cache lines."""
    largest = params.mean_degree + 7 * math.sqrt(params.mean_degree) + 8
    return _LINE * math.ceil(largest / _LINE)


def _aligned(length: int) -> np.ndarray:
    """Return an empty array that starts on a cache line, with spare room for `_find` to read."""
    room = np.empty(length + _BLOCK + _LINE, np.int32)
    return room[-(room.ctypes.data // room.itemsize) % _LINE :]


def empty_society(capacity: int, room: int, ends: np.ndarray, is_fixed: bool = False) -> Society:
    """Make the arrays for a society without people. `ends` are a fixed network's links.

    `room` is the width of a row, or on a fixed network what a row gets beyond its first circle.
    """
    width = 0 if is_fixed else room
    starts = np.full(0 if width else capacity + 1, room, np.int64)
    starts[:1] = 0
    members = np.zeros((3, capacity), np.int32)
    members[VACANT] = np.arange(capacity)[::-1]
    return Society(
        ties=_aligned(capacity * room + len(ends)),
        width=width,
        starts=starts,
        degree=np.zeros(capacity, np.int32),
        outsiders_known=np.zeros(capacity, np.int32),
        outsider=np.zeros(capacity, np.bool_),
        radical=np.zeros(capacity, np.bool_),
        tolerance=np.zeros(capacity),
        arrived=np.zeros(capacity, np.int32),
        members=members,
        size=np.array([0, 0, capacity]),
        scratch=np.empty(width, np.int32),
        to_draw_from=np.empty(0),
    )


@inner_loop
def row_start(society: Society, seat: int) -> int:
    """Where a seat's row begins in `ties`. Its circle is the next `degree[seat]` entries."""
    return seat * society.width if society.width else society.starts[np.uint32(seat)]


@inner_loop
def lay_ties(society: Society, ends: np.ndarray) -> None:
    """Give the seats of a fixed network their rows, once everyone is seated."""
    starts, degree = society.starts, society.degree
    for seat in ends:
        starts[seat + 1] += 1
    for seat in range(len(degree)):
        starts[seat + 1] += starts[seat]
    for index in range(len(ends)):
        seat, other = ends[index], ends[index ^ 1]
        society.ties[starts[seat] + degree[seat]] = other
        society.outsiders_known[seat] += society.outsider[other]
        degree[seat] += 1


@inner_loop
def change_group(society: Society, source: int, place: int) -> int:
    """Move a seat to the other group with all its ties, and return it."""
    seat = move(society, source, place, 1 - source)
    row, change = society.ties[row_start(society, seat) :], 1 if source == INSIDERS else -1
    for index in range(society.degree[seat]):
        society.outsiders_known[np.uint32(row[index])] += change
    return seat


@inner_loop
def move(society: Society, source: int, place: int, target: int) -> int:
    """Move the seat at a place in one group's list to the end of another's, and return it."""
    members, size = society.members, society.size
    seat = _wide(members[source, place])
    size[source] -= 1
    members[source, place] = members[source, size[source]]
    members[target, size[target]] = seat
    size[target] += 1
    society.outsider[seat] = target == OUTSIDERS
    society.radical[seat] = False
    society.tolerance[seat] = 0
    return seat


@inner_loop
def _find(society: Society, seat: int, other: int) -> int:
    """The place of one person in another's row."""
    row, found = society.ties[row_start(society, seat) :], np.int32(_BLOCK)
    # A scan of fixed length, without an early exit, compiles to a few vector instructions.
    for place in range(_BLOCK):
        found = min(found, np.int32(place if row[place] == np.int32(other) else _BLOCK))
    while row[np.uint32(found)] != other:
        found += np.int32(1)
    return _wide(found)


@inner_loop
def _strike(society: Society, seat: int, place: int, is_outsider: bool) -> None:
    """Take the person at a place out of a row, and fill the hole from the end."""
    row, last = society.ties[row_start(society, seat) :], society.degree[np.uint32(seat)] - 1
    row[np.uint32(place)] = row[np.uint32(last)]
    society.degree[np.uint32(seat)] = last
    society.outsiders_known[np.uint32(seat)] -= is_outsider


@inner_loop
def _drop_tie(society: Society, seat: int, place: int) -> None:
    other = _wide(society.ties[row_start(society, seat) + place])
    _strike(society, other, _find(society, other, seat), society.outsider[seat])
    _strike(society, seat, place, society.outsider[other])


@inner_loop
def remove_person(society: Society, group: int, place: int) -> None:
    seat = _wide(society.members[group, place])
    circle = society.ties[row_start(society, seat) :][: society.degree[seat]]
    places = society.scratch
    # All the reading before any writing, so that the processor can overlap the reads.
    for index in range(len(circle)):
        places[index] = _find(society, _wide(circle[index]), seat)
    for index in range(len(circle)):
        _strike(society, _wide(circle[index]), _wide(places[index]), group == OUTSIDERS)
    society.degree[seat] = society.outsiders_known[seat] = 0
    move(society, group, place, VACANT)


@inner_loop
def gap(rng: np.random.Generator, scale: float) -> int:
    """The number of attempts up to the next success, for a scale from `gap_scale`."""
    return 1 + int(min(rng.standard_exponential() * scale, 1e15))


@inner_loop
def gap_scale(chance: float) -> float:
    return 0.0 if chance >= 1 else -1 / math.log1p(-max(chance, 1e-300))


@inner_loop
def befriend(
    society: Society, rng: np.random.Generator, seat: int, group: int, chance: float, forgets: bool
) -> None:
    """Tie the latest newcomer to each other member of a group with the given chance.

    If `forgets`, a tie that a radical would sever at once is never made.
    """
    row = society.ties[row_start(society, seat) :]
    degree, known = society.degree, society.outsiders_known
    is_outsider = society.outsider[seat]
    refusable = forgets and is_outsider
    candidates = society.size[group] - (group == is_outsider)
    scale, width, mine = gap_scale(chance), society.width, degree[seat]
    place = gap(rng, scale) - 1
    while place < candidates:
        other = np.uint32(society.members[group, np.uint32(place)])
        place += gap(rng, scale)
        if refusable and society.radical[other]:
            continue
        if mine == width:
            raise RowFull
        row[np.uint32(mine)] = other
        mine += 1
    added, ends = row[degree[seat] : mine], society.scratch
    for index in range(len(added)):
        ends[index] = degree[np.uint32(added[index])]
    for index in range(len(added)):
        other = np.uint32(added[index])
        if ends[index] == width:
            raise RowFull
        society.ties[np.uint64(other * width + ends[index])] = seat
        degree[other] = ends[index] + 1
        known[other] += is_outsider
    known[seat] += (mine - degree[seat]) * (group == OUTSIDERS)
    degree[seat] = mine


@inner_loop
def lapse(society: Society, rng: np.random.Generator, chance: float) -> None:
    """Drop each tie with the given chance, which is drawn at its end in the lower seat."""
    scale = gap_scale(chance)
    skip = gap(rng, scale)
    for seat in range(len(society.degree)):
        place = society.degree[seat]
        while skip <= place:  # backwards, because holes are filled from the end
            place -= skip
            skip = gap(rng, scale)
            if seat < society.ties[row_start(society, seat) + place]:
                _drop_tie(society, seat, place)
        skip -= place


@inner_loop
def drop_ties_to(society: Society, seat: int, marked: np.ndarray) -> None:
    """End a person's ties to the marked seats for good."""
    for place in range(society.degree[seat] - 1, -1, -1):
        if marked[society.ties[row_start(society, seat) + place]]:
            _drop_tie(society, seat, place)
