"""GraphML and GEXF.

networkx refuses these files for their attributes and directions, which we discard, and takes a
group for a person. So only the syntax is left to a library.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..cells import number, tie_value
from ..listing import Listing, add_edge, check_size, finished

_MOST_DEFAULTS = 50  # attributes with a default, which is copied to every node or edge


def read_graphml(text: str, most_people: int | None) -> Iterator[Listing]:
    root = _xml(text)
    if root.find(".//hyperedge") is not None:
        raise ValueError("it has hyperedges, which are not read.")
    of_edges, of_nodes = _graphml_keys(root, "edge"), _graphml_keys(root, "node")
    edge_defaults, node_defaults = _defaults(of_edges), _defaults(of_nodes)
    edge_names, node_names = _names(of_edges), _names(of_nodes)
    for graph in root.findall("graph"):
        listing = Listing(title=graph.get("id", ""))
        people = _people(graph, most_people)
        for node in people:
            listing.describe(node.attrib["id"], node_defaults | _graphml_data(node, node_names))
        for edge in graph.iter("edge"):
            data = edge_defaults | _graphml_data(edge, edge_names)
            add_edge(listing, edge.attrib["source"], edge.attrib["target"], data)
        yield _with_people(listing, graph, people)


def _graphml_keys(root: Element, side: str) -> dict[Element, str]:
    """Return each attribute of nodes or of edges, with its name, or else with its id."""
    keys = [key for key in root.findall("key") if key.get("for", "all") in (side, "all")]
    names = {}
    for key in keys:
        id_serves = side == "node" or key.get("id") == "weight"  # d1 would be a doubtful tie
        if name := key.get("attr.name") or (key.get("id") if id_serves else None):
            names[key] = name
    return names


def _graphml_data(element: Element, names: dict[str, str]) -> dict[str, str]:
    data = (each for each in element.findall("data") if each.get("key") in names)
    return {names[each.attrib["key"]]: each.text or "" for each in data}


def read_gexf(text: str, most_people: int | None) -> Iterator[Listing]:
    for graph in _xml(text).findall("graph"):
        listing, people = Listing(), _people(graph, most_people)
        _describe_gexf_nodes(listing, people, _gexf_keys(graph, "node"))
        _add_gexf_edges(listing, graph, _gexf_keys(graph, "edge"))
        yield _with_people(listing, graph, people)


def _gexf_keys(graph: Element, side: str) -> dict[Element, str]:
    keys = graph.findall(f"attributes[@class='{side}']/attribute")
    names = {key: key.get("title") or key.get("id", "") for key in keys}
    return {key: "weight" if name == "Weight" else name for key, name in names.items()}


def _gexf_values(element: Element, names: dict[str, str]) -> dict[str, list[str]]:
    """Each attribute's values, the earliest first. It has several if it changes over time."""
    values = defaultdict(list)
    for each in sorted(element.findall("attvalues/attvalue"), key=_start):
        if name := names.get(each.get("for", each.get("id", ""))):
            values[name].append(each.get("value", ""))
    return values


def _start(value: Element) -> tuple[float, str]:
    time = value.get("start") or value.get("timestamp") or "-1e999"
    return number(time) or 0, time  # a date is no number, and sorts as text


def _describe_gexf_nodes(listing: Listing, people: list[Element], keys: dict[Element, str]) -> None:
    names, defaults = _names(keys), _defaults(keys)
    for node in people:
        values = _gexf_values(node, names)
        listing.changing_traits.update(name for name in values if len(set(values[name])) > 1)
        first = {name: each[0] for name, each in values.items()}
        listing.describe(node.attrib["id"], {"label": node.get("label")} | defaults | first)


def _add_gexf_edges(listing: Listing, graph: Element, keys: dict[Element, str]) -> None:
    names, defaults = {"weight": "weight"} | _names(keys), _defaults(keys)
    changing = 0
    for edge in graph.iter("edge"):
        values = _gexf_values(edge, names)
        changing += any(len(set(each)) > 1 for each in values.values())
        own = {"weight": edge.get("weight", "1"), "kind": edge.get("kind")}
        strongest = {name: max(reversed(each), key=_strength) for name, each in values.items()}
        add_edge(listing, edge.attrib["source"], edge.attrib["target"], own | defaults | strongest)
    if changing:
        listing.doubts.append(
            f"Links that change over time count if they exist at any time: it has {changing:,}."
        )


def _strength(cell: str) -> tuple[bool, float]:
    """Rank a tie's values: a positive one first, then a negative one, and then no tie."""
    value = tie_value(cell) or 0
    return value != 0, value


def _xml(text: str) -> Element:
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which are not read.")
    root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))  # it is decoded already
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _names(keys: dict[Element, str]) -> dict[str, str]:
    return {key.get("id", ""): name for key, name in keys.items()}


def _defaults(keys: dict[Element, str]) -> dict[str, str]:
    defaults = [(name, key.findtext("default")) for key, name in keys.items()]
    return {name: value for name, value in defaults[:_MOST_DEFAULTS] if value is not None}


def _people(graph: Element, most: int | None) -> list[Element]:
    """The nodes that hold no other nodes."""
    nodes = list(graph.iter("node"))
    parents = {node.get("pid") for node in nodes}
    leaves = (node for node in nodes if {"graph", "nodes"}.isdisjoint(e.tag for e in node))
    people = [node for node in leaves if node.attrib["id"] not in parents]
    check_size(len(people), most)
    return people


def _with_people(listing: Listing, graph: Element, people: list[Element]) -> Listing:
    listing.people = [node.attrib["id"] for node in people]
    groups = {node.attrib["id"] for node in graph.iter("node")}.difference(listing.people)
    if any(not groups.isdisjoint(pair) for pair in listing.pairs):
        raise ValueError("a link ends at a group of nested nodes, and not at a person.")
    if groups:
        listing.notes.append(f"without {len(groups):,} groups of nested nodes")
    return finished(listing)
