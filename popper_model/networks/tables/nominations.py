"""Nomination lists and adjacency lists: each row is one person, and names that person's friends."""

import re
from collections import Counter
from dataclasses import replace

from ...inputs.checks import InputError, brief, in_words
from ...inputs.tables import TITLE_ROWS, Row, Table, refuse
from .. import headers
from ..cells import all_different, all_numbered, counts_up, is_blank, number, plain_id
from ..choices import REPEATS, Choices
from ..headers import Headed, means, stem, word
from ..links import chosen_values
from ..listing import MOST_SHOWN, Listing, Undecided
from . import nominees
from .ids import check_ids, doubt_bare_rows, doubt_if_nobody_is_named_back, person, respelling
from .nominees import HALF, Survey, find_ego, friend_columns, series, unheaded_nominations

_MISSING_CODE = re.compile(r"9{2,}|9+8|7{3,}|8{3,}")  # as 99, 998 and 77777 are in surveys
_FEWEST_ROWS = 4  # in fewer, weights pass for people too easily
_NEARLY_ALL = 0.8  # of those named in an adjacency list have a row of their own
_MOST_REPEATS = 0.25  # of the rows name the same friend twice, by mistake
_MOST_CODES = 3  # values in a column of numbers that may be a trait, such as 1 and 2 for sex
_ROWS_TO_TELL_CODES = 10  # fewer people may all name the same two friends


def read_nominations(table: Table, choices: Choices) -> Listing:
    """Read a table that is known to be a nomination list."""
    choices.forbid(["target", "tie"], "a nomination list has a person in each row, not a link.")
    start = _header_with_chosen_columns(table, choices) or _header(table, choices.header)
    if start is None:
        raise headers.ask_header(table.rows[0], "is ambiguous: it may be a header or a person")
    headed, relations = _one_relation(_without_totals(table, start), choices)
    chosen = _chosen_columns(headed, choices.nominations)
    ego, listing = _ego(headed, choices.source, chosen), Listing(offers={"source": headed.labels})
    survey = _each_person_once(_without_nameless(headed, ego, chosen, listing), ego, choices)
    headed = survey.table
    columns = chosen or _guess_columns(survey)
    choices.preview.note("nominations", headed, survey.ego, columns)
    _add_links(listing, survey, columns, choices)
    of_people = {survey.ego, *columns}
    others = {at: label for at, label in enumerate(headed.labels) if at not in of_people}
    rows = list(zip(survey.egos, headed.body, strict=True))
    listing.describe_by_rows(rows, others)
    if others:
        named = {name for _, name in listing.pairs}
        doubt_bare_rows((row for ego, row in rows if ego not in named), listing.doubts)
    if choices.repeats:
        listing.offers["repeats"] = list(REPEATS)
    listing.people_places = [table.places[at] for at in [survey.ego, *columns]]
    listing.notes.append(f"people in column {headed.labels[survey.ego]}")
    if headed.headings:
        listing.notes.append(f"nominations in {_spelled(headed, columns)}")
        listing.offers["nominations"] = _options(survey)
    if relations:
        listing.is_the_relation = True
        listing.society, listing.offers["relation"] = relations
        listing.notes.append(f"only where {listing.society[0]} is {choices.relation}")
    return listing


def is_nomination_list(table: Table, header: bool | None) -> bool | None:
    """Whether a table is a nomination list. None if it could be a table of links as well."""
    headed = Headed.of(table, _header(table, header) or 0)
    ego = find_ego(headed, []) if len(headed.body) > 1 else None
    if ego is None or _is_headed_as_links(headed, ego):
        return False
    survey = Survey(headed, ego)
    verdict = _judge_by_headings(survey) if headed.headings else _judge_by_cells(survey)
    has_a_row_each = all_different(survey.egos) or means(headed.heading(ego), headers.OWN_ID)
    return verdict if has_a_row_each else bool(verdict)


def _header_with_chosen_columns(table: Table, choices: Choices) -> int:
    """Count the rows down to the one that has a heading which the user has named."""
    friends = choices.nominations or ""
    words = [choices.source or "", friends, *friends.split(",")]
    names = {word(each) for each in words if not each.strip().isdecimal()} - {""}
    for at, row in enumerate(table.rows[:TITLE_ROWS] if choices.header is not False else []):
        if len(row.cells) > 1 and any({word(cell), stem(cell)} & names for cell in row.cells):
            return at + 1
    return 0


def _header(table: Table, header: bool | None) -> int | None:
    if header is False:
        return 0
    start = headers.header_of_people(table.rows)
    return (start or 1) if header else start


def _is_headed_as_links(table: Headed, ego: int) -> bool:
    """Whether the headings name a link's ends, as "ego, alter" do, and no series."""
    in_series = {at for columns in series(table, ego).values() if columns[1:] for at in columns}
    targets = [other for _, other in headers.named_ends(table.headings)]
    headed_too = len(table.headings) > max(in_series, default=len(table.headings))
    numbered_targets = headed_too and in_series.issuperset(targets)
    return headers.starts_with_twins(table.headings) or (bool(targets) and not numbered_targets)


def _judge_by_headings(survey: Survey) -> bool | None:
    columns = [at for question in survey.questions() for at in question]
    friends = [at for at in friend_columns(survey.table, survey.ego) if at in columns]
    if not columns or _is_a_link_in_each_row(survey, columns, bool(friends)):
        return False
    if friends:
        doubtful = _may_be_numbered_links(survey, friends) or _holds_ties(survey, friends)
        return None if doubtful else True
    if not survey.is_numbered:
        return True if len(columns) > 1 or max(map(len, survey.named(columns))) > 1 else None
    return None if len(columns) > 1 and survey.has_few_slips(columns[:2]) else False


def _is_a_link_in_each_row(survey: Survey, columns: list[int], headed_as_friend: bool) -> bool:
    """One column names people, and it reads as the second end of a table of links."""
    if len(columns) == 1 and columns[0] < survey.ego:
        return True
    if columns != [survey.ego + 1]:
        return False
    cells = survey.table.column(columns[0])
    if any(len(survey.parts(cell)) > 1 for cell in cells):
        return not headed_as_friend and len(survey.known) < _NEARLY_ALL * len(survey.egos)
    return not headed_as_friend or (survey.ego == 0 and not any(map(is_blank, cells)))


def _holds_ties(survey: Survey, friends: list[int]) -> bool:
    """Whether columns such as friend1 to friend30 hold a matrix's ties, and not ids."""
    repeats = sum(not all_different(names) for names in survey.named(friends))
    only_ones = {name for names in survey.named(friends) for name in names} <= {"0", "1"}
    return survey.is_numbered and (only_ones or repeats > _MOST_REPEATS * len(survey.egos))


def _may_be_numbered_links(survey: Survey, friends: list[int]) -> bool:
    """Whether the id in "id, friend1, friend2" may number links, and not people."""
    if len(friends) <= 2 and survey.share_known(friends) < HALF:
        return True
    full = all(len(names) == 2 for names in survey.named(friends))
    few_named = survey.reached(friends) < HALF * len(survey.known)
    return len(friends) == 2 and full and few_named and counts_up(survey.egos)


def _judge_by_cells(survey: Survey) -> bool | None:
    """Judge a table without a header. Its first column must list each person once."""
    if not all_different(survey.egos) or len(survey.table.places) < 3:
        return False
    columns = unheaded_nominations(survey)
    lengths = {len(row.cells) for row in survey.table.body}
    ragged = len(lengths) > 2 or 1 in lengths  # an optional weight gives only two lengths
    known = len(columns) > 1 and survey.share_known(columns[1:]) >= _NEARLY_ALL
    if not known or survey.share_known(columns) < _NEARLY_ALL:
        return False
    if not survey.is_numbered or (ragged and survey.has_few_slips(columns)):
        return True
    side_by_side = columns[-1] - columns[0] + 1 == len(columns)
    enough = len(survey.egos) >= _FEWEST_ROWS and side_by_side
    could_be = enough and survey.has_few_slips(columns) and survey.names_people(columns[1:])
    return None if could_be else False


def _without_totals(table: Table, start: int) -> Headed:
    headed = Headed.of(table, start)
    body = [row for row in headed.body if not means(row.cells[0], headers.TOTAL)]
    if not body:
        raise InputError("it is empty: there is nobody below its header.")
    return Headed(headed.headings, body, headed.places)


def _one_relation(
    table: Headed, choices: Choices
) -> tuple[Headed, tuple[tuple[str, set[str]], list[str]] | None]:
    """The rows of one class or wave; its column and values; and the other values on offer."""
    relation = choices.relation
    if relation is None:
        return table, None
    for at in _dividing_columns(table, _ego(table, choices.source, [])):
        values = list(dict.fromkeys(table.column(at)))
        if wanted := chosen_values(relation, values):
            rows = [row for row in table.body if row.cell(at) in wanted]
            return Headed(table.headings, rows, table.places), ((table.labels[at], wanted), values)
    raise InputError(f"none of its columns divides it into classes such as {brief(relation)}.")


def _dividing_columns(table: Headed, ego: int) -> list[int]:
    """Find the columns that may name a class or a wave: they are full, and repeat."""
    people = {ego, *(at for question in Survey(table, ego).questions() for at in question)}
    egos, naming = table.column(ego), []
    for at in sorted(set(range(min(len(table.places), headers.WIDEST))) - people):
        cells = table.column(at)
        repeats = all(cells) and 1 < len(set(cells)) <= len(cells) / 2
        tells_apart = len(set(zip(cells, egos, strict=True))) == len(egos)
        if repeats and tells_apart and not means(table.heading(at), headers.IDENTIFYING):
            naming.append(at)
    return naming


def _chosen_columns(table: Headed, choice: str | None) -> list[int]:
    """The columns in "friend1,friend2", in "3,4", or in "friend" for the whole series."""
    if choice is None:
        return []
    columns = []
    for name in [choice] if table.find(choice) is not None else choice.split(","):
        at = table.find(name)
        matching = series(table, 0).get(word(name), []) if at is None else [at]
        if not matching:
            ego = find_ego(table, []) or 0
            options = _options(Survey(table, ego)) or table.labels
            raise Undecided(f"it has no column {brief(name.strip())}.", nominations=options)
        columns += matching
    return sorted(set(columns))


def _ego(table: Headed, source: str | None, chosen: list[int]) -> int:
    ego, *others = [table.find(source)] if source else nominees.possible_egos(table, chosen) or [0]
    if ego is None or ego in chosen:
        raise Undecided("which column says who answers?", source=table.labels)
    rivals = [at for at in others if at is not None and _is_a_rival(table, ego, at)]
    if rivals:
        reason = "which column says who answers? A form's own ID only counts the answers."
        raise Undecided(reason, source=[table.labels[at] for at in (ego, *rivals)])
    return ego


def _is_a_rival(table: Headed, ego: int, at: int) -> bool:
    """Whether the numbers in column `ego` only count the rows, and column `at` has the people's."""
    is_someone_else = means(table.heading(at), headers.OTHER_PERSON)
    return _rises(table.column(ego)) and not _rises(table.column(at)) and not is_someone_else


def _rises(cells: list[str]) -> bool:
    return all_numbered(cells) and cells == sorted(cells, key=number)  # type: ignore[arg-type]


def _without_nameless(table: Headed, ego: int, chosen: list[int], listing: Listing) -> Headed:
    """Leave out the rows of those who have given no name and no friends."""
    if not (nameless := [row for row in table.body if is_blank(row.cell(ego))]):
        return table
    rest = replace(table, body=[row for row in table.body if not is_blank(row.cell(ego))])
    survey = Survey(rest, ego)
    columns = chosen or [at for question in survey.questions() for at in question]
    for row in nameless:
        if not (table.headings and rest.body) or any(survey.parts(row.cell(n)) for n in columns):
            refuse(row, "does not say whom it is about. Add the id, or remove the line")
    lines = in_words([str(row.line) for row in nameless])
    listing.doubts.append(f"A row without a name and without friends is left out: line {lines}.")
    return rest


def _each_person_once(table: Headed, ego: int, choices: Choices) -> Survey:
    """Keep one row for each person. Ask the user if an id has two different rows."""
    spell = respelling((), choices)
    egos = [spell(plain_id(cell)) for cell in table.column(ego)]
    kept: dict[str, Row] = {}
    for name, row in zip(egos, table.body, strict=True):
        first = kept.setdefault(name, row)
        if first.cells != row.cells and table.headings and not choices.repeats:
            raise _ask_about_repeats(
                table, ego, f"{brief(name)} has two rows: lines {first.line} and {row.line}."
            )
        if choices.repeats == "last":
            kept[name] = row
    if choices.repeats in ("first", "last"):
        table, egos = Headed(table.headings, list(kept.values()), table.places), list(kept)
    survey = Survey(table, ego)
    survey.egos = egos
    return survey


def _ask_about_repeats(table: Headed, ego: int, reason: str) -> Undecided:
    for at in _dividing_columns(table, ego)[:1]:
        more = f"Column {table.labels[at]} may name classes or waves."
        values = list(dict.fromkeys(table.column(at)))
        return Undecided(f"{reason} {more}", relation=values, repeats=list(REPEATS))
    advice = "Say which counts, or give two different people different ids."
    has_a_friend_in_each_row = len(set(table.column(ego))) < _NEARLY_ALL * len(table.body) - 1
    options = sorted(REPEATS, key=lambda each: has_a_friend_in_each_row and each != "all")
    return Undecided(f"{reason} {advice}", repeats=options)


def _guess_columns(survey: Survey) -> list[int]:
    if not survey.table.headings:
        columns = unheaded_nominations(survey)
        if codes := [at for at in columns if _may_hold_codes(survey, at)]:
            rest = [at for at in columns if at not in codes]
            options = [_spelled(survey.table, each) for each in (rest, columns) if each]
            reason = f"column {survey.table.labels[codes[0]]} may hold a trait, and not people."
            raise Undecided(reason, nominations=options)
        return columns
    questions = survey.questions()
    columns = sorted(at for question in questions for at in question)
    all_friends = set(friend_columns(survey.table, survey.ego)).issuperset(columns)
    if not questions:
        options = _options(survey) or survey.table.labels
        raise Undecided("no column clearly names other people.", nominations=options)
    if len(questions) > 1 and not (all_friends and _ask_the_same(survey.table, questions)):
        reason = "several of its columns name people, and perhaps not all of them are friends."
        raise Undecided(reason, nominations=_options(survey))
    return columns


def _may_hold_codes(survey: Survey, at: int) -> bool:
    cells = survey.table.column(at)
    few_values = len(cells) >= _ROWS_TO_TELL_CODES and len(set(cells)) <= _MOST_CODES
    return survey.is_numbered and few_values and all(cells) and all(survey.named([at]))


def _ask_the_same(table: Headed, questions: list[list[int]]) -> bool:
    """Whether all headings have one noun, as "best friend" and "second friend" have."""
    nouns = {headers.FRIEND.sub(r"\2", stem(table.heading(columns[0]))) for columns in questions}
    return len(nouns) == 1


def _options(survey: Survey) -> list[str]:
    """Each question that names people, and all of them together."""
    questions = survey.questions() or sorted(
        series(survey.table, survey.ego).values(), key=len, reverse=True
    )
    together = sorted(at for columns in questions for at in columns)
    options = [_spelled(survey.table, columns) for columns in [*questions, together] if columns]
    return list(dict.fromkeys(options))


def _spelled(table: Headed, columns: list[int]) -> str:
    """Write the choice that names these columns. A heading with a comma goes by its number."""
    numbered = {at for at in columns if "," in table.labels[at] or len(columns) > MOST_SHOWN}
    return ",".join(str(table.places[n]) if n in numbered else table.labels[n] for n in columns)


def _add_links(listing: Listing, survey: Survey, columns: list[int], choices: Choices) -> None:
    spell, chosen, mentions = respelling(survey.egos, choices), set(columns), []
    for row in survey.table.body:
        cells = [cell for at, cell in enumerate(row.cells) if at in chosen]
        names = [row.cell(survey.ego), *(part for cell in cells for part in survey.parts(cell))]
        mentions.append((row, [spell(person(row, name)) for name in names]))
    codes = _missing_codes(survey, [names[1:] for _, names in mentions])
    mentions = [(row, [name for name in names if name not in codes]) for row, names in mentions]
    check_ids(mentions, listing, choices)
    listing.people = survey.egos
    listing.pairs = [(ego, name) for _, (ego, *names) in mentions for name in names]
    doubt_if_nobody_is_named_back(listing)
    if codes:
        listing.doubts.append(f"{' and '.join(sorted(codes))}: taken for a missing answer.")
    listing.absent = set(listing.everyone()) - survey.known
    if listing.absent and not choices.absent:
        listing.doubts.append(
            f"Friends who have no row of their own were added as people: {len(listing.absent):,} "
            'in all. If they are misspelled names or answers such as "None", choose absent "drop".'
        )


def _missing_codes(survey: Survey, rows: list[list[str]]) -> set[str]:
    """Ids such as 99 that have no row, and lie beyond all other ids or come twice in one row."""
    named = {name for row in rows for name in row}
    codes = set(filter(_MISSING_CODE.fullmatch, named)) - survey.known
    if not codes:
        return set()
    others = (survey.known | named) - codes
    highest = max((int(name[:18]) for name in others if name.isdecimal()), default=0)
    while str(highest + 1) in codes:  # after 97, the people go on with 98 and 99
        highest += 1
    doubled = {name for row in rows for name, count in Counter(row).items() if count > 1}
    return {code for code in codes if int(code[:18]) > highest or code in doubled}
