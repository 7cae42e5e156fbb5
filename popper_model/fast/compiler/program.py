"""What a translation gives: a `Program`, or an error that names the user's line.

A program is plain data, so it can be sent to a worker that has no source.
"""

import ast
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...extending.decorators import Stages
from ...inputs.checks import InputError
from ...inputs.user_code import function_of, named_line
from ...rules.engines import Unsupported
from .layout import Failure
from .values import UNKNOWN, Type
from .words import Word

USE_MESA = 'If the code is right, use engine "mesa".'
MIXED_NUMBERS = "numbers that may be Python's or NumPy's, whose rules differ"
ONLY_FLOATS = "Put float(...) or int(...) around what NumPy gives."
_LONGEST_QUOTE = 60
Error = tuple[type[Exception], str]
# A pattern for the refused code, and a form that compiles.
_FORMS = {
    r"select\(.*at_most": "Write [a for a in self.insiders if a.tolerance > 0.5][:5].",
    r"agent_type|agents_by_type": "Write self.insiders or self.outsiders.",
    r"\.shuffle\(\)": 'Write shuffle_do("name"), or self.random.shuffle(people) for a list.',
    r"do\(lambda|\.map\(": "Write a for loop, or a list such as [a.review() for a in group].",
    r"`hasattr`|`type`": "Test the person's is_outsider, or use isinstance.",
    r"`filter`|`map`": "Write a list, as in [a for a in self.insiders if a.tolerance > 0.5].",
    r"\[.*\] \* ": "Write [0 for _ in range(10)].",
    r"assigning to `\w+\[": "Make a new list, or keep each number in a variable of its own.",
    r"\.pop\(": "Write last = items[-1], and then items = items[:-1].",
    r"^`\{.* for ": "Keep each value in an attribute of its person.",
    r"`(np|numpy)\.array`": "Give the list to a function, as in np.mean(values).",
    r"`(np|numpy)\.round`": "Write round(x, 2).",
    r"`(np|numpy)\.sign`": "Write (1 if x > 0 else -1 if x < 0 else 0).",
    r"`(np|numpy)\.isnan`": "Write math.isnan(x).",
    r"isclose`": "Write abs(x - y) < 1e-9.",
    r"`((np|numpy)\.)?random\.": "Draw from self.random or self.rng, as in self.random.random().",
    r"rng\.choice\(.*replace": "Write self.random.sample(items, 3).",
    r"`sum\(.*, .*\)`": "Write start + sum(values).",
    r"`G` of": "For a degree, write len(person.circle.live). For friends, person.acquaintances().",
    r"`print`": "Record the value with @column.",
    r"using `outcome`": "Read self.herd or self.outsider_fraction.",
}


def form_that_compiles(refused: str) -> str:
    return next((form for pattern, form in _FORMS.items() if re.search(pattern, refused)), "")


def refusal(what: str, advice: str = "") -> str:
    advice = f" {advice}" if (advice := form_that_compiles(what) or advice) else ""
    return f'Engine "fast" does not support {what}.{advice} {USE_MESA}'


def unsupported(file: str, line: int | None, what: str, advice: str = "") -> Unsupported:
    place = f"{Path(file).name}, line {line}" if line else Path(file).name
    return Unsupported(f"{place}: {refusal(what, advice)}")


def unsupported_function(function: Any, what: str, advice: str = "") -> Unsupported:
    code = function.__code__
    return unsupported(code.co_filename, code.co_firstlineno, what, advice)


def unsupported_member(owner: type, name: str, what: str) -> Unsupported:
    """Refuse a member of a class. The message names a method's line, or else the class."""
    if function := function_of(vars(owner)[name]):
        return unsupported_function(function, what)
    return unsupported(f"class {owner.__name__}", None, what)


def short(node: ast.AST) -> str:
    """The start of some code, for a message."""
    line = ast.unparse(node).partition("\n")[0]
    return line if len(line) <= _LONGEST_QUOTE else line[:_LONGEST_QUOTE] + "..."


class Place(NamedTuple):
    """A line of the user's at which a run may fail, with the error if it is a special one."""

    file: str
    line: int
    function: str
    error: Error | None = None


ERRORS: dict[Failure, Error] = {
    Failure.NONE: (TypeError, "this value is None"),
    Failure.ZERO_DIVISION: (ZeroDivisionError, "division by zero"),
    Failure.DOMAIN: (ValueError, "math domain error"),
    Failure.OVERFLOW: (OverflowError, "math range error"),
    Failure.NOT_WHOLE: (TypeError, "a whole number is needed here"),
    Failure.NOT_EXACT: (Unsupported, refusal("% or // of a whole number above 9 × 10¹⁵")),
    Failure.NO_ORDER: (Unsupported, refusal("sorting by a value that is NaN")),
    Failure.MIXED: (Unsupported, refusal(f"this result of {MIXED_NUMBERS}", ONLY_FLOATS)),
    Failure.EMPTY: (ValueError, "the list is empty"),
    Failure.INDEX: (IndexError, "the list has no such item"),
    Failure.KEY: (KeyError, "the dictionary has no such key"),
    Failure.LENGTH: (ValueError, "the list has another number of values than are needed here"),
    Failure.BAD_DRAW: (ValueError, "nothing can be drawn with these arguments"),
    Failure.BAD_TIE: (InputError, "A tie needs two different people of the society."),
    Failure.BAD_ID: (InputError, "Nobody in the society has this id."),
}


def raised_at(place: Place, error: Any) -> BaseException:
    """Put the user's line into an error, because compiled code leaves no traceback."""
    if not hasattr(error, "place"):
        place_text = error.place = named_line(place.file, place.line, place.function)
        # The message of an `InputError` is the same on both engines.
        if isinstance(error, Exception) and type(error) is not InputError:
            error.args = (place_text + str(error),)
    return error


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
    lines: frozenset[tuple[str, int]]  # the file and line of each of their statements
    mixed_sums: tuple[str, ...]  # the places of sums whose last digit may differ from Python's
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
