"""Placing people by their live links: friends pull together, and everyone pushes apart.

A severed tie pushes its two people further apart, so radicals drift away from outsiders.

A place is a complex number. networkx's spring layout compares every pair of people, which takes
seconds for a thousand. Here the push is worked out on a grid, in a fraction of a millisecond.
The layout has a generator of its own, so it never touches the model's random numbers.
"""

from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, sparse
from scipy.spatial import KDTree

from ...model import PopperModel

_GRAVITY = 0.3  # the pull towards the middle, which keeps unlinked parts in the picture
_MANY_FRIENDS = 12  # with fewer, each friend pulls harder, or clusters would blur
_SEVERED = -0.8  # the pull of a severed tie, where a live link's is 1
_LONELY = 0.4  # the pull to the middle on someone without links, who would drift far out
_ELBOW_ROOM = 0.8  # the least distance in a small society, over the root of its size
_APART = 0.8  # the distance between the two groups' middles, once no link joins them
_CELLS_PER_PERSON = 2.2  # along one side of the grid, for each person along that side
_FEWEST_CELLS = 24
# Rounds of pulling and pushing. A step gets few, so that people drift and can be followed.
_ROUNDS_IN_STEP, _ROUNDS_IN_SMALL_STEP, _ROUNDS_TO_SETTLE = 2, 10, 150
_SMALL = 300  # people
_SMOOTHING_ROUNDS = 120


class Links(NamedTuple):
    """A society's live links, with people numbered in the order of their ids."""

    ids: np.ndarray
    matrix: sparse.csr_array  # each row adds up to 1, so it gives the mean over a person's friends
    severed: sparse.csr_array  # each tie weighs as much as one of that person's live links
    degrees: np.ndarray
    is_outsider: np.ndarray

    @classmethod
    def of(cls, model: PopperModel) -> "Links":
        circles = list(model.friendships.circles.values())
        ids = np.fromiter(model.friendships.circles, np.int32)
        numbers = np.zeros(ids.max(initial=0) + 1, np.int32)
        numbers[ids] = np.arange(len(ids))
        degrees = np.array([len(circle.live) for circle in circles], np.int32)
        weights = 1 / np.maximum(degrees, 1)
        live = _matrix([circle.live for circle in circles], numbers, weights)
        severed = _matrix([circle.severed for circle in circles], numbers, weights)
        is_outsider = np.zeros(len(ids), bool)
        is_outsider[numbers[list(model.friendships.outsiders)]] = True
        return cls(ids, live, severed, degrees, is_outsider)

    def mean_of_friends(self, places: np.ndarray) -> np.ndarray:
        """For someone without friends, its own place."""
        return np.where(self.degrees > 0, _times(self.matrix, places), places)


def _matrix(rows: list[Any], numbers: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
    """`rows` holds some ids for each person, and `numbers` each id's place."""
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    others = numbers[np.fromiter(chain.from_iterable(rows), np.int32, starts[-1])]
    values = np.repeat(weights, np.diff(starts))
    return sparse.csr_array((values, others, starts), shape=(len(rows), len(rows)))


def _times(matrix: sparse.csr_array, places: np.ndarray) -> np.ndarray:
    return matrix @ places.real + 1j * (matrix @ places.imag)


class Layout:
    """Where everyone is. It carries on from the last picture that was shown."""

    def __init__(self) -> None:
        self.links: Links | None = None
        self.places = np.zeros(0, complex)
        self.broken: list[tuple[int, int]] = []  # links severed since the last picture, by id
        self._shown: tuple[object, int] = (None, 0)  # the view's mark, and its step
        self._rng = np.random.default_rng(0)

    def update(self, model: PopperModel, mark: object) -> None:
        """`mark` stays the same for as long as the society does."""
        last_mark, last_step = self._shown
        if mark is last_mark:
            return
        self._shown, links = (mark, model.steps), Links.of(model)
        if not len(links.ids):
            return
        has_jumped = self.links is None or abs(model.steps - last_step) > 1
        self.broken = [] if has_jumped else self._newly_severed(model)
        places = self._starting_places(links)
        middles = _middles(links, places)
        rounds = _ROUNDS_IN_SMALL_STEP if len(places) <= _SMALL else _ROUNDS_IN_STEP
        if has_jumped or not model.running:
            rounds = _ROUNDS_TO_SETTLE
        self.links, self.places = links, _relax(links, places, middles, rounds)

    def in_frame(self) -> np.ndarray:
        """The places, moved and scaled so that each part lies between -1 and 1."""
        x, y = self.places.real, self.places.imag
        middle = complex(x.min() + x.max(), y.min() + y.max()) / 2
        places = (self.places - middle) / (max(np.ptp(x), np.ptp(y)) / 2 or 1)
        return _without_overlaps(places) if len(places) <= _SMALL else places

    def _newly_severed(self, model: PopperModel) -> list[tuple[int, int]]:
        old, friendships = self.links, model.friendships
        assert old
        broken = []
        knew_outsiders = (old.matrix @ old.is_outsider > 0) & ~old.is_outsider
        rows = np.flatnonzero(knew_outsiders)
        for row, insider in zip(rows.tolist(), old.ids[rows].tolist(), strict=True):
            if friendships.has_severed(insider):
                friends = old.matrix.indices[old.matrix.indptr[row] : old.matrix.indptr[row + 1]]
                others = friendships.outsiders.intersection(old.ids[friends].tolist())
                broken += [(insider, other) for other in others]
        return broken

    def _starting_places(self, links: Links) -> np.ndarray:
        """People stay where they were. A newcomer starts near someone with friends like its own."""
        old_ids = self.links.ids if self.links else np.zeros(0, np.int32)
        _, stayed, was_at = np.intersect1d(links.ids, old_ids, True, return_indices=True)
        if 2 * len(stayed) <= len(links.ids):
            return self._fresh_places(links)
        places, is_known = np.zeros(len(links.ids), complex), np.zeros(len(links.ids))
        places[stayed], is_known[stayed] = self.places[was_at], 1
        if (new := np.flatnonzero(is_known == 0)).size:
            means = links.mean_of_friends(places) / np.maximum(links.matrix @ is_known, 1e-9)
            means[links.degrees == 0] = places[links.degrees == 0]
            points = np.column_stack([means.real, means.imag])
            _, alike = KDTree(points[stayed]).query(points[new])
            places[new] = places[stayed[alike]] + self._noise(len(new)) / np.sqrt(len(places))
        return places

    def _fresh_places(self, links: Links) -> np.ndarray:
        """Noise, averaged over friends again and again, keeps only the network's broad shape."""
        places, is_linked = self._noise(len(links.ids)), links.degrees > 0
        for _ in range(_SMOOTHING_ROUNDS if is_linked.sum() > 2 else 0):
            smooth = (places + links.mean_of_friends(places))[is_linked]
            x, y = smooth.real - smooth.real.mean(), smooth.imag - smooth.imag.mean()
            y -= x * (x @ y) / (x @ x or 1)  # or both directions would show the same thing
            places[is_linked] = x / (x.std() or 1) + 1j * y / (y.std() or 1)
        return (places + self._noise(len(places)) / 20) / 2

    def _noise(self, count: int) -> np.ndarray:
        return self._rng.normal(size=count) + 1j * self._rng.normal(size=count)


def _middles(links: Links, places: np.ndarray) -> np.ndarray | float:
    """The point that gravity pulls each person to.

    Links say nothing about where unlinked parts belong. So once no link joins the two groups, the
    parts of each group gather on a side of their own.
    """
    outsiders = links.is_outsider
    if outsiders.all() or not outsiders.any() or (links.matrix @ outsiders)[~outsiders].any():
        return 0.0
    direction = np.exp(1j * np.angle(places[outsiders].mean() - places[~outsiders].mean()))
    return _APART * direction * (outsiders - outsiders.mean())


def _relax(
    links: Links, places: np.ndarray, middles: np.ndarray | float, rounds: int
) -> np.ndarray:
    pull = max(1.0, _MANY_FRIENDS / max(links.degrees.mean(), 4))
    stride = 0.8 / (pull + _GRAVITY)  # any longer, and people would swing to and fro
    gravity = _GRAVITY + _LONELY * (links.degrees == 0)
    # Someone with many severed ties and few live ones would otherwise be thrown far out.
    severed = 0 if np.any(middles) else _SEVERED / np.maximum(links.severed.sum(axis=1), 1)
    for _ in range(rounds):
        force = pull * (links.mean_of_friends(places) - places) + gravity * (middles - places)
        force += severed * _times(links.severed, places - places.mean())
        places = places + stride * (force + _push(places))
    return places


def _without_overlaps(places: np.ndarray) -> np.ndarray:
    """In a small society each person is drawn large, and must still be easy to click."""
    least = _ELBOW_ROOM / np.sqrt(len(places))
    for _ in range(_ROUNDS_IN_SMALL_STEP):
        points = np.column_stack([places.real, places.imag])
        one, other = KDTree(points).query_pairs(least, output_type="ndarray").T
        apart = places[one] - places[other]
        shift = np.exp(1j * np.angle(apart)) * (least - abs(apart)) / 2
        np.add.at(places, one, shift)
        np.add.at(places, other, -shift)
    return places / max(1, abs(places.real).max(), abs(places.imag).max())


def _push(places: np.ndarray) -> np.ndarray:
    """The mean push of everyone on each person. It falls with one over their distance."""
    cells = fft.next_fast_len(max(_FEWEST_CELLS, int(_CELLS_PER_PERSON * np.sqrt(len(places)))))
    x, y = places.real - places.real.min(), places.imag - places.imag.min()
    side = max(x.max(), y.max(), 1e-9) / (cells - 1.001)
    (right, column), (up, row) = np.modf(x / side), np.modf(y / side)
    # Each person is shared among the four grid points around it.
    corners = (row * cells + column).astype(int) + np.array([[0], [1], [cells], [cells + 1]])
    shares = np.array([(1 - right) * (1 - up), right * (1 - up), (1 - right) * up, right * up])
    crowding = np.bincount(corners.ravel(), shares.ravel(), cells**2).astype(np.float32)
    spectrum = fft.fft2(crowding.reshape(cells, cells), (2 * cells, 2 * cells))
    field = fft.ifft2(spectrum * _push_of_one(cells), overwrite_x=True)[:cells, :cells].ravel()
    return (field[corners] * shares).sum(axis=0) / (side * len(places))


@lru_cache(maxsize=16)
def _push_of_one(cells: int) -> np.ndarray:
    """The spectrum of one person's push on each grid point around it."""
    offsets = fft.fftfreq(2 * cells, 1 / (2 * cells))
    away = offsets[None, :] + 1j * offsets[:, None]
    return fft.fft2(away / np.maximum(abs(away) ** 2, 1)).astype(np.complex64)
