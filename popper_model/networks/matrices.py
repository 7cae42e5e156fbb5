"""Adjacency matrices as R, RSiena and spreadsheets save them: with or without labels."""

import re
from collections.abc import Hashable, Iterable

from ..inputs.checks import InputError, brief
from ..inputs.tables import TITLE_ROWS, Row
from .listing import MISSING, NUMBER, Listing, Undecided, tie_value

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum)")
_CODES = {9, 10, 11, 99}  # RSiena's users write these for missing, impossible and certain


def fill(listing: Listing, cells: Iterable[tuple[Hashable, Hashable, str]], **more: str) -> None:
    """List each cell of a matrix that is a link."""
    missing = 0
    for one, other, cell in cells:
        if cell != "0" and (value := tie_value(cell)) != 0:
            if value is None:
                raise InputError(f"its matrix holds {brief(cell)}, which is no number.")
            listing.add(one, other, {"value": f"{value:g}", **more})
        elif cell and one != other:
            missing += bool(MISSING.fullmatch(cell))
    if missing:
        listing.doubts.append(f"Missing values count as no link: it has {missing:,}.")


def read_matrix(rows: list[Row], relation: str | None) -> Listing | None:
    """None if the table is no square matrix."""
    width = max(len(row.cells) for row in rows)
    labelled = (
        _by_labels(rows[at].cells, rows[at + 1 :], width) for at in range(len(rows[:TITLE_ROWS]))
    )
    listing = (
        next(filter(None, labelled), None) or _by_place(rows, width, 1) or _by_place(rows, width, 0)
    )
    if listing and relation is None:
        _doubt_codes(listing)
    return listing


def _by_labels(headings: list[str], rows: list[Row], width: int) -> Listing | None:
    """A matrix in which each row has the column of the same label. Other columns are left out."""
    if not 2 <= len(rows) <= width + 1 or len(headings) < width - 1:
        return None
    headings = [""] * (width - len(headings)) + headings  # R leaves the corner out
    body = [row.cells for row in rows if not _TOTAL.fullmatch(row.cells[0])]
    places = {_key(cell): at for at, cell in enumerate(headings) if cell}
    for label in (0, 1, width - 1):
        names = [_key("".join(row[label : label + 1])) for row in body]
        people = {places.get(name): name for name in names}
        if (
            len(people) < len(names)
            or {None, label} & {*people}
            or NUMBER.fullmatch(headings[label])
        ):
            continue
        if len(names) < 3 - (not headings[label]):
            continue
        for at in sorted({*places.values()} - {*people, label}):
            cells = {tie_value("".join(row[at : at + 1])) for row in body}
            if 1 in cells and cells <= {0, 1, *_CODES} and not _TOTAL.fullmatch(headings[at]):
                raise InputError(
                    f"its matrix is not square: column {brief(headings[at])} has no row. Add the "
                    "row if that is a person, and else remove the column."
                )
        listing = Listing(names)
        if others := len({*places.values()} - {*people, label}):
            listing.notes.append(f"without {others:,} columns that are no person's")
        ends = zip(names, body, strict=True)
        fill(
            listing,
            ((a, people[at], c) for a, row in ends for at, c in enumerate(row) if at in people),
        )
        return listing
    return None


def _by_place(rows: list[Row], width: int, labelled: int) -> Listing | None:
    size = width - labelled
    above, body = rows[:-size], [row.cells for row in rows[-size:]]
    if len(body) < size or len(above) > TITLE_ROWS or any(len(r.cells) >= size for r in above[:-1]):
        return None
    names = [row[0] for row in body] if labelled else range(size)
    grid, headings = [row[labelled:] for row in body], above[-1].cells[-size:] if above else []
    if len(set(names)) < size or not _is_matrix_by_itself(grid, headings):
        return None
    cells = (
        (a, *each)
        for a, row in zip(names, grid, strict=True)
        for each in zip(names, row, strict=False)
    )
    fill(listing := Listing(names), cells)
    return listing


def _key(label: str) -> str:
    """R writes the label 7 as X7 above its column, and Ann Lee as Ann.Lee."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=\d)", "", label))


def _counts(labels: list[str]) -> bool:
    return any(labels == [str(n + first) for n in range(len(labels))] for first in (0, 1))


def _is_matrix_by_itself(grid: list[list[str]], headings: list[str]) -> bool:
    """Without labels that match, its cells must show it: no table of links looks like these."""
    size = len(grid)
    if size < 3 or (headings and all(map(NUMBER.fullmatch, headings)) and not _counts(headings)):
        return False
    if not headings and any(len(row) not in (size, at + 1) for at, row in enumerate(grid)):
        return False
    values = [[tie_value(cell) for cell in row] for row in grid]
    if any(None in row for row in values):
        return False
    diagonal = {each for at, row in enumerate(values) for each in row[at : at + 1]}
    if diagonal <= {0} or {each for row in values for each in row} <= {0, 1, *_CODES}:
        return True
    return size > 4 and values == [list(column) for column in zip(*values, strict=False)]


def _doubt_codes(listing: Listing) -> None:
    values = sorted(set(map(float, listing.columns["value"].values())))
    if (codes := _CODES.intersection(values)) and not {7, 8} & {*values}:
        words = [f"{value:g}" for value in values]
        doubt = f"{min(codes):g} may be a weight, or a code for a missing or impossible tie."
        if {*values} - codes == {1}:
            raise Undecided(f"{doubt} Say which values are links, as in 1 or 1,11.", relation=words)
        listing.doubts.append(f"{doubt} It counts as a link, unless relation lists those that do.")
