"""`Listing`, which every reader returns: pairs of people, and what is known of those people."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from ..inputs.checks import InputError, brief, in_words
from ..inputs.commands import flag_for
from ..inputs.tables import Row

MOST_ANNOUNCED = 500_000  # people that a file may announce without listing them
_LONGEST_CHOICE = 2_000
MOST_SHOWN = 20  # values in one message
_WEIGHT = re.compile(r"(?i)(edge.?)?(weight|value|strength)s?")
_NO_TIES = (None, "source", "target", "id", "key")


class Undecided(InputError):
    """A file can be read in several ways. `offers` has the possible values of each choice."""

    def __init__(self, reason: str, **offers: list[str]) -> None:
        super().__init__(reason)
        self.reason, self.offers = reason, offers
        self.later: dict[str, list[str]] = {}  # the choices that would be asked for next
        self.example: dict[str, str] = {}  # answers to all of them, with which it can be read
        self.footer = ""  # for someone who reads this as text

    def __str__(self) -> str:
        alike = defaultdict(list)  # source and target are chosen together, from the same columns
        for key, values in self.offers.items():
            alike[listed(values, _whole)].append(key)
        menus = ", or ".join(f"{in_words(keys)} from {values}" for values, keys in alike.items())
        keys = next(iter(alike.values()))
        flags = in_words([flag_for(f"network_{key}") for key in keys])
        entries = "".join(f', {key} = "..."' for key in keys)
        later = [f"{key} from {listed(values, _whole)}" for key, values in self.later.items()]
        return (
            f"{self.reason} Choose {menus}: in read_network, with {flags}, "
            f'or in a scenario as network = {{ file = "..."{entries} }}.'
            + (f" Then choose {', and '.join(later)}." if later else "")
            + self.footer
        )


class TooManyPeople(InputError):
    def __init__(self, most: int) -> None:
        super().__init__(f"it is too large: it has more than {most:,} people, which is the limit.")


def listed(values: Iterable[Any], quote: Any = brief) -> str:
    """Quote the first few values for a message."""
    values = list(values)
    shown = ", ".join(map(quote, values[:MOST_SHOWN]))
    return f"{shown} and {len(values) - MOST_SHOWN:,} more" if values[MOST_SHOWN:] else shown


def _whole(choice: str) -> str:
    """Quote a choice so that it can be pasted."""
    return repr(choice) if len(choice) < _LONGEST_CHOICE else brief(choice)


def check_size(people: int, most: int | None) -> None:
    if most is not None and people > most:
        raise TooManyPeople(most)


def announced(count: int, most: int | None) -> range:
    """Number the people of a file that only says how many there are."""
    check_size(count, min(most or MOST_ANNOUNCED, MOST_ANNOUNCED))
    return range(1, count + 1)


@dataclass
class Listing:
    people: Iterable[Hashable] = ()  # those that the file lists apart from its rows
    title: str = ""  # where a file holds several networks

    # The rows, and their other cells by column and row.
    pairs: list[tuple[Hashable, Hashable]] = field(default_factory=list)
    columns: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    numbered: dict[str, str] = field(default_factory=dict)  # a table's columns, by their number
    people_places: list[int] = field(default_factory=list)  # the numbers of those that hold ids
    is_the_relation: bool = False  # whether the reader has kept the chosen relation already
    society: tuple[str, set[str]] | None = None  # the column and values of the one class kept

    # The people.
    labels: dict[Hashable, str] = field(default_factory=dict)  # if the file knows them by another
    only_places: bool = False  # a matrix without labels has no ids at all
    traits: dict[str, dict[Hashable, str]] = field(default_factory=lambda: defaultdict(dict))
    absent: set[Hashable] = field(default_factory=set)  # named, but without a row of their own
    changing_traits: set[str] = field(default_factory=set)

    # What the user is told.
    notes: list[str] = field(default_factory=list)  # how it was read
    doubts: list[str] = field(default_factory=list)
    offers: dict[str, list[str]] = field(default_factory=dict)

    def add(self, one: Hashable, other: Hashable, cells: Mapping[str, Any]) -> None:
        for name, cell in cells.items():
            self.columns[name][len(self.pairs)] = str(cell).strip()
        self.pairs.append((one, other))

    def describe(self, person: Hashable, traits: Mapping[Any, Any]) -> None:
        """Keep those of a person's attributes that are single values."""
        for name, value in traits.items():
            if value is not None and (isinstance(value, str) or not hasattr(value, "__len__")):
                self.traits[str(name)][person] = str(value).strip()

    def describe_by_rows(
        self, rows: Iterable[tuple[Hashable, Row]], labels: dict[int, str]
    ) -> None:
        """Take some columns of a table as the people's traits. Empty cells are skipped."""
        self.traits.update({label: {} for label in labels.values()})
        for person, row in rows:
            for at, cell in enumerate(row.cells):
                if cell and at in labels:
                    self.traits[labels[at]][person] = cell

    def drop(self, people: set[Hashable]) -> None:
        """Leave out some people, with their links."""
        self.people = [each for each in self.everyone() if each not in people]
        self.pairs = [pair for pair in self.pairs if people.isdisjoint(pair)]
        self.notes.append(f"without {len(people):,} people who have not answered")

    def everyone(self) -> list[Hashable]:
        return list(dict.fromkeys(chain(self.people, chain.from_iterable(self.pairs))))

    def label(self, person: Hashable) -> str:
        return self.labels.get(person) or str(person)

    def label_by(self, labels: Mapping[Any, str]) -> None:
        """Know people by these labels, if everyone has a different one."""
        if len(set(labels.values()) - {""}) == len(self.everyone()):
            self.labels = dict(labels)

    def complete_weights(self) -> None:
        """Give the weight 1 to each link that has none, because a graph lists only links."""
        for name in filter(_WEIGHT.fullmatch, self.columns):
            cells = self.columns[name]
            self.columns[name] = {row: cells.get(row) or "1" for row in range(len(self.pairs))}


def list_graph(graph: Any, every_attribute: bool) -> Listing:
    """List a networkx graph. Without `every_attribute`, links keep only a negative weight."""
    listing = Listing(list(graph.nodes))
    for node, traits in graph.nodes(data=True):
        listing.describe(node, traits)
    for one, other, data in graph.edges(data=True):
        if every_attribute:
            listing.add(one, other, {str(name): value for name, value in data.items()})
        else:
            listing.add(one, other, _negative(data))
    if every_attribute:
        listing.complete_weights()
    return listing


def _negative(data: Mapping[str, Any]) -> dict[str, Any]:
    return {name: data[name] for name in ("weight", "sign") if str(data.get(name)).startswith("-")}


def add_edge(listing: Listing, one: Hashable, other: Hashable, data: Mapping[Any, Any]) -> None:
    plain = {name: value for name, value in data.items() if isinstance(value, str | int | float)}
    listing.add(one, other, {name: plain[name] for name in plain if name not in _NO_TIES})


def finished(listing: Listing) -> Listing:
    """Check a listing after all its nodes and edges have been added, and return it."""
    listing.complete_weights()
    nodes = list(listing.people)
    if twice := len(nodes) - len(set(nodes)):
        listing.doubts.append(f"Nodes with the same id count as one person: it has {twice:,}.")
    if nodes and (strangers := len(listing.everyone()) - len(set(nodes))):
        listing.doubts.append(f"Its links name {strangers:,} people who are not among its nodes.")
    return listing
