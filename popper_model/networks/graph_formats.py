"""Formats that list nodes and edges: GraphML, GEXF, GML and node-link JSON.

networkx refuses these files for their attributes and directions, which we discard, and takes a
group for a person. So only the syntax is left to a library.
"""

import html
import json
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from .listing import Listing


def read_graphml(text: str) -> Iterator[Listing]:
    root = _xml(text)
    if root.find(".//hyperedge") is not None:
        raise ValueError("it has hyperedges, which are not read.")
    keys = [key for key in root.findall("key") if key.get("for", "all") in ("edge", "all")]
    names = {key.get("id"): key.get("attr.name") for key in keys if key.get("attr.name")}
    for graph in root.findall("graph"):
        listing = Listing(title=graph.get("id", ""))
        for edge in graph.iter("edge"):
            data = {names.get(each.get("key")): each.text or "" for each in edge.findall("data")}
            _add(listing, edge.attrib, _defaults(keys, "attr.name") | data)
        yield _with_nodes(listing, graph)


def read_gexf(text: str) -> Iterator[Listing]:
    for graph in _xml(text).findall("graph"):
        keys, listing = graph.findall("attributes[@class='edge']/attribute"), Listing()
        names = {key.get("id"): key.get("title") for key in keys}
        for edge in graph.iter("edge"):
            data = {
                names.get(v.get("for", v.get("id"))): v.get("value") for v in edge.iter("attvalue")
            }
            own = {"weight": edge.get("weight", 1), "kind": edge.get("kind")}
            _add(listing, edge.attrib, own | _defaults(keys, "title") | data)
        yield _with_nodes(listing, graph)


def read_gml(text: str) -> Iterator[Listing]:
    stack: list[list[tuple[str, Any]]] = [[]]
    body = text[re.search(r"(?im)^[ \t]*graph\s*\[", text).start() :]  # type: ignore[union-attr]
    found = re.finditer(r'(?m)^[ \t]*#.*|("[^"]*"|[][]|[^\s\][]+)', body)
    tokens = (token[1] for token in found if token[1])
    for key in tokens:
        if key == "]":
            stack.pop()
        elif (value := next(tokens, "")) == "[":
            stack[-1].append((key.lower(), inner := []))  # type: ignore[var-annotated]
            stack.append(inner)
        elif value == "]":  # an unquoted text had an even number of words
            stack.pop()
        else:
            stack[-1].append((key.lower(), html.unescape(value.strip('"'))))
    if len(stack) != 1:
        raise ValueError("its brackets do not match.")
    for graph in (value for key, value in stack[0] if key == "graph"):
        nodes = [dict(value) for key, value in graph if key == "node"]
        listing = Listing([node["id"] for node in nodes if node.get("isgroup") != "1"])
        for edge in (dict(value) for key, value in graph if key == "edge"):
            _add(listing, edge, edge)
        yield _declared(listing)


def read_json(text: str) -> Iterator[Listing]:
    data = json.loads(text)
    edges = data.get("links", data.get("edges")) if isinstance(data, dict) else None
    if not isinstance(edges, list) or not isinstance(data.get("nodes"), list):
        raise ValueError('only JSON with a list of "nodes" and one of "links" or "edges" is read.')
    nodes = [node if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
    ends = {str(edge[end]) for edge in edges for end in ("source", "target")}
    ids = [[str(node[k]) for node in nodes if k in node] for k in ("id", "key", "name", "label")]
    ids.append([*map(str, range(len(nodes)))])  # D3 may point at a node by its place
    fitting = (each for each in ids if len({*each}) == len(nodes) and ends <= {*each})
    listing = Listing(next(fitting, ids[0]))
    for edge in edges:
        _add(listing, edge, edge)
    yield _declared(listing)


def _xml(text: str) -> ElementTree.Element:
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which are not read.")
    root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))  # it is decoded already
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _defaults(keys: list[ElementTree.Element], title: str) -> dict[Any, Any]:
    """Of the first few attributes. Each is copied to every edge."""
    return {key.get(title): key.findtext("default") for key in keys[:50] if len(key)}


def _add(listing: Listing, edge: dict[str, Any], data: dict[Any, Any]) -> None:
    cells = {
        name: value
        for name, value in data.items()
        if name not in (None, "source", "target", "id", "key")
        and isinstance(value, str | int | float)
    }
    listing.add(str(edge["source"]), str(edge["target"]), cells)


def _with_nodes(listing: Listing, graph: ElementTree.Element) -> Listing:
    nodes = list(graph.iter("node"))
    groups = {
        node.get("id") for node in nodes if len(node) and {"graph", "nodes"} & {e.tag for e in node}
    }
    groups |= {node.get("pid") for node in nodes} - {None}
    if any(not groups.isdisjoint(pair) for pair in listing.pairs):
        raise ValueError("a link ends at a group of nested nodes, and not at a person.")
    if groups:
        listing.notes.append(f"without {len(groups):,} groups of nested nodes")
    listing.people = [node.attrib["id"] for node in nodes if node.get("id") not in groups]
    return _declared(listing)


def _declared(listing: Listing) -> Listing:
    strangers = {end for pair in listing.pairs for end in pair}.difference(listing.people)
    if strangers and listing.people:
        listing.doubts.append(
            f"Its links name {len(strangers):,} people who are not among its nodes."
        )
    return listing
