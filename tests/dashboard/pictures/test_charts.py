"""Each mark of a chart stands where its numbers say."""

import numpy as np
import pytest
from matplotlib.path import Path

from popper_model import PopperModel, Scenario, theory
from popper_model.dashboard.history import menus
from popper_model.dashboard.pictures import charts, ensembles
from popper_model.dashboard.pictures.society import society
from popper_model.experiments.analysis.estimates import wilson_interval
from popper_model.rules.declarations import label_for
from popper_model.rules.outcomes import OUTCOMES

FUTURES = {"steps": 20, "start": {"seed": 1, "step": 10}}
CHANGE = {"parameters": {"changes": [{"step": 11, "influx": 0.1}]}, "control": {"changes": []}}


def test_the_map_shows_the_theorys_outcome_at_each_point():
    spreads, rates = np.linspace(0.05, 1.15, 12), np.linspace(0.013, 0.283, 10)
    layers = charts.outcome_map(PopperModel(random_seed=1), clickable=False)["layers"][:3]

    def drawn_at(*point):
        for layer in reversed(layers):  # a later one covers those before it
            if any(Path(np.reshape(ring, (4, 2))).contains_point(point) for ring in layer["rings"]):
                return layer["label"]

    expected = theory.outcome_map(spreads, rates).map(label_for)
    assert [[drawn_at(x, y) for x in spreads] for y in rates] == expected.to_numpy().tolist()
    assert set(expected.stack()) == set(map(label_for, OUTCOMES))


def test_a_border_lies_where_the_margin_is_zero_between_two_cells():
    margin = np.tile(charts._SPREADS - 0.305, (len(charts._RATES), 1))
    rings = np.array(charts._rings(margin))
    assert rings[:, 0] == pytest.approx(0.305)
    assert rings[:, 2] == pytest.approx(1.2)
    assert (rings[0, 1], rings[-1, 5]) == (0, 0.3)


def test_the_charts_hold_the_threshold_and_the_last_row():
    model = PopperModel(n_agents=60, tolerance_range=1.2, herd_threshold=0.7, random_seed=1)
    for _ in range(50):
        model.step()
    chart = charts.support_chart(model)
    assert chart["y"]["max"] > 0.7
    assert model.datacollector.model_vars["support"] in [each["y"] for each in chart["layers"]]


def test_the_herds_chart_counts_each_run_from_the_step_of_its_collapse():
    chart = ensembles.herd_picture(Scenario(**FUTURES, **CHANGE), [[12, 15, None, None], [11] * 4])
    band, ours, _, control = chart["layers"]
    assert ours["x"] == list(range(10, 21))
    assert ours["y"] == [0] * 2 + [0.25] * 3 + [0.5] * 6
    assert control["y"] == [0] + [1] * 10
    assert band["rings"][0][20:24] == [20, wilson_interval(2, 4)[0], 20, wilson_interval(2, 4)[1]]
    assert [(each["label"], each["dash"]) for each in chart["legend"]] == [
        ("With the change", False),
        ("Without it", True),
    ]
    assert (ours["dash"], control["dash"]) == (False, True)


@pytest.mark.parametrize(
    ("keys", "end"),
    [
        ({}, "each run"),
        ({"control": {"assimilation_rate": 0.2}}, "each run"),
        (FUTURES, "each future"),
        (FUTURES | CHANGE, "each future with the change"),
    ],
)
def test_the_lines_are_named_and_fit_their_axis(keys, end):
    line = {"y": [0.1, 0.68], "end": (1, 0.68), "outcome": "mutualism"}
    chart = ensembles.lines_picture(Scenario(**keys), "outsider_fraction", [line])
    assert chart["title"] == f"Share of outsiders, in {end}"
    assert chart["y"]["max"] == 0.8


def test_the_first_and_the_last_value_lie_inside_the_axis():
    scenario = Scenario(sweep={"assimilation_rate": [0.1, 0.5]})
    axis = ensembles.shares_picture(scenario, [[]], [], has_stock_rules=True)["x"]
    assert (axis["min"], axis["max"]) == pytest.approx((0.09, 0.51))


def test_in_a_ring_each_id_stands_just_outside_its_person():
    model = PopperModel(n_agents=12, mean_degree=3, max_growth=1, random_seed=1)
    picture = society(model, {"view": menus.VIEWS[1]})
    crowd = picture["crowd"]
    places = {str(n): (crowd["x"][at], crowd["y"][at]) for at, n in enumerate(crowd["ids"])}
    labels = [each for each in picture["layers"] if each["kind"] == "text"]
    assert len(labels) == 12
    for label in labels:
        assert (label["x"], label["y"]) == pytest.approx(1.17 * np.array(places[label["text"]]))
