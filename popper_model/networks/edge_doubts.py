"""Tables that would read as an edge list and are probably something else."""

import re

from ..inputs.checks import InputError, brief
from ..inputs.tables import Row, refuse

NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?([eE][-+]\d\d?)?")
_NAME_THE_ENDS = "Add a header that names source and target"


def refuse_other_shapes(rows: list[Row]) -> None:
    """For a table whose header, if it has one, does not say where a link's ends are."""
    widths = {len(row.cells) for row in rows}
    width, inner = max(widths), {cell for row in rows[1:] for cell in row.cells[1:] if cell}
    square = min(width, len(rows)) >= 3 and abs(width - len(rows)) <= 1
    if square and (inner <= {"0", "1", "0.0", "1.0"} or (width >= 5 and numeric(list(inner)))):
        raise InputError("it looks like an adjacency matrix. Give one link a line instead.")

    if not rows[0].cells[0] and counts_rows(rows[1:]):
        return  # numbered by pandas
    if width > 2 and _starts_with_times(rows):
        refuse(rows[0], "may start with a time. " + _NAME_THE_ENDS)
    people = {cell for row in rows for cell in row.cells[:2]}
    extras = [cell for row in rows for cell in row.cells[2:]]
    known = [cell for cell in extras if cell in people]
    if 2 * len(known) <= len(extras):
        return
    # In a chain or a ring the first column counts up too, but no second end comes twice.
    if widths == {width} and counts_rows(rows) and len({r.cells[1] for r in rows}) < len(rows) - 1:
        refuse(rows[0], "may start with a row number. " + _NAME_THE_ENDS)
    ragged = len(widths) > 2 and all(len(set(row.cells)) == len(row.cells) for row in rows)
    if ragged or not numeric(known):
        raise InputError("it looks like an adjacency list. Give one link a line instead.")


def _starts_with_times(rows: list[Row]) -> bool:
    """Whether, as in a log of contacts, it is columns two and three that share people."""
    first, second, third = ({row.cells[at] for row in rows if row.cells[at:]} for at in range(3))
    if all(map(str.isdecimal, first | second)) and max(map(len, first)) <= max(map(len, second)):
        return False  # these are ids like the others, and small weights only look like people
    return _overlap(second, third) > max(0.25, 2 * _overlap(first, second))


def _overlap(one: set[str], other: set[str]) -> float:
    return len(one & other) / len(one | other)


def refuse_odd_people(rows: list[Row], pairs: list[tuple[str, str]]) -> None:
    """Refuse a footer among numbered people, a list in one cell, and two spellings of a name."""
    strays = [row for row, pair in zip(rows, pairs, strict=True) if not numeric(list(pair))]
    if strays and len(strays) <= len(rows) / 5:
        refuse(strays[0], "has a word where the other lines have numbers. Put # before it")
    people = {person for pair in pairs for person in pair}
    spellings: dict[str, str] = {}
    for row, pair in zip(rows, pairs, strict=True):
        for person in pair:
            parts = re.split(r" *[,;] *", person)
            if len(parts) > 1 and people.intersection(parts):
                refuse(row, "lists several people in one cell. Give one link a line")
            first = spellings.setdefault(" ".join(person.casefold().rstrip(".").split()), person)
            if first != person:
                both = f"{brief(person)} and {brief(first)}"
                refuse(row, f"is ambiguous: are {both} one person? Spell them alike, or apart")


def counts_rows(rows: list[Row]) -> bool:
    """Whether the first column counts up from 0 or 1."""
    firsts = [row.cells[0] for row in rows]
    return any(firsts == [str(n) for n in range(start, start + len(rows))] for start in (0, 1))


def numeric(cells: list[str]) -> bool:
    return bool(cells) and all(map(NUMBER.fullmatch, cells))
