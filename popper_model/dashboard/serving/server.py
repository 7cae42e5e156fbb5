"""Starting Solara's server on our page."""

import asyncio
import contextlib
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace
from typing import Any

from ..history.timeouts import DEFAULT_TIME_LIMIT
from . import workers

_OPEN_FILES = 10_240  # the most that macOS grants. Solara holds several for each tab.


@dataclass
class Options:
    """What `popper serve` was given. Solara imports our page by its name, so they wait here."""

    model_file: str | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    allowed_origins: tuple[str, ...] = ()
    is_private: bool = False  # see `origins.is_our_page`
    hides_code: bool = False


options = Options()


def serve(host: str, port: int, root_path: str, open_browser: bool, chosen: Options) -> None:
    from solara.__main__ import cli

    vars(options).update(vars(chosen))
    workers.least_busy().start()  # it warms up while the server does
    flags = [f"--host={host}", f"--port={port}", "--open" if open_browser else "--no-open"]
    flags += [f"--root-path={root_path}"] if root_path else []
    cli(["run", "popper_model.dashboard.app", "--production", "--no-check-version", *flags])


def allow_many_open_files() -> None:
    """macOS starts a program with a limit of 256, which fewer than fifty tabs would reach."""
    with contextlib.suppress(ImportError, OSError, ValueError):  # Windows has no such limit
        import resource

        now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(most, _OPEN_FILES)
        if now != resource.RLIM_INFINITY and now < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def lighten_messages() -> None:
    """Spare each message two costs in Solara, which take a fifth of the server's time."""
    import solara.server.starlette
    from IPython.core.events import EventManager, available_events

    def send_text(self: Any, text: str) -> None:
        asyncio.run_coroutine_threadsafe(self._send_text_exc(text), self.event_loop)

    # Its threads wait until each has left. Nothing piles up: a page asks for one answer at a time.
    solara.server.starlette.WebsocketWrapper.send_text = send_text
    # It builds a `MagicMock` for each, to stand in for IPython's events.
    events = partial(EventManager, None, available_events)  # type: ignore[arg-type]
    solara.server.patch.mock = SimpleNamespace(MagicMock=events)
