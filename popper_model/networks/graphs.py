"""Graphs that list their nodes and edges, be it in networkx or in a file."""

from collections.abc import Hashable, Mapping
from typing import Any

from .listing import Listing

_NO_TIES = (None, "source", "target", "id", "key")


def list_graph(graph: Any, every_attribute: bool) -> Listing:
    """A networkx graph. Of its links' attributes, only a negative weight matters unless asked."""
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
    """Once all nodes and edges of a file are listed."""
    listing.complete_weights()
    nodes = list(listing.people)
    if twice := len(nodes) - len(set(nodes)):
        listing.doubts.append(f"Nodes with the same id count as one person: it has {twice:,}.")
    if nodes and (strangers := len(listing.everyone()) - len(set(nodes))):
        listing.doubts.append(f"Its links name {strangers:,} people who are not among its nodes.")
    return listing
