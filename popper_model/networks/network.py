"""A friendship network of one's own, in the form that the engines take."""

import hashlib
import re
from array import array
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..inputs.checks import Choice, InputError, Number, check_names, spelled

# What a user can say about a file. Flags, scenario keys and menus are all made from this.
CHOICES = {
    "encoding": "The code page of a file that is not in UTF-8, such as cp1250",
    "sheet": "The sheet of an Excel workbook that holds the links",
    "layout": "What the table holds: links (one in each row), a matrix, or nominations",
    "header": "Whether the table's first row is a header: true or false",
    "source": "The column of a link's first person, or of the person who names friends",
    "target": "The column of a link's second person",
    "nominations": "The columns in which each person names friends, as in friend1,friend2",
    "tie": "The column in which 0 means no link",
    "relation": "The one relation, class or network to keep, if the file holds several",
    "negative": "Whether negative ties count as links: keep or drop",
    "repeats": "What counts if someone has answered twice: the last row, the first, or all",
    "spelling": "Whether ids that differ in capitals, accents or spaces are the same or not",
    "absent": "Whether to keep or drop people who are named, but have not answered",
    "people": "A roster: a CSV file or workbook with one row for each person",
    "people_sheet": "The sheet of an Excel workbook that holds the roster",
    "people_id": "The roster's column with the ids that the links use",
    "outsiders": "Who is an outsider at the start, as column=value or a true/false column",
    "tolerance": "The column with each person's tolerance, from 0 to 1. For percent, add /100",
    "placement": "Where the outsiders start: real (as in the file) or random (equally many)",
    "newcomers": "The tolerances of new insiders: from the measured ones, or drawn as usual",
}
PLACEMENTS = ("real", "random")
NEWCOMERS = ("measured", "drawn")
_PEOPLE = Number(2, 10**6, whole=True)
_NO_TOLERANCE = "-"  # in a scenario file, since TOML has no None
_CARRIED = ("name", "people", "links", "outsiders", "tolerances", "placement", "newcomers")


def split_group(choice: str, names: Collection[str]) -> tuple[str, str]:
    """Split "origin=abroad" into attribute and values. One of the `names` may contain "="."""
    ends = [at for at, letter in enumerate(f"{choice}=") if letter == "="]
    end = next((at for at in reversed(ends) if spelled(choice[:at], names)), ends[0])
    return choice[:end], choice[end + 1 :]


def split_values(text: str, known: Collection[str], spell: Callable[[str], str]) -> list[str]:
    """Split "a,b" at its commas, except where a comma is part of a known value."""
    parts, values = text.split(","), list[str]()
    while parts:
        sizes = range(len(parts), 0, -1)
        size = next((n for n in sizes if spell(",".join(parts[:n])) in known), 1)
        values, parts = [*values, ",".join(parts[:size])], parts[size:]
    return values


def split_scale(choice: str, names: Collection[str]) -> tuple[str, int]:
    """Split "openness/100" into the attribute and the number that stands for a share of 1."""
    match = None if spelled(choice, names) else re.fullmatch(r"(?s)(.+)/([1-9]\d{0,5})", choice)
    return (match[1], int(match[2])) if match else (choice, 1)


class NetworkWarning(UserWarning):
    """A file was read, but perhaps not as it was meant."""


@dataclass(frozen=True, repr=False)
class Network:
    """An unchanging simple graph on people numbered from 0, in the order they first appeared.

    Only `labels` holds names or ids. The repr, `doubts`, `offers` and `as_dict()` never do.
    """

    people: int
    ends: bytes  # the two ends of each link in turn, as C ints, with the links sorted
    name: str = field(default="graph", compare=False)
    dropped: str = field(default="", compare=False)
    read_as: str = field(default="", compare=False)  # a file's format and columns
    doubts: tuple[str, ...] = field(default=(), compare=False)
    offers: dict[str, list[str]] = field(default_factory=dict, compare=False)  # for each choice
    outsiders: tuple[int, ...] | None = None  # their numbers, sorted
    tolerances: tuple[float | None, ...] | None = None  # by person; None is drawn by the engine
    placement: str = "real"
    labels: tuple[str, ...] = field(default=(), compare=False)  # each person's id, if known
    newcomers: str = "drawn"

    @classmethod
    def from_pairs(
        cls, pairs: Iterable[tuple[Hashable, Hashable]], name: str, people: Iterable[Hashable] = ()
    ) -> "Network":
        """Number the people, and drop direction, duplicates and self-loops."""
        numbers = {person: number for number, person in enumerate(people)}
        seen: set[tuple[int, int]] = set()
        loops = duplicates = 0
        for one, other in pairs:
            link = numbers.setdefault(one, len(numbers)), numbers.setdefault(other, len(numbers))
            if one == other:
                loops += 1
            elif link in seen:
                duplicates += 1
            else:
                seen.add(link)
        if len(numbers) < 2:
            raise InputError("it is empty: a network needs at least 2 people.")
        links = sorted({(min(link), max(link)) for link in seen})
        dropped = (
            f"dropped {len(seen) - len(links):,} reverse directions, "
            f"{duplicates:,} duplicates and {loops:,} self-loops"
        )
        ends = array("i", [end for link in links for end in link])
        return cls(len(numbers), ends.tobytes(), name, dropped, labels=tuple(map(str, numbers)))

    @classmethod
    def from_graph(cls, graph: Any, name: str = "graph") -> "Network":
        """The people and links of a networkx graph. `read_network` also reads its attributes."""
        return cls.from_pairs(graph.edges(), name, graph.nodes)

    @classmethod
    def from_dict(cls, table: Mapping[str, Any]) -> "Network":
        """Read the form in which a scenario file carries a whole network."""
        check_names(table, _CARRIED, "key in network:")
        people = _PEOPLE.clean("people in network", table.get("people"))
        ends = _people_in(table.get("links", ""), people, "each end of links in network")
        if len(ends) % 2:
            raise InputError("links in network must hold two people's numbers for each link.")
        pairs = zip(ends[::2], ends[1::2], strict=True)
        network = cls.from_pairs(pairs, str(table.get("name", "graph")), range(people))
        network = replace(network, labels=())
        if "outsiders" in table:
            outsiders = _people_in(table["outsiders"], people, "each of outsiders in network")
            network = replace(network, outsiders=tuple(sorted(set(outsiders))))
        if "tolerances" in table:
            network = replace(network, tolerances=_tolerances_in(table["tolerances"], people))
        network = network.with_newcomers(table.get("newcomers", "drawn"))
        return network.with_placement(table.get("placement", "real"))

    def as_dict(self) -> dict[str, Any]:
        """Return the form that `from_dict` reads. People appear only by their numbers."""
        links = "".join(f"{one} {other}\n" for one, other in self.pairs())
        return {"name": self.name, "people": self.people, "links": links} | self._who_is_who()

    def with_placement(self, placement: Any) -> "Network":
        """The same network, with its outsiders in their "real" places or in "random" ones."""
        placement = Choice(PLACEMENTS).clean("placement", placement)
        if placement == "random" and self.outsiders is None:
            raise InputError(
                'placement "random" needs outsiders, to know how many to place. Choose outsiders.'
            )
        return replace(self, placement=placement)

    def with_newcomers(self, newcomers: Any) -> "Network":
        """The same network, in which new insiders get a "measured" tolerance or a "drawn" one."""
        newcomers = Choice(NEWCOMERS).clean("newcomers", newcomers)
        if newcomers == "measured" and set(self.tolerances or ()) <= {None}:
            raise InputError('newcomers "measured" needs measured tolerances. Choose tolerance.')
        return replace(self, newcomers=newcomers)

    def pairs(self) -> list[tuple[int, int]]:
        ends = array("i", self.ends)
        return list(zip(ends[::2], ends[1::2], strict=True))

    @property
    def title(self) -> str:
        return self.name if self.placement == "real" else f"{self.name}, random placement"

    @property
    def links(self) -> int:
        return len(self.ends) // (2 * array("i").itemsize)

    @property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(b"%d:%b" % (self.people, self.ends))
        for key, words in self._who_is_who().items():
            digest.update(f";{key}={words}".encode())
        return digest.hexdigest()[:12]

    def _who_is_who(self) -> dict[str, str]:
        """What is known of the people, as text."""
        known = {}
        if self.outsiders is not None:
            known["outsiders"] = " ".join(map(str, self.outsiders))
        if self.tolerances is not None:
            words = (_NO_TOLERANCE if t is None else repr(float(t)) for t in self.tolerances)
            known["tolerances"] = " ".join(words)
        if self.placement != "real":
            known["placement"] = self.placement
        if self.newcomers != "drawn":
            known["newcomers"] = self.newcomers
        return known

    def __repr__(self) -> str:
        parts = [f"{self.name}: {self.people:,} people and {self.links:,} links"]
        if self.outsiders is not None:
            noun = "outsider" if len(self.outsiders) == 1 else "outsiders"
            parts.append(f"{len(self.outsiders):,} {noun}, {self.placement} placement")
        if self.tolerances is not None:
            parts.append(f"{self.people - self.tolerances.count(None):,} given tolerances")
        if self.newcomers == "measured":
            parts.append("new insiders draw from those")
        return "; ".join(filter(None, [*parts, self.dropped, self.read_as]))


def _words(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else str(value).split()


def _people_in(value: Any, people: int, name: str) -> list[int]:
    person = Number(0, people - 1, whole=True)
    return [person.clean(name, word) for word in _words(value)]


def _tolerances_in(value: Any, people: int) -> tuple[float | None, ...]:
    words = _words(value)
    if len(words) != people:
        raise InputError(
            f"tolerances in network must hold a number, or {_NO_TOLERANCE}, for each of its "
            f"{people:,} people. It holds {len(words):,}."
        )
    name = "each of tolerances in network"
    return tuple(None if w in (None, _NO_TOLERANCE) else Number(0).clean(name, w) for w in words)


def is_graph(value: Any) -> bool:
    return hasattr(value, "edges") and hasattr(value, "nodes")
