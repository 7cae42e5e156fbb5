"""From gifts to fitness: the paper's Table S1 and its two fitness equations, with b = 1.

Every engine calls these functions and the fast one compiles them, so they use only what Numba
understands.
"""

import math
from typing import NamedTuple

import numpy as np

_INFINITE = 1e290  # a larger fitness, times a head count, may not fit in a float


class Links(NamedTuple):
    """Live links by kind: counts, or any numbers in proportion to them."""

    among_insiders: float
    mixed: float
    among_outsiders: float


class Gifts(NamedTuple):
    """One step's interactions by kind of pair."""

    among_insiders: float
    to_outsiders: float
    to_insiders: float
    among_outsiders: float


class Fitness(NamedTuple):
    """Each group's net payoff per time that a member took part."""

    insiders: float
    outsiders: float
    comparable: bool  # both groups took part, and at least one gained


def expected_gifts(links: Links) -> Gifts:
    """Return the mean numbers of gifts. On a mixed link, each side gives half of them."""
    return Gifts(links.among_insiders, links.mixed / 2, links.mixed / 2, links.among_outsiders)


def draw_gifts(rng: np.random.Generator, links: Links, count: int) -> Gifts:
    """Draw `count` live links with replacement.

    Only the kind of each pair matters, so one multinomial draw is exact. It is written as a chain
    of binomials because Numba has no `Generator.multinomial`.
    """
    with_outsider = links.mixed + links.among_outsiders
    if links.among_insiders + with_outsider == 0:
        return Gifts(0, 0, 0, 0)
    inside = rng.binomial(count, links.among_insiders / (links.among_insiders + with_outsider))
    mixed = rng.binomial(count - inside, links.mixed / with_outsider) if with_outsider else 0
    to_outsiders = rng.binomial(mixed, 0.5)
    return Gifts(inside, to_outsiders, mixed - to_outsiders, count - inside - mixed)


def fitness(gifts: Gifts, cost: float, differential: float) -> Fitness:
    """Φ1 and Φ2, under the paper's payoffs."""
    insider_net, outsider_net = net_payoffs(gifts, cost, differential)
    return fitness_from(gifts, insider_net, outsider_net)


def net_payoffs(gifts: Gifts, cost: float, differential: float) -> tuple[float, float]:
    """What all insiders together have gained from some gifts, and what all outsiders have."""
    larger = 1 + differential  # an insider's gift to an outsider is this much larger and dearer
    insider_net = (
        gifts.among_insiders * (1 - cost) + gifts.to_insiders - gifts.to_outsiders * cost * larger
    )
    outsider_net = (
        gifts.among_outsiders * (1 - cost) + gifts.to_outsiders * larger - gifts.to_insiders * cost
    )
    return insider_net, outsider_net


def fitness_from(gifts: Gifts, insider_net: float, outsider_net: float) -> Fitness:
    """Φ1 and Φ2. A group that lost more than it gained, or took no part, has fitness 0."""
    mixed = gifts.to_outsiders + gifts.to_insiders
    insider_turns = 2 * gifts.among_insiders + mixed
    outsider_turns = 2 * gifts.among_outsiders + mixed
    insiders = gain_per_turn(insider_net, insider_turns)
    outsiders = gain_per_turn(outsider_net, outsider_turns)
    both_took_part = insider_turns > 0 and outsider_turns > 0
    return Fitness(insiders, outsiders, both_took_part and insiders + outsiders > 0)


def gain_per_turn(net: float, turns: float) -> float:
    if math.isnan(net):  # it must not pass for a loss
        return math.nan
    return net / turns if net > 0 and turns > 0 else 0.0


def is_possible(fitness: float) -> bool:
    """Whether a number can be a fitness. A user's rules may give one that cannot."""
    return 0 <= fitness < _INFINITE


def fitness_ratio(phi: Fitness, f: float) -> float:
    """R of Eq. 1: the outsiders' fitness over everyone's."""
    everyones = phi.insiders * (1 - f) + phi.outsiders * f
    return phi.outsiders / everyones if phi.comparable and everyones else 1.0
