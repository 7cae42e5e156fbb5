"""Adjacency matrices as R, RSiena and spreadsheets save them: with or without labels."""

import re
from collections.abc import Hashable, Iterable

from ..inputs.checks import InputError, brief
from ..inputs.tables import TITLE_ROWS, Row
from .listing import MISSING, NUMBER, Listing, Undecided, tie_value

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
    for labelled in (1, 0):
        size = width - labelled
        above, body = rows[:-size], [row.cells for row in rows[-size:]]
        if size < 2 or len(body) < size or len(above) > TITLE_ROWS:
            continue
        if any(tie_value(cell) is None for cell in {c for row in body for c in row[labelled:]}):
            continue
        headings = above[-1].cells[-size:] if above else []
        names = [_key(row[0]) for row in body] if labelled else list(range(size))
        grid, across = [row[labelled:] for row in body], [_key(cell) for cell in headings]
        if len(set(names)) < size or any(len(row.cells) >= size for row in above[:-1]):
            continue
        corner = "".join(above[-1].cells[:-size]) if above else ""
        # A first row of numbers is a header only if it counts the columns.
        in_doubt = NUMBER.fullmatch(corner) and (corner != "0" or not _counts(headings))
        if set(across) != set(names) or in_doubt or (corner and size < 3):
            if not _is_matrix_by_itself(grid, headings):
                continue
            across = names  # type: ignore[assignment]
        listing = Listing(names)
        rows_of = zip(names, grid, strict=True)
        fill(listing, ((a, *each) for a, row in rows_of for each in zip(across, row, strict=False)))
        if relation is None:
            _doubt_codes(listing)
        return listing
    return None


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
