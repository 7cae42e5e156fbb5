"""Reading Pajek. networkx would merge people with the same label, and misread `*Edgeslist`."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...inputs.checks import brief
from ..cells import number
from ..listing import Listing, announced
from ..tables.matrices import check_entries, fill

_TRAITS = ("partition", "vector")
_SKIPPED = ("permutation", "cluster", "hierarchy")
_LINKS = re.compile("(edge|arc)s?(list)?")
_WORD = re.compile(r'"[^"]*"|\S+')
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_DRAWING = re.compile(r"[xy]_fact|s_size|[ibl]c|bw|l[ar]|l?phi|r|q|fos|font")  # no traits


@dataclass
class Section:
    line: int
    heading: str
    lines: list[tuple[int, str]] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return "".join(self.heading[1:].split()[:1]).lower()

    @property
    def words(self) -> list[str]:
        """The words of the heading after its kind."""
        return self.heading[1:].split()[1:]

    @property
    def relation(self) -> dict[str, str]:
        """The cell that a heading such as `*Arcs :1 "likes"` gives each of its links."""
        named = re.search(r':\s*(\d+)\s*"?([^"]*)', self.heading)
        return {"relation": named[2].strip() or named[1]} if named else {}


class _Network:
    """One network of a file, from its `*Vertices` on."""

    def __init__(self, vertices: Section, title: str, most_people: int | None) -> None:
        self.people = announced(int(vertices.words[0]), most_people)
        self.first_mode = int(vertices.words[1]) if vertices.words[1:] else 0
        self.listing = Listing(self.people, title)
        if self.first_mode:
            self.listing.doubts.append("It has two modes, and both count as people.")
        labels = {}
        for _, line in vertices.lines:
            vertex, *words = (word.strip('"') for word in _WORD.findall(line))
            if vertex.isdecimal() and int(vertex) in self.people and words:
                labels[int(vertex)] = words[0]
                self.listing.describe(int(vertex), _attributes(words[1:]))
        self.listing.label_by(labels)

    def add_matrix(self, section: Section) -> None:
        rows, columns = self.people[: self.first_mode or None], self.people[self.first_mode :]
        words = [word for _, line in section.lines for word in line.split()]
        check_entries(words, len(rows) * len(columns))
        places = zip(itertools.product(rows, columns), words, strict=True)
        fill(self.listing, ((a, b, word) for (a, b), word in places), **section.relation)

    def add_links(self, section: Section) -> None:
        relation, is_list = section.relation, section.kind.endswith("list")
        for at, line in section.lines:
            own = re.match(r"(\d+):", line)  # a link may name its own relation
            cells = {"relation": own[1]} if own else dict(relation)
            one, *others = line[own.end() if own else 0 :].split()
            if not is_list:
                others, weight = [others[0]], "".join(others[1:2])
                cells["weight"] = "1" if number(weight) is None else weight
            if any(int(end) not in self.people for end in (one, *others)):
                raise ValueError(f"line {at}, {brief(line)}, names a vertex that is not declared.")
            for other in others:
                self.listing.add(int(one), int(other), cells)

    def add_trait(self, name: str, section: Section) -> None:
        if len(section.lines) == len(self.people):
            values = (line for _, line in section.lines)
            self.listing.traits[name] = dict(zip(self.people, values, strict=True))


def read_pajek(text: str, most_people: int | None) -> Iterator[Listing]:
    networks: list[_Network] = []
    for opening, sections in _parts(text):
        title = " ".join(opening.words)
        if opening.kind == "network":
            _read_networks(sections, title, networks, most_people)
        elif opening.kind in _TRAITS and networks and sections:
            networks[-1].add_trait(title.strip('"') or opening.kind, sections[0])
    for network in networks:
        network.listing.complete_weights()
        yield network.listing


def _read_networks(
    sections: list[Section], title: str, networks: list[_Network], most_people: int | None
) -> None:
    for section in sections:
        if section.kind == "vertices":
            networks.append(_Network(section, title, most_people))
        elif networks and section.kind == "matrix":
            networks[-1].add_matrix(section)
        elif networks and _LINKS.fullmatch(section.kind):
            networks[-1].add_links(section)
        elif section.kind != "description":
            heading = brief(section.heading)
            raise ValueError(f"line {section.line}, {heading}, begins a section that is not read.")


def _parts(text: str) -> list[tuple[Section, list[Section]]]:
    """Each network, partition and the like: its opening line, and its sections."""
    parts: list[tuple[Section, list[Section]]] = [(Section(0, "*network"), [])]
    for section in _sections(text):
        adds_links = section.kind == "matrix" or _LINKS.fullmatch(section.kind)
        if section.kind in ("network", *_TRAITS, *_SKIPPED):
            parts.append((section, []))
        elif adds_links and parts[-1][0].kind != "network":  # after a partition, they go on
            parts.append((Section(section.line, "*network"), [section]))
        else:
            parts[-1][1].append(section)
    return parts


def _sections(text: str) -> list[Section]:
    sections: list[Section] = []
    for at, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if line.startswith("*"):
            sections.append(Section(at, line))
        elif sections and line and not line.startswith(("%", "#", "/*")):
            sections[-1].lines.append((at, line))
    return sections


def _attributes(words: list[str]) -> dict[str, str]:
    """Read a vertex's attributes as networkx writes them: names and values after the shape."""
    shape = next((at for at, word in enumerate(words) if word in _SHAPES), len(words))
    rest = words[shape + 1 :]
    pairs = zip(rest[::2], rest[1::2], strict=False)
    return {name: value for name, value in pairs if not _DRAWING.fullmatch(name)}
