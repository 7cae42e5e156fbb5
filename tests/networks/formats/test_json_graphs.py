"""JSON."""

import json

import networkx as nx
import pytest
from network_texts import read

from popper_model import InputError


def graph(nodes, *pairs):
    links = [{"source": one, "target": other} for one, other in pairs]
    return json.dumps({"nodes": nodes, "links": links})


@pytest.mark.parametrize(
    "text",
    [
        graph([{"id": 1}, {"id": "1"}, {"id": 2}], (1, "1"), ("1", 2)),
        graph([{"id": 5}, {"id": 6}, {"id": 7}], ("5", 6.0), (6, "7")),
        graph([{"name": "a"}, {"name": "b"}, {"name": "c"}], (1, 0), (1, 2)),
        graph(["a", "b", "c"], ({"id": "a"}, {"id": "b"}), ("b", "c")),
        json.dumps(nx.adjacency_data(nx.path_graph(3))),
        json.dumps(nx.to_dict_of_lists(nx.path_graph(3))),
    ],
)
def test_ways_to_point_at_a_node(text):
    network = read(text)
    assert (network.people, network.pairs(), network.doubts) == (3, [(0, 1), (1, 2)], ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graph([1, 2], (1, 2), (1, None)), "link 2 has no target"),
        (graph([{"id": None}, {"id": 1}]), "the id null"),
        ('{"elements": {}}', "only JSON with"),
        ('{"source": [1, 2], "target": [2, 3]}', "only JSON with"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("text", ['{"nodes": [1, 2]}', '{"a": ["b"], "b": ["z"]}', "{}"])
def test_json_that_holds_no_network_says_what_it_needs(text):
    with pytest.raises(InputError, match="only JSON with"):
        read(text)
