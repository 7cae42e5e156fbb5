"""Distance in the opening view means something."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

from popper_model import PopperModel, simulate
from popper_model.dashboard.pictures.society import society
from popper_model.dashboard.state.session import Session
from popper_model.dashboard.state.view import view_of
from popper_model.mesa_base.reporters import recorded_rows

ANTAGONISM = "?tolerance_range=0.2&assimilation_rate=0.01"


SMALL_WORLD = "?network=small_world&n_agents=100&mean_degree=6&initial_outsider_fraction=0.15"


def drawn(model):
    """Each person's place, as two columns, and its kind."""
    society(model, {})
    view = view_of(model)
    places, ids = view.attention.layout.in_frame(), view.attention.layout.links.ids
    return np.column_stack([places.real, places.imag]), np.array([view.kinds[n] for n in ids])


def opened(query, steps=0):
    session = Session()
    session.act("open", query)
    for _ in range(steps):
        drawn(session.timeline.model)
        session.act("step")
    return session.timeline.model


def share_among_nearest(model, kind, others):
    places, kinds = drawn(model)
    _, nearest = KDTree(places).query(places[kinds == kind], 6)
    return np.mean(kinds[nearest[:, 1:]] == others)


@pytest.mark.parametrize("by_link", [False, True])
@pytest.mark.parametrize(
    "query", [ANTAGONISM, ANTAGONISM + "&reconcile=false", SMALL_WORLD + "&tolerance_range=0.3"]
)
def test_after_the_herd_the_groups_stand_apart(query, by_link):
    model = opened(query + "&step=200") if by_link else opened(query, steps=60)
    assert (model.ending, model.running) == ("herd", False)
    assert share_among_nearest(model, "outsider", "outsider") >= 0.9


def test_radicals_drift_away_and_drawing_leaves_the_run_alone():
    model = opened("?seed=1", steps=40)
    radicals = model.census.radicals / model.population
    assert share_among_nearest(model, "outsider", "radical") < radicals / 3
    assert recorded_rows(model).equals(simulate("mesa", 40, 1))


def test_a_step_moves_people_only_a_little():
    model = opened("?seed=1", steps=40)
    layout = view_of(model).attention.layout
    drawn(model)
    before = dict(zip(layout.links.ids, drawn(model)[0], strict=True))
    model.step()
    places = drawn(model)[0]
    after = dict(zip(layout.links.ids, places, strict=True))
    moves = [np.hypot(*(after[node] - before[node])) for node in before.keys() & after.keys()]
    assert 0 < np.median(moves) < 2 / np.sqrt(model.population)  # the distance between neighbours


def test_clusters_show_as_clusters():
    model = PopperModel(network=nx.relaxed_caveman_graph(8, 15, 0.05, seed=1), min_tolerance=1)
    places, _ = drawn(model)
    _, nearest = KDTree(places).query(places, 6)
    assert np.mean(nearest[:, 1:] // 15 == nearest[:, :1] // 15) > 0.8


def test_a_small_world_has_every_link_drawn_and_a_new_radicals_links_break():
    model = opened(SMALL_WORLD)
    before = {frozenset(link) for link in model.grid.G.edges}
    live, severed, *_ = society(model, {})["layers"]
    assert (len(live["seats"]), len(live["seats"] + severed["seats"])) == (2 * len(before), 600)
    insider = next(p for p in model.insiders if p.circle.outsiders and p.stance != "radical")
    insider.tolerance = 0
    model.review()
    view_of(model).update(model)
    (breaking,) = [layer for layer in society(model, {})["layers"] if layer.get("breaks")]
    ends = [view_of(model).occupants[seat] for seat in breaking["seats"]]
    cut = before - {frozenset(link) for link in model.grid.G.edges}
    assert cut
    assert set(map(frozenset, zip(ends[::2], ends[1::2], strict=True))) == cut


@pytest.mark.parametrize("graph", [nx.empty_graph(12), nx.path_graph(2)], ids=["no link", "two"])
def test_any_society_has_places(graph):
    graph.add_edge(0, 1)
    places, _ = drawn(PopperModel(network=graph, random_seed=1))
    assert np.abs(places).max() <= 1 + 1e-9
