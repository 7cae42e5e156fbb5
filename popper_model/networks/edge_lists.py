"""Edge lists as people have them. What cannot be told from the file is refused, never guessed."""

import csv
import re
from decimal import Decimal

from ..inputs.checks import InputError
from ..inputs.tables import CELL_ERROR, Row, refuse, split
from .edge_doubts import (
    NUMBER,
    counts_rows,
    numeric,
    refuse_odd_people,
    refuse_other_shapes,
)

_MISSING = re.compile(rf"|NA|N/A|NaN|nan|NULL|null|None|{CELL_ERROR}")
_PREAMBLE = 5  # a header may stand below this many rows of title
_HOW_TO_SAY = "Put # before it if it is no link, or else a header that says source and target above"
# Column names that say which end of a link they hold, and others that just name people.
_ENDS = (
    ("source", "target"),
    ("src", "dst"),
    ("from", "to"),
    ("ego", "alter"),
    ("sender", "receiver"),
)
_PERSON = re.compile(
    r"(node|id|user|person|name|vertex|actor|student|friend|agent|member|col|column|v|u|i|j)"
    r"(id|name)?[12ab]?"
)


def read_edge_list(text: str, name: str, header: bool | None) -> list[tuple[str, str]]:
    """The pairs of people that a table links. Further columns are ignored."""
    try:
        rows = split(text)
        if not rows:
            raise InputError("it is empty: there is no link in it.")
        if not any(_named_columns(row.cells) for row in rows[:_PREAMBLE]):
            refuse_other_shapes(rows)
        start, columns = _find_header(rows, header)
        headings = rows[start - 1].cells if start else None  # joined files repeat their header
        body = [row for row in rows[start:] if row.cells != headings]
        if not body:
            raise InputError("it is empty: there is no link below its header.")
        pairs = [_pair(row, columns) for row in body]
        refuse_odd_people(body, pairs)
    except (InputError, csv.Error) as error:
        raise InputError(f"Cannot read network {name}: {error}") from None
    return pairs


def _find_header(rows: list[Row], header: bool | None) -> tuple[int, tuple[int, int]]:
    """The index of the first link's row, and the two columns that hold its ends."""
    if header is False:
        return 0, (0, 1)
    for index, row in enumerate(rows[:_PREAMBLE]):
        if columns := _named_columns(row.cells):
            body = rows[index + 1 :]
            if any(_shares_people(above, body) for above in rows[:index]):
                break
            # R writes row numbers without a heading for them.
            shift = counts_rows(body) and all(len(r.cells) > len(row.cells) for r in body)
            for link in body:
                if not all(map(NUMBER.fullmatch, link.cells[len(row.cells) + shift :])):
                    refuse(link, "has more cells than the header. Put each name in quotation marks")
            return index + 1, (columns[0] + shift, columns[1] + shift)
    start = 1 if header else _unnamed_header(rows)
    if start and len(rows[start - 1].cells) > 2 and counts_rows(rows[start:]):
        if not rows[start - 1].cells[0]:
            return start, (1, 2)
        refuse(rows[start - 1], "may start with row numbers. Name two columns source and target")
    return start, (0, 1)


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    """The columns headed "source" and "target" or the like, perhaps as in "source_id"."""
    words = [_word(cell) for cell in cells]

    def column(end: str) -> int | None:
        if end in words:
            return words.index(end)
        rests = ((at, word.replace(end, "", 1)) for at, word in enumerate(words) if end in word)
        return next((at for at, rest in rests if _PERSON.fullmatch(rest)), None)

    for ends in _ENDS:
        one, other = map(column, ends)
        if one is not None and other is not None:
            return one, other
    return None


def _unnamed_header(rows: list[Row]) -> int:
    """How many leading rows are not links, judged by how they differ from the rest."""
    first, rest = rows[0], rows[1:]
    like_headings = all(_PERSON.fullmatch(_word(cell)) for cell in first.cells[:2])
    if not rest:
        return int(like_headings)
    if not first.cells[0] and len(first.cells) > 2:
        return 1  # pandas leaves the heading of its row numbers blank
    start = next((at for at, row in enumerate(rows) if numeric(row.cells[:2])), 0)
    words_above_numbers = 0 < start <= _PREAMBLE and _mostly_numeric(rows[start:])
    if words_above_numbers and not any(_shares_people(row, rows[start:]) for row in rows[:start]):
        return start
    if numeric(first.cells[:2]):
        people = {cell for row in rest for cell in row.cells[:2]}
        if len(rest) >= 10 and first.cells == [str(len(people)), str(len(rest))]:
            refuse(first, "may be a link or the counts of people and links. " + _HOW_TO_SAY)
        # "0,1" above names is the header that pandas makes up.
        return int(first.cells[:2] == ["0", "1"] and not any(map(NUMBER.fullmatch, people)))
    if len(first.cells) < 2 or _shares_people(first, rest):
        return 0
    if like_headings:
        return 1
    if len(first.cells) > 2 and all(numeric(row.cells[2:3]) for row in rest):
        return int(not numeric(first.cells[2:3]))  # a heading above the weights
    refuse(first, "is ambiguous: it may be a header or a link. " + _HOW_TO_SAY)


def _word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def _pair(row: Row, columns: tuple[int, int]) -> tuple[str, str]:
    ends = [row.cells[at] if at < len(row.cells) else "" for at in columns]
    if any(map(_MISSING.fullmatch, ends)):
        refuse(row, "does not name two people, separated as on the other lines")
    return _person(ends[0], row), _person(ends[1], row)


def _person(cell: str, row: Row) -> str:
    """7.0 and 7.00E+00 are person 7."""
    if cell.isdigit() or not NUMBER.fullmatch(cell):
        return cell
    number = Decimal(cell.replace(",", "."))
    if "e" in cell.lower() and number >= 10**11:
        refuse(row, "has an id that a spreadsheet has rounded. Save that column as text")
    return str(int(number)) if number == int(number) else cell


def _shares_people(row: Row, others: list[Row]) -> bool:
    ends = set(row.cells[:2])
    return any(ends.intersection(each.cells[:2]) for each in others if each.cells != row.cells)


def _mostly_numeric(rows: list[Row]) -> bool:
    return sum(numeric(row.cells[:2]) for row in rows) >= 0.8 * len(rows)
