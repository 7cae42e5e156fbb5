"""Reading a friendship network from a file or a graph. A file's content decides its format."""

import csv
import gzip
import io
import os
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..inputs.checks import InputError, brief
from ..inputs.files import decode, read_bytes, within_limit
from ..inputs.tables import MOST_CELLS
from .choices import ABSENT, ENCODINGS, Choices
from .formats import OF_TABLES, read_any, refuse_other_formats, workbooks
from .links import EVERY_ROW, select_links
from .listing import Listing, Undecided, check_size, list_graph
from .network import CHOICES, Network, NetworkWarning, is_graph
from .preview import Preview
from .questions import add_later_questions, add_table_and_command
from .tables import rosters
from .tables.layouts import read_table
from .traits import with_traits

LARGEST_FILE = 100_000_000  # bytes, once unpacked
_LARGEST_TO_TRY = 1_000_000  # bytes of a file that is read again for each question
_GZIP = b"\x1f\x8b"
_FEWEST_COMPLETE = 5  # people: fewer may well all be friends


def read_network(
    path: Any,
    header: bool | None = None,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    tie: str | int | None = None,
    relation: str | int | None = None,
    negative: str | None = None,
    layout: str | None = None,
    nominations: str | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    people: str | os.PathLike[str] | None = None,
    people_sheet: str | int | None = None,
    people_id: str | int | None = None,
    outsiders: str | Sequence[str] | None = None,
    tolerance: str | None = None,
    placement: str = "real",
    newcomers: str | None = None,
    repeats: str | None = None,
    spelling: str | None = None,
    absent: str | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a friendship network, and say who in it is an outsider.

    Start with the path alone. If the file could be read in several ways, the error says which
    keywords to add. A column is given by its heading, or by its number counted from 1.

    Args:
        path: A file, or a networkx graph. The file may be a table of links, a nomination list, a
            matrix, an Excel workbook or a graph format such as GraphML. It may be gzipped.
        header: Whether a table's first row is a header.
        source: The column of a link's first person, or of the person who names friends.
        target: The column of a link's second person.
        tie: The column in which 0, no or a missing value means no link. With "none", every row is
            a link.
        relation: The relation, class or network to keep, if the file holds several.
        negative: Whether to "keep" or "drop" negative ties. Otherwise they stay, with a warning.
        layout: What a table holds: "links", a "matrix", or "nominations" (an adjacency list).
        nominations: The columns in which each person names friends, as in "friend1,friend2".
        sheet: The sheet of a workbook that holds the links, by name or number.
        people: The path of a roster: a CSV file or workbook with one row for each person. People
            without a link count, and its columns can serve as `outsiders` and `tolerance`.
        people_sheet: The sheet that holds the roster. Without `people`, it is a sheet of `path`.
        people_id: The roster's column with the ids that the links use.
        outsiders: Who is an outsider at the start: "origin=abroad", "origin=abroad,mixed", or the
            name of a column of true and false.
        tolerance: The column with each person's tolerance, a share from 0 to 1. For percent, write
            "openness/100". An outsider's may be empty.
        placement: "real" keeps the outsiders in their places. "random" places equally many at
            random in each run.
        newcomers: With "measured", each new insider draws one of the measured tolerances. With
            "drawn", it draws from the parameters' range. Otherwise it does that with a warning.
        repeats: Which rows count if someone has several: the "last", the "first", or "all".
        spelling: Whether ids that differ only in capitals, accents, spaces or a final full stop
            are the "same" person or "different" people.
        absent: Whether to "keep" or "drop" people who are named, but have no row in the survey or
            the roster. With either, an insider who lacks a tolerance draws one.
        encoding: The code page of a file that is not in UTF-8 or UTF-16, such as "cp1250".

    Returns:
        A `Network`. Pass it as `network=` to a model, or print it to see what was read.

    Raises:
        InputError: If the file cannot be read, or could be read in several ways.

    Warns:
        NetworkWarning: For each doubt about a file that was read.

    Example:
        >>> from pathlib import Path
        >>> from popper_model import read_network
        >>> survey = '''name,origin,friend1,friend2
        ... Ada,here,Ben,Cai
        ... Ben,abroad,Ada,
        ... Cai,here,Ada,Dee
        ... Dee,here,,
        ... '''
        >>> _ = Path("class.csv").write_text(survey)
        >>> network = read_network("class.csv", outsiders="origin=abroad")
        >>> network.people, network.links
        (4, 3)
        >>> [network.labels[person] for person in network.outsiders]
        ['Ben']
    """
    choices = {name: value for name, value in locals().items() if name in CHOICES}  # the arguments
    choices["people"] = None if people in (None, "") else _named_content(people, "people", "a path")
    if is_graph(path):
        network = _read_graph(path, Choices.clean(choices))
    else:
        name, data = _named_content(path, "A network", "a path or a networkx graph")
        preview = Preview()
        try:
            network = parse_network(data, name, preview=preview, **choices)
        except InputError as error:
            add_table_and_command(error, preview, path, choices | {"people": people})
            raise
    for doubt in network.doubts:
        warnings.warn(f"{network.name}: {doubt}", NetworkWarning, stacklevel=2)
    return network


def parse_network(
    data: bytes,
    name: str,
    header: Any = None,
    limit: int = LARGEST_FILE,
    *,
    most_people: int | None = None,
    preview: Preview | None = None,  # is filled in
    **choices: Any,
) -> Network:
    """Read a file's content as `read_network` would, but open no path and give no warning.

    A roster is given as `people=(name, content)`. Each file may hold `limit` bytes once it is
    unpacked. One with more than `most_people` is refused.
    """
    chosen = Choices.clean({**choices, "header": header})
    chosen = replace(chosen, preview=preview or Preview())
    try:
        return _parse(data, name, limit, most_people, chosen)
    except Undecided as question:
        read = partial(_parse, data, name, min(limit, _LARGEST_TO_TRY), most_people)
        add_later_questions(question, chosen, read)
        raise


def _parse(data: bytes, name: str, limit: int, most_people: int | None, chosen: Choices) -> Network:
    chosen = replace(chosen, most_cells=min(limit, MOST_CELLS))
    data = _unpacked(data, name, limit)
    if chosen.people_sheet and not chosen.people and workbooks.is_archive(data):
        chosen = replace(chosen, people=(name, data))
    text, doubts = _text_of(data, name, chosen)
    with _about(f"network {name}"):
        if text is None:
            listing = _read_workbook(data, chosen, limit)
        else:
            chosen.forbid(["sheet"], "it is no workbook, so it has no sheets.")
            listing = read_any(text, chosen, most_people)
        check_size(len(listing.everyone()), most_people)
        rows = select_links(listing, chosen)
    _note_encoding(listing, doubts, chosen)
    _join_roster(listing, chosen, limit, most_people)
    with _about(f"network {name}"):
        return assemble(listing, name, chosen, rows)


def _text_of(data: bytes, name: str, choices: Choices) -> tuple[str | None, list[str]]:
    """Return the text, or None for a workbook, and a doubt if its code page was not chosen."""
    if workbooks.is_archive(data):
        return None, []
    code_page = choices.code_page_for(data)
    text, encoding = decode(data, name, code_page)
    if encoding.startswith("utf") or encoding == choices.encoding:
        return text, []
    if choices.encoding:
        raise InputError(f"{name} is not in {choices.encoding}. Choose another encoding.")
    advice = "If its letters look wrong, choose encoding."
    return text, [f"{name} is not in UTF-8, and was read as {code_page}. {advice}"]


def _note_encoding(listing: Listing, doubts: list[str], choices: Choices) -> None:
    listing.doubts += doubts
    if doubts or choices.encoding:
        listing.offers["encoding"] = list(ENCODINGS)


def _named_content(path: Any, what: str, needed: str) -> tuple[str, bytes]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{what} must be {needed}, not {brief(path)}.")
    return Path(path).name, read_bytes(path, LARGEST_FILE)


def _read_graph(graph: Any, choices: Choices) -> Network:
    """Read a networkx graph. Every edge is a link, unless the user chooses otherwise."""
    with _about("the graph"):
        choices.forbid([*OF_TABLES, "header", "sheet"], "it is no table.")
        listing = list_graph(graph, bool(choices.tie or choices.relation or choices.negative))
        select_links(listing, replace(choices, tie=choices.tie or EVERY_ROW))
    _join_roster(listing, choices, LARGEST_FILE, None)
    with _about("the graph"):
        return assemble(listing, "graph", choices)


@contextmanager
def _about(file: str) -> Iterator[None]:
    """Put the file's name before the message of any error in this block."""
    try:
        yield
    except Undecided as error:
        error.reason = f"Cannot read {file}: {error.reason}"
        raise
    except (InputError, csv.Error) as error:
        raise InputError(f"Cannot read {file}: {error}") from None


def _unpacked(data: bytes, name: str, limit: int) -> bytes:
    if data.startswith(_GZIP):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}.") from None
    return within_limit(data, name, limit)


def _read_workbook(data: bytes, choices: Choices, limit: int) -> Listing:
    sheet = workbooks.read_sheet(data, limit, choices.sheet, "sheet")
    listing = read_table(sheet.table, choices)
    listing.notes.insert(1, f"sheet {sheet.title}")
    if len(sheet.titles) > 1:
        listing.offers["sheet"] = sheet.titles
        listing.offers["people_sheet"] = [each for each in sheet.titles if each != sheet.title]
    return listing


def _join_roster(listing: Listing, choices: Choices, limit: int, most_people: int | None) -> None:
    if choices.people is None:
        choices.forbid(["people_sheet", "people_id"], "No roster is given as people.")
        return
    name, data = choices.people
    data = _unpacked(data, name, limit)
    text, doubts = _text_of(data, name, choices)
    _note_encoding(listing, doubts, choices)
    with _about(f"roster {name}"):
        if text is None:
            table, _, titles = workbooks.read_sheet(
                data, limit, choices.people_sheet, "people_sheet"
            )
            if len(titles) > 1:
                listing.offers["people_sheet"] = titles
        else:
            choices.forbid(["people_sheet"], "it is no workbook, so it has no sheets.")
            refuse_other_formats(text)
            table = rosters.split_roster(text, listing, most_people, choices.most_cells)
        choices.preview.roster = Preview(table)
        rosters.join(listing, table, choices)
        check_size(len(listing.everyone()), most_people)


def assemble(listing: Listing, name: str, choices: Choices, rows: int | None = None) -> Network:
    """Make the network of the selected links. With `rows`, warn of surprising counts."""
    if listing.absent:
        listing.offers["absent"] = list(ABSENT)
        if choices.absent is None:
            choices.preview.doubtful += sorted(map(listing.label, listing.absent))
        if choices.absent == "drop":
            listing.drop(listing.absent)
            rows = rows and len(listing.pairs)
    people = listing.everyone()
    network = Network.from_pairs(listing.pairs, name, people)
    network = replace(network, labels=tuple(map(listing.label, people)))
    if rows is not None:
        _doubt_counts(listing, rows, network)
    network = with_traits(network, listing, people, choices)
    notes, doubts = ", ".join(listing.notes), tuple(dict.fromkeys(listing.doubts))
    return replace(network, read_as=notes, doubts=doubts, offers=listing.offers)


def _doubt_counts(listing: Listing, rows: int, network: Network) -> None:
    every_pair = network.people * (network.people - 1) // 2
    if not network.links:
        listing.doubts.append("It has no links.")
    elif 2 * network.links < rows:  # even if both people name each link, rows were lost
        listing.doubts.append(f"Its {rows:,} rows give only {network.links:,} links.")
    elif listing.columns and network.links == every_pair and network.people >= _FEWEST_COMPLETE:
        listing.doubts.append(
            "Everyone is linked to everyone. If that is wrong, choose a tie or a relation."
        )
