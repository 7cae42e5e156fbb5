"""Kinds of value, such as a number or a choice. Each checks and cleans what a user gave."""

import contextlib
import difflib
import json
import math
import numbers
import re
import reprlib
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

ALLOW_FRACTIONS = (
    "To allow fractions, write the parameter's default with a decimal point, as in "
    "Parameter(0.0, (0, 1))."
)


class InputError(ValueError):
    """Something the user gave cannot be used. The message names it and says what is valid.

    Args:
        message: What is wrong, and what would be valid.

    Returns:
        An exception. It is a `ValueError`.

    Example:
        >>> from popper_model import InputError, simulate
        >>> try:
        ...     simulate(assimilation_rate=2)
        ... except InputError as error:
        ...     print(error)
        assimilation_rate must be a number from 0 to 1, not 2.
    """


class Kind:
    """A kind of value that a parameter or an option may have."""

    def describe(self) -> str:
        """Complete the sentence "x must be ..."."""
        raise NotImplementedError

    def clean(self, name: str, value: Any) -> Any:
        """Return the value in its standard form, or raise `InputError`."""
        raise NotImplementedError

    def refuse(self, name: str, value: Any, hint: str = "") -> NoReturn:
        raise InputError(f"{name} must be {self.describe()}, not {brief(value)}.{hint}")


@dataclass(frozen=True)
class Number(Kind):
    """A finite number from `low` to `high`. At an open end, the end itself is not allowed."""

    low: float = -math.inf
    high: float | None = None
    whole: bool = False
    open_low: bool = False
    open_high: bool = False
    whole_by_spelling: bool = False  # it is whole only because no decimal point was written

    # Where no upper end is declared, this one keeps products inside 64-bit arithmetic.
    LARGEST = 10**12

    def describe(self) -> str:
        noun = "a whole number" if self.whole else "a number"
        if self.low == -math.inf:
            return noun + ("" if self.high is None else f", at most {self.high:,}")
        low = f"above {self.low:,}" if self.open_low else f"at least {self.low:,}"
        if self.high is None:
            return f"{noun}, {low}"
        if not (self.open_low or self.open_high):
            return f"{noun} from {self.low:,} to {self.high:,}"
        return f"{noun}, {low} and {'below' if self.open_high else 'at most'} {self.high:,}"

    def clean(self, name: str, value: Any) -> Any:
        number = _as_number(value)
        if number is None:
            comma = isinstance(value, str) and "," in value
            self.refuse(name, value, " Use a decimal point and no commas." if comma else "")
        if self.high is None and number > self.LARGEST:
            self.refuse(name, value, f" The limit is {self.LARGEST:,}.")
        too_low = number <= self.low if self.open_low else number < self.low
        too_high = self.high is not None and (
            number >= self.high if self.open_high else number > self.high
        )
        if too_low or too_high:
            self.refuse(name, value)
        if self.whole and number != int(number):
            self.refuse(name, value, f" {ALLOW_FRACTIONS}" if self.whole_by_spelling else "")
        if self.whole and re.fullmatch(r"[1-9]\d{0,2}\.000", str(value)):
            thousands = str(value).replace(".", "")
            message = f"{name} is {value}, and is read as {int(number)}. Did you mean {thousands}?"
            warnings.warn(message, stacklevel=1)
        return int(number) if self.whole else float(number)


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few words."""

    options: tuple[str, ...]

    def describe(self) -> str:
        return in_words([f'"{option}"' for option in self.options], "or")

    def clean(self, name: str, value: Any) -> Any:
        if (option := spelled(value, self.options)) is None:
            self.refuse(name, value, suggestion(str(value), self.options))
        return option


class Flag(Kind):
    """On or off."""

    def describe(self) -> str:
        return "true or false"

    def clean(self, name: str, value: Any) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "false", "1", "0"):
            self.refuse(name, value)
        return word in ("true", "1")


@dataclass(frozen=True)
class Like(Kind):
    """Any value of the same type as an example. Text such as "[1, 2]" is read as that value."""

    example: Any

    def describe(self) -> str:
        return "a number" if isinstance(self.example, numbers.Real) else "any value"

    def clean(self, name: str, value: Any) -> Any:
        if isinstance(self.example, numbers.Real) and value is not None:
            number = Number().clean(name, value)
            whole = isinstance(self.example, int) and number.is_integer()
            return int(number) if whole else number
        if isinstance(value, str) and not isinstance(self.example, str):
            with contextlib.suppress(ValueError, RecursionError):
                value = json.loads(value)
        return tuple(value) if isinstance(self.example, tuple) and type(value) is list else value


def spelled(word: Any, options: Iterable[str]) -> str | None:
    """Return the option that a word names, in any letter case. Return None if it names none."""
    if not isinstance(word, str):
        return None
    alike = [each for each in options if each.casefold() == word.strip().casefold()]
    return word if word in alike else next(iter(alike), None)


def check_names(given: Iterable[Any], valid: Iterable[str], what: str, more: str = "") -> None:
    """Raise an error for the first name that is not valid, and suggest the nearest one."""
    valid = list(valid)
    for name in given:
        if name not in valid:
            hint = suggestion(str(name), valid)
            raise InputError(
                f"Unknown {what} {brief(name)}.{hint} Valid: {', '.join(valid)}.{more}"
            )


def suggestion(word: str, options: Iterable[str], likeness: float = 0.5) -> str:
    nearest = difflib.get_close_matches(word.lower(), list(options), n=1, cutoff=likeness)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""


def in_words(items: list[str], conjunction: str = "and") -> str:
    """Join items as "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def brief(value: Any) -> str:
    """Quote a value in a message, cut short if it is long."""
    short = reprlib.Repr()
    short.maxstring = short.maxother = 80
    return str(value) if isinstance(value, float) else short.repr(value)


def _as_number(value: Any) -> float | None:
    """Read Python and NumPy numbers and numeric strings. Integers stay exact."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        return None
    if isinstance(value, str | numbers.Integral):
        with contextlib.suppress(ValueError):
            return int(value)
    try:
        number = float(value)
    except ValueError:
        return None
    return number if math.isfinite(number) else None
