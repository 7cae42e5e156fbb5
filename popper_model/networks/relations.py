"""Files that hold several relations or classes: keeping one, or saying that they were merged."""

import re
from collections import defaultdict
from collections.abc import Hashable
from itertools import groupby

from ..inputs.checks import InputError, brief, spelled
from .cells import all_numbers
from .listing import MOST_SHOWN, Listing, Undecided, listed
from .vocabulary import IDENTIFYING, PART, SOCIETY, means

_RELATION = re.compile(r"(?i)(\w+[ _])?(relation(ship)?|type|kind|layer|wave|network)s?")
_DIRECTIONS = {"directed", "undirected"}  # Gephi's column "Type" holds these, and no relations
_ROWS_TO_TELL_BLOCKS = 10  # in fewer, equal values stand together by chance
_DATE = re.compile(r"\d+[-/:.]\d+.*")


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
    words = [choice] if spelled(choice, values) else choice.split(",")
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
