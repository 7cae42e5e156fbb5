"""Making people: the founders, those who arrive, and those who assimilate."""

from collections.abc import Iterable
from typing import Any

from ..rules import demography
from ..rules.network_choice import measured_tolerance
from .base_person import leave_lists
from .run_state import state_of
from .user_calls import hooked_tolerance, run_hooks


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
