"""Who knows whom: the live graph, the severed ties, and the counts that keep a step cheap.

Every change to a tie goes through `Friendships`, so the counts cannot drift from the graph.
"""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from ..inputs.checks import InputError
from ..rules.demography import first_outsiders
from ..rules.network_choice import real_outsiders
from ..rules.parameters import Parameters
from ..rules.payoffs import Links


class _NoEdgeData(dict[str, Any]):
    """The empty attributes that all links share. Sharing saves a quarter of the run time."""

    def __setitem__(self, key: str, value: Any) -> None:
        raise TypeError("Links of model.grid.G hold no attributes. Use to_networkx() or G.copy().")

    def setdefault(self, key: str, default: Any = None) -> None:
        self[key] = default

    def __ior__(self, other: Any) -> Any:  # type: ignore[misc, override]
        self.update(other)
        return self

    def update(self, *others: Any, **attributes: Any) -> None:
        for key, value in dict(*others, **attributes).items():
            self[key] = value


_LINK = _NoEdgeData()


class _LiveGraph(nx.Graph):
    """`model.grid.G`. Its links may be changed with networkx's methods, and the counts follow."""

    friendships: "Friendships | None" = None  # a copy has none, and is a plain graph

    def add_edge(self, one: Any, other: Any, **attributes: Any) -> None:
        if self.friendships is None:
            return super().add_edge(one, other, **attributes)
        if one == other or one not in self or other not in self:
            raise InputError("A link needs the ids of two different people. Use befriend.")
        self.friendships.add_tie(one, other)
        if attributes and other in self.friendships.circles[one]:
            here, there = self.friendships.circles[one], self.friendships.circles[other]
            values = {**here.values_on(other), **attributes}
            for circle, node in ((here, other), (there, one)):
                (circle.live if node in circle.live else circle.severed)[node] = values

    def remove_edge(self, one: Any, other: Any) -> None:
        if self.friendships is None or not self.has_edge(one, other):
            return super().remove_edge(one, other)
        self.friendships.drop_tie(one, other)

    def add_edges_from(self, links: Any, **attributes: Any) -> None:
        if self.friendships is None:
            return super().add_edges_from(links, **attributes)
        for one, other, *own in list(links):
            self.add_edge(one, other, **attributes | dict(*own))

    def remove_edges_from(self, links: Any) -> None:
        for one, other, *_ in list(links):
            if self.has_edge(one, other):
                self.remove_edge(one, other)


class Circle:
    """The people one person knows, by node id: live friends and severed ties."""

    __slots__ = ("live", "outsiders", "severed")

    def __init__(self, live: dict[int, Any]) -> None:
        self.live = live  # this node's own row of the graph's adjacency
        self.severed: dict[int, Any] = {}  # like `live`, each id with the values on that tie
        self.outsiders = 0  # among live and severed alike

    def __len__(self) -> int:
        return len(self.live) + len(self.severed)

    def __iter__(self) -> Iterator[int]:
        return iter([*self.live, *self.severed])

    def __contains__(self, person: object) -> bool:
        node = getattr(person, "unique_id", person)
        return node in self.live or node in self.severed

    def values_on(self, other: int) -> dict[str, Any]:
        """What `G.add_edge` has put on the tie with someone. It lasts while the tie is severed."""
        return self.live[other] if other in self.live else self.severed[other]

    @property
    def outsider_share(self) -> float:
        """The share of outsiders in the circle. It is 0 for someone who knows nobody."""
        return self.outsiders / (len(self.live) + len(self.severed) or 1)


class Friendships:
    """The network behind `model.grid`, whose graph holds exactly the live links."""

    def __init__(self, remember_severed: bool) -> None:
        self.grid = NetworkGrid(_LiveGraph())
        self.grid.G.friendships = self
        self.remember_severed = remember_severed
        self.circles: dict[int, Circle] = {}
        self.outsiders: set[int] = set()
        self._closed: set[int] = set()  # insiders who refuse links to outsiders
        self._left: dict[int, list[int]] = {}  # whom each leaver of this step knew
        self._next_node = 0

    def add_person(self, is_outsider: bool) -> int:
        """Add a node without ties, under an id that was never used."""
        self._add_node(self._next_node, is_outsider)
        self._next_node += 1
        return self._next_node - 1

    def circle_at(self, node: int, is_outsider: bool) -> Circle:
        """Return the circle of a node. On the node of someone who just left, it has their ties."""
        if node in self._left:
            self._add_node(node, is_outsider)
            self.circles = dict(sorted(self.circles.items()))  # turnover relies on this order
            for other in self._left.pop(node):
                if other in self.circles:
                    self.add_tie(node, other)
                elif other in self._left:
                    self._left[other].append(node)
        if node not in self.circles:
            advice = "To add a person, call model.add_insider() or model.add_outsider()."
            raise InputError(f"The network has no node {node!r}. {advice}")
        return self.circles[node]

    def forget_leavers(self) -> None:
        self._left.clear()

    def _add_node(self, node: int, is_outsider: bool) -> None:
        self.grid.G.add_node(node, agent=[])
        # Links are written straight into networkx's rows, which spares `add_edge`'s checks.
        self.circles[node] = Circle(self.grid.G._adj[node])
        if is_outsider:
            self.outsiders.add(node)

    def add_founders(self, rng: np.random.Generator, params: Parameters) -> list[int]:
        """Add the people of step 0, without ties, with the outsiders scattered among them.

        A network may say who the outsiders are.
        """
        if (real := real_outsiders(params.network)) is not None:
            return [self.add_person(is_outsider) for is_outsider in real]
        count = first_outsiders(rng, params.n_agents, params.initial_outsider_fraction)
        return [self.add_person(place < count) for place in rng.permutation(params.n_agents)]

    def remove_person(self, node: int) -> None:
        circles = self.circles
        circle = circles.pop(node)
        known = self._left[node] = [*circle.live, *circle.severed]
        if node in self.outsiders:
            self.outsiders.remove(node)
            for other in known:
                circles[other].outsiders -= 1
        for other in circle.severed:
            del circles[other].severed[node]
        self._closed.discard(node)
        self.grid.G.remove_node(node)
        circle.live, circle.severed, circle.outsiders = {}, {}, 0  # someone may still hold it

    def introduce(self, node: int, others: list[int]) -> None:
        """Tie a newcomer to people it does not know yet. Radicals sever an outsider at once."""
        circles, circle = self.circles, self.circles[node]
        is_outsider = node in self.outsiders
        closed = self._closed if is_outsider else ()
        live = circle.live
        for other in others:
            theirs = circles[other]
            if other not in closed:
                live[other] = theirs.live[node] = _LINK
            elif self.remember_severed:
                circle.severed[other] = theirs.severed[node] = _LINK
            else:
                continue
            theirs.outsiders += is_outsider
        circle.outsiders += len(self.outsiders.intersection(others))

    def add_tie(self, one: int, other: int) -> None:
        """Tie two people, unless they know each other already."""
        if other not in self.circles[one]:
            newcomer, host = (one, other) if one in self.outsiders else (other, one)
            self.introduce(newcomer, [host])

    def drop_tie(self, one: int, other: int) -> None:
        """Let two people forget each other, whether their tie was live or severed."""
        for node, gone in ((one, other), (other, one)):
            circle = self.circles[node]
            del (circle.live if gone in circle.live else circle.severed)[gone]
            circle.outsiders -= gone in self.outsiders

    def sever(self, insider: int) -> None:
        """Cut an insider's links to outsiders, and refuse new ones until `restore`."""
        self._closed.add(insider)
        circles, circle = self.circles, self.circles[insider]
        for other in [other for other in circle.live if other in self.outsiders]:
            if self.remember_severed:
                theirs = circles[other]
                circle.severed[other] = circle.live.pop(other)
                theirs.severed[insider] = theirs.live.pop(insider)
            else:
                self.drop_tie(insider, other)

    def has_severed(self, insider: int) -> bool:
        return insider in self._closed

    def restore(self, node: int) -> None:
        """Bring back a person's severed ties."""
        self._closed.discard(node)
        circles, circle = self.circles, self.circles[node]
        for other in circle.severed:
            theirs = circles[other]
            circle.live[other] = theirs.live[node] = theirs.severed.pop(node)
        circle.severed.clear()

    def assimilate(self, node: int) -> None:
        """Count a former outsider as an insider in every circle."""
        self.outsiders.remove(node)
        self.restore(node)
        circles = self.circles
        for other in circles[node].live:
            circles[other].outsiders -= 1

    def ties(self) -> list[tuple[int, int]]:
        """Every tie once, live or severed."""
        return list(zip(*self.tie_ends(), strict=True))

    def tie_ends(self) -> tuple[list[int], list[int]]:
        """Return the lower id of each tie, and the higher. Two lists are quicker than pairs."""
        lower: list[int] = []
        higher: list[int] = []
        for node, circle in self.circles.items():
            others = [other for other in circle if node < other]
            lower += [node] * len(others)
            higher += others
        return lower, higher

    def count_links(self) -> Links:
        """Count the live links of each kind. The circles' own counts make this quick."""
        outsider_circles = [self.circles[node] for node in self.outsiders]
        ends = sum([len(circle.live) for circle in self.circles.values()])
        outsider_ends = sum([len(circle.live) for circle in outsider_circles])
        among_outsiders = sum([circle.outsiders for circle in outsider_circles]) // 2
        mixed = outsider_ends - 2 * among_outsiders
        return Links(ends // 2 - mixed - among_outsiders, mixed, among_outsiders)
