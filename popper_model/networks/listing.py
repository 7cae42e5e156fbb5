"""What every reader gives: rows that each name two people. Here they become a network."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ..inputs.checks import InputError, brief, in_words, spelled
from ..inputs.tables import CELL_ERROR
from .network import Network

MISSING = re.compile(rf"|NA|N/A|n/a|NaN|nan|NULL|null|None|{CELL_ERROR}")
NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]\d\d?)?")
EVERY_ROW = "none"  # as the tie
_MOST_PEOPLE = 500_000  # that a file may announce without listing them
_MARKS = {"true": 1, "yes": 1, "y": 1, "t": 1, "x": 1, "false": 0, "no": 0, "n": 0, "f": 0}
_TIE = re.compile(r"(?i)weight|value|strength|friend|\b(is.?)?(ties?|link|edge)\b|_tie")
_RELATION = re.compile(r"(?i)(\w+[ _])?(relation(ship)?|type|kind|layer|wave|network)s?")
_SHOWN = 20  # choices in a message


class Undecided(InputError):
    """A file has several plausible readings. `offers` holds the values that each choice takes."""

    def __init__(self, reason: str, **offers: list[str]) -> None:
        super().__init__(reason)
        self.reason, self.offers = reason, offers

    def __str__(self) -> str:
        names, values = list(self.offers), next(iter(self.offers.values()))
        listed = ", ".join(map(brief, values[:_SHOWN])) + (", ..." if values[_SHOWN:] else "")
        flags = in_words([f"--network-{name}" for name in names])
        keys = "".join(f', {name} = "..."' for name in names)
        return (
            f"{self.reason} Choose {in_words(names)} from {listed}: in read_network, with {flags}, "
            f'or in a scenario as network = {{ file = "..."{keys} }}.'
        )


@lru_cache(maxsize=4096)
def tie_value(cell: str) -> float | None:
    """A tie's strength, 0 for one that is missing, or None if the cell is no tie at all."""
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return 0 if MISSING.fullmatch(cell) or cell in ("-", ".") else _MARKS.get(cell.lower())


def announced(count: int) -> range:
    if count > _MOST_PEOPLE:
        raise InputError(f"it is too large: {count:,} people. The limit is {_MOST_PEOPLE:,}.")
    return range(1, count + 1)


@dataclass
class Listing:
    people: Iterable[Hashable] = ()  # those that the file lists apart from its rows
    title: str = ""  # where a file holds several networks
    pairs: list[tuple[Hashable, Hashable]] = field(default_factory=list)
    columns: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    numbered: dict[str, str] = field(default_factory=dict)  # a table's columns, by their number
    notes: list[str] = field(default_factory=list)  # how it was read
    doubts: list[str] = field(default_factory=list)
    offers: dict[str, list[str]] = field(default_factory=dict)

    def add(self, one: Hashable, other: Hashable, cells: Mapping[str, Any]) -> None:
        for name, cell in cells.items():
            self.columns[name][len(self.pairs)] = str(cell).strip()
        self.pairs.append((one, other))

    def network(self, name: str, tie: str | None, relation: str | None) -> Network:
        everyone = dict.fromkeys([*self.people, *(end for pair in self.pairs for end in pair)])
        rows = self._of_relation(relation)
        kept = self._tied(rows, tie or self._guess_tie(len(everyone)))
        network = Network.from_pairs([self.pairs[row] for row in kept], name, everyone)
        if not network.links:
            self.doubts.append("It has no links.")
        elif 2 * network.links < len(rows):
            self.doubts.append(f"Its {len(rows):,} rows give only {network.links:,} links.")
        elif self.columns and 2 * network.links == network.people * (network.people - 1) > 12:
            self.doubts.append("Everyone is linked to everyone. Choose a tie or a relation if not.")
        told = {"read_as": ", ".join(self.notes), "doubts": tuple(self.doubts)}
        return replace(network, offers=self.offers, **told)  # type: ignore[arg-type]

    def _of_relation(self, relation: str | None) -> list[int]:
        """The rows that have the chosen word, or one of several, in a column."""
        found = {name: dict.fromkeys(cells.values()) for name, cells in self.columns.items()}
        kinds = [n for n in found if _RELATION.fullmatch(n) and len(found[n]) > 1]
        kinds = [n for n in kinds if {*map(str.lower, found[n])} != {"directed", "undirected"}]
        words = list({word: None for name in kinds or found for word in found[name] if word})
        if kinds or ("value" in found and 1 < len(words) <= _SHOWN):
            self.offers.setdefault("relation", words)
        if relation is None:
            for name in kinds:
                self.doubts.append(
                    f"It merges the values of {name}: {brief([*found[name]])[1:-1]}. Choose a "
                    "relation to keep one."
                )
            return list(range(len(self.pairs)))
        for name in [*kinds, *found]:
            several = [relation] if spelled(relation, found[name]) else relation.split(",")
            if None not in (wanted := {spelled(word, found[name]) for word in several}):
                self.notes.append(f"only where {name} is {relation}")
                return [row for row, cell in self.columns[name].items() if cell in wanted]
        if not words:
            raise InputError("it has only one relation. Leave relation out.")
        raise Undecided(f"it has no relation {brief(relation)}.", relation=words)

    def _guess_tie(self, people: int) -> str:
        """Where no column says "no link", every row is a link, whichever column is the tie."""
        listed = {frozenset(pair) for pair in self.pairs} if self.columns else ()
        every_pair = len(listed) >= 0.8 * people * (people - 1) / 2
        doubtful = [name for name in self.columns if self._says_no(name, every_pair)]
        likely = [name for name in doubtful if _TIE.search(name) or name == "3" or every_pair]
        ticked = [name for name in self.columns if name not in doubtful and self._is_ticked(name)]
        if (likely and len(doubtful) > 1) or (len(ticked) > 1 and not doubtful):
            offered = doubtful or ticked
            raise Undecided("several columns could be the tie.", tie=[*offered, EVERY_ROW])
        doubtful += ticked
        if likely and not _TIE.search(likely[0]):
            self.doubts.append(f"Column {likely[0]} is taken for the tie. Choose tie if it is not.")
        elif doubtful and not likely:
            self.doubts.append(
                "Every row counts as a link, even with a 0 or a gap in column "
                f"{in_words(doubtful, 'or')}. Choose tie if that means no link."
            )
        unused = [name for name in self.columns if _TIE.search(name) and self._is_numbers(name)]
        if not likely and unused:
            self._doubt_negatives(unused[0])
        return likely[0] if likely else EVERY_ROW

    def _says_no(self, name: str, even_by_a_gap: bool) -> bool:
        cells = [cell for cell in self.columns[name].values() if not MISSING.fullmatch(cell)]
        values = [value for value in map(tie_value, cells) if value is not None]
        if len(values) < 0.8 * len(cells):
            return False
        # A time, or a row number. Without a heading it takes longer to tell.
        counts_up = len(set(values)) > 2 + name.isdecimal() and values == sorted(values)
        if not values or (counts_up and not _TIE.search(name)):
            return False
        gaps = len(cells) < len(self.pairs) and not name.isdecimal()
        return 0 in values or (gaps and even_by_a_gap)

    def _is_ticked(self, name: str) -> bool:
        """Whether some rows have a 1 or an x, and the others are blank."""
        marks = [tie_value(cell) for cell in self.columns[name].values() if cell]
        return set(marks) == {1} and len(marks) < len(self.pairs) and not name.isdecimal()

    def _is_numbers(self, name: str) -> bool:
        return None not in map(tie_value, set(self.columns[name].values()))

    def _tied(self, rows: list[int], tie: str) -> list[int]:
        valid = [*filter(self._is_numbers, self.columns), EVERY_ROW]
        if valid[1:] and valid[0] != "value":  # a matrix has listed its links already
            self.offers["tie"] = valid
        if (name := spelled(self.numbered.get(tie, tie), valid)) is None:
            cells = self.columns.get(self.numbered.get(tie, tie), {})
            for odd in (cell for cell in cells.values() if tie_value(cell) is None):
                raise Undecided(f"the tie in column {tie} cannot be {brief(odd)}.", tie=valid)
            raise Undecided(
                f"it has no column {brief(tie)} of numbers, or of yes and no.", tie=valid
            )
        if name == EVERY_ROW:
            return rows
        self._doubt_negatives(name)
        cells = self.columns[name]
        kept = [row for row in rows if tie_value(cells.get(row, ""))]
        if missing := sum(bool(cell and MISSING.fullmatch(cell)) for cell in cells.values()):
            self.doubts.append(f"Missing values count as no link: it has {missing:,}.")
        self.notes.append(f"tie in column {name} ({len(rows) - len(kept):,} rows are no link)")
        return kept

    def _doubt_negatives(self, name: str) -> None:
        if count := sum((tie_value(cell) or 0) < 0 for cell in self.columns[name].values()):
            self.doubts.append(f"Negative ties count as links: {count:,} in column {name}.")
