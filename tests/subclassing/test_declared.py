"""What a subclass declares in its body, and Mesa's habits."""

import io
import pickle

import networkx as nx
import pandas as pd
import pytest
from helpers import SMALL, check_bookkeeping
from hypothesis import given
from hypothesis import strategies as st
from mesa import batch_run

from popper_model import InputError, Insider, Parameter, PopperModel, column, simulate, stage


class Tagged(Insider):
    def __init__(self, model, node, tolerance):
        super().__init__(model, node, tolerance)
        self.first_dose = model.dose


class Diary(PopperModel):
    insider_class = Tagged
    dose = Parameter(0.5, (0, 1), "A number.", changeable=True)
    count = Parameter(2, (1, 5), "A whole number.")
    mood = Parameter("calm", ("calm", "Wary"), "A word.")
    loud = Parameter(False, help="A flag.")

    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.diary = []  # after super().__init__, as Mesa's tutorials do it
        self.datacollector.collect(self)

    def review(self):
        self.diary.append("review")
        super().review()

    @stage(after="review")
    def later(self):
        self.diary.append("later")

    @stage(before="review")
    def sooner(self):
        self.diary.append("sooner")

    @stage(after="later")
    def latest(self):
        self.diary.append("latest")

    @column
    def dose_times_step(self):
        return self.dose * self.steps


def test_stages_run_in_their_places_in_each_ordinary_step():
    model = Diary(**SMALL, random_seed=1, changes={"step": 2, "herd_threshold": 0.001})
    model.run_model()
    assert model.steps == 3
    assert model.diary == ["review"] + ["sooner", "review", "later", "latest"] * 2


def test_parameters_are_there_for_the_first_agent_and_change_in_mid_run():
    model = Diary(**SMALL, dose="0.25", mood="wary", changes=[{"step": 2, "dose": 1}])
    assert set(model.insiders.get("first_dose")) == {0.25}
    assert (model.mood, model.params.count, model.loud) == ("Wary", 2, False)
    model.step()
    model = pickle.loads(pickle.dumps(model))
    model.step()
    assert model.datacollector.model_vars["dose_times_step"] == [0, 0.25, 2]
    with pytest.raises(InputError, match="count is a parameter that cannot change"):
        model.count = 3


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"dose": 2}, "dose must be a number from 0 to 1"),
        ({"count": 1.5}, "count must be a whole number"),
        ({"mood": "glad"}, '"calm" or "Wary"'),
        ({"dos": 1}, "Did you mean 'dose'"),
        ({"changes": [{"step": 1, "count": 3}]}, "cannot change in mid-run"),
        ({"engine": "fast"}, 'Engine "fast" does not support a list in `diary`'),
        ({"engine": "theory"}, 'Engine "theory" cannot run Diary'),
    ],
)
def test_they_are_checked_like_ours(values, message):
    with pytest.raises(InputError, match=message):
        simulate(model=Diary, **values)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (lambda: {"tolerance_range": Parameter(0.1, (0, 1))}, "name is taken"),
        (lambda: {"steps": Parameter(1, (0, 9))}, "name is taken"),
        (lambda: {"population": column(lambda self: 1)}, "name is taken"),
        (lambda: {"a": Parameter(2, (0, 1))}, "default must be"),
        (lambda: {"a": Parameter(2, "help in the wrong place")}, "lowest, highest"),
        (lambda: {"a": stage(after="reveiw")(lambda self: None)}, "Did you mean 'review'"),
        (lambda: {"a": stage(lambda self: None)}, "Give a a place"),
        (lambda: {"a": column(lambda self: [1])}, "must be a number, text or None"),
        (
            lambda: {"insider_class": type("I", (Insider,), {"a": Parameter(1)})},
            "Declare a in a model",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_in_a_class_body_is_named(body, message):
    with pytest.raises(InputError, match=message):
        type("Slip", (PopperModel,), body())(**SMALL)


def test_a_column_is_in_step_in_batch_run():
    setting = SMALL | {"dose": [0.5, 1], "random_seed": 1}
    rows = batch_run(Diary, setting, max_steps=4, data_collection_period=1, display_progress=False)
    rows = pd.DataFrame(rows)
    assert list(rows.dose_times_step) == list(rows.dose * rows.Step)


def test_a_class_that_declares_nothing_is_told_what_came_too_late():
    class Late(PopperModel):
        def __init__(self):
            super().__init__(**SMALL)
            self.bonus = 1

        def review(self):
            return self.bonus

    with pytest.raises(AttributeError, match="before super"):
        Late()


def test_columns_that_are_added_by_hand_stay_in_step_or_are_reported():
    class ByHand(PopperModel):
        def __init__(self, **kwargs):
            super().__init__(**kwargs)
            self.datacollector.model_reporters["now"] = "steps"

        def step(self):
            super().step()
            self.datacollector.collect(self)
            self.row["stray"] = 1

    with pytest.warns(UserWarning, match="stray in row is not recorded"):
        rows = simulate("mesa", 3, 1, model=ByHand, initial_outsider_fraction=0.2, **SMALL)
    assert rows.now.fillna(0).tolist() == [0, 1, 2, 3]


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


@pytest.mark.parametrize("seed", [None, 5])
def test_reset_rng_reseeds_everything(seed):
    models = [PopperModel(**SMALL, initial_outsider_fraction=0.2, random_seed=1) for _ in range(2)]
    models[0].rng.random(9), models[0].random.random()
    for model in models:
        model.reset_rng(seed)
        for _ in range(5):
            model.step()
    assert nx.utils.graphs_equal(*(model.to_networkx() for model in models))


@pytest.mark.parametrize(
    ("write", "read"), [(nx.write_gexf, nx.read_gexf), (nx.write_graphml, nx.read_graphml)]
)
def test_the_network_can_be_saved(write, read):
    model = PopperModel(**SMALL, initial_outsider_fraction=0.3, random_seed=1)
    write(model.to_networkx(), file := io.BytesIO())
    graph = read(io.BytesIO(file.getvalue()), node_type=int)
    for person in model.agents:
        node, ties = graph.nodes[person.unique_id], graph[person.unique_id]
        assert (node["group"] == "outsider") == person.is_outsider
        assert node.get("stance") == getattr(person, "stance", None)
        assert node.get("tolerance") == getattr(person, "tolerance", None)
        assert {n: t["severed"] for n, t in ties.items()} == {
            n: n in person.circle.severed for n in person.circle
        }
    assert any(person.circle.severed for person in model.agents)


def test_no_way_of_annotating_one_link_changes_them_all():
    graph = PopperModel(**SMALL).grid.G
    link = graph.edges[next(iter(graph.edges))]
    with pytest.raises(TypeError):
        link.setdefault("weight", 1)
    with pytest.raises(TypeError):
        link |= {"weight": 1}
    assert link == {}


def test_an_empty_seed_box_draws_a_seed():
    assert len({PopperModel(**SMALL, random_seed=box).random_seed for box in ("", " ")}) == 2


def test_a_circle_gives_its_people_and_knows_them():
    model = PopperModel(**SMALL, initial_outsider_fraction=0.4, random_seed=1)
    radical = next(each for each in model.insiders if each.circle.severed)
    assert [each.unique_id for each in radical.acquaintances()] == list(radical.circle)
    assert all(each in radical.circle for each in radical.acquaintances())
    assert radical not in radical.circle


def test_a_misspelt_override_is_pointed_out():
    class Typo(Insider):
        def tolerate_circle(self):
            return True

    with pytest.warns(UserWarning, match="overrides nothing. Did you mean 'tolerates_circle'"):
        PopperModel(**SMALL, insider_class=Typo)
