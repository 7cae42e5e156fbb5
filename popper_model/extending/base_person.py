"""What a person stands on: how it enters and leaves the society, and how it is described."""

import inspect
from typing import Any, ClassVar, NoReturn

from mesa import Agent

from ..inputs.checks import InputError
from ..inputs.user_code import users_classes
from .mesa_versions import forget_id_counter, keep_type_in_a_group
from .reserved_names import DECISIONS
from .user_calls import Decision


class BasePerson(Agent):
    """Puts a new person on its node and into its group, and takes it out again."""

    is_outsider: ClassVar[bool]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        for owner in users_classes(cls):  # each where it is written, so Python's method order holds
            for name in vars(owner).keys() & DECISIONS:
                if inspect.isfunction(decision := vars(owner)[name]):
                    setattr(owner, name, Decision(name, decision))

    def __init__(self, model: Any, node: int) -> None:
        keep_type_in_a_group(model, type(self))
        super().__init__(model)
        forget_id_counter(model)
        self.unique_id = node
        model.grid.place_agent(self, node)
        (model.outsiders if self.is_outsider else model.insiders).add(self)

    @classmethod
    def create_agents(cls, *args: Any, **kwargs: Any) -> NoReturn:
        group = "outsider" if cls.is_outsider else "insider"
        raise InputError(
            f"create_agents cannot give people a place on the network. Call model.add_{group}() "
            f"in a loop, and befriend to make ties. {group}_class says which class they have."
        )


def leave_lists(person: Any) -> None:
    """Take a person out of Mesa's lists and out of its group. Its node and its ties stay."""
    (person.model.outsiders if person.is_outsider else person.model.insiders).discard(person)
    if person.pos is not None:
        person.model.grid.remove_agent(person)
    Agent.remove(person)


def ids_for_tie(one: Any, other: Any) -> tuple[int, int]:
    if other is one:
        raise InputError("A tie needs two different people, and both of these are the same.")
    if one not in one.model.agents or other not in one.model.agents:
        raise InputError("A tie needs people of the society, not ids. See acquaintances().")
    return one.unique_id, other.unique_id


def explanation(insider: Any, stock_rules: bool) -> str:
    """Describe an insider's circle and stance. Under the stock rules, give the cause too."""
    circle, model, stance = insider.circle, insider.model, insider.stance
    share, tolerance = circle.outsider_share, insider.tolerance
    places = next((n for n in range(5) if f"{share:.{n}%}" != f"{tolerance:.{n}%}"), 0)
    facts = f"{circle.outsiders} of {len(circle)} acquaintances ({share:.{places}%}) are outsiders"
    tacit = " This step it tacitly supports the radicals." if stance == "tacit" else ""
    if not stock_rules:
        return (
            f"{facts}. Its tolerance is {tolerance:.{places}%}. Of its links, {len(circle.live)} "
            f"are live and {len(circle.severed)} severed.{tacit}"
        )
    if stance == "radical" and not model.params.reconcile:
        ties = f"Its ties to outsiders are gone for good; {len(circle)} others remain."
        return f"A radical for life. {ties}"
    above = share > tolerance
    facts += f", {'above' if above else 'within'} its tolerance of {tolerance:.{places}%}"
    if stance == "radical":
        effect = "so it has severed those links" if above else "but it has not relented"
        return f"{facts}, {effect}."
    if model.herd and model.friendships.has_severed(insider.unique_id):
        return f"{facts}, but it has followed the herd and severed those links."
    if not circle.outsiders:
        return f"{facts}.{tacit}"
    return f"{facts}, {'but it has not severed' if above else 'so it keeps'} those links.{tacit}"
