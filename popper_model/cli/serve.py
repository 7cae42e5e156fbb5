"""`popper serve`: the dashboard, for one person or a class."""

import os
import socket
from typing import Annotated

import typer

from ..dashboard.history.timeouts import DEFAULT_TIME_LIMIT
from ..dashboard.vue_files import ASSETS
from ..experiments.user_models.loading import check_model_file
from ..inputs.checks import InputError
from .flags import ModelFile, option

_LOOPBACK = "127.0.0.1"


def serve(
    model: ModelFile = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8765,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets a class connect.")
    ] = _LOOPBACK,
    root_path: Annotated[
        str, option("PATH", "Where a proxy shows the page, as in /proxy/8765.")
    ] = os.environ.get("SOLARA_ROOT_PATH", ""),
    allow_origin: Annotated[
        list[str] | None, option("ADDRESS", "Your proxy's address, if the page cannot connect.")
    ] = None,
    time_limit: Annotated[
        float, option("SECONDS", "How long a step of your model may take.", min=1)
    ] = DEFAULT_TIME_LIMIT,
    open_browser: Annotated[bool, typer.Option("--open/--no-open", help="Open a browser.")] = True,
    hide_code: Annotated[
        bool, typer.Option("--hide-code", help="Do not show your model's code on the page.")
    ] = False,
) -> None:
    """Open the dashboard in a browser."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        raise InputError(
            f"Cannot listen on {host}:{port}: {reason}. Try another --port or --host."
        ) from None
    if any(mark in root_path for mark in ":?#<>\"' "):
        raise InputError(f"--root-path must be a path such as /proxy/{port}, not {root_path}.")
    # Solara reads these on import. `dashboard/offline.py` does what can be done later.
    os.environ |= {"SOLARA_ASSETS_PROXY": "true", "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false"}
    os.environ.setdefault("SOLARA_ASSETS_PROXY_CACHE_DIR", str(ASSETS))  # it guesses under ~/.local
    os.environ.setdefault("SOLARA_KERNEL_CULL_TIMEOUT", "10m")  # frees a vanished browser's model
    if model:
        check_model_file(model)  # only the workers run it, so its mistakes never stop the server
        print(f"Serving {model}. Edit it, and press Reset.", flush=True)
    if host in ("0.0.0.0", "::"):
        print(class_notice(port), flush=True)
    from ..dashboard.serving import server

    path = "".join(f"/{part}" for part in root_path.split("/") if part)
    is_private = host in (_LOOPBACK, "localhost", "::1") and not path
    options = server.Options(model, time_limit, tuple(allow_origin or ()), is_private, hide_code)
    server.serve(host, port, path, open_browser, options)


def class_notice(port: int) -> str:
    """List the addresses that students can type. Finding them sends nothing over the network."""
    import psutil

    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    addresses = [
        f"http://{each.address}:{port}"
        for name, card in psutil.net_if_addrs().items()
        for each in card
        if name in up
        and each.family == socket.AF_INET
        and not each.address.startswith(("127.", "169.254."))
    ]
    if not addresses:
        return "This machine is on no network, so only its own browser can connect."
    return f"Students open: {' or '.join(addresses)}"
