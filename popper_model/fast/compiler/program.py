"""A translated model. It is plain data, so it can be sent to a worker that has no source."""

from dataclasses import dataclass
from typing import NamedTuple

from ...extending.decorators import Stages
from .errors import Place
from .values import UNKNOWN, Type
from .words import Word


class Request(NamedTuple):
    """Something that compiled code asks Python to do."""

    action: str  # see `CompiledModel.answer`
    name: str = ""
    kind: Type = UNKNOWN  # of the value that comes with it
    keywords: tuple[str, ...] = ()  # for a function of Python's: the names of its last arguments


@dataclass(frozen=True)
class Program:
    source: str
    python: str  # the user's functions that it was made from
    entries: dict[str, int]  # what the driver may call, by name
    requests: list[Request]
    places: list[Place]
    words: tuple[Word, ...]
    constant_lists: dict[int, tuple[float, ...]]  # by their places in the arena
    constants_end: int  # the first place after them
    numbers: dict[str, int]  # the place of each of the model's numbers
    attributes: dict[str, Type]  # the model's own, each among the numbers as "self.name"
    first_values: dict[str, float]  # of those that its class body sets
    parameters: dict[str, Type]  # those that are among the numbers, each as "params.name"
    traits: dict[tuple[str, str], tuple[int, Type]]  # by group and name: its row and type
    columns: dict[str, Type]
    stages: Stages
    begins_after_init: bool
    changes_ties: bool
    link_warnings: tuple[str, ...]  # those that apply, if a stance and its links disagree
    warnings: tuple[str, ...]
