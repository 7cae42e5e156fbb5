"""Changes in mid-run, homophily, peer assimilation and fixed networks."""

import networkx as nx
import numpy as np
import pytest
from helpers import SMALL, circles_graph, has_mean

from popper_model import InputError, PopperModel, Scenario, simulate
from popper_model.rules import homophily, peers
from popper_model.settings.engines import ENGINES
from popper_model.settings.parameters import Parameters

NEW_VALUES = {
    "min_tolerance": 0.4,
    "assimilation_rate": 0.3,
    "assimilation_delay": 4,
    "benefit_differential": 0.6,
    "herd_threshold": 0.01,
    "homophily": 0.9,
}


@pytest.mark.parametrize(
    ("engine", "name"),
    [(e, n) for e in ENGINES for n in Parameters.changeable() if n not in ENGINES[e].lacks],
)
def test_a_change_acts_from_its_step_and_not_before(engine, name):
    plain = simulate(engine, 12, 1)
    changed = simulate(engine, 12, 1, changes=[{"step": 10, name: NEW_VALUES[name]}])
    assert changed.loc[:9].equals(plain.loc[:9])
    assert not changed.loc[10].equals(plain.loc[10])


@pytest.mark.parametrize("engine", ENGINES)
def test_a_change_to_the_same_values_changes_nothing(engine):
    idle = [{"step": 5, "assimilation_rate": 0.1, "min_tolerance": 0.05, "homophily": 0}]
    assert simulate(engine, 20, 1, **SMALL, changes=idle).equals(simulate(engine, 20, 1, **SMALL))


def test_raising_the_minimum_shifts_every_tolerance():
    model = PopperModel(**SMALL, changes=[{"step": 1, "min_tolerance": 0.25}], random_seed=1)
    before = {insider: insider.tolerance for insider in model.insiders}
    model.step()
    assert [each.tolerance - old for each, old in before.items()] == pytest.approx([0.2] * 98)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            [{"step": 5, "tolerance_range": 1}],
            "'tolerance_range' in changes cannot change in mid-run. Valid",
        ),
        ([{"assimilation_rate": 0.2}], "needs a step"),
        ([{"step": 0, "homophily": 0.2}], "step in changes must be a whole number, at least 1"),
        ([{"step": 5, "assimilation_rate": 2}], "assimilation_rate in changes must be"),
        ([{"step": 5, "benefit_differential": 20}], "In the change at step 5: cost_benefit_ratio"),
    ],
)
def test_a_bad_change_is_refused_before_the_run(changes, message):
    with pytest.raises(InputError, match=message):
        PopperModel(changes=changes)


def test_homophily_sets_the_ratio_of_chances_and_keeps_the_degree():
    own, other = homophily.tie_chances(300, 700, 50, 0.6)
    assert (other / own, 299 * own + 700 * other) == pytest.approx((0.4, 50))
    own, other = homophily.tie_chances(10, 990, 50, 0.99)
    assert (own, 9 * own + 990 * other) == pytest.approx((1, 50))


def test_newcomers_befriend_with_those_chances():
    model = PopperModel(n_agents=1000, initial_outsider_fraction=0.3, homophily=0.6, random_seed=1)
    nodes = model.turnover.exchange([], [0, 200], model.params)
    circles = [model.friendships.circles[node] for node in nodes]
    assert has_mean([len(circle) for circle in circles], 50)
    assert has_mean([circle.outsiders for circle in circles], 50 * 499 / (499 + 0.4 * 700))


def test_segregation_is_newmans_assortativity():
    model = PopperModel(**SMALL, homophily=0.8, random_seed=1)
    for _ in range(25):
        model.step()
    graph = model.grid.G.copy()
    nx.set_node_attributes(graph, {p.unique_id: p.is_outsider for p in model.agents}, "group")
    assert model.row["segregation"] == pytest.approx(
        nx.attribute_assortativity_coefficient(graph, "group")
    )


def test_the_chance_to_assimilate_is_proportional_to_insider_friends():
    rng = np.random.default_rng(1)
    friends, outsider_friends = np.array([4, 4, 4, 0, 4]), np.array([0, 2, 4, 0, 1])
    draws = [peers.draw(rng, friends, outsider_friends, 5, 1.0, 4) for _ in range(3000)]
    for place, chance in enumerate([0.4, 0.2, 0, 0, 0.3]):
        assert has_mean([place in drawn for drawn in draws], chance)


def test_a_fully_mixed_society_still_assimilates_at_p1():
    def first_step(seed):
        model = PopperModel(
            **SMALL,
            min_tolerance=1,
            initial_outsider_fraction=0.4,
            peer_assimilation=True,
            random_seed=seed,
        )
        model.assimilate()
        return 1 - len(model.outsiders) / 40

    assert has_mean([first_step(seed) for seed in range(200)], 0.1)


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


def test_homophily_is_refused_where_newcomers_do_not_choose():
    with pytest.raises(InputError, match="homophily must be 0"):
        PopperModel(network="small_world", homophily=0.5)


def test_the_default_engine_falls_back_to_mesa():
    assert Scenario(parameters={"homophily": 0.5, "peer_assimilation": True}).engine == "fast"
    assert Scenario(sweep={"network": ["random", "scale_free"]}).engine == "mesa"
