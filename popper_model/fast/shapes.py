"""Making the links of a fixed network. networkx would take longer than a whole run."""

import numpy as np

from ..networks.network import Network
from ..rules.demography import REWIRED, attachments, ring_neighbours
from ..rules.parameters import Parameters
from .numba_setup import cached


def link_ends(params: Parameters, rng: np.random.Generator) -> np.ndarray:
    """The two ends of each link in turn. The random network has none in advance."""
    size, degree = params.n_agents, params.mean_degree
    if isinstance(params.network, Network):
        return np.frombuffer(params.network.ends, np.int32).copy()
    if params.network == "scale_free":
        return _scale_free(rng, size, attachments(size, degree))
    if params.network == "random":
        return np.zeros(0, np.int32)
    if ring_neighbours(degree) >= size:  # everyone knows everyone
        return np.transpose(np.triu_indices(size, 1)).astype(np.int32).ravel()
    return _small_world(rng, size, ring_neighbours(degree) // 2, REWIRED)


@cached
def _small_world(rng: np.random.Generator, size: int, reach: int, chance: float) -> np.ndarray:
    """Watts and Strogatz: a ring in which some links move their far end to a stranger."""
    ends = np.empty((size, reach, 2), np.int32)
    for seat in range(size):
        for step in range(reach):
            ends[seat, step, 0], ends[seat, step, 1] = seat, (seat + step + 1) % size
    degree = np.full(size, 2 * reach)
    for step in range(reach):
        for seat in range(size):
            if rng.random() < chance and degree[seat] < size - 1:
                other = seat
                while other == seat or other in ends[seat, :, 1] or seat in ends[other, :, 1]:
                    other = int(rng.random() * size)
                degree[ends[seat, step, 1]] -= 1
                degree[other] += 1
                ends[seat, step, 1] = other
    return ends.ravel()


@cached
def _scale_free(rng: np.random.Generator, size: int, each: int) -> np.ndarray:
    """Barabási and Albert: from a star, newcomers pick friends in proportion to their links."""
    ends = np.zeros(2 * each * (size - each), np.int32)
    for leaf in range(each):
        ends[2 * leaf + 1] = leaf + 1
    last_picked_by, filled = np.zeros(size, np.int32), 2 * each
    for seat in range(each + 1, size):
        before = filled
        while filled < before + 2 * each:
            other = ends[int(rng.random() * before)]
            if last_picked_by[other] != seat:
                last_picked_by[other] = seat
                ends[filled], ends[filled + 1] = seat, other
                filled += 2
    return ends
