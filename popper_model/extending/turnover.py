"""How the network is founded, and how it takes in newcomers and lets leavers go."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..rules import demography
from ..rules.homophily import tie_chances
from ..rules.parameters import Parameters
from .friendships import Friendships
from .inheritance import InheritedTies

if TYPE_CHECKING:
    from ..agents import Person


class RandomTies:
    """The paper's network: circles stay a random graph of mean degree ⟨k⟩ as people come and go."""

    def __init__(self, friendships: Friendships, rng: np.random.Generator) -> None:
        self.friendships, self.rng = friendships, rng

    def found(self, params: Parameters) -> list[int]:
        """Create the first people and their ties, and return their nodes."""
        nodes = self.friendships.add_founders(self.rng, params)
        self._befriend(nodes, params.mean_degree, homophily=0)
        return nodes

    def capacity(self, params: Parameters) -> int:
        return params.capacity

    def exchange(
        self, leavers: list["Person"], arrivals: Sequence[int], params: Parameters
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
        """Give each pair one chance: the later arrival, who has the higher id, draws it."""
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


def make_turnover(
    friendships: Friendships, rng: np.random.Generator, params: Parameters
) -> RandomTies | InheritedTies:
    return (RandomTies if params.network == "random" else InheritedTies)(friendships, rng)


def _successes(rng: np.random.Generator, trials: int, chance: float) -> np.ndarray:
    """Which of many independent trials succeed, found by drawing the gaps between successes."""
    successes = np.array([-1])
    while chance > 0 and successes[-1] < trials:
        gaps = rng.geometric(chance, size=int(1.1 * chance * (trials - successes[-1])) + 10)
        successes = np.append(successes, successes[-1] + np.minimum(gaps, trials + 1).cumsum())
    return successes[(successes >= 0) & (successes < trials)]
