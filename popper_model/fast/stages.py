"""The stages of a step, under the names that they have in `PopperModel`."""

from typing import Any, NamedTuple

import numpy as np

from ..rules import columns, demography, outcomes, payoffs
from .numba_setup import compiled, inner_loop

from .society import INSIDERS, OUTSIDERS, VACANT, Society, befriend, change_group  # isort: skip
from .society import drop_ties_to, lapse, lay_ties, move, remove_person, row_start  # isort: skip

Random = np.random.Generator


class Rules(NamedTuple):
    """The parameters that the stages read, in a form that compiled code takes."""

    n_agents: int
    capacity: int
    mean_degree: float
    initial_outsider_fraction: float
    min_tolerance: float
    tolerance_range: float
    assimilation_rate: float
    assimilation_delay: int
    cost_benefit_ratio: float
    benefit_differential: float
    herd_threshold: float
    interactions_per_agent: int
    reconcile: bool
    homophily: float
    peer_assimilation: bool
    last_influx: int
    influx: float  # at the first of the steps that these rules are for
    uniform: bool


class Founders(NamedTuple):
    """What a fixed network says about step 0. An array is empty if it says nothing."""

    ends: np.ndarray  # the two ends of each link in turn
    is_outsider: np.ndarray  # by seat
    tolerances: np.ndarray  # by seat. One that is NaN is drawn.


@compiled
def found(society: Society, rng: Random, rules: Rules, founders: Founders) -> None:
    """Create the people of step 0, on a random graph or on a fixed network."""
    outsiders = demography.first_outsiders(rng, rules.n_agents, rules.initial_outsider_fraction)
    if society.width:
        _welcome(society, rng, rules, (rules.n_agents - outsiders, outsiders), 0.0, 0)
        return
    if len(founders.is_outsider):
        for place in range(society.size[VACANT] - 1, -1, -1):  # `move` fills a hole from the end
            if founders.is_outsider[society.members[VACANT, place]]:
                move(society, VACANT, place, OUTSIDERS)
    else:
        for _ in range(outsiders):
            move(society, VACANT, int(rng.random() * society.size[VACANT]), OUTSIDERS)
    while society.size[VACANT]:
        seat = move(society, VACANT, 0, INSIDERS)
        society.tolerance[seat] = _draw_tolerance(society, rng, rules, False)
        if len(founders.tolerances) and not np.isnan(founders.tolerances[seat]):
            society.tolerance[seat] = founders.tolerances[seat]
    lay_ties(society, founders.ends)


@compiled
def replicate(
    society: Society, rng: Random, rules: Rules, phi: payoffs.Fitness, step: int, influx: float
) -> None:
    """Stage 1. The fitter group grows. In a full society, it does so as the other shrinks."""
    size = society.size
    before = size[INSIDERS] + size[OUTSIDERS]
    capacity = rules.capacity if society.width else before  # a newcomer needs a leaver's ties
    targets = demography.replicated_counts(
        rng, size[INSIDERS], size[OUTSIDERS], phi, capacity, influx
    )
    for group in range(2):
        while size[group] > targets[group]:
            place = int(rng.random() * size[group])
            if society.width:
                remove_person(society, group, place)
            else:
                _take_over(society, rng, rules, group, place, step)
    after = targets[INSIDERS] + targets[OUTSIDERS]
    if after > before:
        lapse(society, rng, demography.lapse_chance(before, after, rules.mean_degree))
    _welcome(society, rng, rules, targets, rules.homophily, step)


@compiled
def assimilate(society: Society, rng: Random, rules: Rules, history: np.ndarray) -> None:
    """Stage 2. p1·f(t − τ)·N outsiders become insiders, and severed ties to them return."""
    size = society.size
    rate, delay = rules.assimilation_rate, rules.assimilation_delay
    quota = demography.assimilating_share(history, rate, delay) * (size[INSIDERS] + size[OUTSIDERS])  # type: ignore[arg-type]
    queue = society.members[OUTSIDERS, : size[OUTSIDERS]]
    cutoff = len(history) - delay
    if rules.peer_assimilation:
        resident = _line_up(society, rng, queue, cutoff, len(queue))
        friends, outsider_friends = _live_friends(society, queue)
        places = demography.assimilating_through_peers(
            rng, friends, outsider_friends, resident, quota, size[INSIDERS]
        )
        count = len(places)
    else:
        count = min(demography.round_at_random(rng, quota), len(queue))
        places = np.empty(0, np.int64)
        _line_up(society, rng, queue, cutoff, count)
    for index in range(count - 1, -1, -1):  # backwards, because `move` fills a hole from the end
        place = places[index] if rules.peer_assimilation else index
        seat = change_group(society, OUTSIDERS, place)
        society.tolerance[seat] = _draw_tolerance(society, rng, rules, rules.uniform)


@inner_loop
def review(society: Society, rules: Rules) -> None:
    """Stage 3. Each insider compares the outsider share of its circle with its tolerance."""
    known, degree, tolerance = society.outsiders_known, society.degree, society.tolerance
    outsider, radical = society.outsider, society.radical
    for_life = not rules.reconcile
    for seat in range(len(degree)):  # a vacant seat has share 0 and tolerance 0
        exceeded = known[seat] / max(degree[seat], 1) > tolerance[seat]
        radical[seat] = (exceeded & (not outsider[seat])) | (radical[seat] & for_life)
    if for_life:
        for seat in range(len(degree)):
            if radical[seat] and known[seat]:
                drop_ties_to(society, seat, outsider)


@compiled
def gather_support(society: Society, rng: Random) -> columns.Census:
    """Stage 4. Draw the number of tacit supporters. Who they are has no effect."""
    insiders, outsiders = society.size[INSIDERS], society.size[OUTSIDERS]
    radicals = 0
    for seat in range(len(society.radical)):
        radicals += society.radical[seat]
    tacit = rng.binomial(insiders - radicals, outsiders / (insiders + outsiders))
    return columns.Census(insiders, outsiders, radicals, tacit, total_tolerance(society))


@compiled
def check_herd(census: columns.Census, rules: Rules) -> bool:
    """Stage 5. If radicals and their supporters reach the threshold, the herd is set off."""
    return outcomes.sets_off_herd(columns.support(census), rules.herd_threshold)


@compiled
def follow_herd(society: Society, last: columns.Census) -> columns.Census:
    """The closing step: every insider severs its links to outsiders, whatever its stance."""
    for seat in society.members[INSIDERS, : society.size[INSIDERS]]:
        society.radical[seat] = True  # which is what marks its ties as severed
    total = total_tolerance(society)
    return columns.Census(last.insiders, last.outsiders, last.radicals, last.tacit, total)


@compiled
def interact(society: Society, rng: Random, rules: Rules) -> tuple[payoffs.Links, payoffs.Fitness]:
    """Stage 6. Gifts pass along live links, and set each group's fitness."""
    links, gifts = give_gifts(society, rng, rules)
    return links, payoffs.fitness(gifts, rules.cost_benefit_ratio, rules.benefit_differential)


@compiled
def give_gifts(society: Society, rng: Random, rules: Rules) -> tuple[payoffs.Links, payoffs.Gifts]:
    links = count_links(society)
    count = rules.interactions_per_agent * (society.size[INSIDERS] + society.size[OUTSIDERS])
    return links, payoffs.draw_gifts(rng, links, count)


@inner_loop
def count_links(society: Society) -> payoffs.Links:
    known, degree = society.outsiders_known, society.degree
    ends = to_outsiders = among_outsiders = severed = 0
    for seat in range(len(degree)):
        ends += degree[seat]
        to_outsiders += known[seat]
        among_outsiders += known[seat] * society.outsider[seat]
        severed += known[seat] * society.radical[seat]
    mixed = to_outsiders - among_outsiders
    among_insiders = (ends - among_outsiders) // 2 - mixed
    return payoffs.Links(among_insiders, mixed - severed, among_outsiders // 2)


@inner_loop
def _welcome(
    society: Society, rng: Random, rules: Rules, targets: Any, preference: float, step: int
) -> None:
    """Add newcomers until each group has its target size."""
    size = society.size
    for group in range(2):
        chances = demography.tie_chances(
            targets[group], targets[1 - group], rules.mean_degree, preference
        )
        while size[group] < targets[group]:
            seat = move(society, VACANT, size[VACANT] - 1, group)
            society.arrived[seat] = step
            if group == INSIDERS:
                society.tolerance[seat] = _draw_tolerance(society, rng, rules, False)
            befriend(society, rng, seat, group, chances[0], not rules.reconcile)
            befriend(society, rng, seat, 1 - group, chances[1], not rules.reconcile)


@inner_loop
def _take_over(
    society: Society, rng: Random, rules: Rules, group: int, place: int, step: int
) -> None:
    """On a fixed network, a newcomer of the other group gets a leaver's seat and ties."""
    seat = change_group(society, group, place)
    society.arrived[seat] = step
    if group == OUTSIDERS:
        society.tolerance[seat] = _draw_tolerance(society, rng, rules, False)
    elif not rules.reconcile:
        drop_ties_to(society, seat, society.radical)


@inner_loop
def _draw_tolerance(society: Society, rng: Random, rules: Rules, uniform: bool) -> float:
    if len(society.to_draw_from):
        return society.to_draw_from[int(rng.random() * len(society.to_draw_from))]
    low, width = demography.tolerance_span(rules.min_tolerance, rules.tolerance_range, uniform)
    return low + width * rng.random()


@compiled
def total_tolerance(society: Society) -> float:
    total = 0.0
    for seat in range(len(society.tolerance)):
        total += society.tolerance[seat]
    return total


@inner_loop
def _line_up(society: Society, rng: Random, queue: np.ndarray, cutoff: int, count: int) -> int:
    """Order the first `count` outsiders, and return how many arrived by the cutoff.

    Those come first, in random order, then each later step's arrivals in turn.
    """
    start = resident = 0
    latest = cutoff
    while start < count:
        end, following = start, np.iinfo(np.int32).max
        for place in range(start, len(queue)):
            arrived = society.arrived[np.uint32(queue[place])]
            if arrived <= latest:
                queue[end], queue[place] = queue[place], queue[end]
                end += 1
            else:
                following = min(following, arrived)
        for place in range(start, min(end, count)):
            pick = place + int(rng.random() * (end - place))
            queue[pick], queue[place] = queue[place], queue[pick]
        resident = end if latest == cutoff else resident
        start, latest = end, following
    return resident


@compiled
def _live_friends(society: Society, seats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each of some outsiders: its live friends, and the outsiders among them."""
    friends, outsiders = np.empty(len(seats), np.int64), np.empty(len(seats), np.int64)
    for place in range(len(seats)):
        seat = np.int64(seats[place])
        row, severed = society.ties[row_start(society, int(seat)) :], 0
        for index in range(society.degree[seat]):
            severed += society.radical[np.uint32(row[index])]
        friends[place] = society.degree[seat] - severed
        outsiders[place] = society.outsiders_known[seat]
    return friends, outsiders
