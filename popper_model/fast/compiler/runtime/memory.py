"""Reaching a run's arrays and a person's place in them, calling Python, and stopping."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ...numba_setup import inner_loop
from ..layout import ARRAYS, EMPTY, LEFT, NUMBERS, Failure, Slot
from ..words import NONE_CODE, UNSET_CODE

_TURNS_BETWEEN_PAUSES = 2**22  # of a loop: some milliseconds
_ARGUMENT, _SUBJECT = NUMBERS["argument"], NUMBERS["subject"]
_WHOLE = ir.IntType(64)


class Stopped(Exception):
    """Compiled code has met an error. The table says which, and where."""


def _fixed(slot: int, kind: Any) -> Any:
    """The function that reads a slot which never changes. Loops then need to read it only once."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = builder.inttoptr(arguments[0], _WHOLE.as_pointer())
        value = builder.load(builder.gep(start, [_WHOLE(slot)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        if kind == types.int64:
            return value
        return builder.inttoptr(value, context.get_value_type(kind))

    def typed(typing_context: Any, w: Any) -> Any:
        return kind(types.int64), generate

    return intrinsic(typed)


def _array(name: str) -> Any:
    """The function that gives a pointer to one of `ARRAYS`."""
    item = types.uint8 if ARRAYS[name] == "bool" else getattr(types, ARRAYS[name])
    return _fixed(list(ARRAYS).index(name), types.CPointer(item))


ties, starts, degree = _array("ties"), _array("starts"), _array("degree")
outsiders_known, outsider = _array("outsiders_known"), _array("outsider")
radical, tolerance, arrived = _array("radical"), _array("tolerance"), _array("arrived")
seat_of, person_at, heir = _array("seat_of"), _array("person_at"), _array("heir")
order, position, pending = _array("order"), _array("position"), _array("pending")
ids, measured, traits = _array("ids"), _array("measured"), _array("traits")
numbers, arena, headers = _array("numbers"), _array("arena"), _array("headers")
own_rows = _array("own_rows")
width, capacity = _fixed(Slot.WIDTH, types.int64), _fixed(Slot.CAPACITY, types.int64)
seat_count, in_trial = _fixed(Slot.SEATS, types.int64), _fixed(Slot.IN_TRIAL, types.int64)


@intrinsic
def table(typing_context: Any, w: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], _WHOLE.as_pointer())

    return types.CPointer(types.int64)(types.int64), generate


@intrinsic
def call_address(typing_context: Any, address: Any, argument: Any) -> Any:
    """Call a C function that takes a whole number or a pointer, and returns a float."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function = ir.FunctionType(ir.DoubleType(), [_WHOLE]).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], function), [arguments[1]])

    return types.float64(types.int64, types.int64), generate


@inner_loop
def fail_if(w: int, has_failed: bool, failure: Any, place: int) -> None:
    if has_failed:
        table(w)[Slot.FAILURE.value], table(w)[Slot.PLACE.value] = failure.value, place
        raise Stopped


@inner_loop
def keep(w: int, slot: int, value: float) -> float:
    numbers(w)[slot] = value
    return value


@inner_loop
def missing(w: int, place: int) -> float:
    fail_if(w, True, Failure.MISSING, place)
    return 0.0


@inner_loop
def is_set(w: int, value: float, place: int) -> float:
    fail_if(w, value == UNSET_CODE, Failure.MISSING, place)
    return value


@inner_loop
def not_none(w: int, value: float, place: int) -> float:
    fail_if(w, value == NONE_CODE, Failure.NONE, place)
    return value


@inner_loop
def call_back(w: int, request: int, argument: float, place: int) -> float:
    """Ask Python for one of `Program.requests`. Its answer takes the place of the argument."""
    numbers(w)[_ARGUMENT] = argument
    has_worked = call_address(table(w)[Slot.CALLBACK.value], request) == 1.0
    fail_if(w, not has_worked, Failure.CALLBACK, place)
    return numbers(w)[_ARGUMENT]


@inner_loop
def watched(w: int, request: int, value: float, subject: float) -> float:
    """Show a value to the trial. Any other run just goes on."""
    if in_trial(w):
        numbers(w)[_SUBJECT] = subject
        call_back(w, request, value, 0)
    return value


@inner_loop
def count_turn(w: int, request: int, place: int) -> None:
    """Count a turn of a loop, and now and then return to Python, so that Ctrl-C works."""
    table(w)[Slot.TURNS.value] -= 1
    if table(w)[Slot.TURNS.value] < 0:
        table(w)[Slot.TURNS.value] = _TURNS_BETWEEN_PAUSES
        call_back(w, request, 0.0, place)


# A person is a number, and `seat_of` says at which place of the arrays its data are: its *seat*.
# The engine gives a leaver's seat to a newcomer, but a user's variable may still hold the leaver.
# So the leaver *retires*: its data move to a spare seat, and its old seat gets a new number.


@inner_loop
def seat(w: int, person: float) -> int:
    return np.int64(seat_of(w)[int(person)])  # type: ignore[return-value]


@inner_loop
def person_in(w: int, its_seat: int) -> float:
    return person_at(w)[its_seat] * 1.0


@inner_loop
def circle_seat(w: int, person: float) -> int:
    """Return the seat of a person's circle. A former outsider uses that of its new insider."""
    own = seat(w, person)
    return own if own < capacity(w) or heir(w)[own] < 0 else seat(w, heir(w)[own] * 1.0)


@inner_loop
def has_spare_seats(w: int, count: int) -> bool:
    return capacity(w) + table(w)[Slot.RETIRED.value] + count <= seat_count(w)


@inner_loop
def retire(w: int, old: int, was_outsider: bool, its_tolerance: float, its_arrival: int) -> int:
    """Move a seat's person to the next spare seat, and return that seat."""
    spare = capacity(w) + table(w)[Slot.RETIRED.value]
    table(w)[Slot.RETIRED.value] += 1
    outsider(w)[spare], tolerance(w)[spare] = was_outsider, its_tolerance
    arrived(w)[spare], ids(w)[spare], heir(w)[spare] = its_arrival, ids(w)[old], -1
    for row in range(table(w)[Slot.TRAIT_ROWS.value]):
        traits(w)[row * seat_count(w) + spare] = traits(w)[row * seat_count(w) + old]
    position(w)[spare], position(w)[old] = LEFT, EMPTY
    leaver, newcomer = person_at(w)[old], person_at(w)[spare]
    person_at(w)[spare], person_at(w)[old] = leaver, newcomer
    seat_of(w)[leaver], seat_of(w)[newcomer] = spare, old
    return spare
