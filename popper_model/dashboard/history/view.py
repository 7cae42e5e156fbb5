"""What the panels remember about a model between steps. None of it affects the run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...agents import Person
from ...extending.description import described
from ...extending.recording import person_value, same_draws_after
from ...extending.run_state import state_of
from ...inputs.checks import InputError, Number
from ...inputs.user_code import FAULTS, fault
from ...model import PopperModel
from .layout import Ties

FEW = 60  # up to this many people sit on a ring, with every link drawn
MOST_LINKS = 1200  # that are all drawn. With more, the lines would be a grey mass.
_KINDS = {"radical": "radical", "tacit": "tacit"}  # any other stance counts as benevolent


class Observation(NamedTuple):
    kind: str
    share: float
    tolerance: float | None
    own_values: dict[str, Any]  # of its `@column` methods


@dataclass
class Selection:
    """What the viewer has chosen. Unlike the rest of a `View`, it does not step back."""

    selected: int | None = None
    by_user: bool = False  # else the page chose, and chooses again if that person goes
    handover: str = ""  # why it chose again
    observations: dict[int, Observation] = field(default_factory=dict)  # by step
    gone_by: int | None = None  # the first step at which it was missed, since it was last seen
    previous_run: dict[str, list[float]] = field(default_factory=dict)  # columns, drawn faintly

    def select(self, node: int | None, by_user: bool, handover: str = "") -> None:
        if node != self.selected:
            self.observations, self.gone_by = {}, None
        self.selected, self.by_user, self.handover = node, by_user, handover

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep the selection through steps that are replayed and never shown."""
        by_user, self.by_user = self.by_user, True
        try:
            yield
        finally:
            self.by_user = by_user

    def absence(self) -> str:
        """Complete the sentence "It ..." for a selected person who is not there."""
        if not self.observations:
            return "is not in the society at this step"
        first, last = max(self.observations) + 1, self.gone_by  # the slider can skip steps
        when = f"at step {last}" if first >= (last or 0) else f"between steps {first} and {last}"
        return f"left the society {when}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Selection, ()  # a checkpoint has no use for it


class View:
    """Everyone's dot and kind, and what changed since the last look."""

    def __init__(self, model: PopperModel) -> None:
        self.step = -1
        self.selection = Selection()
        self.dots: dict[int, int] = {}
        self.occupants: list[int | None] = []  # by dot
        self.kinds: dict[int, str] = {}
        self.severed: list[int | None] = []  # mixed ties, by step
        self._vacant: list[int] = []
        self._outsiders: list[int] = []
        self.by_ties = np.zeros(0, complex)  # a place for each dot, if `is_placed_by_ties`
        params = model.params
        self._add_dots(params.capacity)
        self.is_sparse = params.capacity * params.mean_degree / 2 <= MOST_LINKS
        # A dense random network has no shape to show.
        self.is_placed_by_ties = self.is_sparse or params.network != "random"

    def update(self, model: PopperModel) -> None:
        before, first = self.kinds, self.step < 0
        outsiders = list(model.outsiders)
        self.kinds = {
            each.unique_id: _KINDS.get(each.stance, "benevolent") for each in model.insiders
        }
        radicals = [node for node, kind in self.kinds.items() if kind == "radical"]
        self.kinds.update({outsider.unique_id: "outsider" for outsider in outsiders})
        newcomers = sorted(self.kinds.keys() - before.keys())
        self._assign_dots(sorted(before.keys() - self.kinds.keys()), newcomers)

        self.arrived = [] if first else newcomers
        were_outsiders = self._outsiders + newcomers
        turned = (n for n in were_outsiders if self.kinds.get(n, "outsider") != "outsider")
        self.assimilated = [n for n in turned if person_at(model, n).assimilated_at == model.steps]
        self._outsiders = [outsider.unique_id for outsider in outsiders]
        self.new_radicals = [] if first else [n for n in radicals if before.get(n) != "radical"]
        self.step = model.steps
        # In every step, seen or not, so that a step has one picture however it is reached.
        if self.kinds and self.is_placed_by_ties and (first or self.is_sparse):
            self._place_by_ties(model, first)
        self.severed += [None] * (self.step + 1 - len(self.severed))
        self.severed[self.step] = sum([len(outsider.circle.severed) for outsider in outsiders])
        self.follow(model)

    def follow(self, model: PopperModel) -> None:
        """Note how the selected person is doing."""
        selection = self.selection
        while selection.observations and next(reversed(selection.observations)) >= self.step:
            selection.observations.popitem()
        if (node := selection.selected) in self.kinds:
            person = person_at(model, node)
            share, tolerance = person.circle.outsider_share, getattr(person, "tolerance", None)
            with same_draws_after(model):
                own = own_values(person)
            selection.observations[self.step] = Observation(self.kinds[node], share, tolerance, own)
            selection.gone_by = None
            return
        if selection.gone_by is None or self.step < selection.gone_by:
            selection.gone_by = self.step
        if not selection.by_user and (successor := nearest_threshold(model)) is not None:
            news = f"Person {node} {selection.absence()}, so the page now follows this one."
            selection.select(successor, False, "" if node is None else news)
            self.follow(model)

    def _place_by_ties(self, model: PopperModel, afresh: bool) -> None:
        circles, outsiders = model.friendships.circles, model.friendships.outsiders
        dots, ties = [self.dots[node] for node in circles], Ties(circles)
        if afresh:
            self.by_ties[dots] = ties.first_places(np.array([n in outsiders for n in circles]))
        else:
            self.by_ties[dots] = ties.relaxed(self.by_ties[dots])

    def _assign_dots(self, leavers: list[int], newcomers: list[int]) -> None:
        """Give the leavers' dots to the newcomers, in order of id, as their ties are given."""
        freed = [self.dots.pop(node) for node in leavers]
        self._vacant[:0] = freed
        if len(newcomers) > len(self._vacant):  # a user's stage has added people
            self._add_dots(len(self.kinds) * 5 // 4)
        for dot in freed:
            self.occupants[dot] = None
        for node, dot in zip(newcomers, self._vacant, strict=False):
            self.dots[node], self.occupants[dot] = dot, node
        del self._vacant[: len(newcomers)]

    def _add_dots(self, count: int) -> None:
        self.x, self.y = _places(count).T.tolist()
        self.in_disc = np.array(self.x) + 1j * np.array(self.y)
        self.by_ties = np.append(self.by_ties, self.in_disc[len(self.by_ties) :])
        self._vacant += range(len(self.occupants), count)
        self.occupants += [None] * (count - len(self.occupants))


def view_of(model: PopperModel) -> View:
    """The model's view, brought up to date. It is kept on the model, so all panels share it."""
    state = state_of(model)
    view = state.view = state.view or View(model)
    if view.step != model.steps or len(view.kinds) != model.population:
        view.update(model)
    return view


def choose(model: PopperModel, request: str | int) -> None:
    """Select the "next" person, the one "nearest" its threshold, or the one with an id."""
    view = view_of(model)
    node: int | None
    if request == "nearest":
        if (node := nearest_threshold(model)) is None:
            raise InputError("There is no insider left.")
    elif request == "next":
        now = view.selection.selected
        node = min((n for n in view.kinds if now is None or n > now), default=min(view.kinds))
    else:
        node = Number(0, whole=True).clean("An id", request)
        if node not in view.kinds:
            nearest = min(view.kinds, key=lambda other: abs(other - node))
            why = "has left" if node < max(view.kinds) else "is not in"  # ids are given in order
            raise InputError(f"Person {node} {why} the society. The nearest id is {nearest}.")
    view.selection.select(node, by_user=True)
    view.follow(model)


def person_at(model: PopperModel, node: Any) -> Any:
    return model.grid.G.nodes[node]["agent"][0]


def own_values(person: Person) -> dict[str, Any]:
    """The values of a person's `@column` methods. One that fails gives its error, as text."""
    values: dict[str, Any] = {}
    for name in described(type(person)).columns:
        try:
            values[name] = person_value(name, person)
        except FAULTS as error:
            values[name] = fault(error)
    return values


def nearest_threshold(model: PopperModel) -> int | None:
    """The insider whose outsider share is closest to its tolerance."""
    nearest = min(
        model.insiders, key=lambda p: abs(p.circle.outsider_share - p.tolerance), default=None
    )
    return None if nearest is None else nearest.unique_id


def _places(count: int) -> np.ndarray:
    """A fixed place in the unit disc for each dot."""
    dots = np.arange(count)
    if count <= FEW:
        points = np.exp(2j * np.pi * dots / count)
    else:  # a sunflower's spiral fills a disc evenly
        points = np.sqrt((dots + 0.5) / count) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * dots)
    # Shuffled, or arrivals would form a rim, as if they lived apart.
    return np.random.default_rng(0).permutation(
        np.column_stack([points.real, points.imag]).round(3)
    )
