"""Reading a friendship network from a file. The content decides the format, not the name."""

import csv
import gzip
import io
import os
import re
import warnings
import zlib
from pathlib import Path
from typing import Any

from ..inputs.checks import Flag, InputError, brief, check_names, in_words, spelled
from ..inputs.files import decode, read_bytes, within_limit
from ..inputs.tables import split
from . import graph_formats, matrix_formats
from .edge_lists import named_header, read_edge_list
from .listing import Listing, Undecided
from .matrices import read_matrix
from .network import CHOICES, Network, NetworkWarning

LARGEST_FILE = 100_000_000  # bytes, once unpacked
# networkx writes a link's attributes as {'weight': 2, ...}. Only the weight matters.
_ATTRIBUTES = re.compile(r"(?m)([ \t,])\{(?:[^{\n]*'weight': (?:np\.\w+\()?([-\d.e]+))?[^{\n]*\}$")
_XML = r"\A\s*(?=<)(?s:.*?)<(\w+:)?"
_FORMATS = {
    "GraphML": (_XML + r"graphml\b", graph_formats.read_graphml),
    "GEXF": (_XML + r"gexf\b", graph_formats.read_gexf),
    "node-link JSON": (r'\A\s*(\{\s*["}]|\[\s*[]\[{])', graph_formats.read_json),
    "Matrix Market": (r"\A\s*%%?MatrixMarket", matrix_formats.read_matrix_market),
    "Pajek": (r"^[ \t]*\*vertices\b", matrix_formats.read_pajek),
    "DL": (r"\A\s*dl\b[\s,]*(n|nr|nc|nm|format)\b\s*[=\s]", matrix_formats.read_dl),
    "GML": (r"^[ \t]*graph\s*\[\s*(\w+\s+[^=\s]|#|\])", graph_formats.read_gml),
}
_NOT_READ = {
    "Graphviz DOT": r'^[ \t]*(strict )?(di)?graph( +("[^"\n]*"|\w+))?\s*\{',
    "a web page": r"\A\s*<(!doctype html|html)",
    "XML of another kind": r"\A\s*<(\?xml|!--|!doctype|\w+( \w+[:=]|>\s*<))",
    "GDF": r"^nodedef>",
    "NetDraw's VNA": r"^\*(node|tie) +(data|properties)",
    "LGL": r"\A# \S+\n([^#\s]+( \S+)?\n)+# \S+\n",
    "LEDA": r"^LEDA\.GRAPH",
    "Tulip": r"\A\s*\(tlp\b",
    "DIMACS": r"^p +(edge|col|sp|max|min) +\d+ +\d+",
    "graph6 or sparse6": r"\A>>(graph6|sparse6)<<",
    "YAML": r"\A(---|%YAML|!!python)|^(nodes|edges): *(\[|$)",
    "RDF": r"^@(prefix|base) ",
    "ARFF": r"^@relation ",
    "R data": r"\ARD[AX]\d\n",
    "a PDF or RTF document": r"\A(%PDF-|\{\\rtf)",
    "a Git LFS pointer to the data": r"\Aversion https://git-lfs",
}


def read_network(
    path: str | os.PathLike[str],
    header: bool | None = None,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    tie: str | int | None = None,
    relation: str | int | None = None,
) -> Network:
    """Read a table of links, an adjacency matrix or a graph's file, gzipped or not.

    Pass the result as `network=`, or print it to see what was read. Where a file could be read in
    several ways, the message asks for some of the keywords. `source` and `target` are the columns
    of a link's ends, by heading or counted from 1. A row whose `tie` is 0 or missing is no link.
    `relation` picks one of several relations or networks. `header` says if there is one.
    """
    choices: Any = {"source": source, "target": target, "tie": tie, "relation": relation}
    network = parse_network(read_bytes(path, LARGEST_FILE), Path(path).name, header, **choices)
    for doubt in network.doubts:
        warnings.warn(f"{network.name}: {doubt}", NetworkWarning, stacklevel=2)
    return network


def parse_network(
    data: bytes, name: str, header: Any = None, limit: int = LARGEST_FILE, **choices: Any
) -> Network:
    check_names(choices, CHOICES, "choice of network:")
    chosen = {key: str(value) for key, value in choices.items() if value not in (None, "")}
    header = None if header in (None, "") else Flag().clean("header", header)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}.") from None
    text = decode(within_limit(data, name, limit), name)
    try:
        listing = _listing(text, header, chosen)
        return listing.network(name, chosen.get("tie"), chosen.get("relation"))
    except Undecided as error:
        error.reason = f"Cannot read network {name}: {error.reason}"
        raise
    except (InputError, csv.Error) as error:
        raise InputError(f"Cannot read network {name}: {error}") from None


def _listing(text: str, header: bool | None, chosen: dict[str, str]) -> Listing:
    def shows(sign: str) -> bool:
        return bool(re.search(sign, text[:10_000], re.IGNORECASE | re.MULTILINE))

    ends = tuple(chosen[key] for key in ("source", "target") if key in chosen)
    if len(ends) == 1:
        raise InputError("it needs both source and target, or neither.")
    for title, (sign, reader) in _FORMATS.items():
        if shows(sign):
            if ends:
                raise InputError(f"{title} says where a link ends. Leave source and target out.")
            try:
                listings = list(reader(text))
            except InputError:
                raise
            except Exception as error:  # a malformed file raises many kinds
                cause = f"{error} is missing." if isinstance(error, KeyError) else error
                raise InputError(f"it is not valid {title}: {cause}") from None
            if not listings:
                raise InputError(f"it is {title} with no network in it.")
            return _titled(title, _one_of(listings, chosen))
    for title in (title for title, sign in _NOT_READ.items() if shows(sign)):
        formats = in_words(["a table of links", "an adjacency matrix", *_FORMATS], "or")
        raise InputError(f"it is {title}, which is not read. Save it as {formats}.")
    rows, places = split(_ATTRIBUTES.sub(r"\1\2", text) if "{" in text else text)
    if not rows:
        raise InputError("it is empty: there is no link in it.")
    if not (ends or named_header(rows, ())) and (
        matrix := read_matrix(rows, chosen.get("relation"))
    ):
        return _titled("an adjacency matrix", matrix)
    return _titled("a table of links", read_edge_list(rows, places, header, ends))


def _one_of(listings: list[Listing], chosen: dict[str, str]) -> Listing:
    if len(listings) == 1:
        return listings[0]
    titles = [listing.title for listing in listings]
    if "" in titles or len(set(titles)) < len(titles):
        titles = [str(number) for number in range(1, len(titles) + 1)]
    asked = chosen.pop("relation", None)
    if (title := spelled(asked, titles)) is None:
        lacks = f", and none is {brief(asked)}" if asked else ""
        raise Undecided(f"it holds {len(titles)} networks{lacks}.", relation=titles)
    listing = listings[titles.index(title)]
    listing.notes.append(f"only the network {title}")
    listing.offers["relation"] = titles
    return listing


def _titled(form: str, listing: Listing) -> Listing:
    listing.notes.insert(0, f"read as {form}")
    return listing
