"""What a table holds: a link in each row, a matrix, or a person in each row.

A table in plain text may also be in another program's dialect.
"""

import re
from dataclasses import replace

from ...inputs.checks import InputError
from ...inputs.tables import COMMENT, TITLE_ROWS, Row, Table, normalized, split, tidy
from ..cells import loosely, tie_value
from ..choices import LAYOUTS, Choices
from ..headers import Headed, header_of_people, named_header
from ..links import chosen_values
from ..listing import Listing, Undecided
from .edge_lists import read_edge_list
from .matrices import may_be_a_matrix, read_matrix, refuse_margins
from .nominations import is_nomination_list, read_nominations

# networkx writes a link's attributes as {'weight': 2, ...}. Only the weight matters.
_ATTRIBUTES = re.compile(r"(?m)([ \t,])\{(?:[^{\n]*'weight': (?:np\.\w+\()?([-\d.e]+))?[^{\n]*\}$")
_NAMES_WITH_SPACES = re.compile(r"""(?m)^(?:[^\s,;"{#]++ ){3,}+\{('.*)?\}$""")
_KONECT_TWO_MODES = re.compile(r"\s*%\s*bip\b")
_COLON_LIST = re.compile(r"([^:,;\t]+):(?:\s+([^:]*))?")  # as in "Ann: Bo, Cy"
_HEADING = re.compile(r"(?s)(.*?)\s*\[(.+)\]")


def read_table(table: Table, choices: Choices) -> Listing:
    relation = choices.relation
    table, choices = with_names_for_ticks(table, choices)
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
    listing.is_the_relation |= relation != choices.relation  # it has chosen the ticks of a grid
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
        reason = (
            "is each row one person with that person's friends (nominations, or an adjacency "
            "list)? Or is it one pair of people (links)?"
        )
        raise Undecided(reason, layout=["nominations", "links"], source=labels, target=labels)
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


def read_text(text: str, choices: Choices) -> Listing:
    if "{" in text:
        if not choices.are_final and (found := _NAMES_WITH_SPACES.search(text)):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(
                f"line {line} has more than two words before its attributes, so its names hold "
                "spaces. Save it with commas between the names."
            )
        text = _with_plain_weights(text)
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


def with_names_for_ticks(table: Table, choices: Choices) -> tuple[Table, Choices]:
    """Put each column's person in the place of its ticks. It is then a usual nomination list."""
    starts = (n for n, row in enumerate(table.rows[:TITLE_ROWS]) if "]" in "".join(row.cells[1:]))
    top, *body = table.rows[next(starts, 0) :] or [Row(0, [])]  # without any title above it
    found = {at: match for at, cell in enumerate(top.cells) if (match := _HEADING.fullmatch(cell))}
    cells = {cell for row in body for at, cell in enumerate(row.cells) if found and at not in found}
    spelling = {loosely(cell): cell for cell in cells}
    questions = {loosely(match[1]) for match in found.values() if loosely(match[2]) in spelling}
    grid = {at: match for at, match in found.items() if loosely(match[1]) in questions}
    if len(grid) < 2:
        return table, choices
    answers = {row.cell(at) for row in body for at in grid}
    ticks = sorted(each for each in answers if tie_value(each) != 0)
    if len(ticks) > 1:
        if not (chosen := chosen_values(choices.relation or "", ticks)):
            raise Undecided("its grid has several answers. Which mean a friend?", relation=ticks)
        ticks, choices = list(chosen), replace(choices, relation=None)
    people = {at: spelling.get(loosely(match[2]), match[2]) for at, match in grid.items()}
    headings = {at: f"{match[1] or 'friend'} {at + 1}" for at, match in grid.items()}
    rows = [Row(top.line, [headings.get(at, cell) for at, cell in enumerate(top.cells)])]
    for row in body:
        names = {at: people[at] if row.cell(at) in ticks else "" for at in grid}
        rows.append(Row(row.line, [names.get(at, cell) for at, cell in enumerate(row.cells)]))
    return table._replace(rows=rows), choices
