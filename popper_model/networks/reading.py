"""Reading a friendship network from a file. The content decides the format, not the name."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Callable
from pathlib import Path

import networkx as nx

from ..inputs.checks import InputError, brief
from ..inputs.files import decode, read_bytes, within_limit
from .edge_lists import read_edge_list
from .network import Network

LARGEST_FILE = 100_000_000  # bytes, once unpacked
_MOST_PEOPLE = 500_000  # that a file may announce without listing them


def read_network(path: str | os.PathLike[str], header: bool | None = None) -> Network:
    """Read an edge list, GraphML, GML, Pajek or Matrix Market file, gzipped or not.

    Pass the result as `network=`, or print it to see what was read. `header` says whether an edge
    list's first row names its columns, for a file where that cannot be told.
    """
    return parse_network(read_bytes(path, LARGEST_FILE), Path(path).name, header)


def parse_network(
    data: bytes, name: str, header: bool | None = None, limit: int = LARGEST_FILE
) -> Network:
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}.") from None
    text = decode(within_limit(data, name, limit), name)
    for title, (sign, reader) in _FORMATS.items():
        if re.search(sign, text[:10_000], re.IGNORECASE | re.MULTILINE):
            try:
                return reader(text, name)
            except InputError:
                raise
            except Exception as error:  # the libraries raise many kinds on a malformed file
                raise InputError(f"{name} is not valid {title}: {error}") from None
    return Network.from_pairs(read_edge_list(text, name, header), name)


def _graphml(text: str, name: str) -> Network:
    if "<gexf" in text[:10_000]:
        raise InputError(f"{name} is GEXF, which is not read. Export it as GraphML or CSV.")
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which are not read.")
    text = re.sub(r"\A\s*<\?xml.*?\?>", "", text, flags=re.DOTALL)  # it is decoded already
    return Network.from_graph(nx.parse_graphml(text, force_multigraph=True), name)


def _gml(text: str, name: str) -> Network:
    # networkx refuses a repeated link unless the file says "multigraph", and anything not ASCII.
    text = re.sub(r"(?m)^[ \t]*graph\s*\[", "graph [ multigraph 1 ", text, count=1)
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    return Network.from_graph(nx.parse_gml(text, label=None), name)


def _pajek(text: str, name: str) -> Network:
    """Not through networkx, which merges people with one label and misreads `*Edgeslist`."""
    people, section, row = range(0), "", 0
    pairs: list[tuple[int, int]] = []
    for number, line in enumerate(text.split("\n"), start=1):
        words = line.split()
        if not words or words[0].startswith(("%", "#")):
            continue
        links = []
        if words[0].startswith("*"):
            section, row = words[0].lower(), 0
            if section == "*vertices" and not people:
                people = _people(int(words[1]), name)
        elif section in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            ends = words[1:] if section.endswith("list") else [words[1]]
            links = [(int(words[0]), int(end)) for end in ends]
        elif section == "*matrix":
            row += 1
            links = [(row, column) for column, word in enumerate(words, start=1) if float(word)]
        if any(end not in people for link in links for end in link):
            raise ValueError(f"line {number}, {brief(line)}, names a vertex that is not declared.")
        pairs += links
    return Network.from_pairs(pairs, name, people)


def _matrix_market(text: str, name: str) -> Network:
    from scipy import io as matrix_io
    from scipy import sparse

    lines = [" ".join(line.split()) for line in text.split("\n") if line.strip()]
    data = "\n".join([*lines, ""]).encode("ascii", "replace")
    rows, columns, entries, layout, _, symmetry = matrix_io.mminfo(io.BytesIO(data))
    if rows != columns:
        raise ValueError(f"a network needs a square matrix, and this one is {rows} by {columns}.")
    people = _people(rows, name)
    if entries > len(data) * (2 if layout == "array" else 1):
        raise ValueError(f"it announces {entries:,} entries and holds fewer.")
    matrix = sparse.coo_array(matrix_io.mmread(io.BytesIO(data), spmatrix=False))
    keep = (matrix.data != 0) & ((symmetry == "general") | (matrix.row >= matrix.col))
    pairs = zip((matrix.row[keep] + 1).tolist(), (matrix.col[keep] + 1).tolist(), strict=True)
    return Network.from_pairs(pairs, name, people)


def _people(count: int, name: str) -> range:
    if count > _MOST_PEOPLE:
        raise InputError(f"{name} is too large: {count:,} people. The limit is {_MOST_PEOPLE:,}.")
    return range(1, count + 1)


_FORMATS: dict[str, tuple[str, Callable[[str, str], Network]]] = {
    "GraphML": (r"\A\s*<(\?xml|graphml|!--|!doctype)", _graphml),
    "Matrix Market": (r"\A\s*%%MatrixMarket", _matrix_market),
    "Pajek": (r"^[ \t]*\*vertices\b", _pajek),
    "GML": (r"^[ \t]*graph\s*\[", _gml),
}
