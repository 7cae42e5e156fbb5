"""What the compiled engine must do apart from agreeing with the agents."""

import os
import subprocess
import sys

import networkx as nx
import numba
import numpy as np
import pytest
from helpers import SMALL, circles_graph, same_mean
from numba.core import caching

from popper_model import PopperModel, simulate
from popper_model.fast import driver, numba_setup, society
from popper_model.fast.shapes import link_ends
from popper_model.rules.parameters import Parameters


def final_state(params, width):
    ends = link_ends(params, rng := np.random.default_rng(1))
    state = society.empty_society(params.capacity, width, ends)
    driver._run(state, ends, rng, params, 40, lambda step: None, None)
    return state


def test_a_hub_does_not_widen_every_row():
    state = final_state(Parameters(network=nx.star_graph(20_000)), 0)
    assert state.degree[0] == 20_000
    assert len(state.ties) < 2 * 20_000 + 100


@pytest.mark.parametrize("shape", ["small_world", "scale_free"])
def test_its_shapes_are_the_ones_that_networkx_draws(shape):
    def measures(graph):
        degrees = [degree for _, degree in graph.degree]
        return graph.number_of_edges(), np.std(degrees), max(degrees), nx.transitivity(graph)

    def ours(seed, **size):
        ends = link_ends(Parameters(**size, network=shape), np.random.default_rng(seed))
        graph = nx.Graph(ends.reshape(-1, 2).tolist())
        assert (2 * graph.number_of_edges(), nx.number_of_selfloops(graph)) == (len(ends), 0)
        return graph

    models = [PopperModel(**SMALL, network=shape, random_seed=seed) for seed in range(60)]
    theirs = np.array([measures(circles_graph(model)) for model in models])
    found = np.array([measures(ours(seed, **SMALL)) for seed in range(60)])
    assert all(map(same_mean, found.T, theirs.T))
    for degree in (8, 9.5):  # so dense that there is hardly a stranger to rewire to
        model = PopperModel(n_agents=10, mean_degree=degree, network=shape, random_seed=1)
        assert len(ours(1, n_agents=10, mean_degree=degree).edges) == len(model.friendships.ties())


def test_a_seed_repeats_a_run_and_the_types_match_the_agents():
    rows = simulate("fast", 50, 1)
    assert rows.equals(simulate("fast", 50, 1))
    assert not rows.equals(simulate("fast", 50, 2))
    assert rows.dtypes.equals(simulate("mesa", 1, 1, **SMALL).dtypes)
    drawn = simulate("fast", 5)
    assert drawn.equals(simulate("fast", 5, drawn.attrs["random_seed"]))


@pytest.mark.parametrize(
    "setting",
    [
        {},
        {"reconcile": False},
        {"homophily": 0.9, "peer_assimilation": True},
        {"mean_degree": 90},
        {"network": "scale_free", "reconcile": False},
        {"network": "small_world"},
    ],
    ids=str,
)
def test_every_cached_count_equals_a_recount(setting):
    params = Parameters(
        **SMALL | setting, herd_threshold=1, assimilation_delay=3, initial_outsider_fraction=0.2
    )
    state = final_state(params, 208 if params.network == "random" else 0)
    circles = [
        list(state.ties[society.row_start(state, seat) :][:n])
        for seat, n in enumerate(state.degree)
    ]
    seats = [seat for group in range(3) for seat in state.members[group, : state.size[group]]]
    assert sorted(seats) == list(range(params.capacity))
    for seat, circle in enumerate(circles):
        assert len({seat, *circle}) == len(circle) + 1
        assert all(seat in circles[other] for other in circle)
        assert state.outsiders_known[seat] == state.outsider[circle].sum()
    assert state.radical.any()


def test_a_circle_that_outgrows_its_row_changes_nothing(monkeypatch):
    expected = simulate("fast", 30, 1)
    with pytest.raises(society.RowFull):
        final_state(Parameters(), 16)
    monkeypatch.setattr(driver, "row_width", lambda params: 16)
    assert simulate("fast", 30, 1).equals(expected)


def test_pausing_for_progress_changes_nothing(monkeypatch):
    expected, reached = simulate("fast", 30, 1), []
    monkeypatch.setattr(driver, "_STRETCH", 1)
    assert simulate("fast", 30, 1, on_step=reached.append).equals(expected)
    assert reached == list(range(31))


def test_a_large_society_follows_the_theory_step_by_step():
    size = 40_000
    agents = simulate("fast", 60, 1, n_agents=size, assimilation_delay=5)
    theory = simulate("theory", 60, n_agents=size, assimilation_delay=5)
    for column in ("outsider_fraction", "radical_fraction", "support", "segregation"):
        # No share of `size` people has a standard error above 0.5 / √size.
        assert np.abs(agents[column] - theory[column]).max() < 4 * 0.5 / np.sqrt(size)


def test_numba_is_imported_only_when_used():
    code = "import sys, popper_model as p; p.simulate(steps=1); p.simulate('theory'); p.sweep"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'numba' not in sys.modules"], check=True)


def test_it_compiles_without_a_cache_where_nothing_can_be_written(monkeypatch):
    def unwritable(self):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", unwritable)
    assert numba_setup.cached(lambda x: x + 1)(1) == 2


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_made_again(pattern, tmp_path):
    code = "import numpy as np; from popper_model.fast import shapes\n"
    code += "print(len(shapes._scale_free(np.random.default_rng(1), 5, 1)))"
    command, environment = (
        [sys.executable, "-c", code],
        os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
    )
    assert subprocess.check_output(command, env=environment, text=True) == "8\n"
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(b"")
    assert subprocess.check_output(command, env=environment, text=True) == "8\n"
    assert file.stat().st_size > 0


def test_machine_code_that_is_whole_is_loaded_and_not_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def kept_files():
        assert numba_setup.machine_code(doubled, (numba.int64,))(4) == 8
        return {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.nb?")}

    first = kept_files()
    assert first
    assert kept_files() == first


def doubled(number):
    return 2 * number
