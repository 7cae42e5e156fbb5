"""How the first ties are made, and how ties change when people arrive and leave."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from ..networks.network import Network
from ..rules import demography
from ..rules.demography import tie_chances
from ..rules.parameters import Parameters
from .friendships import Friendships


class RandomTies:
    """The paper's network. It stays a random graph of mean degree ⟨k⟩ as people change."""

    def __init__(self, friendships: Friendships, rng: np.random.Generator) -> None:
        self.friendships, self.rng = friendships, rng

    def add_founders(self, params: Parameters) -> list[int]:
        """Create the first people and their ties, and return their nodes."""
        nodes = self.friendships.add_founders(self.rng, params)
        self._befriend(nodes, params.mean_degree, homophily=0)
        return nodes

    def capacity(self, params: Parameters) -> int:
        return params.capacity

    def exchange(
        self, leavers: list[Any], arrivals: Sequence[int], params: Parameters
    ) -> list[int]:
        """Remove the leavers, add so many insiders and outsiders, and return the new nodes."""
        friendships = self.friendships
        before = len(friendships.circles)
        for leaver in leavers:
            leaver.remove()
        after = len(friendships.circles) + sum(arrivals)
        if after > before:
            lower, higher = friendships.tie_ends()
            chance = demography.lapse_chance(before, after, params.mean_degree)
            for index in _successes(self.rng, len(lower), chance).tolist():
                friendships.drop_tie(lower[index], higher[index])
        groups = [False] * arrivals[0] + [True] * arrivals[1]
        nodes = [friendships.add_person(is_outsider) for is_outsider in groups]
        self._befriend(nodes, params.mean_degree, params.homophily)
        return nodes

    def _befriend(self, newcomers: list[int], mean_degree: float, homophily: float) -> None:
        everyone = self._by_group(list(self.friendships.circles))
        for group, joining in enumerate(self._by_group(newcomers)):
            if joining:
                own, other = everyone[group], everyone[1 - group]
                chances = tie_chances(len(own), len(other), mean_degree, homophily)
                for candidates, chance in zip((own, other), chances, strict=True):
                    self._link_at_random(joining, candidates, chance)

    def _link_at_random(self, joining: list[int], candidates: list[int], chance: float) -> None:
        """Tie each pair with some chance. The one with the higher id draws for the pair."""
        pairs = _successes(self.rng, len(joining) * len(candidates), chance)
        rows, picks = np.divmod(pairs, max(len(candidates), 1))
        once = picks < np.searchsorted(candidates, joining)[rows]
        ends = np.searchsorted(rows[once], np.arange(len(joining) + 1)).tolist()
        friends = [candidates[pick] for pick in picks[once].tolist()]
        for row, node in enumerate(joining):
            self.friendships.introduce(node, friends[ends[row] : ends[row + 1]])

    def _by_group(self, nodes: list[int]) -> tuple[list[int], list[int]]:
        outsiders = self.friendships.outsiders
        return [n for n in nodes if n not in outsiders], [n for n in nodes if n in outsiders]


class InheritedTies:
    """Keeps the shape of a given or generated network while its people change."""

    def __init__(self, friendships: Friendships, rng: np.random.Generator) -> None:
        self.friendships, self.rng = friendships, rng

    def add_founders(self, params: Parameters) -> list[int]:
        """Create the first people and their ties, and return their nodes."""
        nodes = self.friendships.add_founders(self.rng, params)
        friends = defaultdict(list)
        for one, other in self._links(params):
            friends[one].append(nodes[other])
        for node, others in friends.items():
            self.friendships.introduce(nodes[node], others)
        return nodes

    def capacity(self, params: Parameters) -> int:
        """Return the present size. It is fixed, because a newcomer needs a leaver's ties."""
        return len(self.friendships.circles)

    def exchange(
        self, leavers: list[Any], arrivals: Sequence[int], params: Parameters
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
            neighbours = demography.ring_neighbours(params.mean_degree)
            return list(nx.watts_strogatz_graph(size, neighbours, demography.REWIRED, seed).edges)
        each = demography.attachments(size, params.mean_degree)
        return list(nx.barabasi_albert_graph(size, each, seed).edges)


def make_turnover(
    friendships: Friendships, rng: np.random.Generator, params: Parameters
) -> RandomTies | InheritedTies:
    return (RandomTies if params.network == "random" else InheritedTies)(friendships, rng)


def _successes(rng: np.random.Generator, attempts: int, chance: float) -> np.ndarray:
    """Which of many independent attempts succeed, found by drawing the gaps between successes."""
    successes = np.array([-1])
    while chance > 0 and successes[-1] < attempts:
        gaps = rng.geometric(chance, size=int(1.1 * chance * (attempts - successes[-1])) + 10)
        successes = np.append(successes, successes[-1] + np.minimum(gaps, attempts + 1).cumsum())
    return successes[(successes >= 0) & (successes < attempts)]
