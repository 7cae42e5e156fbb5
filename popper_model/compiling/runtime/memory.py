"""Reaching a run's arrays from the address of its table, and stopping with an error."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ...fast.compiler import inner_loop
from ..layout import ARRAYS, Failure, Slot
from ..values import NONE_CODE, UNSET_CODE

_TURNS_BETWEEN_PAUSES = 2**22  # of a `while` loop: some milliseconds
_WORD = ir.IntType(64)


class Stopped(Exception):
    """Compiled code has met an error. The table says which, and where."""


def _load(builder: Any, w: Any, slot: int) -> Any:
    return builder.load(builder.gep(builder.inttoptr(w, _WORD.as_pointer()), [_WORD(slot)]))


def _array(name: str) -> Any:
    """The function that gives a pointer to one of `ARRAYS`."""
    slot, pointer = list(ARRAYS).index(name), types.CPointer(getattr(types, ARRAYS[name]))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(_load(builder, arguments[0], slot), context.get_value_type(pointer))

    def typed(typing_context: Any, w: Any) -> Any:
        return pointer(types.int64), generate

    return intrinsic(typed)


ties, starts, degree = _array("ties"), _array("starts"), _array("degree")
outsiders_known, outsider = _array("outsiders_known"), _array("outsider")
radical, tolerance, arrived = _array("radical"), _array("tolerance"), _array("arrived")
order, position, pending = _array("order"), _array("position"), _array("pending")
measured = _array("measured")
traits, numbers, arena = _array("traits"), _array("numbers"), _array("arena")
headers, history, own_rows = _array("headers"), _array("history"), _array("own_rows")


@intrinsic
def table(typing_context: Any, w: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], _WORD.as_pointer())

    return types.CPointer(types.int64)(types.int64), generate


@intrinsic
def call_address(typing_context: Any, address: Any, argument: Any) -> Any:
    """Call a C function that takes a whole number or a pointer, and returns a float."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function = ir.FunctionType(ir.DoubleType(), [_WORD]).as_pointer()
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
def call_back(w: int, request: int, place: int) -> None:
    has_worked = call_address(table(w)[Slot.CALLBACK.value], request) == 1.0
    fail_if(w, not has_worked, Failure.CALLBACK, place)


@inner_loop
def let_python_interrupt(w: int, request: int) -> None:
    """Ctrl-C takes effect only while Python runs."""
    table(w)[Slot.TURNS.value] += 1
    if table(w)[Slot.TURNS.value] % _TURNS_BETWEEN_PAUSES == 0:
        call_back(w, request, 0)
