"""Reading GML. We do not use networkx, because it refuses many real files."""

import html
import re
from collections.abc import Iterator
from typing import Any

from ..listing import Listing, add_edge, check_size, finished

_TOKEN = r'("[^"]*"|[][]|-?\d+(?=#)|[^\s\][]+)'
_KEY = re.compile(rf"(?:\s|#.*)*+{_TOKEN}")
# Where a value is due, #F00 is a colour. A comment starts a line there, or has a space after #.
_VALUE = re.compile(rf"(?:\n[ \t]*#.*|#(?!\S).*|\s)*+{_TOKEN}")
_START = re.compile(r"(?im)^[ \t]*graph\s*(#.*\s*)*\[")
_NODE = re.compile(r"\bnode\s*\[\s*id\b")

Block = list[tuple[str, Any]]  # keys with their values, which may be blocks again


def read_gml(text: str, most_people: int | None) -> Iterator[Listing]:
    if "isGroup" not in text and len(_START.findall(text)) == 1:
        check_size(len(_NODE.findall(text)), most_people)
    for graph in _values(_parse(text), "graph"):
        nodes = [dict(node) for node in _values(graph, "node")]
        nodes = [node for node in nodes if _get(node, "isgroup") != "1"]
        ids = [_required(node, "id") for node in nodes]
        listing = Listing(ids)
        for person, node in zip(ids, nodes, strict=True):
            listing.describe(person, {key: node[key] for key in node if key.lower() != "id"})
        for block in _values(graph, "edge"):
            edge = {key.lower(): value for key, value in block}
            add_edge(listing, edge["source"], edge["target"], edge)
        labels = (str(_get(node, "label") or "") for node in nodes)
        listing.label_by(dict(zip(ids, labels, strict=True)))
        yield finished(listing)


def _parse(text: str) -> Block:
    start = _START.search(text)
    position = start.start() if start else 0
    stack: list[Block] = [[]]
    while stack and (key := _KEY.match(text, position)):
        value = key if key[1] == "]" else _VALUE.match(text, key.end())
        if value is None:
            break
        position = value.end()
        if value[1] == "]":  # also where an unquoted text had an even number of words
            stack.pop()
        elif value[1] == "[":
            inner: Block = []
            stack[-1].append((key[1], inner))
            stack.append(inner)
        else:
            stack[-1].append((key[1], html.unescape(value[1].strip('"'))))
    if len(stack) != 1:
        raise ValueError("its brackets do not match.")
    return stack[0]


def _values(block: Block, wanted: str) -> list[Any]:
    return [value for key, value in block if key.lower() == wanted]


def _get(node: dict[str, Any], wanted: str) -> Any:
    return next((value for key, value in node.items() if key.lower() == wanted), None)


def _required(node: dict[str, Any], wanted: str) -> Any:
    if (value := _get(node, wanted)) is None:
        raise KeyError(wanted)
    return value
