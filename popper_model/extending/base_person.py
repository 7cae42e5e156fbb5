"""How a person enters and leaves Mesa's lists, its group and the network."""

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
