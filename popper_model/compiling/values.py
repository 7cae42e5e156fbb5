"""How compiled code holds Python's values: every one of them is a float.

A number is itself, so an attribute that starts as 0 may later hold 0.3. A person is its seat. A
list is its place in an arena. None and words are tiny numbers that arithmetic never gives. What a
float stands for is worked out before the run, as its *type*: the set of all that it may be.
"""

from typing import Any, NamedTuple

Type = frozenset[str]

NONE_CODE, UNSET_CODE = -1e-300, -2e-300
_FIRST_WORDS = ("", "benevolent", "tacit", "radical")


def word_code(place: int) -> float:
    return -(3 + place) * 1e-300


EMPTY_WORD, BENEVOLENT, TACIT, RADICAL = map(word_code, range(len(_FIRST_WORDS)))


def type_of(*names: str) -> Type:
    return frozenset(names)


UNKNOWN = type_of()  # nothing has been found to flow here yet
BOOL, INT, FLOAT, WORD, NONE = map(type_of, ("bool", "int", "float", "word", "none"))
INSIDER, OUTSIDER, MODEL = map(type_of, ("insider", "outsider", "model"))
NUMBER = BOOL | INT | FLOAT
PLAIN = NUMBER | WORD | NONE  # what an attribute or a column may hold
PERSON = INSIDER | OUTSIDER
NODE = type_of("node")  # a person's `pos` or `unique_id`
GROUPS = {"insiders": INSIDER, "outsiders": OUTSIDER, "agents": PERSON}
LIST = type_of("list")
AGENT_SET = type_of("agent set")  # marks a list that has Mesa's methods, such as `do`
_ITEM = "list of "


def list_of(item: Type) -> Type:
    return LIST | {_ITEM + name for name in item}


def item_of(kind: Type) -> Type:
    return type_of(*(name.removeprefix(_ITEM) for name in kind if name.startswith(_ITEM)))


def is_mixed(kind: Type) -> bool:
    """Whether one float could stand for two things here, such as the number 3 and seat 3."""
    families = set()
    for name in kind - NONE - AGENT_SET:
        if name in PLAIN:
            families.add("plain")
        elif name in PERSON:
            families.add("person")
        else:
            families.add("list" if name.startswith("list") else name)
    return len(families) > 1 or (kind >= LIST and is_mixed(item_of(kind)))


def describe(kind: Type) -> str:
    """A type, for a message."""
    for part, words in (
        (LIST, "a list"),
        (PERSON, "a person"),
        (WORD, "text"),
        (NUMBER, "a number"),
    ):
        if kind & part:
            return words
    return "a person's id" if kind & NODE else f"`{min(kind - NONE, default='None')}`"


class Value(NamedTuple):
    """A translated expression."""

    code: str  # it gives a float
    type: Type
    test: str = ""  # code for whether it is true, if there is a shorter way than through `code`
    static: Any = None  # a module, class or function, which is known before the run


NOTHING = Value("0.0", UNKNOWN)
STATIC = type_of("a module, class or function")


def flag(test: str) -> Value:
    return Value(f"(({test}) * 1.0)", BOOL, test)


class Words:
    """The words of one program, each with its code."""

    def __init__(self, words: tuple[str, ...] = _FIRST_WORDS) -> None:
        self.codes = {word: word_code(place) for place, word in enumerate(words)}

    def encode(self, value: Any) -> float:
        if value is None:
            return NONE_CODE
        if isinstance(value, str):
            return self.codes.setdefault(str(value), word_code(len(self.codes)))
        return float(value)

    def decode(self, code: float, kind: Type) -> Any:
        if code == NONE_CODE:
            return None
        if kind & WORD and code in self.codes.values():
            return next(word for word, its_code in self.codes.items() if its_code == code)
        if kind & FLOAT and not (kind & INT and code.is_integer()):
            return code
        return int(code) if kind & INT else bool(code)


def plain_type(value: Any) -> Type | None:
    """The type of a number, a flag, a word or None. For anything else, None."""
    value = value.item() if getattr(value, "shape", None) == () else value  # NumPy's numbers
    for python, ours in ((bool, BOOL), (int, INT), (float, FLOAT), (str, WORD), (type(None), NONE)):
        if isinstance(value, python):
            return ours
    return None
