"""None and words as floats. Their codes are tiny negative numbers, which no rule is likely to meet.

Word number n has the code -(3 + n) × 1e-300. A member of a `str` Enum lies a little below its word,
so that `==` finds the two equal and `is` does not. Where an attribute may hold None, a number that
is exactly -1e-300 would be taken for it.
"""

from collections.abc import Iterable
from enum import Enum
from typing import Any, NamedTuple

from ...extending.reserved_names import STANCES
from ..numba_setup import inner_loop

_UNIT = 1e-300
_MEMBER = 1 / 1024  # the distance from a word to an Enum's member, in units
NONE_CODE, UNSET_CODE = -_UNIT, -2 * _UNIT  # the second marks what has no value yet


class Word(NamedTuple):
    text: str
    enum: str  # the name of its Enum, or "" for plain text
    printed: str  # what `str` makes of it


_STANCES = (Word(text, "Stance", text) for text in STANCES)
_FIRST_WORDS = (Word("", "", ""), *_STANCES)


class Words:
    """The words of one program, each with its code."""

    def __init__(self, words: Iterable[Word] = _FIRST_WORDS) -> None:
        self.codes: dict[Word, float] = {}
        self.with_code: dict[float, Word] = {}
        for word in words:
            self._add(word)

    def encode(self, value: Any) -> float:
        """The float for a number, a flag, a word or None."""
        if value is None:
            return NONE_CODE
        if not isinstance(value, str):
            return float(value)
        enum = type(value).__qualname__ if isinstance(value, Enum) else ""
        word = Word(text_of(value), enum, str(value))
        return self.codes[word] if word in self.codes else self._add(word)

    def _add(self, word: Word) -> float:
        words = [*self.codes, word]
        number = list(dict.fromkeys(each.text for each in words)).index(word.text)
        member = sum(each.text == word.text for each in words) if word.enum else 0
        self.codes[word] = code = -(3 + number + member * _MEMBER) * _UNIT
        self.with_code[code] = word
        return code


def text_of(word: str) -> str:
    """The text that `==` compares. For an Enum's member, `str` may give its name instead."""
    return str.__str__(word)


@inner_loop
def is_word(code: float, word: float) -> bool:
    """Whether a code has the text of a certain word."""
    return abs(code - word) < _UNIT / 2


@inner_loop
def are_equal(one: float, other: float) -> bool:
    """Python's `==`, for two values that may be words."""
    return (one == other) | ((other < UNSET_CODE) & is_word(one, other))


EMPTY_WORD, BENEVOLENT, TACIT, RADICAL = Words().codes.values()
