"""Driving the dashboard in Chromium, for the tests, the benchmark and the README's film.

python benchmarks/browser.py docs/figures/dashboard.gif
"""

import contextlib
import http.server
import io
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

POPPER_SERVE = (sys.executable, "-m", "popper_model", "serve", "--no-open")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_ONLY_LOOPBACK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"


class Server(NamedTuple):
    address: str
    port: int
    pid: int

    def processes(self) -> list[psutil.Process]:
        """The server and its workers."""
        server = psutil.Process(self.pid)
        return [server, *server.children(recursive=True)]

    def cpu_time(self) -> float:
        return sum(sum(each.cpu_times()[:2]) for each in self.processes())

    def memory(self) -> int:
        return sum(each.memory_info().rss for each in self.processes())


def find_chromium() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        arguments = [*_QUIET, "--no-proxy-server", _ONLY_LOOPBACK]
        yield playwright.chromium.launch(executable_path=find_chromium(), args=arguments)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def serving(command: Sequence[str] = POPPER_SERVE, port: int = 0) -> Iterator[Server]:
    """Start a server on loopback, on a free port unless given one."""
    port = port or free_port()
    # Solara behaves differently under pytest, and we want what a user gets.
    environment = {name: value for name, value in os.environ.items() if "PYTEST" not in name}
    with subprocess.Popen(
        [*command, "--port", str(port)], env=environment, stdout=subprocess.DEVNULL
    ) as server:
        try:
            deadline = time.monotonic() + 180
            while not is_listening(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError("The server did not start.")
                time.sleep(0.02)
            yield Server(f"http://127.0.0.1:{port}", port, server.pid)
        finally:
            server.kill()


class _PlainFiles(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments: Any) -> None:
        pass


@contextlib.contextmanager
def hosting(folder: Path) -> Iterator[str]:
    """Serve a folder on loopback as a static host would, and give its address."""
    handler = partial(_PlainFiles, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


class Visitor:
    """One browser's visit. `problems` gathers console errors and requests that leave the server."""

    def __init__(self, browser: Browser, address: str, query: str = "", **options: Any) -> None:
        options.setdefault("viewport", {"width": 1280, "height": 720})
        self.page: Page = browser.new_context(**options).new_page()
        self.page.set_default_timeout(1000 * float(os.environ.get("BROWSER_TIMEOUT", 120)))
        self.problems: list[str] = []
        ours = (address, "blob:", "data:")
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on(
            "console", lambda m: self.problems.append(m.text) if m.type == "error" else None
        )
        self.page.on(
            "request", lambda r: None if r.url.startswith(ours) else self.problems.append(r.url)
        )
        self.page.goto(address + query)
        self.wait_until_drawn()

    def wait_until_drawn(self) -> None:
        self.page.wait_for_function(
            "document.querySelector('[data-picture=society] canvas')?.targets"
        )

    def wait_until_still(self) -> None:
        """Until the people in the picture have arrived at their places."""
        self.page.evaluate(
            """async () => {
                const canvas = document.querySelector('[data-picture=society] canvas');
                canvas.scrollIntoView({block: 'nearest'}); // it is drawn only while it is seen
                await new Promise(requestAnimationFrame); // a new step is drawn in this frame
                do await new Promise(requestAnimationFrame); while (canvas.isMoving);
            }"""
        )

    def press(self, label: str, times: int = 1) -> None:
        for _ in range(times):
            self.page.get_by_role("button", name=label, exact=True).click()

    def saved(self, button: str) -> str:
        """Press a button that saves a file, and return the file's text."""
        with self.page.expect_download() as download:
            self.press(button)
        return Path(download.value.path()).read_text("utf-8")

    def text(self, name: str) -> str:
        return self.page.inner_text(f"[data-test={name}]")

    def wait_for(self, name: str, pattern: str) -> str:
        """Wait until a text starts with the pattern, and return the part that matched."""
        return self.page.wait_for_function(
            "([name, pattern]) => new RegExp(`^(${pattern})`)"
            ".exec(document.querySelector(`[data-test=${name}]`)?.innerText)?.[0]",
            arg=[name, pattern],
        ).json_value()

    def wait_for_step(self, step: int) -> None:
        self.page.wait_for_function(
            f"+document.querySelector('[data-test=step]')?.innerText >= {step}"
        )

    def play_at_top_speed(self) -> None:
        self.page.get_by_label("Speed").select_option(label="Top speed")
        self.press("Play")

    def unfold(self, *titles: str) -> None:
        for title in titles:
            if (
                closed := self.page.locator(f"details:not([open]) > summary:text-is('{title}')")
            ).count():
                closed.click()

    def type_into(self, control: str, value: str) -> None:
        self.unfold("Settings")
        self.page.fill(f"[data-control={control}] input[type=text]", value)
        self.page.keyboard.press("Enter")

    def click_person(self, node: int) -> None:
        canvas = self.page.locator("[data-picture=society] canvas")
        self.wait_until_still()
        spot = canvas.evaluate(f"canvas => canvas.targets.find(target => target.id === {node})")
        canvas.click(position={"x": spot["x"], "y": spot["y"]})


def film(path: str) -> None:
    """One frame for each step of a run that ends in antagonism."""
    from PIL import Image

    frames = []
    with serving() as server, chromium() as browser:
        visitor = Visitor(browser, server.address, "/?tolerance_range=0.4&assimilation_rate=0.05")
        visitor.press("Skip")
        while True:
            visitor.page.wait_for_timeout(100)
            visitor.wait_until_still()
            frames.append(Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB"))
            if visitor.text("line").startswith("The run has ended"):
                break
            visitor.press("Step")
            visitor.wait_for_step(len(frames))
    palette = frames[-2].quantize(64, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=[300] * len(rest) + [3000], loop=0)


if __name__ == "__main__":
    film(sys.argv[1])
