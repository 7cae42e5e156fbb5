"""How a person enters and leaves Mesa's lists, its group and the network."""

import inspect
from collections.abc import Iterator
from operator import attrgetter
from typing import Any, ClassVar, NoReturn

from mesa import Agent
from mesa.agent import AgentSet

from ..inputs.checks import InputError
from ..inputs.user_code import users_classes
from .mesa_versions import forget_id_counter
from .reserved_names import DECISIONS, PERSON_STATE
from .user_calls import Decision

_IS_PRESENT = "popper_model is present"  # no name of a user's has a space


class Group(AgentSet):
    """Mesa's `AgentSet`, except that a loop over it may add and remove people.

    The loop visits those who were there when it began and have not left since.
    """

    def __iter__(self) -> Iterator[Any]:
        # Mesa holds weak references. Reading them here is twice as fast as its own iterator.
        people = [each for ref in self._agents.keyrefs() if (each := ref()) is not None]
        return filter(attrgetter(_IS_PRESENT), people)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in PERSON_STATE:
            raise InputError(
                f'A group has no {name}. To set everyone\'s, call .set("{name}", ...).'
            )
        super().__setattr__(name, value)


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
        super().__init__(model)
        forget_id_counter(model)
        self.unique_id = node
        model.grid.place_agent(self, node)
        (model.outsiders if self.is_outsider else model.insiders).add(self)
        setattr(self, _IS_PRESENT, True)

    @classmethod
    def create_agents(cls, *args: Any, **kwargs: Any) -> NoReturn:
        group = "outsider" if cls.is_outsider else "insider"
        raise InputError(
            f"create_agents cannot give people a place on the network. Call model.add_{group}() "
            f"in a loop, and befriend to make ties. {group}_class says which class they have."
        )


def is_present(person: Any) -> bool:
    return getattr(person, _IS_PRESENT, False)


def leave_lists(person: Any) -> None:
    """Take a person out of Mesa's lists and out of its group. Its node and its ties stay."""
    setattr(person, _IS_PRESENT, False)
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
