"""Joining a roster, a table with one row for each person, to the people of a network."""

from collections.abc import Callable, Hashable

from ...inputs.checks import InputError, brief, spelled
from ...inputs.tables import TITLE_ROWS, Row, Table, normalized, refuse, split, tidy
from .. import headers
from ..cells import all_different, is_blank, loosely, plain_id
from ..choices import ABSENT, REPEATS, SPELLINGS, Choices
from ..headers import Headed, means, named_ends
from ..listing import Listing, Undecided, check_size, listed
from .ids import bare, check_ids, doubt_bare_rows, person, respelling

_LINES_PER_PERSON = 2  # at most, on average, even with comments and notes of several lines

Names = dict[str, Hashable]  # one way to call the people of a network, as by id or by label


def split_roster(text: str, listing: Listing, most_people: int | None, most_cells: int) -> Table:
    """Split a roster into cells. If it has only names, a space or a comma is part of a name."""
    lines = [line.strip() for line in normalized(text).split("\n")]
    if not listing.society:
        check_size(len(set(lines)) // _LINES_PER_PERSON - TITLE_ROWS, most_people)
    whole_names = {name for name in map(listing.label, listing.everyone()) if " " in name}
    if whole_names.isdisjoint(lines):
        return split(text, most_cells)
    return tidy(Row(number, [line]) for number, line in enumerate(lines, start=1))


def join(listing: Listing, table: Table, choices: Choices) -> None:
    """Add the roster's traits, and after the network's own people, those who have no link."""
    if not table.rows:
        raise InputError("it is empty.")
    namings = _namings(listing)
    roster = _roster(table, listing, namings)
    chosen = choices.people_id
    at = _chosen_column(roster, chosen) if chosen else _guess_column(roster, namings)
    if listing.only_places and at is not None and not _holds_places(roster.column(at), namings):
        at = None
    if at is None:
        rows = _rows_by_order(listing, roster)
    else:
        if choices.preview.roster:
            choices.preview.roster.note("roster", roster, at, [])
        rows = _rows_by_id(listing, roster, at, namings, choices)
    listing.offers["people_id"] = roster.labels
    listing.people = [*listing.everyone(), *rows]
    listing.doubts += [f"In the roster: {doubt}" for doubt in table.doubts]
    labels = {column: label for column, label in enumerate(roster.labels) if column != at}
    listing.describe_by_rows(rows.items(), labels)


def _namings(listing: Listing) -> list[Names]:
    """List the ways in which the network names its people: by label, by id, or by a trait."""
    people = listing.everyone()
    columns = [[listing.label(each) for each in people], [str(each) for each in people]]
    for name, cells in listing.traits.items():
        if means(name, headers.IDENTIFYING):
            columns.append([cells.get(each, "") for each in people])
    spellings = ([plain_id(normalized(name).strip()) for name in names] for names in columns)
    namings = [dict(zip(ids, people, strict=True)) for ids in spellings if all_different(ids)]
    if not namings:
        raise InputError("the network's ids are not all different, so it cannot be joined.")
    return namings


def _roster(table: Table, listing: Listing, namings: list[Names]) -> Headed:
    roster = _headed(table, listing, namings)
    headings = roster.headings
    if named_ends(headings):
        raise InputError("it looks like a table of links. A roster has one row for each person.")
    body = [row for row in roster.body if not means(row.cells[0], headers.TOTAL)]
    if not body:
        raise InputError("it is empty: there is nobody below its header.")
    if headings and all(len(row.cells) == len(headings) + 1 for row in body):
        headings = ["", *headings]  # R writes row names without a heading for them
    for row in body:
        if headings and len(row.cells) > len(headings):
            refuse(row, "has more cells than the header. Put each name in quotation marks")
    roster = Headed(headings, body, table.places)
    if listing.society and (name := spelled(listing.society[0], roster.labels)):
        at, wanted = roster.labels.index(name), listing.society[1]
        return Headed(headings, [row for row in body if row.cell(at) in wanted], table.places)
    return roster


def _headed(table: Table, listing: Listing, namings: list[Names]) -> Headed:
    start = _header(table.rows, namings)
    if start is not None:
        return Headed.of(table, start)
    roster = Headed.of(table, 1)
    if named_ends(roster.headings):
        return roster
    listing.doubts.append("The roster's first row is taken for a header. Add one if it is not.")
    # What stands above the ids may then be a name, which the page must not show.
    ids = [any(_found(roster.column(at), n) for n in namings) for at in range(len(table.places))]
    headings = ["" if is_id else each for each, is_id in zip(roster.headings, ids, strict=False)]
    return Headed(headings, roster.body, table.places)


def _header(rows: list[Row], namings: list[Names]) -> int | None:
    """Count the rows above a roster's first person. Return None if we cannot tell."""
    start = headers.header_of_people(rows)
    title_rows = 1 if start is None else min(start, TITLE_ROWS)  # those that may be no data
    for at, row in enumerate(rows[:title_rows]):
        if any(not names.keys().isdisjoint(row.cells) for names in namings):
            return at
    if start is not None:
        return start
    if len(rows[0].cells) == 1 and len(rows) > 1 and len(rows[1].cells) > 1:
        return 1 + int(_header(rows[1:], namings) != 0)  # below a title
    return None


def _chosen_column(roster: Headed, choice: str) -> int:
    at = roster.find(choice)
    if at is None:
        raise Undecided(f"it has no column {brief(choice)}.", people_id=roster.labels)
    return at


def _found(cells: list[str], names: Names) -> int:
    """How many of the network's people a column holds, even if it spells them a little off."""
    return len({bare(plain_id(cell)) for cell in cells}.intersection(map(bare, names)))


def _guess_column(roster: Headed, namings: list[Names]) -> int | None:
    """The column that holds most of the network's people. None if no column holds any."""
    columns = [roster.column(at) for at in range(min(len(roster.places), headers.WIDEST))]
    hits = [max(_found(cells, names) for names in namings) for cells in columns]
    # Row numbers and ages may match ids by chance, so a heading such as "id" comes first.
    headed = [
        at for at, count in enumerate(hits) if count and means(roster.heading(at), headers.OWN_ID)
    ]
    headed = [at for at in headed if 2 * hits[at] >= max(hits)]
    unique = [at for at, cells in enumerate(columns) if hits[at] and all_different(cells)]
    candidates = headed or unique
    if not candidates and 2 * hits[0] > len(namings[0]):
        return 0  # its ids repeat, which will be reported
    if not candidates:
        return None
    best = [at for at in candidates if hits[at] == max(hits[each] for each in candidates)]
    named = [at for at in best if roster.heading(at)] or best
    if _disagree([columns[at] for at in named], namings):
        options = [roster.labels[at] for at in named]
        raise Undecided("several of its columns could hold the ids.", people_id=options)
    return named[0]


def _disagree(columns: list[list[str]], namings: list[Names]) -> bool:
    """Whether these columns would give the rows to different people."""
    readings = set()
    for cells in columns:
        names = _best_naming(cells, namings)
        readings.add(tuple(names.get(plain_id(cell)) for cell in cells))
    return len(readings) > 1


def _best_naming(cells: list[str], namings: list[Names]) -> Names:
    return max(namings, key=lambda names: _found(cells, names))


def _holds_places(cells: list[str], namings: list[Names]) -> bool:
    """Whether a column numbers all the rows of a matrix, from 1."""
    return _found(cells, namings[0]) == len(namings[0])


def _rows_by_order(listing: Listing, roster: Headed) -> dict[Hashable, Row]:
    """Join a roster to a matrix without labels by the order of rows, as RSiena does."""
    people = listing.everyone()
    if not listing.only_places:
        examples = listed(map(listing.label, people[:3]))
        reason = f"none of its columns holds the ids of the network, such as {examples}."
        raise Undecided(reason, people_id=roster.labels)
    if len(people) != len(roster.body):
        raise InputError(
            f"it lists {len(roster.body):,} people, and the matrix has {len(people):,}. The matrix "
            "has no labels, so the roster must list the same people in the same order."
        )
    listing.doubts.append("The matrix has no labels, so the roster is joined by the order of rows.")
    return dict(zip(people, roster.body, strict=True))


def _rows_by_id(
    listing: Listing, roster: Headed, at: int, namings: list[Names], choices: Choices
) -> dict[Hashable, Row]:
    names = _best_naming(roster.column(at), namings)
    rows = _each_once(roster, at, respelling(names, choices), choices.repeats)
    strangers = [name for name in names if name not in rows]
    _refuse_strangers(strangers, list(rows), choices)
    listing.absent = {names[name] for name in strangers}
    check_ids([(row, [name]) for name, row in rows.items()], listing, choices)
    loners = {name: ("roster", name) for name in rows if name not in names}
    listing.labels.update({key: name for name, key in loners.items()})
    if len(roster.places) > 1:
        doubt_bare_rows((rows[name] for name in loners), listing.doubts)
    listing.notes.append(f"ids in the roster's column {roster.labels[at]} ({len(loners):,} added)")
    return {names.get(name, loners.get(name)): row for name, row in rows.items()}


def _each_once(
    roster: Headed, at: int, spell: Callable[[str], str], repeats: str | None
) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in roster.body:
        if is_blank(row.cell(at)):
            refuse(row, f"has no id in column {roster.labels[at]}. Add it, or remove the line")
        name = spell(person(row, row.cell(at)))
        if rows.setdefault(name, row).cells != row.cells and not repeats:
            raise Undecided(
                f"{brief(name)} has two rows: lines {rows[name].line} and {row.line}. Say which "
                "counts, or give two different people different ids.",
                repeats=list(REPEATS),
            )
        if repeats != "first":
            rows[name] = row
    return rows


def _refuse_strangers(strangers: list[str], roster: list[str], choices: Choices) -> None:
    """Ask about people of the network whom the roster lacks, or spells in another way."""
    offers = {} if choices.absent else {"absent": list(ABSENT)}
    if not choices.spelling and {*map(loosely, strangers)} & {*map(loosely, roster)}:
        offers = {"spelling": list(SPELLINGS)}
    if not (strangers and offers):
        return
    spellings = {bare(name): name for name in roster}
    similar = [spellings[bare(name)] for name in strangers if bare(name) in spellings]
    hint = f" It spells some in another way: {listed(similar)}." if similar else ""
    raise Undecided(
        f"it lacks {len(strangers):,} of the network's people: {listed(strangers)}.{hint}", **offers
    )
