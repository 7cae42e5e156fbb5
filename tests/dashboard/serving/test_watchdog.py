"""One student's mistake never stops the class. Each test has its own server, on loopback."""

import asyncio
import json
import time

import psutil
import pytest
from browser import POPPER_SERVE, Visitor, chromium, serving
from helpers import is_gone, needs_chromium, wait_until, workers_of
from light_client import visit
from websockets.exceptions import InvalidStatus

from popper_model.dashboard.serving import server as serving_code

MODEL = """\
import time
from popper_model import Parameter, PopperModel, stage

class Mine(PopperModel):
    n_agents = 100
    trouble = Parameter("none", ["none", "loop", "slow", "sleep", "sum", "memory"])

    @stage(after="review")
    def act(self):
        if self.steps < 2: return
        while self.trouble == "loop": pass
        if self.trouble == "slow": time.sleep(0); [time.sleep(0.1) for _ in range(30)]
        if self.trouble == "sleep": time.sleep(600)
        if self.trouble == "sum": sum(range(10**14))
        if self.trouble == "memory": raise MemoryError
"""


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    (file := tmp_path_factory.mktemp("class") / "mine.py").write_text(MODEL)
    return file


@pytest.fixture(scope="module")
def server(file):
    with serving([*POPPER_SERVE, "--model", str(file), "--time-limit", "2"]) as server:
        yield server


@pytest.mark.slow
@pytest.mark.long
def test_an_endless_loop_is_named_while_others_play_and_reset_loads_the_mended_file(server, file):
    async def story():
        async with visit(server.port) as author, visit(server.port) as neighbour:
            await author.ask("open", "?trouble=loop&step=1")
            stuck = asyncio.create_task(author.ask("play", 1, True))
            while not stuck.done():
                await neighbour.play()
            assert neighbour.beat > 3
            assert "mine.py, line 11, in act: The model is stuck" in stuck.result()
            await author.tell("step")
            file.write_text(MODEL.replace("while", "if"))
            await author.tell("reset")  # it does not wait for the limit
            assert "stuck" not in await author.hear() + await author.hear()
            await author.ask("step")
            assert '"toolbar":{"step":[2]' in await author.ask("step")

    try:
        asyncio.run(story())
    finally:
        file.write_text(MODEL)


@pytest.mark.slow
@pytest.mark.long
def test_a_loop_at_the_top_of_the_file_and_a_model_that_is_only_slow(server, file):
    async def story():
        file.write_text("while True: pass\n" + MODEL)
        async with visit(server.port) as author:
            assert "mine.py, line 1: The model is stuck" in await author.ask("look", 0)
            file.write_text(MODEL)
            await author.ask("reset")
            assert "line 12" in await author.ask("open", "?trouble=slow&step=2")
            await author.ask("allow_longer")
            assert '"toolbar":{"step":[2]' in await author.ask("step")

    asyncio.run(story())


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize(("trouble", "line"), [("sleep", 13), ("sum", 14), ("memory", 15)])
def test_a_worker_that_cannot_go_on_is_replaced(server, trouble, line):
    async def story():
        async with visit(server.port) as author:
            before = workers_of(server)
            assert f"mine.py, line {line}" in await author.ask("open", f"?trouble={trouble}&step=2")
        wait_until(lambda: any(map(is_gone, before)), 30)
        async with visit(server.port) as student:
            await student.play()

    asyncio.run(story())


@pytest.mark.slow
@pytest.mark.long
def test_a_closed_tabs_replay_stops(server):
    async def story():
        async with visit(server.port) as student:
            await student.tell("open", "?n_agents=2500&step=2000")
            while not ((await student.ask("progress")) or {}).get("replay"):
                await asyncio.sleep(0.1)

    def is_idle():
        before = server.cpu_time()
        time.sleep(0.5)
        return server.cpu_time() - before < 0.05

    asyncio.run(story())
    wait_until(is_idle, 15)  # the whole replay takes minutes


@pytest.mark.slow
@pytest.mark.long
@needs_chromium
def test_the_page_shows_a_replays_progress_and_stops_it(server):
    with chromium() as browser:
        visitor = Visitor(browser, server.address)
        visitor.page.goto(server.address + "/?n_agents=2500&step=2000")
        visitor.wait_for("busy", r"Replaying: step \d+ of 2000")
        visitor.press("Stop")
        stopped = visitor.wait_for("message", r"Stopped at step \d+")
        assert stopped.endswith(" " + visitor.text("step"))
        visitor.page.goto(server.address + "/?trouble=memory&step=2")
        visitor.wait_for("message", "mine.py, line 15")
        visitor.press("Reset")
        visitor.wait_for("step", "0")
        assert visitor.problems == []


@pytest.mark.slow
@pytest.mark.long
def test_another_sites_page_cannot_connect(server):
    async def connect(origin):
        async with visit(server.port, origin) as client:
            return json.loads(await client.ask("look", 0))

    assert asyncio.run(connect(server.address))["base"] is None
    with pytest.raises(InvalidStatus, match="403"):
        asyncio.run(connect("https://other.example"))


def test_the_limit_on_open_files_is_raised():
    resource = pytest.importorskip("resource")  # Windows has no such limit
    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    low = psutil.Process().num_fds() + 50
    resource.setrlimit(resource.RLIMIT_NOFILE, (low, before[1]))
    try:
        serving_code.allow_many_open_files()
        assert resource.getrlimit(resource.RLIMIT_NOFILE)[0] == min(before[1], 10_240)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)
