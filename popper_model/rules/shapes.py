"""How a mean degree becomes a small world or a scale-free network."""

import numpy as np

REWIRED = 0.1  # the share of a small world's links that are shortcuts


def ring_neighbours(mean_degree: float) -> int:
    """A small world starts as a ring, so the number is even."""
    return 2 * max(1, round(mean_degree / 2))


def attachments(size: int, mean_degree: float) -> int:
    """Barabási and Albert's graph has m(N − m) links: take the m that comes nearest to ⟨k⟩."""
    m = np.arange(1, size // 2 + 1)
    return int(m[np.argmin(abs(m * (size - m) - size * mean_degree / 2))])
