"""Types. In compiled code every value is a float, and its type says what the float stands for.

A type is worked out before the run. It is a set of names, one for each thing that the value may be:

    {"int", "none"}                     a whole number or None
    {"list", "*:insider"}               a list of insiders
    {"list", "0:int", "1:outsider"}     a tuple of a whole number and an outsider
"""

from typing import Any, NamedTuple

import numpy as np

Type = frozenset[str]


def type_of(*names: str) -> Type:
    return frozenset(names)


UNKNOWN = type_of()  # nothing has been found to flow here yet
BOOL, INT, FLOAT, WORD, NONE = map(type_of, ("bool", "int", "float", "word", "none"))
INSIDER, OUTSIDER, MODEL = map(type_of, ("insider", "outsider", "model"))
LIST, DICT = type_of("list"), type_of("dict")  # a dictionary is a list of pairs
STATIC = type_of("a module, class or function")

# These marks say more about a value.
NUMPY = type_of("numpy")  # a number of NumPy's, which has other rules for /, round, sum and flags
PYTHON = type_of("python")  # one of Python's. A value with both marks may be either.
AGENT_SET = type_of("agent set")  # a list that has Mesa's methods, such as `do`
FRIEND_ORDER = type_of("friend order")  # a list whose order differs between the engines
CONSTANT = type_of("constant")  # a list that must not be changed
_MARKS = NUMPY | PYTHON | AGENT_SET | FRIEND_ORDER | CONSTANT

NUMBER = BOOL | INT | FLOAT | NUMPY | PYTHON
PLAIN = NUMBER | WORD | NONE  # what an attribute or a column may hold
PERSON = INSIDER | OUTSIDER
GROUPS = {"insiders": INSIDER, "outsiders": OUTSIDER, "agents": PERSON}
NAMED_TUPLES = type_of("fitness", "links", "census", "gifts")
RECORDS = NAMED_TUPLES | {"params", "verdict"}  # each is a list of its fields
CONTAINERS = LIST | DICT | RECORDS
_LONGEST_TUPLE = 8  # the items of a longer one share a type


def list_of(item: Type) -> Type:
    return LIST | {f"*:{name}" for name in item}


def tuple_of(parts: list[Type]) -> Type:
    if len(parts) > _LONGEST_TUPLE:
        return list_of(UNKNOWN.union(*parts))
    return LIST | {f"{place}:{name}" for place, part in enumerate(parts) for name in part}


def item_of(kind: Type, place: int | None = None) -> Type:
    """The type of any item of a list, or of the one at a certain place."""
    contents = [name.split(":", 1) for name in kind if ":" in name]
    return type_of(*(name for at, name in contents if place is None or at in ("*", str(place))))


def sort_of(kind: Type) -> str:
    """The name of what a value is, such as "list" or "circle", without its marks and items."""
    return min((name for name in kind - NONE - _MARKS if ":" not in name), default="")


def is_mixed(kind: Type) -> bool:
    """Whether one float could stand for two things here, such as the number 3 and person 3."""
    names = [name for name in kind - NONE - _MARKS if ":" not in name]
    return len({PLAIN if n in PLAIN else PERSON if n in PERSON else n for n in names}) > 1


def marked(kind: Type) -> Type:
    """Mark a number as Python's, unless it is NumPy's."""
    return kind | PYTHON if kind & NUMBER and not kind & NUMPY else kind


def is_either(kind: Type) -> bool:
    """Whether only the run could tell if a number is Python's or NumPy's."""
    return kind >= NUMPY | PYTHON


def holds_people(kind: Type) -> bool:
    return any(name.rpartition(":")[2] in PERSON for name in kind)


def describe(kind: Type) -> str:
    """A type, for a message."""
    nouns = "a list", "a dictionary", "a person", "text", "a number"
    for part, words in zip((LIST, DICT, PERSON, WORD, NUMBER), nouns, strict=True):
        if kind & part:
            return words
    return f"`{sort_of(kind) or None}`"


def plain_type(value: Any) -> Type | None:
    """The type of a number, a flag, a word or None. For anything else, None."""
    if isinstance(value, np.number | np.bool_):
        kind = plain_type(value.item()) if value.itemsize <= 8 else None
        return kind and kind - PYTHON | NUMPY
    for python, ours in ((bool, BOOL), (int, INT), (float, FLOAT), (str, WORD), (type(None), NONE)):
        if isinstance(value, python):
            return marked(ours)
    return None


class Value(NamedTuple):
    """A translated expression."""

    code: str  # it gives a float
    type: Type
    test: str = ""  # code for whether it is true, if there is a shorter way than through `code`
    parts: tuple["Value", ...] = ()  # the items of a tuple, if they can be had without making it
    static: Any = None  # a module, class, function, number or word that is known before the run
    is_new: bool = False  # whether it is a list that nothing else refers to yet


NOTHING = Value("0.0", UNKNOWN)


def flag(test: str, marks: Type = UNKNOWN) -> Value:
    return Value(f"(({test}) * 1.0)", BOOL | marks, test)


def type_of_all(values: Any) -> Type:
    return UNKNOWN.union(*(each.type for each in values))
