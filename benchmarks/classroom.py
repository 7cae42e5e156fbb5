"""What the dashboard costs its server: for one student, for thirty, and over many visits."""

import asyncio
import contextlib
import gc
import multiprocessing
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from browser import Server, Visitor, chromium, hosting, serving
from light_client import LightClient, visit
from playwright.sync_api import Browser

from popper_model import PopperModel
from popper_model.dashboard.site.build import write_site

ROOM, SECONDS, VISITS = 30, 30, 300
_LAST_NEWS = '"isOver":[true]'
_TURN, _FULL_SIZE = 100, 40  # steps
# Milliseconds, by the page's clock, from a click until the inspector names that person, who may
# have left since the picture was drawn.
_CLICK = """async (place) => {
    const canvas = document.querySelector('[data-picture=society] canvas');
    const box = canvas.getBoundingClientRect(), spot = canvas.targets.at(-1 - place);
    const where = {clientX: box.x + spot.x, clientY: box.y + spot.y};
    // A mouse has whole pixels, so the nearest person may be another. The tooltip says who.
    canvas.dispatchEvent(new MouseEvent('mousemove', where));
    const named = new RegExp(`${canvas.title}\\\\b`);
    const words = document.querySelector('.popper-person'), start = performance.now();
    canvas.dispatchEvent(new MouseEvent('click', where));
    do await new Promise(requestAnimationFrame);
    while (!named.test(words.textContent) && performance.now() < start + 5000);
    return performance.now() - start;
}"""
# And from Pause until the toolbar has stopped changing.
_PAUSE = """async () => {
    const start = performance.now();
    let last = start;
    const watcher = new MutationObserver(() => { last = performance.now(); });
    const changes = {subtree: true, characterData: true};
    watcher.observe(document.querySelector('.popper-toolbar'), changes);
    document.querySelector('.play').click();
    await new Promise(done => setTimeout(done, 700));
    watcher.disconnect();
    return last - start;
}"""


def measure() -> None:
    gc.freeze()  # as the server does
    with serving() as server:
        asyncio.run(one_student(server))
        thirty_students(server)
        asyncio.run(many_seeds(server))
        asyncio.run(largest_society(server))
    with serving() as server:
        asyncio.run(many_visits(server))


def first_picture_and_play() -> None:
    """The served page and the site in turns, in a browser that has never seen them.

    The served page's wait counts from typing `popper serve`, and the site's from opening its link.
    """
    imports: list[float] = []
    served: list[tuple[float, float]] = []
    on_site: list[tuple[float, float]] = []
    with tempfile.TemporaryDirectory() as name, hosting(Path(name)) as site, chromium() as browser:
        write_site(Path(name), None, None)
        for _ in range(5):
            start = time.perf_counter()
            subprocess.run([sys.executable, "-c", "import mesa"], check=True)
            imports.append(time.perf_counter() - start)
            start = time.perf_counter()
            with serving() as server:
                served.append(_wait_and_rate(browser, server.address, start))
            on_site.append(_wait_and_rate(browser, site, time.perf_counter()))
    wait, rate = map(statistics.median, zip(*served, strict=True))
    site_wait, site_rate = map(statistics.median, zip(*on_site, strict=True))
    bare = statistics.median(imports)
    print(f"The first picture: {wait:.1f} s, {wait / bare:.1f} × as long as `import mesa`")
    print(f"On the site: {site_wait:.1f} s, {site_wait / wait:.2f} × as long")
    print(f"One browser at top speed: {rate:.0f} steps a second")
    print(f"On the site: {site_rate:.0f} steps a second, {site_rate / rate:.2f} × as many")


def _wait_and_rate(browser: Browser, address: str, start: float) -> tuple[float, float]:
    """The seconds until the first picture, and Play's steps a second at full size."""
    visitor = Visitor(browser, address)
    wait = time.perf_counter() - start
    visitor.play_at_top_speed()
    visitor.wait_for_step(_FULL_SIZE)
    start = time.perf_counter()
    visitor.wait_for_step(_FULL_SIZE + _TURN)
    rate = _TURN / (time.perf_counter() - start)
    visitor.page.context.close()
    return wait, rate


async def one_student(server: Server) -> None:
    """The same run, bare and shown, in turns."""
    model = PopperModel(random_seed=1)
    turns = []
    async with visit(server.port) as client:
        for _ in range(19):
            start = time.process_time()
            for _ in range(_TURN):
                model.step()
            bare, before = time.process_time() - start, server.cpu_time()
            received = client.received
            for _ in range(_TURN):
                await client.play()
            turns.append((bare, server.cpu_time() - before, client.received - received))
    for first, last in ((0, 3), (8, 11), (16, 19)):
        bare, shown, size = (sum(c) / (3 * _TURN) for c in zip(*turns[first:last], strict=True))
        print(
            f"Steps {first * _TURN:,} to {last * _TURN:,}: bare {1000 * bare:.1f} ms, shown "
            f"{1000 * shown:.1f} ms, {shown / bare:.2f} ×, {size / 1000:.1f} kB"
        )


async def largest_society(server: Server) -> None:
    async with visit(server.port) as client:
        await client.ask("open", "?n_agents=5000&max_growth=1&step=20")
        start, received = time.perf_counter(), client.received
        for _ in range(_FULL_SIZE):
            await client.play()
        rate, size = _FULL_SIZE / (time.perf_counter() - start), client.received - received
    print(f"5,000 people: {rate:.1f} steps a second, {size / _FULL_SIZE / 1000:.0f} kB a step")


def bare_rate() -> float:
    """The steps a second of one model at full size, with a core to itself."""
    model = PopperModel(random_seed=1)
    for _ in range(_FULL_SIZE):
        model.step()
    start = time.perf_counter()
    for _ in range(5 * _TURN):
        model.step()
    return 5 * _TURN / (time.perf_counter() - start)


def thirty_students(server: Server) -> None:
    context = multiprocessing.get_context("spawn")
    with (
        chromium() as browser,
        ProcessPoolExecutor(1, context) as pool,
        context.Manager() as manager,
    ):
        visitor = Visitor(browser, server.address)
        visitor.play_at_top_speed()
        visitor.wait_for_step(100)
        visitor.press("Pause")

        bare = bare_rate()
        playing = manager.Event()
        room = pool.submit(_room, server.port, playing)
        playing.wait(300)
        clicks: list[float] = []
        pauses, deadline = [], time.monotonic() + SECONDS - 2
        while time.monotonic() < deadline:
            visitor.page.evaluate("document.querySelector('.play').click()")
            time.sleep(0.4)
            clicks.append(visitor.page.evaluate(_CLICK, 9 * len(clicks) + 1))
            pauses.append(visitor.page.evaluate(_PAUSE))
        rates = [steps / SECONDS for steps in room.result()]
    bare = (bare + bare_rate()) / 2
    total, slowest = sum(rates), min(rates) / statistics.mean(rates)
    print(f"{ROOM} in Play: {total:.0f} steps a second, {total / bare:.2f} × one bare model's")
    print(f"The slowest gets {slowest:.2f} of its share")
    for name, times in (("click", clicks), ("Pause", pauses)):
        middle = statistics.median(times)
        print(f"A {name} beside them: {middle:.0f} ms, slowest of {len(times)} {max(times):.0f} ms")
    print("Problems in the browser:", visitor.problems)


def _room(port: int, playing: object) -> list[int]:
    """Each client's steps in the time allowed. They start where the society is at full size."""

    async def play(client: LightClient, deadline: float) -> int:
        while time.monotonic() < deadline:
            await client.play()
        return client.beat

    async def room() -> list[int]:
        async with contextlib.AsyncExitStack() as tabs:
            start = time.monotonic()
            visits = (tabs.enter_async_context(visit(port)) for _ in range(ROOM))
            clients = await asyncio.gather(*visits)
            await asyncio.gather(*(each.ask("open", f"?step={_FULL_SIZE}") for each in clients))
            taken = time.monotonic() - start
            print(f"{ROOM} open a link to step {_FULL_SIZE} at once: {taken:.0f} s", flush=True)
            playing.set()  # type: ignore[attr-defined]
            deadline = time.monotonic() + SECONDS
            return await asyncio.gather(*(play(client, deadline) for client in clients))

    return asyncio.run(room())


async def many_seeds(server: Server) -> None:
    """The button "Run many seeds", beside one more student who goes on stepping."""
    async with contextlib.AsyncExitStack() as tabs:
        visits = (tabs.enter_async_context(visit(server.port)) for _ in range(ROOM + 1))
        other, *room = await asyncio.gather(*visits)
        await other.ask("open", f"?step={_FULL_SIZE}")
        await _press_at_once(room[:1], [0.99], _LAST_NEWS)  # this compiles, if that is needed
        [alone] = await _press_at_once(room[:1], [0.7], _LAST_NEWS)
        print(f"100 seeds for one student: {alone:.1f} s")
        print(f"100 futures with a change, and 100 without: {await _futures(room[0]):.1f} s")
        settings = {
            "one setting": [0.6] * ROOM,
            "30 settings": [0.61 + n / 1000 for n in range(ROOM)],
        }
        for name, spreads in settings.items():
            quiet = await _waits(other, asyncio.create_task(asyncio.sleep(3)))
            firsts = await _press_at_once(room, spreads, '"sentences"')
            ends = asyncio.gather(*(each.hear_of_experiment(_LAST_NEWS) for each in room))
            start, busy = time.perf_counter(), await _waits(other, ends)
            print(
                f"{ROOM} press it at once, with {name}: all have first results in "
                f"{max(firsts):.1f} s, and the last {time.perf_counter() - start:.0f} s later. "
                f"Play then takes {busy[0] / quiet[0]:.2f} × as long, and Step "
                f"{busy[1] / quiet[1]:.2f} ×"
            )


async def _futures(client: LightClient) -> float:
    await client.ask("open", "?tolerance_range=0.47&seed=6&step=30&many.start=30")
    await client.hear_of_experiment(_LAST_NEWS)
    client.news.clear()
    start = time.perf_counter()
    await client.ask("edit", "assimilation_rate", "0.15")
    await client.hear_of_experiment("futures, against")
    return time.perf_counter() - start


async def _press_at_once(room: list[LightClient], spreads: list[float], news: str) -> list[float]:
    """The seconds until each hears that news."""

    async def press(client: LightClient) -> float:
        await client.ask("many_open")
        await client.hear_of_experiment(news)
        return time.perf_counter() - start

    for client, spread in zip(room, spreads, strict=True):
        await client.ask("open", f"?tolerance_range={spread}")
        client.news.clear()
    start = time.perf_counter()
    return await asyncio.gather(*map(press, room))


async def _waits(client: LightClient, until: asyncio.Future) -> tuple[float, float]:
    """The mean seconds that a beat of Play takes, and a press of Step."""
    plays: list[float] = []
    steps: list[float] = []
    while not (plays and until.done()):
        start = time.perf_counter()
        await client.play()
        plays.append(time.perf_counter() - start)
        await client.ask("step")
        steps.append(time.perf_counter() - start - plays[-1])
        await asyncio.sleep(0.1)
    return statistics.mean(plays), statistics.mean(steps)


async def many_visits(server: Server) -> None:
    sizes = []
    for number in range(1, VISITS + 1):
        async with visit(server.port) as client:
            for _ in range(2):
                for _ in range(5):
                    await client.play()
                await client.ask("new_seed")
        if number % (VISITS // 6) == 0:
            sizes.append(f"{server.memory() / 1e6:.0f}")
    print(f"The server's memory after each {VISITS // 6} visits: {', '.join(sizes)} MB")
