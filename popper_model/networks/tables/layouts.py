"""What a table holds: a link in each row, a matrix, or a person in each row."""

from dataclasses import replace

from ...inputs.checks import InputError
from ...inputs.tables import Table
from ..choices import LAYOUTS, Choices
from ..headers import Headed, header_of_people, named_header
from ..listing import Listing, Undecided
from .edge_lists import read_edge_list
from .matrices import may_be_a_matrix, read_matrix, refuse_margins
from .nominations import is_nomination_list, read_nominations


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
    """KONECT's `bip` numbers each side from 1, so the same id is two different nodes."""
    choices.forbid(["source", "target", "nominations"], "KONECT says where a link ends.")
    listing = read_table(table, replace(choices, source="1", target="2", header=False))
    listing.pairs = [(one, f"second mode {other}") for one, other in listing.pairs]
    listing.people_places = []
    listing.doubts.append("It has two modes, and both count as people.")
    return listing
