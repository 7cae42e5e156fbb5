"""`popper serve` and `popper lessons`: the commands for a classroom."""

import os
import shutil
import socket
from pathlib import Path
from typing import Annotated

import typer

from ..inputs.checks import InputError

_LOOPBACK = "127.0.0.1"
_PACKAGE = Path(__file__).parents[1]


def serve(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8765,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets a room connect.")
    ] = _LOOPBACK,
    open_browser: Annotated[bool, typer.Option("--open/--no-open", help="Open a browser.")] = True,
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
    # Solara reads these on import. `dashboard/offline.py` does what can be done later.
    os.environ |= {"SOLARA_ASSETS_PROXY": "true", "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false"}
    os.environ.setdefault("SOLARA_KERNEL_CULL_TIMEOUT", "30m")  # frees a vanished browser's model
    from solara.__main__ import cli

    options = [f"--host={host}", f"--port={port}", "--open" if open_browser else "--no-open"]
    cli(["run", "popper_model.dashboard.app", "--production", "--no-check-version", *options])


def lessons(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the notebooks.")],
) -> None:
    """Copy the four lessons and their solutions. Overwrites nothing."""
    installed = _PACKAGE / "lessons"
    source = installed if installed.is_dir() else _PACKAGE.parent / "docs" / "lessons"
    for path in sorted([*source.glob("*.ipynb"), *source.glob("solutions/*.ipynb")]):
        target = folder / path.relative_to(source)
        if os.path.lexists(target):
            print(f"Kept your {target}")
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
            print(f"Wrote {target}")
    print(f"Open them with: jupyter lab {folder}")
