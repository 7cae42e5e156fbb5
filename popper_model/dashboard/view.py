"""What the panels remember about a model between steps. None of it affects the run."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from ..agents import Person
from ..model import PopperModel

FEW = 60  # up to this many people sit on a ring, with every link drawn
_MOST_ARRANGED = 500  # up to this many people of a fixed network sit near their friends


class Sighting(NamedTuple):
    kind: str
    share: float
    tolerance: float | None


@dataclass
class Attention:
    """What the viewer has chosen. Unlike the rest of a `View`, it does not step back."""

    selected: int | None = None
    sightings: dict[int, Sighting] = field(default_factory=dict)  # by step, since it was selected
    gone_by: int | None = None  # the first step at which it was missed, since it was last seen
    previous_run: dict[str, list[float]] = field(default_factory=dict)  # columns, drawn faintly


class View:
    """Everyone's place and kind, and what changed since the last look."""

    def __init__(self, model: PopperModel) -> None:
        self.step = -1
        self.attention = Attention()
        self.places = _places(model)
        self.seats: dict[int, int] = {}
        self.kinds: dict[int, str] = {}
        self.severed: dict[int, int] = {}  # mixed ties, by step
        self._vacant = list(range(len(self.places)))

    def update(self, model: PopperModel) -> None:
        before, first = self.kinds, self.step < 0
        self.kinds = {person.unique_id: kind_of(person) for person in model.agents}
        newcomers = sorted(self.kinds.keys() - before.keys())
        # In order of id on both sides, so that whoever takes over a leaver's ties gets its seat.
        self._vacant[:0] = [self.seats.pop(n) for n in sorted(before.keys() - self.kinds.keys())]
        self.seats.update(zip(newcomers, self._vacant, strict=False))
        del self._vacant[: len(newcomers)]

        self.arrived = [] if first else newcomers
        self.assimilated = [p.unique_id for p in model.insiders if p.assimilated_at == model.steps]
        radicals = [node for node, kind in self.kinds.items() if kind == "radical"]
        self.new_radicals = [] if first else [n for n in radicals if before.get(n) != "radical"]
        self.step = model.steps
        self.severed[self.step] = sum(len(person.circle.severed) for person in model.outsiders)
        self.select(model, nearest_threshold(model) if first else self.attention.selected)

    def select(self, model: PopperModel, node: int | None) -> None:
        """Select someone, or note how the one selected is doing."""
        attention = self.attention
        past = attention.sightings.items() if node == attention.selected else ()
        attention.sightings = {step: seen for step, seen in past if step < self.step}
        attention.selected = node
        if node in self.kinds:
            person = person_at(model, node)
            share, tolerance = person.circle.outsider_share, getattr(person, "tolerance", None)
            attention.sightings[self.step] = Sighting(self.kinds[node], share, tolerance)
            attention.gone_by = None
        elif attention.gone_by is None or self.step < attention.gone_by:
            attention.gone_by = self.step


def view_of(model: PopperModel) -> View:
    """The model's view, brought up to date. It is kept on the model, so all panels share it."""
    if not hasattr(model, "_view"):
        model._view = View(model)
    if model._view.step != model.steps:
        model._view.update(model)
    return model._view


class _GuardedStep:
    """A model's `step`, behind a lock."""

    def __init__(self, step: Callable[[], None]) -> None:
        self.step, self.lock = step, threading.Lock()

    def __call__(self) -> None:
        with self.lock:
            self.step()

    def __reduce__(self) -> tuple[Any, ...]:
        return _GuardedStep, (self.step,)


def between_steps(model: Any) -> AbstractContextManager[Any]:
    """Hold the model still. Mesa's own page plays in one thread and takes clicks in another."""
    if not isinstance(model.step, _GuardedStep):
        model.step = _GuardedStep(model.step)
    return model.step.lock


def kind_of(person: Person) -> str:
    return "outsider" if person.is_outsider else str(person.stance)


def person_at(model: PopperModel, node: int) -> Person:
    return model.grid.G.nodes[node]["agent"][0]


def nearest_threshold(model: PopperModel) -> int | None:
    """The insider whose outsider share is closest to its tolerance."""
    nearest = min(
        model.insiders, key=lambda p: abs(p.circle.outsider_share - p.tolerance), default=None
    )
    return None if nearest is None else nearest.unique_id


def _places(model: PopperModel) -> np.ndarray:
    """A place in the unit disc for each seat."""
    count = model.params.capacity
    seats = np.arange(count)
    if count <= FEW:
        points = np.exp(2j * np.pi * seats / count)
    else:  # a sunflower's spiral fills a disc evenly
        points = np.sqrt((seats + 0.5) / count) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * seats)
    places = np.column_stack([points.real, points.imag]).round(3)
    if model.params.network == "random" or count >= _MOST_ARRANGED:
        # Shuffled, or arrivals would form a rim, as if they lived apart.
        return np.random.default_rng(0).permutation(places)
    layout = nx.spring_layout(model.grid.G, seed=0)
    wanted = np.array([layout[node] for node in sorted(layout)])
    return places[linear_sum_assignment(cdist(wanted, places, "sqeuclidean"))[1]]
