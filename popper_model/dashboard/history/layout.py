"""Where people stand in the picture: by whom they know, and then apart as far as links are cut.

Forces would tear a dense society into camps at the first sign of segregation. So they see every
tie, live or severed, and only `drawn_apart` shows what has been cut.

A place is a complex number. networkx's spring layout compares every pair of people, which takes
seconds for a thousand. Here the push is worked out on a grid, in a fraction of a millisecond.
"""

import math
from functools import lru_cache
from itertools import chain

import numpy as np
from numpy import fft

from ...extending.friendships import Circle
from ...rules.columns import segregation
from ...rules.payoffs import Links

_GRAVITY = 0.3  # the pull towards the middle, which keeps unlinked parts in the picture
_MANY_FRIENDS = 12  # with fewer, each friend pulls harder, or clusters would blur
_LONELY = 0.4  # the pull to the middle on someone without ties, who would drift far out
_ELBOW_ROOM = 0.8  # the least distance in a small society, over the root of its size
_CELLS_PER_PERSON = 2.2  # along one side of the grid, for each person along that side
_FEWEST_CELLS = 24
# Rounds of pulling and pushing. A step gets few, so that people drift and can be followed.
_ROUNDS_IN_STEP, _ROUNDS_TO_SETTLE, _SMOOTHING_ROUNDS = 5, 150, 120
_SMALL = 300  # people
_NEIGHBOURS = 4  # that `separation` looks at
_GAP = 0.5  # between the groups, once no link joins them

# Two equal discs of radius 1: the distance between their middles, and the share that lies apart.
_DISTANCES = np.linspace(0, 2, 41)
_ANGLES = np.arccos(_DISTANCES / 2)
_SHARES_APART = 1 - (2 * _ANGLES - np.sin(2 * _ANGLES)) / np.pi


def drawn_apart(places: np.ndarray, is_outsider: np.ndarray, share: float) -> np.ndarray:
    """Move the two groups apart, until this share of each lies outside the other."""
    distance = 2 + _GAP if share >= 1 else np.interp(share, _SHARES_APART, _DISTANCES)
    x = places.real + np.where(is_outsider, distance, -distance) / 2
    places = x / (1 + distance / 2) + 1j * places.imag
    return _without_overlaps(places) if len(places) <= _SMALL else places


def separation(places: np.ndarray, is_outsider: np.ndarray) -> float:
    """Measure the segregation that a viewer sees, as if nearest neighbours were linked."""
    sample = np.arange(0, len(places), math.ceil(len(places) / _SMALL))  # of a large society
    distances, count = _squared_distances(places[sample], places), min(_NEIGHBOURS, len(places) - 1)
    distances[np.arange(len(sample)), sample] = np.inf  # nobody is its own neighbour
    nearest = np.argpartition(distances, count - 1)[:, :count]
    outsider_ends = is_outsider[nearest].astype(int) + is_outsider[sample, None]
    return segregation(Links(*np.bincount(outsider_ends.ravel(), minlength=3).tolist()))


def in_frame(places: np.ndarray) -> np.ndarray:
    """The places, moved and scaled so that each part lies between -1 and 1."""
    x, y = places.real, places.imag
    middle = complex(x.min() + x.max(), y.min() + y.max()) / 2
    return (places - middle) / (max(np.ptp(x), np.ptp(y)) / 2 or 1)


class Ties:
    """Who knows whom, as forces: acquaintances pull together, and everyone pushes apart."""

    def __init__(self, circles: dict[int, Circle]) -> None:
        """People are numbered in the order of `circles`."""
        numbers = {node: number for number, node in enumerate(circles)}
        self._degrees = degrees = np.array([len(circle) for circle in circles.values()])
        others = [numbers[node] for node in chain.from_iterable(circles.values())]
        self._friends = np.array(others, int)  # everyone's, one circle after the other
        self._starts = (np.cumsum(degrees) - degrees)[degrees > 0]  # of the circles in that list

    def first_places(self, is_outsider: np.ndarray) -> np.ndarray:
        """Find first places: start at random, and average over friends again and again."""
        rng, count = np.random.default_rng(0), len(is_outsider)  # never the model's generator
        places, noise = rng.normal(size=(2, count)) + 1j * rng.normal(size=(2, count))
        is_linked = self._degrees > 0
        for _ in range(_SMOOTHING_ROUNDS if is_linked.sum() > 2 else 0):
            smooth = (places + self._mean_of_friends(places))[is_linked]
            x, y = smooth.real - smooth.real.mean(), smooth.imag - smooth.imag.mean()
            y -= x * (x @ y) / (x @ x or 1)  # or both directions would show the same thing
            places[is_linked] = x / (x.std() or 1) + 1j * y / (y.std() or 1)
        places = self.relaxed((places + noise / 20) / 2, _ROUNDS_TO_SETTLE)
        # Turn the outsiders to the right, which is where `drawn_apart` takes them.
        return places * np.exp(-1j * np.angle(places @ (is_outsider - is_outsider.mean())))

    def relaxed(self, places: np.ndarray, rounds: int = _ROUNDS_IN_STEP) -> np.ndarray:
        pull = max(1.0, _MANY_FRIENDS / max(self._degrees.mean(), 4))
        stride = 0.8 / (pull + _GRAVITY)  # any longer, and people would swing to and fro
        gravity = _GRAVITY + _LONELY * (self._degrees == 0)
        for _ in range(rounds):
            force = pull * (self._mean_of_friends(places) - places) - gravity * places
            places = places + stride * (force + _push(places))
        return places

    def _mean_of_friends(self, places: np.ndarray) -> np.ndarray:
        """Return the mean place of each person's friends, or its own place if it has none."""
        means, has_friends = places.copy(), self._degrees > 0
        sums = np.add.reduceat(places[self._friends], self._starts)
        means[has_friends] = sums / self._degrees[has_friends]
        return means


def _without_overlaps(places: np.ndarray) -> np.ndarray:
    """Push apart people who overlap, so that each can be clicked in a small society."""
    least = _ELBOW_ROOM / np.sqrt(len(places))
    # People move little, so only those who start near each other can meet.
    one, other = np.nonzero(np.triu(_squared_distances(places, places) < (4 * least) ** 2, 1))
    for _ in range(2 * _ROUNDS_IN_STEP):
        apart = places[one] - places[other]
        shift = np.exp(1j * np.angle(apart)) * np.maximum(least - abs(apart), 0) / 2
        np.add.at(places, one, shift)
        np.add.at(places, other, -shift)
    return places / max(1, abs(places.real).max(), abs(places.imag).max())


def _squared_distances(some: np.ndarray, others: np.ndarray) -> np.ndarray:
    some, others = some.astype(np.complex64)[:, None], others.astype(np.complex64)
    return (some.real - others.real) ** 2 + (some.imag - others.imag) ** 2


def _push(places: np.ndarray) -> np.ndarray:
    """The mean push of everyone on each person. It falls with one over their distance."""
    cells = max(_FEWEST_CELLS, _CELLS_PER_PERSON * np.sqrt(len(places)))
    cells = 8 * math.ceil(cells / 8)  # the Fourier transform is quick for such a number
    x, y = places.real - places.real.min(), places.imag - places.imag.min()
    side = max(x.max(), y.max(), 1e-9) / (cells - 1.001)
    (right, column), (up, row) = np.modf(x / side), np.modf(y / side)
    # Each person is shared among the four grid points around it.
    corners = (row * cells + column).astype(int) + np.array([[0], [1], [cells], [cells + 1]])
    shares = np.array([(1 - right) * (1 - up), right * (1 - up), (1 - right) * up, right * up])
    crowding = np.bincount(corners.ravel(), shares.ravel(), cells**2).astype(np.float32)
    spectrum = fft.fft2(crowding.reshape(cells, cells), (2 * cells, 2 * cells))
    field = fft.ifft2(spectrum * _push_of_one(cells))[:cells, :cells].ravel()
    return (field[corners] * shares).sum(axis=0) / (side * len(places))


@lru_cache(maxsize=16)
def _push_of_one(cells: int) -> np.ndarray:
    """The spectrum of one person's push on each grid point around it."""
    offsets = fft.fftfreq(2 * cells, 1 / (2 * cells))
    away = offsets[None, :] + 1j * offsets[:, None]
    return fft.fft2(away / np.maximum(abs(away) ** 2, 1)).astype(np.complex64)
