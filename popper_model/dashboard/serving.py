"""Starting Solara's server on our page."""

import asyncio
from typing import Any

model_file: str | None = None  # what `popper serve --model` named


def serve(host: str, port: int, root_path: str, open_browser: bool, model: str | None) -> None:
    from solara.__main__ import cli

    global model_file
    model_file = model
    options = [f"--host={host}", f"--port={port}", "--open" if open_browser else "--no-open"]
    options += [f"--root-path={root_path}"] if root_path else []
    cli(["run", "popper_model.dashboard.app", "--production", "--no-check-version", *options])


def send_without_waiting() -> None:
    """Solara's threads wait for each message to leave, which costs a room most of its speed.

    Nothing piles up, because a page asks for one answer at a time.
    """
    from solara.server.starlette import WebsocketWrapper

    def send_text(self: Any, text: str) -> None:
        asyncio.run_coroutine_threadsafe(self._send_text_exc(text), self.event_loop)

    WebsocketWrapper.send_text = send_text
