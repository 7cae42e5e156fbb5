"""Letting only our own page open the websocket.

A browser lets any site open one to any server, also to `localhost`. It only says which site asks,
in the header `Origin`.
"""

import ipaddress
import socket
import sys
from collections.abc import Collection, Mapping
from typing import Any
from urllib.parse import urlsplit

_PROXY_HEADERS = ("x-forwarded-host", "x-forwarded-for", "x-real-ip", "forwarded")
_DEFAULT_PORTS = (":80", ":443")


def is_our_page(headers: Mapping[str, str], allowed: Collection[str], is_private: bool) -> bool:
    """`is_private` says that only this machine can connect, and that no proxy was announced."""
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
            print(
                f"Refused a page from {headers['origin'][:200]!r}. If that is your own proxy, "
                "start the server with --allow-origin and that address.",
                file=sys.stderr,
            )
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
