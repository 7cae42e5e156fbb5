"""Turnover on a network of fixed size: each newcomer takes over a leaver's ties."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from ..networks.network import Network
from ..rules import shapes
from ..rules.parameters import Parameters
from .friendships import Friendships

if TYPE_CHECKING:
    from ..agents import Person


class InheritedTies:
    """Keeps the shape of a given or generated network while its people change."""

    def __init__(self, friendships: Friendships, rng: np.random.Generator) -> None:
        self.friendships, self.rng = friendships, rng

    def found(self, params: Parameters) -> list[int]:
        """Create the first people and their ties, and return their nodes."""
        nodes = self.friendships.add_founders(self.rng, params)
        friends = defaultdict(list)
        for one, other in self._links(params):
            friends[one].append(nodes[other])
        for node, others in friends.items():
            self.friendships.introduce(nodes[node], others)
        return nodes

    def capacity(self, params: Parameters) -> int:
        """A newcomer needs a leaver's ties, so only `remove` and `add_` change the size."""
        return len(self.friendships.circles)

    def exchange(
        self, leavers: list["Person"], arrivals: Sequence[int], params: Parameters
    ) -> list[int]:
        """Replace the leavers, in order of id, and return the new nodes.

        At a fixed size only one group grows in a step, so all newcomers are of that group.
        """
        nodes = []
        for leaver in sorted(leavers, key=lambda person: person.unique_id):
            acquaintances = list(leaver.circle)
            leaver.remove()
            nodes.append(self.friendships.add_person(is_outsider=arrivals[1] > 0))
            self.friendships.introduce(nodes[-1], acquaintances)
        return nodes

    def _links(self, params: Parameters) -> list[tuple[int, int]]:
        if isinstance(params.network, Network):
            return params.network.pairs()
        size, seed = params.n_agents, int(self.rng.integers(2**32))
        if params.network == "small_world":
            neighbours = shapes.ring_neighbours(params.mean_degree)
            return list(nx.watts_strogatz_graph(size, neighbours, shapes.REWIRED, seed).edges)
        each = shapes.attachments(size, params.mean_degree)
        return list(nx.barabasi_albert_graph(size, each, seed).edges)
