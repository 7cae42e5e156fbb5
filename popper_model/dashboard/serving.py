"""Starting Solara's server on our page."""

import asyncio
from functools import partial
from types import SimpleNamespace
from typing import Any

from . import workers

model_file: str | None = None  # what `popper serve --model` named


def serve(host: str, port: int, root_path: str, open_browser: bool, model: str | None) -> None:
    from solara.__main__ import cli

    global model_file
    model_file = model
    first = workers.least_busy()
    first.player.submit(first.open_feed, None)  # it warms up while the server does
    options = [f"--host={host}", f"--port={port}", "--open" if open_browser else "--no-open"]
    options += [f"--root-path={root_path}"] if root_path else []
    cli(["run", "popper_model.dashboard.app", "--production", "--no-check-version", *options])


def lighten_messages() -> None:
    """Spare each message two costs in Solara, which take a fifth of a room's speed."""
    import solara.server.starlette
    from IPython.core.events import EventManager, available_events

    def send_text(self: Any, text: str) -> None:
        asyncio.run_coroutine_threadsafe(self._send_text_exc(text), self.event_loop)

    # Its threads wait until each has left. Nothing piles up: a page asks for one answer at a time.
    solara.server.starlette.WebsocketWrapper.send_text = send_text
    # It builds a `MagicMock` for each, to stand in for IPython's events.
    events = partial(EventManager, None, available_events)  # type: ignore[arg-type]
    solara.server.patch.mock = SimpleNamespace(MagicMock=events)
