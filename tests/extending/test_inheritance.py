import networkx as nx
import pytest
from helpers import SMALL, circles_graph

from popper_model import PopperModel


@pytest.mark.parametrize("network", ["small_world", "scale_free", nx.karate_club_graph()], ids=str)
def test_a_fixed_network_keeps_its_size_and_shape_while_its_people_change(network):
    model = PopperModel(
        **SMALL, network=network, initial_outsider_fraction=0.2, herd_threshold=1, random_seed=1
    )
    first = circles_graph(model)
    for _ in range(30):
        model.step()
    assert set(first) != set(model.grid.G)
    assert nx.vf2pp_is_isomorphic(first, circles_graph(model))
    assert 2 * first.size() / len(first) == pytest.approx(model.params.mean_degree, abs=0.5)


def test_the_callers_graph_is_never_modified():
    graph = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("a", "b"), ("b", "c"), ("c", "c")])
    graph.add_node("alone")
    before = graph.copy()
    model = PopperModel(network=graph, initial_outsider_fraction=0.5, random_seed=1)
    model.step()
    assert nx.utils.graphs_equal(graph, before)
    assert str(model.params.network) == (
        "graph: 4 people and 2 links; dropped 1 reverse directions, 1 duplicates and 1 self-loops"
    )
