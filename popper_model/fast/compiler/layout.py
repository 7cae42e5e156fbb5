"""Where a run keeps things, so that Python and compiled code can both find them.

Compiled code is handed one number, `w`: the address of a table of whole numbers. The table starts
with the address of each array. Passing the arrays themselves would cost more than most rules do.
"""

from enum import IntEnum, auto

from ...rules.columns import Census
from ...rules.payoffs import Fitness, Gifts, Links

# The fast engine's own arrays by seat, as in `fast/society.py`. `radical` marks who has severed.
BY_SEAT = {
    "degree": "int32", "outsiders_known": "int32", "outsider": "bool", "radical": "bool",
    "tolerance": "float64", "arrived": "int32",
}  # fmt: skip
ARRAYS = BY_SEAT | {
    "ties": "int32",
    "starts": "int64",
    "seat_of": "int32",  # each person's seat. See `runtime/memory.py`.
    "person_at": "int32",
    "heir": "int32",  # by seat: the insider whom a former outsider has become, or -1
    "ids": "int64",  # by seat: `unique_id`
    "order": "int32",  # seats, oldest person first. An entry counts if `position` agrees.
    "position": "int32",  # of each seat in `order`, or else `EMPTY` or `LEFT`
    "pending": "int32",  # the seats of those who are about to be made
    "measured": "bool",  # whether the network gave a founder's tolerance
    "traits": "float64",  # a row of seats for each attribute of insiders or of outsiders
    "numbers": "float64",  # the model's attributes and parameters
    "arena": "float64",  # lists
    "headers": "int64",  # the arena again, as whole numbers
    "own_rows": "float64",  # the user's columns, row after row
}
EMPTY, LEFT = -1, -2  # nobody has been made on a seat, or its person is no longer in the society
STANCE_ROW, ASSIMILATED_ROW = range(2)  # the first rows of `traits`
LENGTH, ROOM, ITEMS, HEADER = range(4)  # a list starts with these three numbers
HISTORY = 0  # the first list in the arena. The program's constant lists follow.


class Slot(IntEnum):
    """The rest of the table."""

    CALLBACK = len(ARRAYS)  # the address of a Python function, which runs stages
    NEXT_DOUBLE = auto()  # the addresses of the user's random generator, and of its state
    GENERATOR = auto()
    WIDTH = auto()
    CAPACITY = auto()  # the seats of the society
    SEATS = auto()  # those and the spare ones
    TRAIT_ROWS = auto()
    FORGETS = auto()  # whether a severed tie is gone for good
    IN_TRIAL = auto()
    ARENA_SIZE = auto()
    INSIDERS = auto()  # the head counts. From here on, the slots change during a run.
    OUTSIDERS = auto()
    LISTED = auto()  # entries in `order`
    PENDING = auto()
    REMOVED = auto()  # people whom the user has removed, and the engine still seats
    RETIRED = auto()  # spare seats in use
    NEXT_ID = auto()
    LAST_NAMED = auto()  # the seat whose id was read last
    ROWS = auto()  # recorded so far
    DOUBTS = auto()  # about the stances in the last row
    TOP = auto()  # the first free place in the arena
    TURNS = auto()  # that loops may take before Python gets a moment
    FAILURE = auto()  # a `Failure`
    PLACE = auto()  # a place in `Program.places`


FIELDS = {
    "fitness": Fitness._fields,
    "links": Links._fields,
    "census": Census._fields,
    "gifts": Gifts._fields,
    "verdict": ("decided",),
}
# The first of the model's `numbers`. The parameters and the user's attributes follow.
_NUMBERS = [
    *("steps", "running", "herd", "influx", "insider_payoff", "outsider_payoff"),
    *("argument", "subject"),  # what compiled code hands to Python
    "has_used_numpy",
    *(f"{record}.{field}" for record, fields in FIELDS.items() for field in fields),
]
NUMBERS = {name: place for place, name in enumerate(_NUMBERS)}


class Failure(IntEnum):
    """Why compiled code stopped."""

    CALLBACK = 0  # Python raised an error, and has kept it
    ROW_FULL = auto()
    NO_ROOM = auto()  # in the arena, or among the spare seats
    MISSING = auto()  # the place has the exception and its message
    NONE = auto()
    ZERO_DIVISION = auto()
    DOMAIN = auto()
    OVERFLOW = auto()
    NOT_WHOLE = auto()
    NOT_EXACT = auto()
    NO_ORDER = auto()
    MIXED = auto()
    EMPTY = auto()
    INDEX = auto()
    KEY = auto()
    LENGTH = auto()
    BAD_DRAW = auto()
    BAD_TIE = auto()
    BAD_ID = auto()
