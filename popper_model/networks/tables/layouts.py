"""What a table holds: a link in each row, a matrix, or a person in each row.

A table in plain text may also be in another program's dialect.
"""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

from ...inputs.checks import InputError
from ...inputs.tables import COMMENT, TITLE_ROWS, Row, Table, normalized, split, split_roughly, tidy
from ..cells import is_blank, plain_id
from ..choices import LAYOUTS, Choices
from ..headers import WIDEST, Headed, header_of_people, named_header
from ..listing import Listing, TooManyPeople, Undecided
from . import edge_doubts
from .edge_lists import read_edge_list
from .matrices import may_be_a_matrix, read_matrix, refuse_margins
from .nominations import is_nomination_list, read_nominations

# networkx writes a link's attributes as {'weight': 2, ...}. Only the weight matters.
_ATTRIBUTES = re.compile(r"(?m)([ \t,])\{(?:[^{\n]*'weight': (?:np\.\w+\()?([-\d.e]+))?[^{\n]*\}$")
_NAMES_WITH_SPACES = re.compile(r"""(?m)^(?:[^\s,;"{#]++ ){3,}+\{('.*)?\}$""")
_KONECT_TWO_MODES = re.compile(r"\s*%\s*bip\b")
_COLON_LIST = re.compile(r"([^:,;\t]+):(?:\s+([^:]*))?")  # as in "Ann: Bo, Cy"
_FIRST_LINES = 2000  # show which columns hold people
_NOT_PEOPLE = 20  # different cells, at most: totals, and codes for nobody
_BATCH = 500  # rows held at once, so that the garbage collector has little to look through


def read_table(table: Table, choices: Choices) -> Listing:
    choices.preview.start(table)
    try:
        listing = _read_in_its_layout(table, choices)
    except InputError:
        if not choices.are_final and choices.layout in (None, "matrix"):
            choices.preview.start(table)  # its roles were only a guess
            refuse_margins(table)
        raise
    choices.preview.layout = choices.preview.layout or "matrix"
    listing.doubts += table.doubts
    return listing


def _read_in_its_layout(table: Table, choices: Choices) -> Listing:
    if not table.rows:
        raise InputError("it is empty: there is no link in it.")
    if choices.layout == "matrix":
        return _chosen_matrix(table, choices)
    if choices.layout == "links":
        choices.forbid(["nominations"], "a table of links has no nominations.")
        return _as_links(table, choices)
    if choices.layout == "nominations" or choices.nominations:
        return _as_nominations(table, choices)
    if choices.target:
        return _as_links(table, choices)
    return _guess(table, choices)


def _guess(table: Table, choices: Choices) -> Listing:
    """Take the one layout that fits, and ask if two do."""
    could_be_a_matrix = not choices.source and not named_header(table.rows)
    nominations = False if choices.tie else is_nomination_list(table, choices.header)
    if nominations:
        return _as_nominations(table, choices)
    if could_be_a_matrix and (matrix := read_matrix(table.rows, choices)):
        return _read_as("an adjacency matrix", matrix)
    if could_be_a_matrix and may_be_a_matrix(table.rows):
        reason = "it has as many rows as columns of numbers, so it may be a matrix."
        raise Undecided(reason, layout=["matrix", "links", "nominations"])
    if nominations is None:
        labels = Headed.of(table, header_of_people(table.rows) or 0).labels
        raise Undecided(
            "each row may be one person with that person's friends (an adjacency list). It may "
            "also be one link, with a row number or a weight.",
            layout=["nominations", "links"],
            source=labels,
            target=labels,
        )
    return _as_links(table, choices)


def _chosen_matrix(table: Table, choices: Choices) -> Listing:
    choices.forbid(["source", "target", "nominations"], "a matrix has a column for each person.")
    if matrix := read_matrix(table.rows, choices):
        return _read_as("an adjacency matrix", matrix)
    raise InputError(
        f"it is no square matrix of numbers: it has {len(table.rows):,} rows and "
        f"{len(table.places):,} columns. Keep only the ties, one header and one column of labels."
    )


def _as_links(table: Table, choices: Choices) -> Listing:
    return _read_as("a table of links", read_edge_list(table, choices))


def _as_nominations(table: Table, choices: Choices) -> Listing:
    return _read_as("a nomination list", read_nominations(table, choices))


def _read_as(layout: str, listing: Listing) -> Listing:
    listing.notes.insert(0, f"read as {layout}")
    listing.offers["layout"] = list(LAYOUTS)
    return listing


def read_two_modes(table: Table, choices: Choices) -> Listing:
    """Read KONECT's `bip`. It numbers each side from 1, so one id is two different nodes."""
    choices.forbid(["source", "target", "nominations"], "KONECT says where a link ends.")
    listing = read_table(table, replace(choices, source="1", target="2", header=False))
    listing.pairs = [(one, f"second mode {other}") for one, other in listing.pairs]
    listing.people_places = []
    listing.doubts.append("It has two modes, and both count as people.")
    return listing


def read_text(text: str, choices: Choices, most_people: int | None) -> Listing:
    if "{" in text:
        if not choices.are_final and (found := _NAMES_WITH_SPACES.search(text)):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"line {line} has more than two words before its attributes, so its names hold "
                "spaces. Save it with commas between the names."
            )
        text = _with_plain_weights(text)
    if most_people is not None and text.count("\n") > most_people:
        _refuse_a_crowd(text, choices, most_people)
    return _read(text, choices)


def _read(text: str, choices: Choices) -> Listing:
    if _KONECT_TWO_MODES.match(text):
        return read_two_modes(split(text, choices.most_cells), choices)
    if not choices.layout and (table := _colon_list(text, choices.most_cells)):
        return read_table(table, replace(choices, layout="nominations", header=False))
    return read_table(split(text, choices.most_cells), choices)


def _with_plain_weights(text: str) -> str:
    """Replace networkx's attributes by the weight. If any link has one, the default is 1."""
    default = "1" if "'weight': " in text else ""
    return _ATTRIBUTES.sub(lambda match: match[1] + (match[2] or default), text)


def _colon_list(text: str, most_cells: int) -> Table | None:
    """An adjacency list in which a colon follows each person."""
    if ":" not in text:
        return None
    rows = []
    for number, line in enumerate(map(str.strip, normalized(text).split("\n")), start=1):
        if line and not COMMENT.match(line):
            if not (match := _COLON_LIST.fullmatch(line)):
                return None
            rows.append(Row(number, [match[1].strip(), match[2] or ""]))
    spaced_names = any(" " in row.cells[0] for row in rows)
    separator = r"\s*[,;\t]\s*" if spaced_names else r"[\s,;]+"
    split_rows = (Row(line, [ego, *re.split(separator, rest)]) for line, (ego, rest) in rows)
    return tidy(split_rows, most_cells)


def _refuse_a_crowd(text: str, choices: Choices, most: int) -> None:
    """Refuse a table with too many people early, without the slow work of reading it."""
    columns = _values_by_column(islice(split_roughly(text), TITLE_ROWS, None))
    # Whichever two columns hold people, one of them has at least as many values as these.
    smallest = sorted((values for values in columns if any(values)), key=len)[:2]
    if any(_has_more_ids(values, most + _NOT_PEOPLE) for values in smallest):
        raise TooManyPeople(most)
    places, question = _places_of_people(text, choices)
    people = set().union(*(columns[place - 1] for place in places if place <= WIDEST))
    if _has_more_ids(people, most if len(places) == 2 else most + _NOT_PEOPLE):
        raise question or TooManyPeople(most)


def _places_of_people(text: str, choices: Choices) -> tuple[list[int], Undecided | None]:
    """The columns in which the first lines have people, and what to ask if that is in doubt."""
    first_lines = "\n".join(text.split("\n", _FIRST_LINES)[:_FIRST_LINES])
    try:
        listing = _read(first_lines, replace(choices, relation=None))
    except Undecided as question:
        return ([] if choices.ends else [1, 2]), question
    except (InputError, csv.Error):
        return [], None
    if any(doubt in listing.doubts for doubt in edge_doubts.DOUBTS.values()):
        reason = "it has too many people, unless its first columns hold times or other data."
        ends = listing.offers["source"]
        return listing.people_places, Undecided(reason, source=ends, target=ends)
    return listing.people_places, None


def _values_by_column(rows: Iterator[list[str]]) -> list[set[str]]:
    columns: list[set[str]] = [set() for _ in range(WIDEST)]
    while batch := list(islice(rows, _BATCH)):
        for values, cells in zip(columns, zip_longest(*batch, fillvalue=""), strict=False):
            values.update(cells)
    return columns


def _has_more_ids(cells: set[str], most: int) -> bool:
    ids = set()
    for cell in map(str.strip, cells):
        if not is_blank(cell) and not re.search(r"[,;|#]|\d \d", cell):  # a list is no person
            ids.add(plain_id(cell))
            if len(ids) > most:
                return True
    return False
