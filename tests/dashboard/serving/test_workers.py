"""A server for many pages, with their runs in its worker processes."""

import asyncio
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import loky
import pytest
from browser import serving
from helpers import SMALL, is_gone, started_session, wait_until, workers_of
from light_client import FIRST_SCREEN, visit

from popper_model import PopperModel
from popper_model.dashboard.feed import Feed
from popper_model.dashboard.pictures import charts
from popper_model.dashboard.serving import workers


def test_a_few_tabs_share_a_process_and_a_class_spreads_over_all(monkeypatch):
    cores = [workers.Worker() for _ in range(4)]
    monkeypatch.setattr(workers, "_WORKERS", cores)
    monkeypatch.setattr(workers.Worker, "_run", lambda worker: None)
    for count, expected in ((3, [3, 0, 0, 0]), (27, [8, 8, 7, 7])):
        for _ in range(count):
            workers.connect(None, None)
        assert [len(each.connections) for each in cores] == expected


def test_the_server_itself_imports_no_model():
    """It would start later. And Solara fails if it meets pandas while another thread imports it."""
    code = "import sys, popper_model.cli, popper_model.dashboard.app; print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "popper_model.dashboard.many_runs.orders" in imported.split()
    assert {"mesa", "pandas"}.isdisjoint(imported.split())


def test_a_map_that_many_ask_for_at_once_is_worked_out_once():
    models = [PopperModel(**SMALL, min_tolerance=0.0123, random_seed=1) for _ in range(4)]
    before = charts._map_layers.cache_info().misses
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(charts.outcome_map, models, [True] * 4))
    assert charts._map_layers.cache_info().misses == before + 1


@pytest.mark.long
@pytest.mark.slow
def test_pages_that_play_together_each_get_the_run_of_their_seed_and_leave_nothing_behind():
    def requests(seed):
        yield "open", f"?n_agents=100&seed={seed}"
        yield from (("play", beat, True) for beat in range(1, 9))
        yield from [("select", "next"), ("back",), ("stage",)]

    async def student(port, seed):
        async with visit(port) as client:
            return [await client.ask(*request) for request in requests(seed)]

    async def room(port):
        return await asyncio.gather(*(student(port, seed) for seed in range(6)))

    with serving() as server:
        answers = asyncio.run(room(server.port))
        expected = min(2, loky.cpu_count()) + 1  # and the queue, which starts a little later
        wait_until(lambda: len(workers_of(server)) == expected)
        processes = workers_of(server)
    for seed, found in enumerate(answers):
        feed = Feed(started_session())
        feed.answer("look", [0], ())
        assert found == [
            feed.answer(action, rest, FIRST_SCREEN) for action, *rest in requests(seed)
        ]
    wait_until(lambda: all(map(is_gone, processes)))  # though the server was killed
