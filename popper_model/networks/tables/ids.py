"""People's ids in a table, and the slips that would turn one person into two."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from ...inputs.checks import brief, in_words
from ...inputs.tables import Row, refuse
from ..cells import NUMBERED_ID, loosely, number, plain_id
from ..choices import SPELLINGS, Choices
from ..listing import MOST_SHOWN, Listing, Undecided

_ROUNDED_FROM = 10**11  # Excel shows longer numbers as 1.23E+15, and saves what it shows
EXACT_DIGITS = 15  # that Excel keeps of a number
_ROUNDED = "has an id that a spreadsheet has rounded. Save that column as text"
_FEWEST_TO_NAME_BACK = 3  # people who answer
_FEW_ROWS = 1 / 5  # with words among numbers: a footer or a second header, and no people
_MOST_CLASHES = 200  # in one message
NOBODY_IS_NAMED_BACK = (
    "Nobody who answered is ever named. If one column holds e-mails or numbers and the others "
    "names, each person counts twice. The person who answers must be written as the friends are."
)

Mentions = Sequence[tuple[Row, Sequence[str]]]  # each row, with the people that it names


def person(row: Row, cell: str) -> str:
    """The id in a cell of this row."""
    if cell.isdigit():
        return cell
    if "\n" in cell:
        refuse(row, "has a line break inside an id. Check its quotation marks")
    if NUMBERED_ID.fullmatch(cell) and "e" in cell.lower() and (number(cell) or 0) >= _ROUNDED_FROM:
        refuse(row, _ROUNDED)
    return plain_id(cell)


def first_rows(mentions: Mentions) -> dict[str, Row]:
    """The row in which each person first appears."""
    first: dict[str, Row] = {}
    for row, people in mentions:
        for each in people:
            first.setdefault(each, row)
    return first


def respelling(names: Iterable[str], choices: Choices) -> Callable[[str], str]:
    """Return a function that gives each name its first spelling, if the user has chosen that."""
    if choices.spelling != "same":
        return str
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(_unaccented(name), name)
    return lambda name: first.setdefault(_unaccented(name), name)


def check_ids(mentions: Mentions, listing: Listing, choices: Choices) -> None:
    first, doubts = first_rows(mentions), listing.doubts
    _refuse_rounded_ids(first)
    words = {each: row for each, row in first.items() if not NUMBERED_ID.fullmatch(each)}
    if words:
        _doubt_stray_words(mentions, set(words), doubts, choices.are_final)
    if choices.spelling:
        listing.offers["spelling"] = list(SPELLINGS)
    else:
        _refuse_clashes(words)
    spellings = Counter(map(bare, first))
    if twins := len(first) - len(spellings):
        choices.preview.doubtful += [each for each in first if spellings[bare(each)] > 1]
        listing.offers["spelling"] = list(SPELLINGS)
        doubts.append(
            "Ids that differ only in accents or leading zeros count as different people: "
            f'it has {twins:,}. Spelling "same" joins names that differ in accents.'
        )


def doubt_bare_rows(unlinked: Iterable[Row], doubts: list[str]) -> None:
    """Warn of a row with one cell and no link. It may be a footnote, and not a person."""
    if lines := [str(row.line) for row in unlinked if sum(map(bool, row.cells)) == 1]:
        advice = f"Remove it if it is a note. See line {in_words(lines[:MOST_SHOWN])}."
        doubts.append(f"A row with only an id and no link counts as a person. {advice}")


def bare(name: str) -> str:
    """Remove from an id what people often leave out: capitals, accents and leading zeros."""
    return name.lstrip("0") if name.isdecimal() else _unaccented(name)


def _unaccented(name: str) -> str:
    letters = unicodedata.normalize("NFD", loosely(name))
    return re.sub("[\u0300-\u036f]", "", re.sub("[‘’ʼ`]", "'", letters))


def doubt_if_nobody_is_named_back(listing: Listing) -> None:
    named = {other for _, other in listing.pairs}
    answering = {*listing.people, *(one for one, _ in listing.pairs)}
    if len(answering) >= _FEWEST_TO_NAME_BACK and named and named.isdisjoint(answering):
        listing.doubts.append(NOBODY_IS_NAMED_BACK)


def _refuse_rounded_ids(first: dict[str, Row]) -> None:
    long_ids = [each for each in first if each.isdecimal() and len(each.lstrip("0")) > EXACT_DIGITS]
    if long_ids and all(set(each.lstrip("0")[EXACT_DIGITS:]) == {"0"} for each in long_ids):
        refuse(first[long_ids[0]], _ROUNDED)


def _doubt_stray_words(
    mentions: Mentions, words: set[str], doubts: list[str], is_final: bool
) -> None:
    strays = [row for row, people in mentions if not words.isdisjoint(people)]
    if len(strays) > _FEW_ROWS * len(mentions):
        return
    what = "has a word where the other lines have numbers"
    if not is_final:
        refuse(strays[0], f"{what}. Correct the line, or put # before it to leave it out")
    doubts.append(f"Line {strays[0].line} {what}. That word counts as a person.")


def _refuse_clashes(first: dict[str, Row]) -> None:
    """Ask about names that differ only in spelling. One message lists all of them."""
    spellings = defaultdict(list)
    for name in first:
        spellings[_unaccented(name)].append(name)
    twins = [names for names in spellings.values() if len(names) > 1]
    clashes = [in_words([f"{brief(n)} (line {first[n].line})" for n in names]) for names in twins]
    if len(set(map(loosely, first))) < len(first):  # accents alone get only a warning
        more = f"; and {len(clashes) - _MOST_CLASHES:,} more" if clashes[_MOST_CLASHES:] else ""
        raise Undecided(
            "some names differ only in capital letters, accents, spaces or a final full stop: "
            f"{'; '.join(clashes[:_MOST_CLASHES])}{more}. Are they the same people?",
            spelling=list(SPELLINGS),
        )
