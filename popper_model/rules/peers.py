"""Peer assimilation: an outsider assimilates through the insiders among its live friends."""

import math

import numpy as np


def draw(
    rng: np.random.Generator,
    friends: np.ndarray,
    outsider_friends: np.ndarray,
    resident: int,
    quota: float,
    insiders: int,
) -> np.ndarray:
    """The places in the queue of those who assimilate. Compiled by the fast engine too.

    The candidates are the `resident` outsiders who have served the delay, topped up to the quota.
    Each has the plain model's chance, times the insider share of its live friends over the share
    that it would have in a fully mixed society. Systematic sampling gives each exactly that chance
    and rounds the total at random, as the plain model does.
    """
    candidates = min(len(friends), max(resident, math.ceil(quota)))
    if candidates == 0 or insiders == 0:
        return np.zeros(0, np.int64)
    fully_mixed = insiders / (insiders + len(friends) - 1)
    shares = (friends - outsider_friends)[:candidates] / np.maximum(friends[:candidates], 1)
    chances = np.minimum(1.0, quota / candidates * shares / fully_mixed)
    reached = np.cumsum(chances) + rng.random()
    return np.flatnonzero(np.floor(reached) > np.floor(reached - chances))
