"""How the first people and ties are made, and how they change when people come and go."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from ..networks.network import Network
from ..rules import demography
from ..rules.demography import tie_chances
from ..rules.network_choice import measured_tolerance
from ..rules.parameters import Parameters
from .base_person import leave_lists
from .friendships import Friendships
from .run_state import state_of
from .user_calls import hooked_tolerance, run_hooks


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


def draw_tolerance(model: Any, uniform: bool = False) -> float:
    if measured := state_of(model).measured:
        return model.random.choice(measured)
    params = model.params
    low, width = demography.tolerance_span(params.min_tolerance, params.tolerance_range, uniform)
    return low + width * model.random.random()


def make_people(model: Any, nodes: Iterable[int]) -> None:
    """Make a person on each new node. An insider draws a tolerance, unless the network has one."""
    for node in nodes:
        if node in model.friendships.outsiders:
            model.outsider_class(model, node)
        elif (tolerance := measured_tolerance(model.params.network, node)) is not None:
            model.insider_class(model, node, tolerance)
        else:
            new_insider(model, node, draw_tolerance(model))


def new_insider(model: Any, node: int, drawn_tolerance: float) -> Any:
    return model.insider_class(model, node, hooked_tolerance(model, drawn_tolerance))


def count_remaining_founders(model: Any) -> int:
    """Count the people of step 0 who are still here. They have the lowest ids."""
    return sum(node < model.initial_params.n_agents for node in model.friendships.circles)


def chosen_by_peers(model: Any, queue: list[Any], cutoff: int, quota: float) -> list[Any]:
    friends = [len(each.circle.live) for each in queue]
    outsider_friends = [each.circle.outsiders for each in queue]
    resident = sum(each.arrived <= cutoff for each in queue)
    places = demography.assimilating_through_peers(
        model.rng, friends, outsider_friends, resident, quota, len(model.insiders)
    )
    return [queue[place] for place in places]


def turn_insider(model: Any, outsider: Any, drawn_tolerance: float) -> None:
    """Replace an outsider by an insider who has its id and its ties."""
    leave_lists(outsider)
    model.friendships.assimilate(outsider.unique_id)
    insider = new_insider(model, outsider.unique_id, drawn_tolerance)
    insider.assimilated_at = model.steps
    run_hooks(model, "assimilation", outsider, insider)
