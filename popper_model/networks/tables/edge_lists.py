"""Tables with a link in each row: which columns hold the ends, and who stands in them."""

import re
from typing import cast

from ...inputs.checks import InputError, brief
from ...inputs.tables import Row, Table, refuse
from .. import headers
from ..cells import MISSING, all_different, all_numbers, counts_up
from ..choices import Choices
from ..headers import Headed
from ..listing import Listing, Undecided
from . import edge_doubts
from .edge_doubts import Shape
from .ids import check_ids, doubt_if_nobody_is_named_back, first_rows, person, respelling

_EITHER = ["nominations", "links"]


def read_edge_list(table: Table, choices: Choices) -> Listing:
    if len(choices.ends) == 1:
        raise InputError("it needs both source and target, or neither.")
    headed = _headed(table, choices)
    if not headed.body:
        raise InputError("it is empty: there is no link below its header.")
    labels = headed.labels
    listing = Listing(offers={"source": labels, "target": labels})
    listing.numbered = dict(zip(map(str, table.places), labels, strict=True))
    if choices.ends:
        one, other = _chosen_ends(headed, choices.ends)
    else:
        one, other = _guess_ends(table.rows[0], headed, listing, choices.layout is None)
    last = headed.body[-1]
    if headers.means(last.cells[0], headers.TOTAL) and not (last.cell(other) and one == 0):
        headed.body.pop()
    choices.preview.note("links", headed, one, [other])
    spell = respelling((), choices)
    for row in headed.body:
        if headed.headings:
            _refuse_extra_words(row, len(headed.headings))
        if MISSING.fullmatch(row.cell(one)) or MISSING.fullmatch(row.cell(other)):
            raise _half_a_link(row, headed.column(one), choices)
        cells = {labels[at]: cell for at, cell in enumerate(row.cells) if at not in (one, other)}
        listing.add(spell(person(row, row.cells[one])), spell(person(row, row.cells[other])), cells)
    mentions = list(zip(headed.body, cast(list[tuple[str, str]], listing.pairs), strict=True))
    _doubt_lists(
        first_rows(mentions), listing.doubts, choices.are_final or choices.layout == "links"
    )
    check_ids(mentions, listing, choices)
    if choices.are_final and all_different(headed.column(one)):
        doubt_if_nobody_is_named_back(listing)
    listing.people_places = sorted([table.places[one], table.places[other]])
    listing.notes.append(f"ends in columns {labels[one]} and {labels[other]}")
    return listing


def _headed(table: Table, choices: Choices) -> Headed:
    try:
        return Headed.of(table, headers.header_of_links(table, choices.header, choices.ends))
    except Undecided:
        # It is no use to ask about the header of a table that holds no links.
        is_open = not (choices.layout or choices.ends)
        if is_open and (start := headers.header_of_people(table.rows)):
            headed = Headed.of(table, start)
            if headed.body:
                _refuse_a_table_of_people(Shape(headed.body, headed.headings))
        raise


def _chosen_ends(headed: Headed, ends: tuple[str, ...]) -> tuple[int, int]:
    one, other = map(headed.find, ends)
    if one is None or other is None or one == other:
        reason = f"it has no two columns {brief(ends[0])} and {brief(ends[1])}."
        raise Undecided(reason, source=headed.labels, target=headed.labels)
    return one, other


def _guess_ends(top: Row, headed: Headed, listing: Listing, any_layout: bool) -> tuple[int, int]:
    """Take the columns that are headed as ends. Else take the first two, if no rule objects."""
    if named := _ends_by_heading(headed):
        if len(named) > 1:
            listing.doubts.append("Other columns could be the ends. Choose source and target.")
        return named[0]
    starts_unheaded = len(headed.headings) > 2 and not headed.headings[0]
    first = 1 if starts_unheaded and counts_up(headed.column(0)) else 0  # pandas' row numbers
    rows = [Row(line, cells[1:]) for line, cells in headed.body] if first else headed.body
    shape = Shape(rows, headed.headings[first:])
    if any_layout:
        _refuse_a_matrix(top, shape, list(listing.numbered))
        _refuse_rows_of_people(shape, listing.offers)
    if any(rule(shape) for rule in edge_doubts.OTHER_DATA_FIRST):
        reason = "may start with a time, a row number or other data, and not with two people."
        raise Undecided(f"{top}, {reason}", **listing.offers)
    doubts = [doubt for rule, doubt in edge_doubts.DOUBTS.items() if rule(shape)]
    listing.doubts += doubts[:1]
    return first, first + 1


def _ends_by_heading(headed: Headed) -> list[tuple[int, int]]:
    named = headers.named_ends(headed.headings)
    if not named and headers.starts_with_twins(headed.headings):
        named = [(0, 1)]
    # With more numbers than headings, the first number may be R's name for the row.
    overflows = any(len(row.cells) > len(headed.headings) for row in headed.body)
    may_be_shifted = named[:1] == [(0, 1)] and overflows and all_numbers(headed.body[0].cells[2:])
    return [] if may_be_shifted else named


def _refuse_a_matrix(top: Row, shape: Shape, numbers: list[str]) -> None:
    """Refuse a matrix that is not square. We offer numbers, as headings may be names."""
    if edge_doubts.begins_like_a_matrix(shape) and not edge_doubts.is_headed_by_a_trait(shape):
        raise Undecided(
            f"{top}, may begin an adjacency matrix, but {len(shape.rows):,} rows by "
            f"{shape.width:,} columns is not square. If it is a matrix, keep only its ties and "
            "labels. If it is a table of people, give it as people, beside a file of links.",
            source=numbers,
            target=numbers,
        )


def _refuse_rows_of_people(shape: Shape, ends: dict[str, list[str]]) -> None:
    if edge_doubts.looks_like_an_adjacency_list(shape):
        reason = "it looks like an adjacency list, in which each person names several others."
        raise Undecided(reason, layout=_EITHER, **ends)
    _refuse_a_table_of_people(shape, **ends)


def _refuse_a_table_of_people(shape: Shape, **ends: list[str]) -> None:
    if any(rule(shape) for rule in edge_doubts.TABLE_OF_PEOPLE):
        raise Undecided(
            "it looks like a table of people, with no links in it. Give it as people, beside a "
            "file of links. If it does hold links, say how.",
            layout=["links", "nominations"],
            **ends,
        ) from None


def _refuse_extra_words(row: Row, headings: int) -> None:
    extra = row.cells[max(headings, 2) :]
    if extra and not all_numbers(extra):
        refuse(row, "has more cells than the header. Put each name in quotation marks")


def _half_a_link(row: Row, firsts: list[str], choices: Choices) -> InputError:
    reason = f"{row}, does not name two people, separated as on the other lines."
    if choices.layout is None and all_different(firsts):
        advice = "Correct the line, unless each row is one person with that person's friends."
        return Undecided(f"{reason} {advice}", layout=_EITHER)
    return InputError(reason)


def _doubt_lists(first: dict[str, Row], doubts: list[str], is_final: bool) -> None:
    for cell, row in first.items():
        parts = [part.strip() for part in re.split("[,;]", cell)]
        named = not all_numbers([cell]) and any(part in first for part in parts)
        if len(parts) > 1 and (named or all(part in first for part in parts)):
            if is_final:
                doubts.append(f"A cell in line {row.line} counts as one person, but may be a list.")
                return
            reason = f"{row}, may list several people in one cell. Is it a nomination list?"
            raise Undecided(reason, layout=_EITHER)
