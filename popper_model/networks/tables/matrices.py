"""Adjacency matrices as R, RSiena and spreadsheets save them: with or without labels."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ...inputs.checks import InputError, brief, spelled
from ...inputs.tables import TITLE_ROWS, Row, Table
from ..cells import MISSING, all_different, all_numbers, counts_up, number, tie_value
from ..choices import Choices
from ..headers import TOTAL, TRAIT, means
from ..listing import Listing, Undecided
from ..network import split_group

_CODES = {9, 10, 11, 99}  # RSiena's users write these for missing, impossible and certain
_BELOW_THE_CODES = {7, 8}  # with these, 9 and 10 are just the top of a scale
_TIES_AND_CODES = {0, 1, *_CODES}
_SMALLEST = 3  # two rows of two numbers are two links
_NOT_BY_CHANCE = 5  # people: a table of links seldom has as many columns as rows, from here on
_MADE_UP_HEADING = re.compile(r"[VX]?\d+")  # by R or pandas

Values = list[list[float | None]]


class Square(NamedTuple):
    """A table's last rows, if they are as many as its columns."""

    names: list[str]  # of the rows; empty if they have none
    headings: list[str]  # likewise
    grid: list[list[str]]

    @property
    def values(self) -> Values:
        return [[tie_value(cell) for cell in row] for row in self.grid]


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


def check_entries(words: list[str], expected: int) -> None:
    if len(words) != expected:
        raise ValueError(f"its matrix needs {expected:,} entries, and has {len(words):,}.")


def read_matrix(rows: list[Row], choices: Choices) -> Listing | None:
    """Read a square matrix. Return None if the table is not clearly one, nor said to be one."""
    listing = _by_labels(rows, choices) or _by_place(rows, choices)
    if listing and choices.relation is None:
        _doubt_codes(listing)
    return listing


def may_be_a_matrix(rows: list[Row]) -> bool:
    """Whether a table that is not clearly a matrix would make as good a one as a table of links."""
    for square in _squares(rows, None):
        big = len(square.grid) >= _NOT_BY_CHANCE
        named = bool(square.names) and not all_numbers(square.names)
        headed = bool(square.headings) and all(map(_MADE_UP_HEADING.fullmatch, square.headings))
        if big or named or (headed if square.names else _is_odd_for_links(square)):
            return True
    return False


def refuse_margins(table: Table) -> None:
    """For a table that cannot be read: name the margins, if a matrix stands in its last corner."""
    rows, width = table.rows, len(table.places)
    for margin in range(2, TITLE_ROWS + 1):
        size = width - margin
        if size < _SMALLEST or not 0 < len(rows) - size <= TITLE_ROWS:
            continue
        values = [[tie_value(cell) for cell in row.cells[margin:]] for row in rows[-size:]]
        has_names = not all(all_numbers(row.cells[1:margin]) for row in rows[-size:])
        only_ties = all(set(row) <= _TIES_AND_CODES for row in values)
        if has_names and only_ties and _diagonal(values) == {0}:
            raise InputError(
                f"it may be a matrix with margins, whose ties start at line {rows[-size].line} and "
                f"column {table.places[margin]}. Remove the lines above that and the columns "
                "before it, except for one line and one column of names."
            ) from None


def _is_odd_for_links(square: Square) -> bool:
    """Whether a square is unlikely as a table of links, for example by being symmetric."""
    values, ends = square.values, [tuple(row[:2]) for row in square.grid]
    same_diagonal = len(values) > _SMALLEST and len(_diagonal(values)) == 1
    idle_link = len(set(ends)) < len(ends) or any(len(set(pair)) == 1 for pair in ends)
    zeros = any(0 in row[2:] for row in values)
    return _is_symmetric(values) or same_diagonal or (idle_link and zeros)


def _by_labels(rows: list[Row], choices: Choices) -> Listing | None:
    """A matrix in which each row has the column of the same label. Other columns hold traits."""
    width = max(len(row.cells) for row in rows)
    for at, top in enumerate(rows[:TITLE_ROWS]):
        below = len(rows) - at - 1
        if not 2 <= below <= width + 1 or len(top.cells) < width - 1:
            continue
        if _is_below_data(rows, at):
            break
        headings = [""] * (width - len(top.cells)) + top.cells  # R leaves the corner out
        body = [row for row in rows[at + 1 :] if not means(row.cells[0], TOTAL)]
        for label in (0, 1, width - 1):
            if people := _columns_of_people(headings, body, label):
                return _labelled_matrix(headings, body, label, people, choices)
    return None


def _is_below_data(rows: list[Row], at: int) -> bool:
    """Whether the rows above this one hold people, and so cannot be titles."""
    labels = {row.cells[0] for row in rows[at:]} | set(rows[at].cells)
    above = [row.cells[0] for row in rows[1:at]]
    numbered_alike = bool(above) and all_numbers([above[-1], rows[at].cells[0]])
    return numbered_alike or not labels.isdisjoint(filter(None, above))


def _columns_of_people(headings: list[str], body: list[Row], label: int) -> dict[int, str]:
    """The person of each column, if the labels in column `label` all stand above one."""
    fewest = _SMALLEST if "".join(headings[label : label + 1]) else 2  # a blank corner is a sign
    if len(body) < fewest or label >= len(headings):
        return {}
    if number(headings[label]) is not None and not _has_a_number_in_its_corner(body, label):
        return {}
    places = {_key(cell): at for at, cell in enumerate(headings) if cell and at != label}
    names = [row.cell(label) for row in body]
    people = {places[_key(name)]: name for name in names if _key(name) in places}
    if len(people) < len(names):
        return {}
    cells = [cell for row in body for at, cell in enumerate(row.cells) if cell and at in people]
    words = sum(tie_value(cell) is None for cell in cells)
    return people if 2 * words <= len(cells) else {}  # or they are friends' names


def _has_a_number_in_its_corner(body: list[Row], label: int) -> bool:
    """Whether a number in the corner is a label. Only 0 and 1 may then be inside."""
    inside = {tie_value(cell) for row in body for cell in row.cells[1:]}
    return label == 0 and inside == {0, 1} and all(len(row.cells) > len(body) for row in body)


def _labelled_matrix(
    headings: list[str], body: list[Row], label: int, people: dict[int, str], choices: Choices
) -> Listing:
    listing = Listing([row.cell(label) for row in body])
    places = ((row, at) for row in body for at in range(len(row.cells)) if at in people)
    cells = ((row.cell(label), people[at], row.cells[at]) for row, at in places)
    others = [at for at, cell in enumerate(headings) if cell and at != label and at not in people]
    for at in others:
        column = {row.cell(label): row.cell(at) for row in body}
        _keep_if_a_trait(listing, headings[at], column, choices)
    if others:
        listing.notes.append(f"without {len(others):,} columns that are no person's")
    fill(listing, cells)
    return listing


def _keep_if_a_trait(
    listing: Listing, heading: str, cells: dict[str, str], choices: Choices
) -> None:
    """Handle a column that has no row: a trait, a total, or an absent person's ties."""
    if means(heading, TOTAL):
        return
    values = set(map(tie_value, cells.values()))
    chosen = [split_group(choices.outsiders or "", [heading])[0], choices.tolerance]
    is_chosen = any(spelled(name, [heading]) for name in chosen)
    if is_chosen or means(heading, TRAIT) or None in values:
        listing.traits[heading].update(cells.items())
    elif 1 in values and values <= _TIES_AND_CODES:
        advice = "Add the row if that is a person. If it is not, remove the column."
        raise InputError(f"its matrix is not square: column {brief(heading)} has no row. {advice}")
    elif 0 in values:
        listing.doubts.append(
            "A column of numbers has no row, and is left out. Add the row if it is a person's."
        )


def _by_place(rows: list[Row], choices: Choices) -> Listing | None:
    """A matrix without labels that match: its columns are in the order of its rows."""
    squares = list(_squares(rows, choices.header))
    clear = [square for square in squares if _is_clearly_a_matrix(square)]
    for square in clear or (squares if choices.layout == "matrix" else []):
        people: Sequence[Hashable] = square.names or range(1, len(square.grid) + 1)
        listing = Listing(people)
        if square.names:
            _compare_labels(listing, square, choices.layout == "matrix")
        else:
            _label_by_headings(listing, square.headings)
        rows_of = zip(people, square.grid, strict=True)
        fill(listing, ((a, b, c) for a, row in rows_of for b, c in zip(people, row, strict=False)))
        return listing
    return None


def _squares(rows: list[Row], header: bool | None) -> Iterator[Square]:
    """The ways to see a square of ties in a table: with a first column of names, and without."""
    width = max(len(row.cells) for row in rows)
    for skipped in (1, 0):
        size = width - skipped
        above, body = rows[:-size], [row.cells for row in rows[-size:]]
        titles_only = all(len(row.cells) < size for row in above[:-1])
        if size < _SMALLEST or len(body) < size or len(above) > TITLE_ROWS or not titles_only:
            continue
        names = [row[0] for row in body] if skipped else []
        headings = above[-1].cells[-size:] if above else []
        square = Square(names, headings, [row[skipped:] for row in body])
        if all_different(names) and _is_whole(square, header):
            yield square


def _is_whole(square: Square, header: bool | None) -> bool:
    """Every cell is a tie, the headings are no row of ties, and no row is cut short."""
    if all_numbers(square.headings) and not counts_up(square.headings) and not header:
        return False
    rows = enumerate(square.grid, start=1)  # a lower triangle ends at the diagonal
    if not square.headings and any(len(row) not in (len(square.grid), n) for n, row in rows):
        return False
    return not any(None in row for row in square.values)


def _is_clearly_a_matrix(square: Square) -> bool:
    """Whether a square has a zero diagonal, only 0 and 1, or is large and symmetric."""
    values = square.values
    only_ties = {value for row in values for value in row} <= _TIES_AND_CODES
    symmetric = len(values) >= _NOT_BY_CHANCE and _is_symmetric(values)
    return _diagonal(values) <= {0} or only_ties or symmetric


def _diagonal(values: Values) -> set[float | None]:
    return {value for at, row in enumerate(values) for value in row[at : at + 1]}


def _is_symmetric(values: Values) -> bool:
    return values == [list(column) for column in zip(*values, strict=False)]


def _label_by_headings(listing: Listing, headings: list[str]) -> None:
    people = listing.everyone()
    if len(headings) == len(people) and not all(h.startswith("V") for h in headings):
        listing.label_by(dict(zip(people, headings, strict=True)))
    listing.only_places = not listing.labels or headings == [f"X{each}" for each in people]  # R's


def _compare_labels(listing: Listing, square: Square, said_to_be_one: bool) -> None:
    """Refuse or warn if the rows and the columns have different labels."""
    names, headings = [_key(n) for n in square.names], [_key(h) for h in square.headings]
    if len(headings) != len(names) or all(map(_MADE_UP_HEADING.fullmatch, headings)):
        return
    shared = set(names) & set(headings)
    if any(a != b and (a in shared or b in shared) for a, b in zip(names, headings, strict=True)):
        lacking = [name for name in square.names if _key(name) not in shared]
        raise InputError(
            f"its matrix has no column for the row {brief((lacking or square.names)[0])}, and its "
            "columns are in another order than its rows. Use the same labels for both."
        )
    if shared or said_to_be_one:
        return
    if not _diagonal(square.values) <= {0}:
        raise Undecided(
            "its rows and columns have different labels, as people and clubs would. Such a matrix "
            "is not read, unless the columns are the same people in the same order.",
            layout=["matrix"],
        )
    listing.doubts.append(
        "Its rows and columns have different labels. They count as the same people in the same "
        "order, and not as two modes."
    )


def _key(label: str) -> str:
    """Spell a label as R does above a column, so that 7 matches X7, and Ann Lee matches Ann.Lee."""
    return re.sub(r"\W", ".", re.sub(r"^X(?=\d)", "", label))


def _doubt_codes(listing: Listing) -> None:
    values = set(map(float, listing.columns["value"].values()))
    codes = values & _CODES
    if not codes or values & _BELOW_THE_CODES:
        return
    doubt = f"{min(codes):g} may be a weight, or a code for a missing or impossible tie."
    if values - codes == {1}:
        words = [f"{value:g}" for value in sorted(values)]
        raise Undecided(f"{doubt} Say which values are links, as in 1 or 1,11.", relation=words)
    listing.doubts.append(f"{doubt} It counts as a link, unless relation lists those that do.")
