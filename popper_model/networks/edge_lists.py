"""Tables with a link in each row: which row is the header, and which columns hold the ends."""

import re
from decimal import Decimal

from ..inputs.checks import InputError, brief, spelled
from ..inputs.tables import TITLE_ROWS, Row, refuse
from .edge_doubts import WIDEST, counts_rows, numeric, refuse_odd_people, why_not_the_first_two
from .listing import MISSING, NUMBER, Listing, Undecided, tie_value

# Column names that say which end of a link they hold, and others that just name people.
_ENDS = (
    ("source", "target"),
    ("src", "dst"),
    ("from", "to"),
    ("ego", "alter"),
    ("sender", "receiver"),
    ("vertex1", "vertex2"),
)
_PERSON = re.compile(
    r"(node|id|user|person|name|vertex|actor|student|friend|agent|member|col|column|v|u|i|j)"
    r"(id|name)?[12ab]?"
)


def named_header(rows: list[Row], ends: tuple[str, ...]) -> int:
    """How many rows end with a header that names the ends: the chosen ones, or usual ones."""
    words = [end for end in ends if not end.isdecimal()]
    for at, row in enumerate(rows[:TITLE_ROWS]):
        if all(spelled(w, row.cells) for w in words) if words else _named_columns(row.cells):
            return (
                0 if any(_shares_people(above, rows[at + 1 :]) for above in rows[:at]) else at + 1
            )
    return 0


def read_edge_list(
    rows: list[Row], places: list[int], header: bool | None, ends: tuple[str, ...]
) -> Listing:
    """`places` number the columns as the file does, and `ends` are the two that were chosen."""
    start = 0 if header is False else named_header(rows, ends)
    if not start and header is not False:
        by_number = [places.index(int(e)) for e in ends if e.isdecimal() and int(e) in places]
        start = 1 if header else _unnamed_header(rows, by_number if by_number[1:] else [0, 1])
    headings = rows[start - 1].cells if start else []
    body = [row for row in rows[start:] if row.cells != headings]  # joined files repeat a header
    if not body:
        raise InputError("it is empty: there is no link below its header.")
    if headings and counts_rows(body) and all(len(r.cells) > len(headings) for r in body):
        headings = ["", *headings]  # R writes row numbers without a heading for them
    labels = _labels(headings, places)
    numbered = dict(zip(map(str, places), labels, strict=True))
    listing = Listing(numbered=numbered, offers={"source": labels, "target": labels})
    one, other = _chosen(ends, numbered) if ends else _guess(rows[0], headings, body, listing)
    if not start and header is None and not ends:
        _doubt_first_row(body)
    for row in body:
        if start and not all(map(NUMBER.fullmatch, row.cells[max(len(headings), 2) :])):
            refuse(row, "has more cells than the header. Put each name in quotation marks")
        cells = {labels[at]: cell for at, cell in enumerate(row.cells) if at not in (one, other)}
        listing.add(_person(row, one), _person(row, other), cells)
    refuse_odd_people(body, listing.pairs)  # type: ignore[arg-type]
    listing.notes.append(f"ends in columns {labels[one]} and {labels[other]}")
    return listing


def _labels(headings: list[str], places: list[int]) -> list[str]:
    """Each column's heading, or its number if that is missing, repeated or a number itself."""
    labels: dict[str, None] = {}
    for at, place in enumerate(places):
        heading = headings[at] if at < len(headings) else ""
        usable = heading and not heading.isdecimal() and heading not in labels
        labels[heading if usable else str(place)] = None
    return list(labels)


def _chosen(ends: tuple[str, ...], numbered: dict[str, str]) -> tuple[int, int]:
    labels = list(numbered.values())
    one, other = (spelled(numbered.get(end, end), labels) for end in ends)
    if one and other and one != other:
        return labels.index(one), labels.index(other)
    reason = f"it has no two columns {brief(ends[0])} and {brief(ends[1])}."
    raise Undecided(reason, source=labels, target=labels)


def _guess(top: Row, headings: list[str], body: list[Row], listing: Listing) -> tuple[int, int]:
    named = _named_columns(headings)
    twins = re.fullmatch(r"(\w+)[1a],\1[2b]", ",".join(map(_word, headings[:2])))
    if twins and _PERSON.fullmatch(twins[1]) and f"{twins[1]}3" not in map(_word, headings):
        named = named or [(0, 1)]
    covered = all(len(row.cells) <= len(headings) for row in body)
    if named and (covered or named[0] != (0, 1) or not numeric(body[0].cells[2:])):
        if named[1:]:
            listing.doubts.append("Other columns could be the ends. Choose source and target.")
        return named[0]
    skip = int(bool(headings[2:]) and not headings[0] and counts_rows(body))  # pandas' row numbers
    rows = [Row(line, cells[1:]) for line, cells in body] if skip else body
    if reason := why_not_the_first_two(rows, listing.doubts):
        raise Undecided(f"{top}, {reason}", **listing.offers)
    return skip, skip + 1


def _named_columns(cells: list[str]) -> list[tuple[int, int]]:
    """The columns headed "source" and "target" or the like, perhaps as in "source_id"."""
    words = [_word(cell) for cell in cells]

    def column(end: str) -> int | None:
        if end in words:
            return words.index(end)
        rests = ((at, word.replace(end, "", 1)) for at, word in enumerate(words) if end in word)
        return next((at for at, rest in rests if _PERSON.fullmatch(rest)), None)

    pairs = [(column(one), column(other)) for one, other in _ENDS]
    return [(one, other) for one, other in pairs if one is not None and other is not None]


def _unnamed_header(rows: list[Row], ends: list[int]) -> int:
    """How many leading rows are not links, judged by how they differ from the rest."""
    first, rest = rows[0], rows[1:]
    if not first.cells[0] and len(first.cells) > 2:
        return 1  # pandas leaves the heading of its row numbers blank
    pairs = [Row(line, [cells[at] for at in ends if at < len(cells)]) for line, cells in rows]
    start = next((at for at, pair in enumerate(pairs) if numeric(pair.cells)), 0)
    numbered = sum(numeric(pair.cells) for pair in pairs[start:]) >= 0.8 * (len(rows) - start)
    if 0 < start <= TITLE_ROWS and numbered:
        return 0 if any(_shares_people(row, pairs[start:]) for row in pairs[:start]) else start
    if numeric(pairs[0].cells):  # "0,1" above names is the header that pandas makes up
        names = not any(NUMBER.fullmatch(cell) for pair in pairs[1:] for cell in pair.cells)
        return int(bool(rest) and first.cells[:2] == ["0", "1"] and names)
    if len(first.cells) < 2 or _shares_people(pairs[0], pairs[1:]):
        return 0
    if all(_PERSON.fullmatch(_word(cell)) for cell in pairs[0].cells):
        return 1
    for at in range(len(first.cells[:WIDEST])):
        below = {tie_value(cell) for row in rest for cell in row.cells[at : at + 1] if cell}
        if at not in ends and below and None not in below:
            return int(tie_value(first.cells[at]) is None)  # a heading above numbers, or yes and no
    if rest or (first.cells[2:] and not numeric(first.cells[2:])):
        raise _ask_header(first, "is ambiguous: it may be a header or a link")
    return 0


def _doubt_first_row(rows: list[Row]) -> None:
    people = {cell for row in rows[1:] for cell in row.cells[:2]}
    if len(rows) > 10 and rows[0].cells == [str(len(people)), str(len(rows) - 1)]:
        raise _ask_header(rows[0], "may be a link or the counts of people and links")


def _ask_header(row: Row, doubt: str) -> InputError:
    return Undecided(f"{row}, {doubt}.", header=["true", "false"])


def _word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def _person(row: Row, column: int) -> str:
    """7.0 and 7.00E+00 are person 7."""
    cell = row.cells[column] if column < len(row.cells) else ""
    if cell.isdigit():
        return cell
    if MISSING.fullmatch(cell):
        refuse(row, "does not name two people, separated as on the other lines")
    if not NUMBER.fullmatch(cell):
        return cell
    number = Decimal(cell.replace(",", "."))
    if "e" in cell.lower() and number >= 10**11:
        refuse(row, "has an id that a spreadsheet has rounded. Save that column as text")
    return str(int(number)) if number == int(number) else cell


def _shares_people(row: Row, others: list[Row]) -> bool:
    ends = set(row.cells[:2])
    return any(ends.intersection(each.cells[:2]) for each in others if each.cells != row.cells)
