"""The fast engine's stages, one call each, so that a user's rules can run between them.

It also keeps what the stock model never needs: who is oldest, and each insider's stance.
"""

from enum import IntEnum, auto
from typing import Any

import numpy as np
from numba import types
from numba.experimental import structref

from ...rules import columns, outcomes, payoffs
from .. import stages
from ..numba_setup import cached, compiled, inner_loop
from ..society import INSIDERS, OUTSIDERS, VACANT, move
from .layout import EMPTY, HISTORY, LEFT, LENGTH, NUMBERS, STANCE_ROW, Slot
from .runtime.memory import has_spare_seats, retire
from .words import BENEVOLENT, RADICAL, TACIT, is_word

_STEPS, _RUNNING, _HERD = NUMBERS["steps"], NUMBERS["running"], NUMBERS["herd"]
_DECIDED, _INFLUX = NUMBERS["verdict.decided"], NUMBERS["influx"]
# The first of several numbers, which stand in the order of their named tuple.
_FITNESS, _LINKS = NUMBERS["fitness.insiders"], NUMBERS["links.among_insiders"]
_CENSUS, _GIFTS = NUMBERS["census.insiders"], NUMBERS["gifts.among_insiders"]
_PAYOFFS = NUMBERS["insider_payoff"]
_VERDICT = len(columns.MEASURES)


class Job(IntEnum):
    FOUND = auto()
    REPLICATE = auto()
    ASSIMILATE = auto()
    GATHER_SUPPORT = auto()
    TAKE_CENSUS = auto()
    CHECK_HERD = auto()
    GIVE_GIFTS = auto()
    SET_FITNESS = auto()
    RECORD = auto()


class Result(IntEnum):
    """Whether a job was done, or else why not."""

    DONE = 0
    NOBODY_LEFT = auto()
    IMPOSSIBLE_FITNESS = auto()
    NO_SPARE_SEATS = auto()


# What may be wrong with the stances in a row. Their sum is kept in the table.
UNKNOWN_STANCE, NOT_SEVERED, NOT_RESTORED = 1, 2, 4


@structref.register
class _StateType(types.StructRef):
    def preprocess_fields(self, fields: Any) -> Any:
        return tuple((name, types.unliteral(kind)) for name, kind in fields)


class State(structref.StructRefProxy):
    """A run's arrays in one object. Passing each array would take longer than a stage does."""


FIELDS = (
    *("society", "rng", "own_rng", "rules", "founders", "table", "order", "position", "pending"),
    *("ids", "traits", "numbers", "history", "headers", "rows"),
)
structref.define_proxy(State, _StateType, FIELDS)


@cached
def new_state(parts: tuple[Any, ...]) -> State:
    return State(*parts)


@cached
def set_rules(state: Any, rules: stages.Rules) -> None:
    state.rules = rules


@cached
def work(state: Any, job: int) -> int:  # noqa: C901
    """Do one job, and return a `Result`. A second function for the jobs would compile slowly."""
    size, phi = state.society.size, _fitness(state.numbers)
    if not has_spare_seats(state.table.ctypes.data, size[INSIDERS] + size[OUTSIDERS]):
        return Result.NO_SPARE_SEATS.value
    if state.table[Slot.REMOVED.value]:
        _free_seats(state)
    if size[INSIDERS] + size[OUTSIDERS] == 0 and job != Job.FOUND.value:
        return Result.NOBODY_LEFT.value
    uses_fitness = job == Job.REPLICATE.value or job == Job.RECORD.value
    if uses_fitness and not (
        payoffs.is_possible(phi.insiders) and payoffs.is_possible(phi.outsiders)
    ):
        return Result.IMPOSSIBLE_FITNESS.value
    if job == Job.FOUND.value:
        _found(state)
    elif job == Job.REPLICATE.value:
        _replicate(state)
    elif job == Job.ASSIMILATE.value:
        _assimilate(state)
    elif job == Job.GATHER_SUPPORT.value:
        _gather_support(state)
    elif job == Job.GIVE_GIFTS.value:
        _give_gifts(state)
    elif job == Job.SET_FITNESS.value:
        _set_fitness(state)
    else:
        _judge(state, job)
    return Result.DONE.value


@compiled
def _found(state: Any) -> None:
    society = state.society
    stages.found(society, state.rng, state.rules, state.founders)
    seats = state.pending[: society.size[INSIDERS] + society.size[OUTSIDERS]]
    for seat in range(len(seats)):  # the founders have the lowest seats
        seats[seat] = seat
    if society.width:  # a given network has its own order
        for place in range(len(seats)):
            other = place + int(state.own_rng.random() * (len(seats) - place))
            seats[place], seats[other] = seats[other], seats[place]
    _line_up(state, seats, True)


@compiled
def _replicate(state: Any) -> None:
    society, numbers, position, table = state.society, state.numbers, state.position, state.table
    arrived, is_outsider, ids, w = society.arrived, society.outsider, state.ids, table.ctypes.data
    earlier, was_outsider, tolerance = arrived.copy(), is_outsider.copy(), society.tolerance.copy()
    arrived[:] = -1  # so that newcomers show
    step = int(numbers[_STEPS])
    stages.replicate(society, state.rng, state.rules, _fitness(numbers), step, numbers[_INFLUX])
    pending, count = state.pending, 0
    for seat in range(len(arrived)):
        pending[count], is_new = seat, arrived[seat] >= 0
        arrived[seat] = arrived[seat] if is_new else earlier[seat]
        count += is_new
    new = pending[:count].copy()
    for changed in (new, _seats(society, VACANT)):
        for seat in changed:
            if position[seat] != EMPTY:
                retire(w, seat, was_outsider[seat], tolerance[seat], earlier[seat])
    for group in range(2):
        table[Slot.INSIDERS.value + group] = society.size[group]
    for seat in new:  # each is counted when it is made
        table[Slot.INSIDERS.value + is_outsider[seat]] -= 1
    # As on Mesa: insiders first, or on a fixed network in the order of those whom they replace.
    ranks = np.empty(count, np.int64)
    for place, seat in enumerate(new):
        ranks[place] = is_outsider[seat] * count + place if society.width else ids[seat]
    _sort(new, ranks)
    _line_up(state, new, True)


@inner_loop
def _sort(seats: np.ndarray, ranks: np.ndarray) -> None:
    """Sort seats by their ranks, by Shell's method. NumPy's sort takes seconds to compile."""
    gap = len(seats)
    while gap > 1:
        gap = gap // 3 + 1
        for place in range(gap, len(seats)):
            while place >= gap and ranks[place - gap] > ranks[place]:
                ranks[place - gap], ranks[place] = ranks[place], ranks[place - gap]
                seats[place - gap], seats[place] = seats[place], seats[place - gap]
                place -= gap


@compiled
def _assimilate(state: Any) -> None:
    society = state.society
    before = society.size[INSIDERS]
    stages.assimilate(
        society, state.rng, state.rules, state.history[: state.table[Slot.ROWS.value]]
    )
    _line_up(state, _seats(society, INSIDERS)[before:][::-1].copy(), False)


@compiled
def _line_up(state: Any, seats: np.ndarray, are_new: bool) -> None:
    """Close the gaps in `order`, and list the seats whose people the user's code makes next."""
    table, order, position, ids, listed = state.table, state.order, state.position, state.ids, 0
    for place in range(table[Slot.LISTED.value]):
        seat = order[place]
        counts = position[seat] == place  # a branch here would often be guessed wrong
        order[listed], position[seat] = seat, listed if counts else position[seat]
        listed += counts
    table[Slot.LISTED.value], table[Slot.PENDING.value] = listed, len(seats)
    pending = state.pending
    for place, seat in enumerate(seats):
        pending[place] = seat
        if are_new:
            ids[seat] = table[Slot.NEXT_ID.value]
            table[Slot.NEXT_ID.value] += 1


@compiled
def _free_seats(state: Any) -> None:
    society, position, w = state.society, state.position, state.table.ctypes.data
    for group in range(2):
        for place in range(society.size[group] - 1, -1, -1):
            seat = society.members[group, place]
            if position[seat] == LEFT:
                retire(
                    w, seat, society.outsider[seat], society.tolerance[seat], society.arrived[seat]
                )
                move(society, group, place, VACANT)
    state.table[Slot.REMOVED.value] = 0


@compiled
def _gather_support(state: Any) -> None:
    """Draw the number of supporters as the stock engine does, and then draw who they are."""
    society, stances, own_rng = state.society, state.traits[STANCE_ROW], state.own_rng
    insiders, outsiders = society.size[INSIDERS], society.size[OUTSIDERS]
    others, count = np.empty(insiders + 1, np.int32), 0
    for seat in _seats(society, INSIDERS):
        others[count] = seat
        count += not is_word(stances[seat], RADICAL)
    for seat in others[:count]:
        stances[seat] = BENEVOLENT
    for place in range(state.rng.binomial(count, outsiders / (insiders + outsiders))):
        pick = place + int(own_rng.random() * (count - place))
        stances[others[pick]], others[pick] = TACIT, others[place]


@compiled
def _give_gifts(state: Any) -> None:
    society, rules = state.society, state.rules
    links, gifts = stages.give_gifts(society, state.rng, rules)
    totals = payoffs.net_payoffs(gifts, rules.cost_benefit_ratio, rules.benefit_differential)
    _store(state.numbers, _LINKS, links)
    _store(state.numbers, _GIFTS, gifts)
    _store(state.numbers, _PAYOFFS, totals)


@compiled
def _set_fitness(state: Any) -> None:
    numbers = state.numbers
    kinds = numbers[_GIFTS:]
    gifts = payoffs.Gifts(kinds[0], kinds[1], kinds[2], kinds[3])
    phi = payoffs.fitness_from(gifts, numbers[_PAYOFFS], numbers[_PAYOFFS + 1])
    _store(numbers, _FITNESS, (phi.insiders, phi.outsiders, phi.comparable * 1.0))


@compiled
def _judge(state: Any, job: int) -> None:
    """Take the census, and then check the herd or record a row if that is the job."""
    society, stances, numbers = state.society, state.traits[STANCE_ROW], state.numbers
    radicals, tacit, state.table[Slot.DOUBTS.value] = _count(society, stances, state.position)
    insiders, outsiders = society.size[INSIDERS], society.size[OUTSIDERS]
    total = stages.total_tolerance(society)
    census = columns.Census(insiders, outsiders, radicals, tacit, total)
    _store(numbers, _CENSUS, (insiders * 1.0, outsiders * 1.0, radicals * 1.0, tacit * 1.0, total))
    if job == Job.CHECK_HERD.value:
        numbers[_HERD] = stages.check_herd(census, state.rules)
    elif job == Job.RECORD.value:
        _record(state, census)


@compiled
def _record(state: Any, census: columns.Census) -> None:
    numbers, rows, history = state.numbers, state.rows, state.history
    row, links = state.table[Slot.ROWS.value], stages.count_links(state.society)
    population = census.insiders + census.outsiders
    history[row], last = census.outsiders / population, outcomes.NOT_STARTED
    if row:
        old = rows[row - 1, _VERDICT:]
        last = outcomes.Verdict(int(old[0]), bool(old[1]), int(old[2]), True)
    herd, last_influx = numbers[_HERD] != 0, state.rules.last_influx
    verdict = outcomes.judge(history[: row + 1], population, herd, last, last_influx)
    if not numbers[_RUNNING]:
        verdict = outcomes.stopped(verdict)
    _store(numbers, _LINKS, links)
    _store(rows[row], 0, columns.measure(census, links, _fitness(numbers)))
    _store(rows[row], _VERDICT, (verdict.outcome, verdict.settled * 1, verdict.ending))
    numbers[_RUNNING], numbers[_DECIDED] = verdict.running, verdict.ending != outcomes.GOES_ON
    state.table[Slot.ROWS.value] = state.headers[HISTORY + LENGTH] = row + 1


@inner_loop
def _count(society: Any, stances: np.ndarray, position: np.ndarray) -> tuple[int, int, int]:
    """Count the radicals and the tacit supporters, and note stances that do not fit their links."""
    radicals = tacit = doubts = 0
    for seat in range(len(society.radical)):
        is_insider = (position[seat] >= 0) & (not society.outsider[seat])
        is_radical = is_insider & is_word(stances[seat], RADICAL)
        is_tacit = is_insider & is_word(stances[seat], TACIT)
        is_calm = is_tacit | (is_insider & is_word(stances[seat], BENEVOLENT))
        radicals, tacit = radicals + is_radical, tacit + is_tacit
        doubts |= UNKNOWN_STANCE * (is_insider & (not (is_radical | is_calm)))
        doubts |= NOT_SEVERED * (is_radical & (not society.radical[seat]))
        doubts |= NOT_RESTORED * (is_calm & society.radical[seat])
    return radicals, tacit, doubts


@compiled
def _fitness(numbers: np.ndarray) -> payoffs.Fitness:
    return payoffs.Fitness(numbers[_FITNESS], numbers[_FITNESS + 1], numbers[_FITNESS + 2] != 0)


@compiled
def _seats(society: Any, group: int) -> np.ndarray:
    return society.members[group, : society.size[group]]


@compiled
def _store(target: np.ndarray, first: int, items: Any) -> None:
    for offset in range(len(items)):
        target[first + offset] = items[offset]
