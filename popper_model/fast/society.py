"""The fast engine's state, and the bookkeeping of who knows whom.

People sit in numbered seats, which newcomers reuse. A seat's row of `ties` lists its circle, live
and severed alike: a tie is severed exactly when it joins a radical and an outsider.
"""

import math
from typing import NamedTuple

import numpy as np

from ..parameters import Parameters
from .compiler import inner_loop

INSIDERS, OUTSIDERS, VACANT = range(3)
_LINE = 16  # the seats in a cache line
_BLOCK = 64  # the seats that the vectorised scan covers


class RowFull(Exception):
    """A circle has outgrown its row. The driver starts again with wider rows."""


class Society(NamedTuple):
    ties: np.ndarray  # [seat, :degree[seat]] are the seats in its circle
    degree: np.ndarray
    outsiders_known: np.ndarray
    outsider: np.ndarray
    radical: np.ndarray
    tolerance: np.ndarray  # 0 for all but insiders
    arrived: np.ndarray
    members: np.ndarray  # [group, :size[group]] are the seats of INSIDERS, OUTSIDERS or VACANT
    size: np.ndarray


def row_width(params: Parameters) -> int:
    """Room for a circle seven standard deviations above the mean, in whole cache lines."""
    largest = params.mean_degree + 7 * math.sqrt(params.mean_degree) + 8
    return _LINE * math.ceil(largest / _LINE)


def empty_society(capacity: int, width: int) -> Society:
    members = np.zeros((3, capacity), np.int32)
    members[VACANT] = np.arange(capacity)[::-1]
    return Society(
        ties=np.empty((capacity, width), np.int32),
        degree=np.zeros(capacity, np.int32),
        outsiders_known=np.zeros(capacity, np.int32),
        outsider=np.zeros(capacity, np.bool_),
        radical=np.zeros(capacity, np.bool_),
        tolerance=np.zeros(capacity),
        arrived=np.zeros(capacity, np.int32),
        members=members,
        size=np.array([0, 0, capacity]),
    )


@inner_loop
def move(society: Society, source: int, place: int, target: int) -> int:
    """Move the seat at a place in one group's list to the end of another's, and return it."""
    members, size = society.members, society.size
    seat = members[source, place]
    size[source] -= 1
    members[source, place] = members[source, size[source]]
    members[target, size[target]] = seat
    size[target] += 1
    society.outsider[seat] = target == OUTSIDERS
    society.radical[seat] = False
    society.tolerance[seat] = 0
    return seat


@inner_loop
def forget(society: Society, seat: int, gone: int) -> None:
    """Take one person out of another's circle."""
    row = society.ties[np.uint32(seat)]
    last = society.degree[np.uint32(seat)] - 1
    found = np.int32(_BLOCK if len(row) >= _BLOCK else 0)
    if found:
        # A scan of fixed length, without an early exit, compiles to a few vector instructions.
        for place in range(_BLOCK):
            found = min(found, np.int32(place if row[place] == np.int32(gone) else _BLOCK))
    while row[np.uint32(found)] != gone:
        found += np.int32(1)
    row[np.uint32(found)] = row[np.uint32(last)]
    society.degree[np.uint32(seat)] = last
    society.outsiders_known[np.uint32(seat)] -= society.outsider[np.uint32(gone)]


@inner_loop
def remove_person(society: Society, group: int, place: int) -> None:
    seat = society.members[group, place]
    for index in range(society.degree[seat]):
        forget(society, society.ties[seat, index], seat)
    society.degree[seat] = society.outsiders_known[seat] = 0
    move(society, group, place, VACANT)


@inner_loop
def gap(rng: np.random.Generator, scale: float) -> int:
    """The number of trials up to the next success, for a scale from `gap_scale`."""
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
    ties, degree, known = society.ties, society.degree, society.outsiders_known
    is_outsider = society.outsider[seat]
    refusable = forgets and is_outsider
    candidates = society.size[group] - (group == is_outsider)
    scale, width, mine = gap_scale(chance), ties.shape[1], degree[seat]
    place = gap(rng, scale) - 1
    while place < candidates:
        other = np.uint32(society.members[group, np.uint32(place)])
        place += gap(rng, scale)
        if refusable and society.radical[other]:
            continue
        theirs = degree[other]
        if mine == width or theirs == width:
            raise RowFull
        ties[seat, np.uint32(mine)] = other
        ties[other, np.uint32(theirs)] = seat
        mine += 1
        degree[other] = theirs + 1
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
        while skip <= place:  # backwards, because `forget` fills a hole from the end
            place -= skip
            skip = gap(rng, scale)
            other = society.ties[seat, place]
            if seat < other:
                forget(society, seat, other)
                forget(society, other, seat)
        skip -= place


@inner_loop
def drop_outsiders(society: Society, seat: int) -> None:
    """End an insider's ties to outsiders for good."""
    for place in range(society.degree[seat] - 1, -1, -1):
        other = society.ties[seat, place]
        if society.outsider[other]:
            forget(society, seat, other)
            forget(society, other, seat)
