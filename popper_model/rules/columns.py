"""The columns that every engine records, and how a row follows from head counts."""

import math
from typing import NamedTuple

from .payoffs import Fitness, Links, fitness_ratio

COLUMNS = {
    "population": "People in the society, N.",
    "outsider_fraction": "Outsiders as a share of everyone, f.",
    "radical_fraction": "Radicals as a share of insiders, g.",
    "tacit_fraction": "Tacit supporters as a share of insiders.",
    "support": "Radicals and tacit supporters as a share of everyone.",
    "insider_fitness": "Φ1: net payoff per time that an insider took part, at least 0.",
    "outsider_fitness": "Φ2: the same for outsiders.",
    "fitness_ratio": "R: Φ2 over the mean fitness, or 1 if a group took no part or both are 0.",
    "mean_tolerance": "The insiders' mean tolerance. Empty when there are none.",
    "mixed_links": "Live links between an insider and an outsider.",
    "outcome": "The outcome if the run ended here.",
    "settled": "Whether the outcome is final or f has stopped drifting.",
    "segregation": "Assortativity of live links: 0 if groups mix at random, 1 if they never do.",
}
MEASURES = tuple(name for name in COLUMNS if name not in ("outcome", "settled"))


class Census(NamedTuple):
    """The head counts behind one row."""

    insiders: float
    outsiders: float
    radicals: float
    tacit: float
    total_tolerance: float


def support(census: Census) -> float:
    """Radicals and their tacit supporters, as a share of everyone."""
    return (census.radicals + census.tacit) / (census.insiders + census.outsiders)


def segregation(links: Links) -> float:
    """Newman's assortativity for two groups, or 0 if either has no link."""
    insider_ends = 2 * links.among_insiders + links.mixed
    outsider_ends = 2 * links.among_outsiders + links.mixed
    if insider_ends == 0 or outsider_ends == 0:
        return 0.0
    return 1 - links.mixed / insider_ends - links.mixed / outsider_ends


def measure(census: Census, links: Links, phi: Fitness) -> tuple[float, ...]:
    """One row's values, in the order of `MEASURES`."""
    insiders = census.insiders
    population = insiders + census.outsiders
    f = census.outsiders / population
    return (
        float(population),
        f,
        census.radicals / insiders if insiders else 0.0,
        census.tacit / insiders if insiders else 0.0,
        support(census),
        phi.insiders,
        phi.outsiders,
        fitness_ratio(phi, f),
        census.total_tolerance / insiders if insiders else math.nan,
        float(links.mixed),
        segregation(links),
    )
