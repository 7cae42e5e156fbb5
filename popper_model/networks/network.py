"""A friendship network of one's own, in the form that the engines take."""

import hashlib
from array import array
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..inputs.checks import InputError, Number, check_names

_PEOPLE = Number(2, 10**6, whole=True)
# What a user can say about a file that could be read in several ways.
CHOICES = {
    "source": "The column of a link's first end",
    "target": "The column of its second end",
    "tie": "The column in which 0 means no link",
    "relation": "The relation or network to keep",
    "header": "Whether the first row is a header",
}


class NetworkWarning(UserWarning):
    """A file was read, but perhaps not as it was meant."""


@dataclass(frozen=True, repr=False)
class Network:
    """An unchanging simple graph on people numbered from 0, in the order they first appeared."""

    people: int
    ends: bytes  # the two ends of each link in turn, as C ints, with the links sorted
    name: str = field(default="graph", compare=False)
    dropped: str = field(default="", compare=False)
    read_as: str = field(default="", compare=False)  # a file's format and columns
    doubts: tuple[str, ...] = field(default=(), compare=False)
    offers: dict[str, list[str]] = field(default_factory=dict, compare=False)  # for each choice

    @classmethod
    def from_pairs(
        cls,
        pairs: Iterable[tuple[Hashable, Hashable]],
        name: str,
        people: Iterable[Hashable] = (),
    ) -> "Network":
        """Number the people, and drop direction, duplicates and self-loops."""
        numbers = {person: number for number, person in enumerate(people)}
        seen: set[tuple[int, int]] = set()
        loops = duplicates = 0
        for one, other in pairs:
            link = numbers.setdefault(one, len(numbers)), numbers.setdefault(other, len(numbers))
            if one == other:
                loops += 1
            else:
                duplicates += link in seen
                seen.add(link)
        if len(numbers) < 2:
            raise InputError("it is empty: a network needs at least 2 people.")
        links = sorted({(min(link), max(link)) for link in seen})
        dropped = (
            f"dropped {len(seen) - len(links):,} reverse directions, "
            f"{duplicates:,} duplicates and {loops:,} self-loops"
        )
        ends = array("i", [end for link in links for end in link])
        return cls(len(numbers), ends.tobytes(), name, dropped)

    @classmethod
    def from_graph(cls, graph: Any, name: str = "graph") -> "Network":
        return cls.from_pairs(graph.edges(), name, graph.nodes)

    @classmethod
    def from_dict(cls, table: Mapping[str, Any]) -> "Network":
        """Read the form in which a scenario file carries a whole network."""
        check_names(table, ("name", "people", "links"), "key in network:")
        people = _PEOPLE.clean("people in network", table.get("people"))
        end = Number(0, people - 1, whole=True)
        words = str(table.get("links", "")).split()
        if len(words) % 2:
            raise InputError("links in network must hold two people's numbers for each link.")
        ends = [end.clean("each end of links in network", word) for word in words]
        pairs = zip(ends[::2], ends[1::2], strict=True)
        return cls.from_pairs(pairs, str(table.get("name", "graph")), range(people))

    def as_dict(self) -> dict[str, Any]:
        links = "".join(f"{one} {other}\n" for one, other in self.pairs())
        return {"name": self.name, "people": self.people, "links": links}

    def pairs(self) -> list[tuple[int, int]]:
        ends = array("i", self.ends)
        return list(zip(ends[::2], ends[1::2], strict=True))

    @property
    def links(self) -> int:
        return len(self.ends) // (2 * array("i").itemsize)

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(b"%d:%b" % (self.people, self.ends)).hexdigest()[:12]

    def __repr__(self) -> str:
        size = f"{self.name}: {self.people:,} people and {self.links:,} links"
        return "; ".join(filter(None, [size, self.dropped, self.read_as]))
