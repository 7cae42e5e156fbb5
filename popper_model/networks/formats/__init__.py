"""Telling a file's format from its content. A table is whatever shows the sign of no other."""

import re

from ...inputs.checks import InputError, brief, in_words, spelled
from ..choices import Choices
from ..listing import Listing, Undecided
from ..tables.layouts import read_text
from .gml import read_gml
from .json_graphs import read_json
from .matrix_market import read_matrix_market
from .pajek import read_pajek
from .ucinet import read_dl
from .workbooks import SAVE_AS_GEXF
from .xml_formats import read_gexf, read_graphml

_SIGN_WITHIN = 10_000  # first letters of a file
_XML = r"\A\s*(?=<)(?s:.*?)<(\w+:)?"
# Each format's sign, and a function of the text and the most people that yields its networks.
_FORMATS = {
    "GraphML": (_XML + r"graphml\b", read_graphml),
    "GEXF": (_XML + r"gexf\b", read_gexf),
    "node-link JSON": (r'\A\s*(\{\s*["}]|\[\s*[]\[{])', read_json),
    "Matrix Market": (r"\A\s*%%?MatrixMarket", read_matrix_market),
    "Pajek": (r"^[ \t]*\*vertices\b", read_pajek),
    "DL": (r"\A\s*dl\b[\s,]*(n|nr|nc|nm|format)\b\s*[=\s]", read_dl),
    "GML": (r"^[ \t]*graph\s*(#.*\s*)?\[\s*(\w+\s+[^=\s]|#|\])", read_gml),
}
_NOT_READ = {
    "Graphviz DOT": r'^[ \t]*(strict )?(di)?graph( +("[^"\n]*"|\w+))?\s*\{',
    "a web page": r"\A\s*<(!doctype html|html)",
    "XML of another kind": r"\A\s*<(\?xml|!--|!doctype|\w+( \w+[:=]|>\s*<))",
    "GDF": r"^nodedef>",
    "NetDraw's VNA": r"^\*(node|tie) +(data|properties)",
    "LGL": r"\A# \S+\n([^#\s]+( \S+)?\n)+# \S+\n",
    "networkx's multiline adjacency list": r"^[^#{\s]+ \d+\n[^#{\s]+ \{.*\}$",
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
OF_TABLES = ["source", "target", "nominations", "layout"]  # choices that no other format takes


def read_any(text: str, choices: Choices, most_people: int | None) -> Listing:
    for form, (sign, _) in _FORMATS.items():
        if _shows(text, sign):
            choices.forbid(OF_TABLES, f"{form} says where a link ends.")
            listing = _one_of(_networks_in(text, form, most_people), choices.relation)
            listing.notes.insert(0, f"read as {form}")
            return listing
    refuse_other_formats(text)
    return read_text(text, choices)


def refuse_other_formats(text: str) -> None:
    if _shows(text, _XML + r"gephiFile\b"):
        raise InputError(f"it is a Gephi project, which is not read. {SAVE_AS_GEXF}")
    for form, sign in _NOT_READ.items():
        if _shows(text, sign):
            formats = in_words(["a table of links", "an adjacency matrix", *_FORMATS], "or")
            raise InputError(f"it is {form}, which is not read. Save it as {formats}.")


def _shows(text: str, sign: str) -> bool:
    return bool(re.search(sign, text[:_SIGN_WITHIN], re.IGNORECASE | re.MULTILINE))


def _networks_in(text: str, form: str, most_people: int | None) -> list[Listing]:
    _, reader = _FORMATS[form]
    try:
        listings = list(reader(text, most_people))
    except InputError:
        raise
    except Exception as error:  # a malformed file raises many kinds
        cause = f"{error} is missing." if isinstance(error, KeyError) else error
        raise InputError(f"it is not valid {form}: {cause}") from None
    if not listings:
        raise InputError(f"it is {form} with no network in it.")
    return listings


def _one_of(listings: list[Listing], relation: str | None) -> Listing:
    if len(listings) == 1:
        return listings[0]
    titles = [listing.title for listing in listings]
    if "" in titles or len(set(titles)) < len(titles):
        titles = [str(number) for number in range(1, len(titles) + 1)]
    if (title := spelled(relation, titles)) is None:
        lacks = f", and none is {brief(relation)}" if relation else ""
        raise Undecided(f"it holds {len(titles)} networks{lacks}.", relation=titles)
    listing = listings[titles.index(title)]
    listing.notes.append(f"only the network {title}")
    listing.offers["relation"] = titles
    listing.is_the_relation = True
    return listing
