"""Starting Solara's server on our page, and letting only that page connect to it."""

import asyncio
import contextlib
import ipaddress
import socket
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace
from typing import Any
from urllib.parse import urlsplit

from ..history.timeouts import DEFAULT_TIME_LIMIT
from . import workers

_OPEN_FILES = 10_240  # the most that macOS grants. Solara holds several for each tab.
_PROXY_HEADERS = ("x-forwarded-host", "x-forwarded-for", "x-real-ip", "forwarded")
_DEFAULT_PORTS = (":80", ":443")


@dataclass
class Options:
    """What `popper serve` was given. Solara imports our page by its name, so they wait here."""

    model_file: str | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    allowed_origins: tuple[str, ...] = ()
    is_private: bool = False  # see `is_our_page`
    hides_code: bool = False


options = Options()


def serve(host: str, port: int, root_path: str, open_browser: bool, chosen: Options) -> None:
    vars(options).update(vars(chosen))
    workers.least_busy().start()  # it imports Mesa while we import Solara
    from solara.__main__ import cli

    flags = [f"--host={host}", f"--port={port}", "--open" if open_browser else "--no-open"]
    flags += [f"--root-path={root_path}"] if root_path else []
    cli(["run", "popper_model.dashboard.app", "--production", "--no-check-version", *flags])


def allow_many_open_files() -> None:
    """Raise the limit of open files. With macOS's 256, under fifty tabs could connect."""
    with contextlib.suppress(ImportError, OSError, ValueError):  # Windows has no such limit
        import resource

        now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(most, _OPEN_FILES)
        if now != resource.RLIM_INFINITY and now < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def lighten_messages() -> None:
    """Remove two costs from each of Solara's messages. They take a fifth of its time."""
    import solara.server.starlette
    from IPython.core.events import EventManager, available_events

    def send_text(self: Any, text: str) -> None:
        asyncio.run_coroutine_threadsafe(self._send_text_exc(text), self.event_loop)

    # Its threads wait until each has left. Nothing piles up: a page asks for one answer at a time.
    solara.server.starlette.WebsocketWrapper.send_text = send_text
    # It builds a `MagicMock` for each, to stand in for IPython's events.
    events = partial(EventManager, None, available_events)  # type: ignore[arg-type]
    solara.server.patch.mock = SimpleNamespace(MagicMock=events)


def is_our_page(headers: Mapping[str, str], allowed: Collection[str], is_private: bool) -> bool:
    """Whether a connection comes from our own page, and not from another site.

    `is_private` says that only this machine can connect, and that no proxy was announced.
    """
    if "origin" not in headers:  # no browser, so no other site
        return True
    origin = _host(urlsplit(headers["origin"]).netloc)
    if origin in {_host(urlsplit(each).netloc or each) for each in allowed}:
        return True
    forwarded = headers.get("x-forwarded-host", "").split(",")
    if not origin or origin not in map(_host, [headers.get("host", ""), *forwarded]):
        return False
    # Another site can point a name of its own at 127.0.0.1. Origin and Host then agree.
    has_proxy = any(name in headers for name in _PROXY_HEADERS)
    return (
        has_proxy or not is_private or _names_this_machine(urlsplit(f"//{origin}").hostname or "")
    )


def guard_websockets(allowed: Collection[str], is_private: bool) -> None:
    from solara.server.starlette import routes
    from starlette.datastructures import Headers
    from starlette.routing import WebSocketRoute

    def guarded(inner: Any) -> Any:
        async def application(scope: Any, receive: Any, send: Any) -> None:
            headers = Headers(scope=scope)
            if is_our_page(headers, allowed, is_private):
                return await inner(scope, receive, send)
            advice = (
                "If that is your own proxy, start the server with --allow-origin and that address."
            )
            print(f"Refused a page from {headers['origin'][:200]!r}. {advice}", file=sys.stderr)
            await send({"type": "websocket.close", "code": 1008})

        return application

    for route in routes:
        if isinstance(route, WebSocketRoute):
            route.app = guarded(route.app)


def _host(text: str) -> str:
    text = text.strip().lower()
    for port in _DEFAULT_PORTS:
        text = text.removesuffix(port)
    return text


def _names_this_machine(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return name in ("localhost", socket.gethostname().lower()) or name.endswith(".localhost")
    return True
