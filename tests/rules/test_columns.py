import networkx as nx
import pytest
from helpers import SMALL

from popper_model import PopperModel
from popper_model.rules import columns
from popper_model.rules.payoffs import Fitness, Links


def test_segregation_is_newmans_assortativity():
    model = PopperModel(**SMALL, homophily=0.8, random_seed=1)
    for _ in range(25):
        model.step()
    graph = model.grid.G.copy()
    nx.set_node_attributes(graph, {p.unique_id: p.is_outsider for p in model.agents}, "group")
    assert model.row["segregation"] == pytest.approx(
        nx.attribute_assortativity_coefficient(graph, "group")
    )


def test_a_row_follows_from_the_head_counts():
    row = columns.measure(columns.Census(8, 2, 1, 2, 4.0), Links(3, 2, 1), Fitness(1, 6, True))
    assert row == pytest.approx((10, 0.2, 0.125, 0.25, 0.3, 1, 6, 3, 0.5, 2, 0.25))


@pytest.mark.parametrize(
    ("links", "empty"),
    [
        (Links(0, 0, 1), {"insider_fitness", "segregation"}),
        (Links(1, 0, 0), {"outsider_fitness", "segregation"}),
        (Links(1, 1, 1), set()),
    ],
)
def test_a_group_without_a_link_has_no_fitness(links, empty):
    row = columns.measure(columns.Census(8, 2, 1, 2, 4.0), links, Fitness(1, 6, True))
    assert {
        name for name, value in zip(columns.MEASURES, row, strict=True) if value != value
    } == empty
