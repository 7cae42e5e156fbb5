"""Mesa's `AgentSet`, for a society in which people come and go.

Mesa forgets an agent when the last reference to it is gone. So someone who has left would still
act, if a list somewhere happened to hold them. Here, someone who has left is skipped.
"""

from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import Any, ClassVar
from weakref import WeakSet

from mesa.agent import AgentSet

from ..inputs.checks import InputError
from .reserved_names import PERSON_STATE

IS_PRESENT = "popper_model is present"  # no name of a user's has a space


def is_present(agent: Any) -> bool:
    return getattr(agent, IS_PRESENT, False)


def note_departure(agent: Any) -> None:
    setattr(agent, IS_PRESENT, False)
    Selection.departures += 1


def _call_each(people: Iterable[Any], method: Any, args: Any, kwargs: Any) -> list[Any]:
    if isinstance(method, str):
        return [getattr(each, method)(*args, **kwargs) for each in people]
    return [method(each, *args, **kwargs) for each in people]


class Group(AgentSet):
    """One of the model's own sets, such as `insiders`. A loop over it may add and remove people.

    The loop visits those who were there when it began and have not left since.
    """

    def __iter__(self) -> Iterator[Any]:
        # Mesa holds weak references. Reading them here is twice as fast as its own iterator.
        people = [each for ref in self._agents.keyrefs() if (each := ref()) is not None]
        return filter(attrgetter(IS_PRESENT), people)

    def __getitem__(self, place: Any) -> Any:
        return list(self)[place]

    def to_list(self) -> list[Any]:
        return list(self)

    def map(self, method: Any, *args: Any, **kwargs: Any) -> list[Any]:
        return _call_each(self, method, args, kwargs)

    def do(self, method: Any, *args: Any, **kwargs: Any) -> "Group":
        self.map(method, *args, **kwargs)
        return self

    def shuffle_do(self, method: Any, *args: Any, **kwargs: Any) -> "Group":
        people = list(self)
        self.random.shuffle(people)
        _call_each(filter(attrgetter(IS_PRESENT), people), method, args, kwargs)
        return self

    def shuffle(self, inplace: bool = False) -> "Group":
        people = list(self)
        self.random.shuffle(people)
        return self._update(people) if inplace else self._from_iterable(people)

    def sort(self, key: Any, ascending: bool = False, inplace: bool = False) -> "Group":
        key = attrgetter(key) if isinstance(key, str) else key
        people = sorted(self, key=key, reverse=not ascending)
        return self._update(people) if inplace else self._from_iterable(people)

    def select(self, *args: Any, **kwargs: Any) -> "Group":
        chosen = super().select(*args, **kwargs)
        if chosen is not self:
            chosen.__class__ = Selection  # quicker than a second copy
        return chosen

    def groupby(self, by: Any, result_type: str = "agentset") -> Any:
        result = super().groupby(by, "list")
        if result_type == "agentset":
            result.groups = {key: self._from_iterable(people) for key, people in result}
        return result

    def copy(self) -> "Selection":
        return self._from_iterable(self)

    __copy__ = copy

    def _from_iterable(self, people: Iterable[Any]) -> "Selection":
        """Python calls this for `a | b` and the like."""
        return Selection(people, self.random)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in PERSON_STATE:
            raise InputError(
                f'A group has no {name}. To set everyone\'s, call .set("{name}", ...).'
            )
        super().__setattr__(name, value)


class Selection(Group):
    """A set that is made from a group. Leavers stay in its list, so it must not count them."""

    departures: ClassVar[int] = 0  # from all models. It says when to look for leavers again.
    _looked_at = -1

    def __len__(self) -> int:
        if self._looked_at != Selection.departures:
            self._looked_at = Selection.departures
            self._leavers = WeakSet(each for each in self._agents if not is_present(each))
        return len(self._agents) - sum(each in self for each in self._leavers)

    def get(self, *args: Any, **kwargs: Any) -> Any:
        return AgentSet(self, self.random).get(*args, **kwargs)
