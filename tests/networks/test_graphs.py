"""A networkx graph in place of a file."""

import networkx as nx
import pytest
from network_texts import read

from popper_model import read_network
from popper_model.networks.network import Network, NetworkWarning


@pytest.mark.filterwarnings("error")
def test_every_edge_is_a_link_unless_a_tie_is_chosen():
    graph = nx.MultiDiGraph([((0, 0), "b", {"weight": 0}), ("b", 3, {"weight": 2}), (3, 4, {})])
    assert read_network(graph) == Network.from_graph(graph)
    assert read_network(graph).labels == ("(0, 0)", "b", "3", "4")
    assert read_network(graph, tie="weight").pairs() == [(1, 2), (2, 3)]


def test_negative_edges_are_doubted_or_dropped():
    graph = nx.Graph([(0, 1, {"weight": -1}), (1, 2, {"weight": 1})])
    with pytest.warns(NetworkWarning, match="Negative ties"):
        assert read_network(graph).links == 2
    assert read_network(graph, negative="drop").pairs() == [(1, 2)]


def test_a_graph_takes_a_roster_and_is_not_changed(tmp_path):
    graph = nx.path_graph([1, 2, 3])
    (tmp_path / "roster.csv").write_text("id,new\n4,0\n3,1\n2,0\n1,0\n")
    network = read_network(graph, people=tmp_path / "roster.csv", outsiders="new")
    assert (network.people, network.outsiders) == (4, (2,))
    assert nx.utils.graphs_equal(graph, nx.path_graph([1, 2, 3]))


@pytest.mark.parametrize(
    ("nodes", "doubt"), [("[1, 1, 7]", "same id count as one"), ("[1, 3]", "not among its nodes")]
)
def test_nodes_that_do_not_match_the_links_are_doubted(nodes, doubt):
    network = read(f'{{"nodes": {nodes}, "links": [{{"source": 1, "target": 7}}]}}')
    assert [doubt in each for each in network.doubts] == [True]
