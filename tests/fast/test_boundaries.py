"""Each rule at its boundary, in societies so small that the right row can be worked out by hand."""

import networkx as nx
import pytest

from popper_model import simulate
from popper_model.networks.network import Network

pytestmark = pytest.mark.parametrize("engine", ["mesa", "fast"])
APART = nx.disjoint_union(nx.complete_graph(10), nx.complete_graph(10))


def society(graph, outsiders, tolerance):
    tolerances = tuple(None if each in outsiders else tolerance for each in graph)
    ends = Network.from_graph(graph).ends
    return Network(len(graph), ends, outsiders=tuple(outsiders), tolerances=tolerances)


@pytest.mark.parametrize(("tolerance", "radicals", "mixed_links"), [(0.25, 0, 4), (0.2499, 1, 0)])
def test_an_insider_tolerates_exactly_its_tolerance(engine, tolerance, radicals, mixed_links):
    network = society(nx.complete_graph(5), [0], tolerance)
    row = simulate(engine, 0, 1, network=network).iloc[0]
    assert (row.radical_fraction, row.mixed_links) == (radicals, mixed_links)


@pytest.mark.parametrize(("threshold", "ending"), [(0.5, "herd"), (0.5001, "")])
def test_the_herd_comes_at_exactly_the_threshold(engine, threshold, ending):
    network = society(nx.complete_graph(4), [0, 1], 0.0)
    row = simulate(engine, 0, 1, network=network, herd_threshold=threshold).iloc[0]
    assert (row.support, row.ending) == (0.5, ending)


@pytest.mark.parametrize("delay", [0, 1, 3])
def test_the_first_outsiders_assimilate_one_step_after_the_delay(engine, delay):
    """Two groups that never meet are equally fit, so nothing but assimilation moves f."""
    values = {"assimilation_rate": 0.2, "assimilation_delay": delay, "herd_threshold": 1}
    rows = simulate(engine, delay + 1, 1, network=society(APART, range(10), 1.0), **values)
    assert list(rows.outsider_fraction) == [0.5] * (delay + 1) + [0.4]


def test_a_wave_and_a_change_come_in_the_step_that_they_name(engine):
    changes = [{"step": 2, "influx": 0.25}, {"step": 1, "min_tolerance": 0.55}]
    values = {"assimilation_rate": 0, "herd_threshold": 1, "changes": changes}
    rows = simulate(engine, 2, 1, network=society(APART, range(10), 1.0), **values)
    assert list(rows.outsider_fraction) == [0.5, 0.5, 0.6]  # (0.5 + 0.25) / 1.25
    assert list(rows.mean_tolerance) == pytest.approx([1, 1.5, 1.5])
