import networkx as nx
import pytest
from helpers import SMALL, check_bookkeeping
from hypothesis import given
from hypothesis import strategies as st

from popper_model import InputError, Insider, PopperModel, simulate, stage


def test_links_refuse_attributes_but_a_copy_takes_them():
    graph = PopperModel(**SMALL, random_seed=1).grid.G
    first, second = list(graph.edges)[:2]
    with pytest.raises(TypeError, match=r"G\.copy"):
        graph.edges[first]["weight"] = 2
    copy = graph.copy()
    copy.edges[first]["weight"] = 2
    assert copy.edges[second] == {}


SETTINGS = st.fixed_dictionaries(
    {
        "n_agents": st.integers(10, 50),
        "max_growth": st.floats(1, 3),
        "mean_degree": st.floats(0.01, 9.9),
        "initial_outsider_fraction": st.floats(0.01, 0.9),
        "tolerance_range": st.floats(0, 2),
        "assimilation_rate": st.floats(0, 0.5),
        "assimilation_delay": st.integers(0, 5),
        "assimilated_tolerance": st.sampled_from(["native", "uniform"]),
        "herd_threshold": st.floats(0.4, 1),
        "interactions_per_agent": st.integers(1, 100),
        "reconcile": st.booleans(),
        "peer_assimilation": st.booleans(),
        "random_seed": st.integers(0, 1000),
    }
)


EXTRAS = st.sampled_from(
    [{}, {"homophily": 0.8}, {"network": "small_world"}, {"network": "scale_free"}]
)


@given(SETTINGS, EXTRAS)
def test_the_bookkeeping_holds_after_every_step_and_no_id_returns(setting, extras):
    model = PopperModel(**setting, **extras)
    gone, present = set(), set(model.grid.G)
    for _ in range(20):
        check_bookkeeping(model)
        model.step()
        assert not gone & set(model.grid.G)
        gone |= present - set(model.grid.G)
        present = set(model.grid.G)


@pytest.mark.parametrize("network", ["random", "small_world"])
def test_removing_the_outsiders_takes_their_links(network):
    class Exodus(PopperModel):
        @stage(after="interact")
        def leave(self):
            self.outsiders.do("remove")

    model = PopperModel(**SMALL, network=network, initial_outsider_fraction=0.3, random_seed=1)
    model.outsiders.do("remove")
    model.step()
    staged = simulate("mesa", 5, 1, model=Exodus, **SMALL, network=network).iloc[-1]
    for row in (model.row, staged):
        assert (row["outsider_fraction"], row["mixed_links"]) == (0, 0)
    assert len(model.grid.G) == model.population == 70


EDITS = st.tuples(
    st.sampled_from(["remove", "insider", "outsider", "tie", "untie", "succeed", "step"]),
    st.integers(0, 99),
    st.integers(0, 99),
)


@given(
    st.lists(EDITS, max_size=40),
    st.sampled_from(["random", "small_world", "scale_free", nx.karate_club_graph()]),
    st.booleans(),
    st.sampled_from([1, 2]),
)
def test_the_bookkeeping_survives_any_edits(edits, network, reconcile, growth):
    setting = {"n_agents": 12, "mean_degree": 4, "initial_outsider_fraction": 0.3}
    setting |= {"network": network, "reconcile": reconcile, "max_growth": growth}
    model = PopperModel(**setting, herd_threshold=1, random_seed=1)
    for edit, first, second in edits:
        people = list(model.agents)
        one, other = people[first % len(people)], people[second % len(people)]
        if edit == "remove" and len(people) > 1:
            one.remove()
            one.remove()
        elif edit in ("insider", "outsider"):
            getattr(model, f"add_{edit}")().befriend(one)
        elif edit == "tie" and one is not other and reconcile:
            one.befriend(other)
            assert other.unique_id in one.circle
        elif edit == "untie" and one is not other:
            one.unfriend(other)
            assert one.unique_id not in other.circle
        elif edit == "succeed":
            known = set(one.circle)
            one.remove()
            assert set(Insider(model, one.unique_id, 0.5).circle) == known
        elif edit == "step":
            model.step()
        check_bookkeeping(model, stepped=False)


def test_a_tie_needs_two_people_of_the_society():
    model = PopperModel(**SMALL)
    one, gone = list(model.agents)[:2]
    gone.remove()
    for other in (one, gone, 5):
        with pytest.raises(InputError, match="A tie needs"):
            one.befriend(other)


def test_no_way_of_annotating_one_link_changes_them_all():
    graph = PopperModel(**SMALL).grid.G
    link = graph.edges[next(iter(graph.edges))]
    with pytest.raises(TypeError):
        link.setdefault("weight", 1)
    with pytest.raises(TypeError):
        link |= {"weight": 1}
    assert link == {}


def test_a_circle_gives_its_people_and_knows_them():
    model = PopperModel(**SMALL, initial_outsider_fraction=0.4, random_seed=1)
    radical = next(each for each in model.insiders if each.circle.severed)
    assert [each.unique_id for each in radical.acquaintances()] == list(radical.circle)
    assert all(each in radical.circle for each in radical.acquaintances())
    assert radical not in radical.circle
