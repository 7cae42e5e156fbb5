"""How many people arrive, leave and assimilate, and how they get their ties.

Every engine calls these functions, and the fast one compiles them.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator as Random

from .payoffs import Fitness

REWIRED = 0.1  # the share of a small world's links that are shortcuts


def round_at_random(rng: Random, count: float) -> int:
    """Round up or down at random, so that the mean is right. 2.3 becomes 3 in 30% of calls."""
    whole = math.floor(count)
    return whole + int(rng.random() < count - whole)


def first_outsiders(rng: Random, population: int, fraction: float) -> int:
    """The number of outsiders at step 0."""
    return max(1, round_at_random(rng, population * fraction)) if fraction > 0 else 0


def replicated_sizes(
    insiders: float, outsiders: float, phi: Fitness, capacity: float, influx: float = 0.0
) -> tuple[float, float]:
    """The population and its outsiders after the replicator step, Eq. 1, and any wave of arrivals.

    The paper's N(t+1) = Φ·N depends on the unit of b, so we divide by the lower fitness: the
    fitter group grows, and both are scaled down together once the society is full.
    """
    population = float(insiders + outsiders)
    weight = insiders * phi.insiders + outsiders * phi.outsiders
    if phi.comparable and insiders > 0 and outsiders > 0 and weight > 0:
        lower = min(phi.insiders, phi.outsiders)
        population = float(capacity if weight >= capacity * lower else weight / lower)
        outsiders = population * outsiders * phi.outsiders / weight
    if influx:
        f = (outsiders / population + influx) / (1 + influx)
        population = float(min(population * (1 + influx), capacity))
        return population, f * population
    return population, float(outsiders)


def replicated_counts(
    rng: Random, insiders: int, outsiders: int, phi: Fitness, capacity: int, influx: float = 0.0
) -> tuple[int, int]:
    """Round `replicated_sizes` to whole insiders and outsiders, within the capacity."""
    population, new_outsiders = replicated_sizes(insiders, outsiders, phi, capacity, influx)
    if population == capacity:
        outsiders = min(round_at_random(rng, new_outsiders), capacity)
        return capacity - outsiders, outsiders
    if phi.outsiders > phi.insiders:
        return insiders, round_at_random(rng, new_outsiders)
    insiders = round_at_random(rng, population - new_outsiders)
    if influx:
        outsiders = min(round_at_random(rng, new_outsiders), capacity - insiders)
    return insiders, outsiders


def assimilating_share(history: Sequence[float], rate: float, delay: int) -> float:
    """p1·f(t − τ), where `history` holds f up to step t, and f is 0 before the start."""
    return rate * history[len(history) - 1 - delay] if delay < len(history) else 0.0


def tie_chance(population: int, mean_degree: float) -> float:
    """The chance that two people know each other in the random graph."""
    return min(1.0, mean_degree / max(population - 1, 1))


def lapse_chance(before: int, after: int, mean_degree: float) -> float:
    """The chance that an old tie ends as the society grows. This keeps the mean at ⟨k⟩."""
    return 1 - tie_chance(after, mean_degree) / tie_chance(before, mean_degree)


def tolerance_span(lowest: float, spread: float, uniform: bool) -> tuple[float, float]:
    """The low end and the width of the interval that a tolerance is drawn from."""
    return (0.0, 1.0) if uniform else (lowest, spread)


def tie_chances(own: int, other: int, mean_degree: float, homophily: float) -> tuple[float, float]:
    """A newcomer's chance of knowing each member of its own group, and each of the other.

    `own` counts the newcomer. The second chance is (1 − homophily) times the first, and together
    they give ⟨k⟩ acquaintances. If its own group is too small for that, the newcomer knows all of
    it and makes up the number from the other.
    """
    chance = tie_chance(own + other, mean_degree)
    if homophily == 0 or other == 0:
        return chance, chance
    degree = chance * (own - 1 + other)
    within = min(1.0, degree / (own - 1 + (1 - homophily) * other))
    return within, min(1.0, max(0.0, (degree - within * (own - 1)) / other))


def assimilating_through_peers(
    rng: Random, friends: Any, outsider_friends: Any, resident: int, quota: float, insiders: int
) -> np.ndarray:
    """Draw the outsiders who assimilate through their friends. Return their places in the queue.

    The candidates are the `resident` outsiders, whose delay is over, or more to fill the quota.
    Each has the plain model's chance, times the insider share of its live friends over the share
    that it would have in a fully mixed society. Systematic sampling gives each exactly that chance
    and rounds the total at random, as the plain model does.
    """
    candidates = min(len(friends), max(resident, math.ceil(quota)))
    places, count = np.empty(candidates, np.int64), 0
    if candidates == 0 or insiders == 0:
        return places[:count]
    fully_mixed = insiders / (insiders + len(friends) - 1)
    start, total = rng.random(), 0.0
    for place in range(candidates):  # Numba compiles a loop far sooner than NumPy's functions
        share = (friends[place] - outsider_friends[place]) / max(friends[place], 1)
        chance = min(1.0, quota / candidates * share / fully_mixed)
        total += chance
        places[count] = place
        count += math.floor(total + start) > math.floor(total + start - chance)
    return places[:count]


def ring_neighbours(mean_degree: float) -> int:
    """The number of neighbours in the ring that a small world starts from. It is even."""
    return 2 * max(1, round(mean_degree / 2))


def attachments(size: int, mean_degree: float) -> int:
    """Choose m for Barabási and Albert's graph, so that its mean degree is nearest to ⟨k⟩."""
    m = np.arange(1, size // 2 + 1)
    return int(m[np.argmin(abs(m * (size - m) - size * mean_degree / 2))])
