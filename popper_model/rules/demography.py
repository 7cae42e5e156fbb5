"""How many arrive, leave and assimilate. Shared by every engine, and compiled by the fast one."""

import math
from collections.abc import Sequence

import numpy as np

from .payoffs import Fitness


def round_at_random(rng: np.random.Generator, count: float) -> int:
    """Round without bias: 2.3 becomes 3 three times in ten."""
    whole = math.floor(count)
    return whole + int(rng.random() < count - whole)


def first_outsiders(rng: np.random.Generator, population: int, fraction: float) -> int:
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
    rng: np.random.Generator,
    insiders: int,
    outsiders: int,
    phi: Fitness,
    capacity: int,
    influx: float = 0.0,
) -> tuple[int, int]:
    """`replicated_sizes` in whole insiders and outsiders, never above capacity."""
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
    """The chance that an old tie lapses as the population grows, which holds circles at ⟨k⟩."""
    return 1 - tie_chance(after, mean_degree) / tie_chance(before, mean_degree)


def tolerance_span(lowest: float, spread: float, uniform: bool) -> tuple[float, float]:
    """The low end and the width of the interval that a tolerance is drawn from."""
    return (0.0, 1.0) if uniform else (lowest, spread)
