"""Where a run keeps things, so that Python and compiled code can both find them.

Compiled code is handed one number, `w`: the address of a table of whole numbers. The table starts
with the address of each array. Passing the arrays themselves would cost more than most rules do.
"""

from enum import IntEnum, auto
from typing import NamedTuple

from ..inputs.checks import InputError

ARRAYS = {
    # The fast engine's own, as in `fast/society.py`. `radical` marks those who have severed.
    "ties": "int32",
    "starts": "int64",
    "degree": "int32",
    "outsiders_known": "int32",
    "outsider": "uint8",
    "radical": "uint8",
    "tolerance": "float64",
    "arrived": "int32",
    "order": "int32",  # seats, oldest person first. An entry counts if `position` agrees.
    "position": "int32",  # of each seat in `order`, or -1 if nobody is there
    "pending": "int32",  # the seats of those who are about to be made
    "measured": "uint8",  # whether the network gave a founder's tolerance
    "traits": "float64",  # a row of seats for each attribute of insiders or of outsiders
    "numbers": "float64",  # the model's attributes and parameters
    "arena": "float64",  # lists
    "headers": "int64",  # the arena again, as whole numbers
    "history": "float64",
    "own_rows": "float64",  # the user's columns, row after row
}


class Slot(IntEnum):
    """The rest of the table."""

    CALLBACK = len(ARRAYS)  # the address of a Python function, which runs stages
    NEXT_DOUBLE = auto()  # the addresses of the user's random generator, and of its state
    GENERATOR = auto()
    WIDTH = auto()
    CAPACITY = auto()
    FORGETS = auto()  # whether a severed tie is gone for good
    INSIDERS = auto()  # the head counts
    OUTSIDERS = auto()
    LISTED = auto()  # entries in `order`
    PENDING = auto()
    REMOVED = auto()  # people whom the user has removed, and the engine still seats
    NEXT_ID = auto()
    ROWS = auto()  # recorded so far
    TOP = auto()  # the first free place in the arena
    ARENA_SIZE = auto()
    TURNS = auto()  # of `while` loops
    FAILURE = auto()  # a `Failure`
    PLACE = auto()  # a place in `Program.places`


# The first of the model's `numbers`. The parameters and the user's attributes follow.
NUMBERS = {
    name: place
    for place, name in enumerate(
        [
            "steps",
            "running",
            "herd",
            "verdict.decided",
            "influx",
            "argument",
            "insider_payoff",
            "outsider_payoff",
            "fitness.insiders",
            "fitness.outsiders",
            "fitness.comparable",
            "links.among_insiders",
            "links.mixed",
            "links.among_outsiders",
            "census.insiders",
            "census.outsiders",
            "census.radicals",
            "census.tacit",
            "census.total_tolerance",
            "gifts.among_insiders",
            "gifts.to_outsiders",
            "gifts.to_insiders",
            "gifts.among_outsiders",
        ]
    )
}
STANCE_ROW, ASSIMILATED_ROW = range(2)  # the first rows of `traits`


class Place(NamedTuple):
    """A line of the user's at which a run may fail, with the error if it is a special one."""

    file: str
    line: int
    function: str
    error: tuple[type[Exception], str] | None = None


class Failure(IntEnum):
    """Why compiled code stopped."""

    CALLBACK = 0  # Python raised an error, and has kept it
    ROW_FULL = auto()
    ARENA_FULL = auto()
    MISSING = auto()  # the place has the exception and its message
    NONE = auto()
    ZERO_DIVISION = auto()
    DOMAIN = auto()
    OVERFLOW = auto()
    NOT_WHOLE = auto()
    EMPTY = auto()
    INDEX = auto()
    LENGTH = auto()
    BAD_DRAW = auto()
    BAD_TIE = auto()


ERRORS: dict[Failure, tuple[type[Exception], str]] = {
    Failure.NONE: (TypeError, "this value is None"),
    Failure.ZERO_DIVISION: (ZeroDivisionError, "division by zero"),
    Failure.DOMAIN: (ValueError, "math domain error"),
    Failure.OVERFLOW: (OverflowError, "math range error"),
    Failure.NOT_WHOLE: (TypeError, "a whole number is needed here"),
    Failure.EMPTY: (ValueError, "the list is empty"),
    Failure.INDEX: (IndexError, "the list has no such item"),
    Failure.LENGTH: (ValueError, "the list has another number of values than are needed here"),
    Failure.BAD_DRAW: (ValueError, "nothing can be drawn with these arguments"),
    Failure.BAD_TIE: (InputError, "A tie needs two different people of the society."),
}
