"""The columns that every engine records, and how a row follows from head counts."""

import math
from typing import NamedTuple

from .payoffs import Fitness, Links, fitness_ratio

COLUMNS = {
    "population": "People in the society, N.",
    "outsider_fraction": "Outsiders as a share of everyone, f.",
    "radical_fraction": "Radicals as a share of insiders, g. Empty when there are none.",
    "tacit_fraction": "Tacit supporters as a share of insiders. Empty when there are none.",
    "support": "Radicals and tacit supporters as a share of everyone.",
    "insider_fitness": "Φ1: net payoff per time that an insider took part, at least 0. "
    "Empty if none has a link.",
    "outsider_fitness": "Φ2: the same for outsiders.",
    "fitness_ratio": "R: Φ2 over the mean fitness, or 1 if a group took no part or both are 0.",
    "mean_tolerance": "The insiders' mean tolerance. Empty when there are none.",
    "mixed_links": "Live links between an insider and an outsider.",
    "outcome": "The outcome if the run ended here.",
    "settled": "Whether the outcome is final or f has stopped drifting. The herd may still come.",
    "segregation": "Assortativity of live links: 0 if groups mix at random, 1 if they never do. "
    "Empty if a group has no link.",
    "ending": "Why the run stops: herd, no_outsiders, no_insiders, or stopped by a rule of your "
    "own. Empty while it goes on.",
}
VERDICTS = ("outcome", "settled", "ending")
MEASURES = tuple(name for name in COLUMNS if name not in VERDICTS)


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
    """Newman's assortativity for two groups, or NaN if either has no link."""
    insider_ends = 2 * links.among_insiders + links.mixed
    outsider_ends = 2 * links.among_outsiders + links.mixed
    if insider_ends == 0 or outsider_ends == 0:
        return math.nan
    return 1 - links.mixed / insider_ends - links.mixed / outsider_ends


def measure(census: Census, links: Links, phi: Fitness) -> tuple[float, ...]:
    """One row's values, in the order of `MEASURES`."""
    insiders = census.insiders
    population = insiders + census.outsiders
    f = census.outsiders / population
    return (
        float(population),
        f,
        census.radicals / insiders if insiders else math.nan,
        census.tacit / insiders if insiders else math.nan,
        support(census),
        phi.insiders if links.among_insiders + links.mixed else math.nan,
        phi.outsiders if links.among_outsiders + links.mixed else math.nan,
        fitness_ratio(phi, f),
        census.total_tolerance / insiders if insiders else math.nan,
        float(links.mixed),
        segregation(links),
    )
