"""People's ids in a table, and the slips that would turn one person into two."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..inputs.checks import InputError, brief, in_words
from ..inputs.tables import Row, refuse
from .cells import NUMBERED_ID, loosely, number, plain_id
from .listing import MOST_SHOWN

_ROUNDED_FROM = 10**11  # Excel shows longer numbers as 1.23E+15, and saves what it shows
_FEW_ROWS = 1 / 5  # with words among numbers: a footer or a second header, and no people
_MOST_CLASHES = 200  # in one message

Mentions = Sequence[tuple[Row, Sequence[str]]]  # each row, with the people that it names


def person(row: Row, cell: str) -> str:
    """The id in a cell of this row."""
    if cell.isdigit():
        return cell
    if "\n" in cell:
        refuse(row, "has a line break inside an id. Check its quotation marks")
    if NUMBERED_ID.fullmatch(cell) and "e" in cell.lower() and (number(cell) or 0) >= _ROUNDED_FROM:
        refuse(row, "has an id that a spreadsheet has rounded. Save that column as text")
    return plain_id(cell)


def first_rows(mentions: Mentions) -> dict[str, Row]:
    """The row in which each person first appears."""
    first: dict[str, Row] = {}
    for row, people in mentions:
        for each in people:
            first.setdefault(each, row)
    return first


def check_ids(mentions: Mentions, doubts: list[str]) -> None:
    first = first_rows(mentions)
    words = {each: row for each, row in first.items() if not NUMBERED_ID.fullmatch(each)}
    if words:
        _refuse_stray_words(mentions, set(words))
        _refuse_clashes(words)
    if twins := len(first) - len(set(map(bare, first))):
        doubts.append(
            "Ids that differ only in accents or leading zeros count as different people: "
            f"it has {twins:,}."
        )


def doubt_bare_rows(unlinked: Iterable[Row], doubts: list[str]) -> None:
    """In a table of traits, a row with one cell and no link may be a footnote, and no person."""
    if lines := [str(row.line) for row in unlinked if sum(map(bool, row.cells)) == 1]:
        doubts.append(
            "A row with only an id and no link counts as a person. Remove it if it is a note. "
            f"See line {in_words(lines[:MOST_SHOWN])}."
        )


def bare(name: str) -> str:
    """An id without what is easily lost on the way: letter case, accents and leading zeros."""
    if name.isdecimal():
        return name.lstrip("0")
    letters = unicodedata.normalize("NFD", loosely(name))
    return re.sub("[\u0300-\u036f]", "", letters)


def _refuse_stray_words(mentions: Mentions, words: set[str]) -> None:
    strays = [row for row, people in mentions if not words.isdisjoint(people)]
    if len(strays) <= _FEW_ROWS * len(mentions):
        refuse(
            strays[0],
            "has a word where the other lines have numbers. Correct the line, or put # before it "
            "to leave it out",
        )


def _refuse_clashes(first: dict[str, Row]) -> None:
    """Name every set of spellings at once, so that one round of corrections is enough."""
    spellings = defaultdict(list)
    for name in first:
        spellings[loosely(name)].append(name)
    clashes = [
        in_words([f"{brief(name)} (line {first[name].line})" for name in names])
        for names in spellings.values()
        if len(names) > 1
    ]
    if clashes:
        more = f"; and {len(clashes) - _MOST_CLASHES:,} more" if clashes[_MOST_CLASHES:] else ""
        raise InputError(
            "some names differ only in capital letters, spaces or a final full stop: "
            f"{'; '.join(clashes[:_MOST_CLASHES])}{more}. If they are one person, use the same "
            "spelling everywhere. If they are different people, give them clearly different names."
        )
