"""Distance in the opening view means something."""

import string

import networkx as nx
import numpy as np
import pytest
from helpers import Z, recorded_rows, started_session
from scipy.spatial import Delaunay, KDTree

from popper_model import PopperModel, simulate
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.presets import PRESETS
from popper_model.dashboard.history import layout, view
from popper_model.dashboard.pictures.society import society

LETTERS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
ANTAGONISM = "?tolerance_range=0.2&assimilation_rate=0.01"
HALF_ASSIMILATE = {"initial_outsider_fraction": 0.2, "assimilation_rate": 0.5, "herd_threshold": 1}


SMALL_WORLD = "?network=small_world&n_agents=100&mean_degree=6&initial_outsider_fraction=0.15"


def drawn(model):
    """Each person's place, as two columns, its kind's letter and its id, as they are sent."""
    crowd = society(model, {})["crowd"]
    digits = np.array([LETTERS.index(letter) for letter in crowd["places"]]).reshape(-1, 3)
    bits, ids = digits @ [4096, 64, 1], np.array(crowd["ids"], float)
    places, is_taken = np.column_stack([bits >> 9, bits & 511]) * 2 / 511 - 1, ~np.isnan(ids)
    return places[is_taken], np.array(list(crowd["kinds"]))[is_taken], ids[is_taken].astype(int)


def seen_segregation(model):
    """Newman's assortativity of the graph in which each person is linked to the six nearest."""
    places, kinds, _ = drawn(model)
    graph = nx.DiGraph(
        (one, other)
        for one, *others in KDTree(places).query(places, 7)[1].tolist()
        for other in others
    )
    nx.set_node_attributes(graph, dict(enumerate(kinds == "o")), "group")
    return nx.attribute_assortativity_coefficient(graph, "group")


def opened(query, steps=0):
    session = started_session()
    act(session, "open", query)
    for _ in range(steps):
        drawn(session.timeline.model)
        act(session, "step")
    return session.timeline.model


def share_among_nearest(model, kind, others):
    places, kinds, _ = drawn(model)
    _, nearest = KDTree(places).query(places[kinds == kind], 6)
    return np.mean(kinds[nearest[:, 1:]] == others)


@pytest.mark.parametrize("by_link", [False, True])
@pytest.mark.parametrize(
    "query", [ANTAGONISM, ANTAGONISM + "&reconcile=false", SMALL_WORLD + "&tolerance_range=0.3"]
)
def test_after_the_herd_the_groups_stand_apart(query, by_link):
    model = opened(query + "&step=200") if by_link else opened(query, steps=60)
    assert (model.ending, model.running) == ("herd", False)
    assert share_among_nearest(model, "o", "o") >= 0.9


def share_standing_apart(model):
    """Of the smaller group, the share outside the larger one's outline, and its standard error."""
    places, kinds, _ = drawn(model)
    smaller, larger = sorted([places[kinds == "o"], places[kinds != "o"]], key=len)
    return np.mean(Delaunay(larger).find_simplex(smaller) < 0), 0.5 / np.sqrt(len(smaller))


def test_over_the_presets_the_picture_is_as_segregated_as_the_links():
    seen, true = [], []
    for preset in PRESETS.values():
        model = PopperModel(random_seed=1, **preset.values)
        for _ in range(4):
            for _ in range(20):
                model.step()
            if model.population > 100:  # thirty people are too few to measure either
                share, error = share_standing_apart(model)
                assert abs(share - model.row["segregation"]) < Z * error
                seen.append(seen_segregation(model))
                true.append(model.row["segregation"])
    pairs = [(a, b) for a in range(len(true)) for b in range(len(true)) if true[a] > true[b] + 0.2]
    assert len(pairs) > 100
    assert all(seen[more] > seen[less] for more, less in pairs)


@pytest.mark.parametrize("query", ["?seed=1", SMALL_WORLD, "?n_agents=30&mean_degree=5"])
def test_a_link_shows_the_picture_of_playing_to_it_and_drawing_leaves_the_run_alone(query):
    played, linked = opened(query, steps=25), opened(query + "&step=25")
    assert society(played, {}) == society(linked, {})
    assert recorded_rows(played).equals(simulate("mesa", 25, 1, **played.params.departures()))


def test_a_step_moves_people_only_a_little():
    model, places = opened("?seed=1&step=40"), []
    for _ in range(2):
        dots, _, ids = drawn(model)
        places.append(dict(zip(ids, dots, strict=True)))
        model.step()
    before, after = places
    moves = [np.hypot(*(after[node] - before[node])) for node in before.keys() & after.keys()]
    assert np.median(moves) < 2 / np.sqrt(model.population)  # the distance between neighbours


@pytest.mark.parametrize("view", ["Network", "Everyone", "By tolerance"])
@pytest.mark.parametrize("query", ["?step=30", SMALL_WORLD, "?n_agents=30&mean_degree=5"])
def test_every_line_has_a_legend_entry(query, view):
    picture = society(opened(query), {"view": view})
    lines = [layer for layer in picture["layers"] if layer["kind"] in ("ties", "line")]
    entries = [entry for entry in picture["legend"] if entry["shape"] == "line"]
    assert lines
    assert {(e["colour"], e.get("dash")) for e in lines} == {
        (e["colour"], e.get("dash")) for e in entries
    }


def test_the_sample_holds_only_live_mixed_links():
    model = opened("?step=30")
    picture = society(model, {})
    ends = [picture["crowd"]["ids"][dot] for dot in picture["layers"][0]["dots"]]
    assert len(ends) > 40
    for one, other in zip(ends[::2], ends[1::2], strict=True):
        assert model.grid.G.has_edge(one, other)
        assert len({one, other} & model.friendships.outsiders) == 1


def test_clusters_show_as_clusters():
    model = PopperModel(network=nx.relaxed_caveman_graph(8, 15, 0.05, seed=1), min_tolerance=1)
    places, _, ids = drawn(model)
    nearest = ids[KDTree(places).query(places, 6)[1]]
    assert np.mean(nearest[:, 1:] // 15 == nearest[:, :1] // 15) > 0.8


def test_a_small_world_has_every_link_drawn():
    model = opened(SMALL_WORLD)
    before = {frozenset(link) for link in model.grid.G.edges}
    live, severed, *_ = society(model, {})["layers"]
    assert (len(live["dots"]), len(live["dots"] + severed["dots"])) == (2 * len(before), 600)


@pytest.mark.parametrize("graph", [nx.empty_graph(12), nx.path_graph(2)], ids=["no link", "two"])
def test_any_society_has_places(graph):
    graph.add_edge(0, 1)
    places, *_ = drawn(PopperModel(network=graph, random_seed=1))
    assert np.abs(places).max() <= 1 + 1e-9


def test_distances_are_squared_and_each_pair_has_one():
    some, others = np.array([1 + 2j, 3j]), np.array([4 + 6j, 1 + 2j])
    assert layout._squared_distances(some, others).tolist() == [[25, 0], [25, 2]]


def test_two_people_on_one_spot_move_just_far_enough_apart():
    places = np.array([0.001, -0.001, 0.9 + 0.9j, -0.9 - 0.9j])
    assert layout._without_overlaps(places) == pytest.approx([0.2, -0.2, *places[2:]])


@pytest.mark.parametrize("count", [3, 10, 900])
def test_separation_is_1_for_two_clusters_and_below_0_for_groups_that_alternate(count):
    row = np.arange(2 * count) + 0j
    assert layout.separation(row, np.arange(2 * count) % 2 == 0) <= 0
    if count > 4:
        is_outsider = np.arange(2 * count) >= count
        assert layout.separation(row + 1000 * is_outsider, is_outsider) == 1


def test_a_few_dots_form_an_even_ring_and_many_fill_a_disc():
    ring, disc = view._places(12), view._places(400)
    assert np.hypot(*ring.T) == pytest.approx(1, abs=0.001)
    assert KDTree(ring).query(ring, 2)[0][:, 1] == pytest.approx(2 * np.sin(np.pi / 12), abs=0.002)
    assert np.hypot(*disc.T).max() <= 1
    assert KDTree(disc).query(disc, 2)[0][:, 1].min() > 1.5 / np.sqrt(400)


def test_people_whom_a_model_adds_get_dots_and_the_assimilated_are_news():
    model = PopperModel(n_agents=40, mean_degree=4, max_growth=1, **HALF_ASSIMILATE, random_seed=1)
    outsiders = {each.unique_id for each in model.outsiders}
    view.view_of(model)
    model.step()
    turned = outsiders & {each.unique_id for each in model.insiders}
    assert turned
    assert turned <= set(view.view_of(model).assimilated)
    for _ in range(30):
        model.add_insider()
    assert len(set(view.view_of(model).dots.values())) == 70
