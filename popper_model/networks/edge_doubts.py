"""Tables that would read as an edge list and are probably something else."""

import re

from ..inputs.checks import InputError, brief
from ..inputs.tables import Row, refuse
from .listing import NUMBER, tie_value

_OTHER_DATA = "may start with a time, a row number or other data, and not with two people."
WIDEST = 50  # columns in which we look for people


def why_not_the_first_two(rows: list[Row], doubts: list[str]) -> str | None:
    """Where no heading names the ends, they are the first two columns unless others fit as well."""
    width = max(len(row.cells) for row in rows)
    fits = [_fit(rows, at) for at in range(min(max(width, 2), WIDEST) - 1)]
    first, second = ({cell for row in rows for cell in row.cells[at : at + 1]} for at in range(2))
    people, extras = first | second, [cell for row in rows for cell in row.cells[2:]]
    if width > 3 and len(rows) > 2 and {*map(tie_value, second)} <= {0, 1}:
        return (
            f"may begin an adjacency matrix, but {len(rows):,} rows by {width:,} columns is not "
            "square. Remove whatever is no tie or label, unless this is a table of links."
        )
    known = [cell for cell in extras if cell in people]
    listed = 2 * len(known) > len(extras)
    ragged = len({len(row.cells) for row in rows}) > 2
    if listed and (not numeric(known) or (ragged and all(_distinct(row.cells) for row in rows))):
        if fits[0] or ragged:
            raise InputError("it looks like an adjacency list. Give one link a line instead.")
        return _OTHER_DATA
    # Small weights only look like people. And in a chain, no second end comes twice.
    like_ids = all(map(str.isdecimal, people)) and _digits(first) <= _digits(second)
    like_ids &= fits[0] > 0.1 or len(first) < 3
    numbered = listed and counts_rows(rows) and len(second) < len(rows) - 1
    shifted = width > 2 and not like_ids and fits[1] > max(0.25, 2 * fits[0])
    fractions = any(NUMBER.fullmatch(cell) and (tie_value(cell) or 0) % 1 for cell in people)
    later = max(fits[2:], default=0) >= 0.2
    names = all(person[:1].isalpha() for person in people) and numeric(extras[-1:])
    recur = fits[0] >= 0.2 and len(people) < 0.8 * len(rows)  # as people do, and times do not
    loops = 2 * sum(row.cells[:1] == row.cells[1:2] for row in rows) > len(rows)
    if (
        numbered
        or shifted
        or (later and not names and not recur)
        or (width > 2 and (fractions or loops))
    ):
        return _OTHER_DATA
    if later:
        doubts.append("Later columns could be the ends. Choose source and target if they are.")
    elif not first & second and len(first) > 1 and (len(rows) > 4 or width > 3):
        doubts.append("Nobody is in both columns, so one may hold traits or groups, not people.")
    return None


def _fit(rows: list[Row], at: int) -> float:
    """How far a column and the next share their people. Two scores are often equal; ends aren't."""
    pairs = [row.cells[at : at + 2] for row in rows if row.cells[at + 1 :]]
    one, other = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    if len(one | other) < 3 or (at and 10 * sum(a == b for a, b in pairs) > len(pairs)):
        return 0
    return len(one & other) / len(one | other)


def refuse_odd_people(rows: list[Row], pairs: list[tuple[str, str]]) -> None:
    """Refuse a footer among numbered people, a list in one cell, and two spellings of a name."""
    people = {end: row for row, pair in zip(rows[::-1], pairs[::-1], strict=True) for end in pair}
    words = {person for person in people if not NUMBER.fullmatch(person)}
    strays = [row for row, pair in zip(rows, pairs, strict=True) if not words.isdisjoint(pair)]
    if strays and len(strays) <= len(rows) / 5:
        refuse(strays[0], "has a word where the other lines have numbers. Put # before it")
    spellings: dict[str, str] = {}
    for person in sorted(words, key=lambda word: (people[word].line, word)):
        parts = [part.strip() for part in re.split("[,;]", person)]
        if len(parts) > 1 and not people.keys().isdisjoint(parts):
            refuse(people[person], "lists several people in one cell. Give one link a line")
        first = spellings.setdefault(" ".join(person.casefold().rstrip(".").split()), person)
        if first != person:
            doubt = f"is ambiguous: are {brief(person)} and {brief(first)} one person?"
            refuse(people[person], f"{doubt} Spell them alike, or apart")


def counts_rows(rows: list[Row]) -> bool:
    """Whether the first column counts up from 0 or 1."""
    return any(all(r.cells[0] == str(n) for n, r in enumerate(rows, start)) for start in (0, 1))


def numeric(cells: list[str]) -> bool:
    return bool(cells) and all(map(NUMBER.fullmatch, cells))


def _distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def _digits(cells: set[str]) -> int:
    return max(map(len, cells), default=0)
