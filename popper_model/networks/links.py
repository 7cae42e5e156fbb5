"""Which rows of a file are links: those of the chosen relation or class, whose tie is not 0."""

import re
from collections import defaultdict
from collections.abc import Hashable
from itertools import groupby

from ..inputs.checks import InputError, brief, in_words, spelled
from .cells import MISSING, all_numbers, loosely, tie_value
from .choices import NEGATIVES, Choices
from .headers import IDENTIFYING, PART, SOCIETY, means
from .listing import MOST_SHOWN, Listing, Undecided, listed
from .network import split_values

EVERY_ROW = "none"  # as the tie
TIE = re.compile(r"(?i)weight|value|strength|friend|\b(is.?)?(ties?|link|edge)\b|_tie")
_SIGN = re.compile(r"(?i)sign|rating|valence|sentiment|trust")
_NEGATIVE_WORDS = {"-", "−", "neg", "negative"}
_SIGN_WORDS = {"", "+", "pos", "positive", "neutral", *_NEGATIVE_WORDS}
_USUAL_PLACE = "3"  # of the tie, in a table without a header
_NEARLY_ALL = 0.8  # of pairs or cells; surveys have gaps and slips
_RELATION = re.compile(r"(?i)(\w+[ _])?(relation(ship)?|type|kind|layer|wave|network)s?")
_DIRECTIONS = {"directed", "undirected"}  # Gephi's column "Type" holds these, and no relations
_ROWS_TO_TELL_BLOCKS = 10  # in fewer, equal values stand together by chance
_DATE = re.compile(r"\d+[-/:.]\d+.*")


def guess_tie(listing: Listing, people: int) -> str:
    """Find the column that says whether a row is a link. Without one, every row is a link."""
    if not listing.columns:
        return EVERY_ROW
    every_pair = _lists_every_pair(listing, people)
    columns = [name for name in listing.columns if name != "severed"]  # `to_networkx` writes that
    doubtful = [name for name in columns if _says_no(listing, name, every_pair)]
    likely = [name for name in doubtful if TIE.search(name) or name == _USUAL_PLACE or every_pair]
    ticked = [n for n in columns if n not in doubtful and _is_ticked(listing, n)]
    if (likely and len(doubtful) > 1) or (len(ticked) > 1 and not doubtful):
        offered = doubtful or ticked
        raise Undecided("several columns could be the tie.", tie=[*offered, EVERY_ROW])
    if likely:
        if not TIE.search(likely[0]):
            listing.doubts.append(
                f"Column {likely[0]} is taken for the tie. Choose tie if it is not."
            )
        return likely[0]
    if doubtful or ticked:
        listing.doubts.append(
            "Every row counts as a link, even with a 0 or a gap in column "
            f"{in_words(doubtful + ticked, 'or')}. Choose tie if that means no link."
        )
    return EVERY_ROW


def linked_rows(listing: Listing, rows: list[int], tie: str, negative: str | None) -> list[int]:
    name = _tie_column(listing, tie)
    if name != EVERY_ROW:
        cells = listing.columns[name]
        kept = [row for row in rows if tie_value(cells.get(row, ""))]
        _doubt_gaps(listing, name, [cells.get(row, "") for row in rows])
        listing.notes.append(f"tie in column {name} ({len(rows) - len(kept):,} rows are no link)")
        rows = kept
    return _without_negatives(listing, rows, name, negative)


def _lists_every_pair(listing: Listing, people: int) -> bool:
    """Whether nearly every pair has a row. Some column must then mark the real links."""
    needed = _NEARLY_ALL * people * (people - 1) / 2
    return len(listing.pairs) >= needed and len(set(map(frozenset, listing.pairs))) >= needed


def _says_no(listing: Listing, name: str, even_by_a_gap: bool) -> bool:
    """Whether a column holds ties, and some of them are 0."""
    cells = [cell for cell in listing.columns[name].values() if not MISSING.fullmatch(cell)]
    values = [value for value in map(tie_value, cells) if value is not None]
    if not values or len(values) < _NEARLY_ALL * len(cells) or _is_a_clock(name, values):
        return False
    has_gaps = len(cells) < len(listing.pairs) and not name.isdecimal()
    return 0 in values or (has_gaps and even_by_a_gap)


def _is_a_clock(name: str, values: list[float]) -> bool:
    """Whether a column holds times or row numbers: many values, which never fall."""
    most_tie_values = 3 if name.isdecimal() else 2  # without a heading it takes longer to tell
    return len(set(values)) > most_tie_values and values == sorted(values) and not TIE.search(name)


def _is_ticked(listing: Listing, name: str) -> bool:
    """Whether some rows have a 1 or an x, and the others are blank."""
    marks = [tie_value(cell) for cell in listing.columns[name].values() if cell]
    return set(marks) == {1} and len(marks) < len(listing.pairs) and not name.isdecimal()


def _tie_column(listing: Listing, tie: str) -> str:
    columns = listing.columns
    usable = [name for name in columns if None not in map(tie_value, set(columns[name].values()))]
    offered = [*usable, EVERY_ROW]
    if usable and usable[0] != "value":  # a matrix has listed its links already
        listing.offers["tie"] = offered
    asked = listing.numbered.get(tie, tie)
    if name := spelled(asked, offered):
        return name
    for cell in columns.get(asked, {}).values():
        if tie_value(cell) is None:
            raise Undecided(f"the tie in column {tie} cannot be {brief(cell)}.", tie=offered)
    raise Undecided(f"it has no column {brief(tie)} of numbers, or of yes and no.", tie=offered)


def _doubt_gaps(listing: Listing, name: str, cells: list[str]) -> None:
    if missing := sum(bool(cell and MISSING.fullmatch(cell)) for cell in cells):
        listing.doubts.append(f"Missing values count as no link: it has {missing:,}.")
    if "" in cells and "0" in cells:  # if 0 is the way to say no, a gap may mean something else
        listing.doubts.append(
            f"Rows with nothing in column {name} count as no link: it has {cells.count(''):,}."
        )


def _without_negatives(
    listing: Listing, rows: list[int], tie: str, negative: str | None
) -> list[int]:
    signed = _signed_columns(listing, rows, tie)
    if not signed:
        return rows
    listing.offers["negative"] = list(NEGATIVES)
    if negative == "drop" and len(signed) > 1:
        raise Undecided("several columns have negative values.", tie=list(signed))
    name, negatives = next(iter(signed.items()))
    if negative == "drop":
        listing.notes.append(f"negative ties in column {name} dropped ({len(negatives):,})")
        return [row for row in rows if row not in negatives]
    if negative is None:
        listing.doubts.append(
            f"Negative ties count as links: {len(negatives):,} in column {name}. Choose negative "
            '"drop" to leave them out, or "keep" if they are links.'
        )
    return rows


def _signed_columns(listing: Listing, rows: list[int], tie: str) -> dict[str, set[int]]:
    """Find the columns that most likely give a tie's sign, each with its negative rows."""
    signed = {}
    for name, cells in listing.columns.items():
        marks = _negative_marks(set(cells.values()))
        if marks and (negatives := {row for row in rows if cells.get(row) in marks}):
            signed[name] = negatives
    if tie in signed:
        return {tie: signed[tie]}
    likely = [n for n in signed if TIE.search(n) or _SIGN.search(n) or n == _USUAL_PLACE]
    return {name: signed[name] for name in likely or signed}


def _negative_marks(cells: set[str]) -> set[str]:
    """The cells that are below 0, or that say so in a column of + and -."""
    if len(cells - {""}) > 1 and all(cell.lower() in _SIGN_WORDS for cell in cells):
        return {cell for cell in cells if cell.lower() in _NEGATIVE_WORDS}
    return {cell for cell in cells if cell.startswith(("-", "−")) and (tie_value(cell) or 0) < 0}


def rows_of_relation(listing: Listing, relation: str | None) -> list[int]:
    """The rows that have the chosen value, or one of several, in a column."""
    values = {name: list(dict.fromkeys(cells.values())) for name, cells in listing.columns.items()}
    kinds = [name for name in values if _holds_relations(name, values[name])]
    classes = [n for n in values if n not in kinds and _restarts_ids(listing, n, values[n])]
    offered = _offered(listing, {name: values[name] for name in kinds + classes or values})
    if offered and (kinds or classes or ("value" in values and 1 < len(offered) <= MOST_SHOWN)):
        listing.offers.setdefault("relation", offered)
    if relation is None:
        _doubt_merging(listing, {name: values[name] for name in kinds}, classes)
        return list(range(len(listing.pairs)))
    for name in [*kinds, *classes, *values]:
        if wanted := chosen_values(relation, values[name]):
            shown = relation if _offered(listing, {name: sorted(wanted)}) else "as chosen"
            listing.notes.append(f"only where {name} is {shown}")
            if name in classes and means(name, SOCIETY):
                listing.society = name, wanted
            return [row for row, cell in listing.columns[name].items() if cell in wanted]
    if not offered:
        raise InputError("it has only one relation. Leave relation out.")
    raise Undecided(f"it has no relation {brief(relation)}.", relation=offered)


def chosen_values(choice: str, values: list[str]) -> set[str]:
    """The values that a choice such as "1,2" names. Empty unless all of them exist."""
    words = split_values(choice, set(map(loosely, values)), loosely)
    known = [value for word in words if (value := spelled(word, values)) is not None]
    return set(known) if len(known) == len(words) else set()


def _holds_relations(name: str, values: list[str]) -> bool:
    several = len(values) > 1 and {value.lower() for value in values} != _DIRECTIONS
    return several and bool(_RELATION.fullmatch(name))


def _offered(listing: Listing, columns: dict[str, list[str]]) -> list[str]:
    """The columns' values, apart from those of a column that may hold people's names."""
    if not columns:
        return []
    names = {label for label in map(listing.label, listing.everyone()) if not label.isdigit()}
    offered: dict[str, None] = {}
    for name, values in columns.items():
        recur = 2 * len(values) <= len(listing.pairs) and not means(name, IDENTIFYING)
        known = name == "value" or _RELATION.fullmatch(name) or means(name, SOCIETY, PART)
        if (known or recur) and names.isdisjoint(values):
            offered |= dict.fromkeys(filter(None, values))
    return list(offered)


def _restarts_ids(listing: Listing, name: str, values: list[str]) -> bool:
    """Whether a column may name classes that each number their people from the start."""
    if len(values) < 2:
        return False
    if means(name, SOCIETY, PART):
        members = _members(listing, name)
        return sum(map(len, members)) > len(set().union(*members))
    if not _divides_the_table(listing, name, values):
        return False
    members = _members(listing, name)
    numbered = all(str(person).isdecimal() for group in members for person in group)
    return numbered and bool(set.intersection(*members))


def _divides_the_table(listing: Listing, name: str, values: list[str]) -> bool:
    """Whether its values come in blocks of rows, and are no weights or dates."""
    if not listing.people_places or 2 * len(values) > len(listing.pairs):
        return False
    before_the_ids = [
        label for place, label in listing.numbered.items() if int(place) < listing.people_places[0]
    ]
    long_and_worded = len(listing.pairs) >= _ROWS_TO_TELL_BLOCKS and not all_numbers(values)
    if not (name in before_the_ids or long_and_worded) or any(map(_DATE.fullmatch, values)):
        return False
    return sum(1 for _ in groupby(listing.columns[name].values())) == len(values)


def _members(listing: Listing, name: str) -> list[set[Hashable]]:
    members: dict[str, set[Hashable]] = defaultdict(set)
    for row, cell in listing.columns[name].items():
        members[cell].update(listing.pairs[row])
    return list(members.values())


def _doubt_merging(listing: Listing, kinds: dict[str, list[str]], classes: list[str]) -> None:
    for name, values in kinds.items():
        shown = listed(_offered(listing, {name: values})) or f"{len(values):,} of them"
        listing.doubts.append(
            f"It merges the values of {name}: {shown}. Choose a relation to keep one."
        )
    for name in classes:
        listing.doubts.append(
            f"It merges the classes or groups in column {name}, and some ids appear in several of "
            "them. If each numbers its own people, different people were merged too. Choose a "
            "relation to keep one."
        )


def select_links(listing: Listing, choices: Choices) -> int:
    """Keep only the rows that are links, and return how many rows the relation had."""
    rows = rows_of_relation(listing, None if listing.is_the_relation else choices.relation)
    here = dict.fromkeys([*listing.people, *(end for row in rows for end in listing.pairs[row])])
    if others := set(listing.everyone()) - here.keys():
        fate = "left out" if listing.society else 'kept, unless absent is "drop"'
        listing.notes.append(f"{len(others):,} people only in other classes or relations, {fate}")
    if listing.society:
        listing.people = list(here)
    else:
        listing.people, listing.absent = listing.everyone(), listing.absent | others
    tie = choices.tie or guess_tie(listing, len(listing.everyone()))
    kept = linked_rows(listing, rows, tie, choices.negative)
    if "value" in listing.columns and not listing.numbered:  # a matrix's diagonal is no loss
        rows = [row for row in rows if len(set(listing.pairs[row])) == 2]
    listing.pairs = [listing.pairs[row] for row in kept]
    return len(rows)
