"""JSON with a list of nodes and one of links, or with each person's list of friends."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from ..listing import Listing, add_edge, check_size, finished

_ID_KEYS = ("id", "key", "name", "label")
_NESTED = ("attributes", "data")  # where Graphology and others keep the attributes
_NEEDS = (
    'only JSON with a list of "nodes" and one of "links" or "edges" is read, or with a list of '
    "friends for each person."
)

Item = dict[str, Any]  # a node or a link


def read_json(text: str, most_people: int | None) -> Iterator[Listing]:
    nodes, edges = _nodes_and_edges(json.loads(text))
    check_size(len(nodes), most_people)
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    ends = [(_end(edge, "source", at), _end(edge, "target", at)) for at, edge in enumerate(edges)]
    key, spell = _id_key(nodes, [end for pair in ends for end in pair])
    listing = Listing([])
    if key is None:  # D3 may point at a node by its place
        people = {str(at): node for at, node in enumerate(nodes)}
        listing.people = list(people)
        listing.label_by({at: _label(node) for at, node in people.items()})
    else:
        listing.people = [spell(node[key]) for node in nodes if key in node]
        people = {spell(node[key]): node for node in nodes if key in node}
    for person, node in people.items():
        listing.describe(person, {name: node[name] for name in node if name != key})
    for (one, other), edge in zip(ends, edges, strict=True):
        add_edge(listing, spell(one), spell(other), _flat(edge))
    yield finished(listing)


def _nodes_and_edges(data: Any) -> tuple[list[Any], list[Item]]:
    if not isinstance(data, dict) or not data:
        raise ValueError(_NEEDS)
    nodes, edges = data.get("nodes"), data.get("links", data.get("edges"))
    if isinstance(nodes, list) and isinstance(edges, list):
        return nodes, edges
    if isinstance(nodes, list) and isinstance(data.get("adjacency"), list):  # networkx's other form
        rows = zip(nodes, data["adjacency"], strict=True)
        return nodes, [e | {"source": n["id"], "target": e["id"]} for n, row in rows for e in row]
    if _lists_friends(data):
        return list(data), [{"source": one, "target": other} for one in data for other in data[one]]
    raise ValueError(_NEEDS)


def _lists_friends(data: Item) -> bool:
    """Whether each key is a person with a list of friends, and not a column of a table."""
    if not all(isinstance(friends, list) for friends in data.values()):
        return False
    named = [friend for friends in data.values() for friend in friends]
    return 2 * sum(_loose(friend) in data for friend in named) > len(named)


def _flat(item: Item) -> Item:
    nested = [item[key] for key in _NESTED if isinstance(item.get(key), dict)]
    return nested[0] | item if nested else item


def _end(edge: Item, side: str, at: int) -> Any:
    end = edge[side]
    if isinstance(end, dict):  # D3 puts the node itself in place of its id
        end = next((end[key] for key in (*_ID_KEYS, "index") if key in end), None)
    if end is None or end == "":
        raise ValueError(f"link {at + 1:,} has no {side}. Fill it in, or remove the link.")
    return end


def _loose(value: Any) -> str:
    """Spell an id so that 1, 1.0 and "1" are one person. Programs often mix them up."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _exact(value: Any) -> str:
    """Spell an id so that 1 and "1" are two people, for a file that has both as nodes."""
    return json.dumps(value) if isinstance(value, str) else _loose(value)


def _id_key(nodes: list[Item], ends: list[Any]) -> tuple[str | None, Callable[[Any], str]]:
    """Find the key of the nodes that the links use, or None for their place, and its spelling."""
    if any("id" in node and node["id"] is None for node in nodes):
        raise ValueError("a node has the id null. Give it an id, or remove it.")
    ids = [node["id"] for node in nodes if "id" in node]
    spell = _exact if len(set(map(_exact, ids))) > len(set(map(_loose, ids))) else _loose
    named = set(map(spell, ends))
    for key in _ID_KEYS:
        people = {spell(node[key]) for node in nodes if key in node}
        if len(people) == len(nodes) and named <= people:
            return key, spell
    if named <= set(map(str, range(len(nodes)))):
        return None, spell
    return next((key for key in _ID_KEYS if any(key in node for node in nodes)), "id"), spell


def _label(node: Item) -> str:
    return next((str(node[key]) for key in _ID_KEYS if key in node), "")
