"""The refusal of code that does not compile, and the errors that compiled code can meet."""

import ast
from pathlib import Path
from typing import Any, NamedTuple

from ...inputs.checks import InputError
from ...inputs.user_code import function_of, named_line
from .layout import Failure

_LONGEST_QUOTE = 60
Error = tuple[type[Exception], str]


class Unsupported(InputError):
    """The fast engine cannot run this model."""


def refusal(what: str, advice: str = "") -> str:
    advice = f" {advice}" if advice else ""
    return f'Engine "fast" does not support {what}.{advice} Engine "mesa" runs this model as it is.'


def unsupported(file: str, line: int | None, what: str, advice: str = "") -> Unsupported:
    place = f"{Path(file).name}, line {line}" if line else Path(file).name
    return Unsupported(f"{place}: {refusal(what, advice)}")


def unsupported_function(function: Any, what: str, advice: str = "") -> Unsupported:
    code = function.__code__
    return unsupported(code.co_filename, code.co_firstlineno, what, advice)


def unsupported_member(owner: type, name: str, what: str) -> Unsupported:
    """A method is placed at its first line, and any other member at its class."""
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
    Failure.EMPTY: (ValueError, "the list is empty"),
    Failure.INDEX: (IndexError, "the list has no such item"),
    Failure.KEY: (KeyError, "the dictionary has no such key"),
    Failure.LENGTH: (ValueError, "the list has another number of values than are needed here"),
    Failure.BAD_DRAW: (ValueError, "nothing can be drawn with these arguments"),
    Failure.BAD_TIE: (InputError, "A tie needs two different people of the society."),
    Failure.BAD_ID: (InputError, "Nobody in the society has this id."),
}


def raised_at(place: Place, error: Any) -> BaseException:
    """Compiled code leaves no traceback, so the error itself must name the user's line."""
    if not hasattr(error, "place"):
        place_text = error.place = named_line(place.file, place.line, place.function)
        # The message of an `InputError` is the same on both engines.
        if isinstance(error, Exception) and type(error) is not InputError:
            error.args = (place_text + str(error),)
    return error
