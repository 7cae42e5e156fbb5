"""A server for many pages, with their runs in its worker processes."""

import asyncio
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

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


@pytest.fixture
def waiting(monkeypatch):
    """A worker that never starts, with three pages. The first two wait for an answer."""
    monkeypatch.setattr(workers.Worker, "start", lambda worker: None)
    worker = workers.Worker()
    connections = [workers.Connection(worker, Mock(), None) for _ in range(3)]
    for connection in connections[:2]:
        connection.ask([[], "step"])
    while not worker.outbox.empty():
        worker.outbox.get()
    return worker, connections


@pytest.mark.parametrize("place", ["", "mine.py, line 3: "])
def test_only_the_page_that_waited_longest_is_told_of_stuck_code(waiting, place):
    worker, connections = waiting
    worker._tell_pages(place)
    first, second, idle = ([c.args[0] for c in each.page.lost.mock_calls] for each in connections)
    assert (first[0].startswith(place), bool(first[0])) == (True, bool(place))
    assert (second, idle) == ([""], [])


def test_work_is_cancelled_only_for_a_page_that_has_been_away_for_a_while(waiting):
    worker, (gone, just_left, idle) = waiting
    for connection in (gone, just_left, idle):
        connection.page.is_connected.return_value = False
    gone.last_connected = idle.last_connected = gone.last_connected - 2 * workers._GRACE
    worker._cancel_work_for_nobody()
    assert worker.outbox.get_nowait() == ("cancel", gone.number, None)
    assert worker.outbox.empty()
