import networkx as nx
import pytest
from helpers import SMALL

from popper_model import PopperModel


def test_segregation_is_newmans_assortativity():
    model = PopperModel(**SMALL, homophily=0.8, random_seed=1)
    for _ in range(25):
        model.step()
    graph = model.grid.G.copy()
    nx.set_node_attributes(graph, {p.unique_id: p.is_outsider for p in model.agents}, "group")
    assert model.row["segregation"] == pytest.approx(
        nx.attribute_assortativity_coefficient(graph, "group")
    )
