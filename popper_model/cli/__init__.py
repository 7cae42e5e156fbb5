"""The `popper` command. Each subcommand imports what it needs, so that help comes at once."""

import sys
import warnings
from typing import Annotated

import typer

from .. import __version__
from ..inputs.checks import InputError
from ..inputs.files import noting_inputs
from ..inputs.user_code import fault
from .check import check
from .flags import TakesAModel
from .handouts import lessons, new, site
from .run import run
from .serve import serve
from .sweep_and_reproduce import reproduce, sweep

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command(cls=TakesAModel)(run)
for command in (serve, site, sweep, check, reproduce, lessons, new):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"popper_model {__version__}")
        raise typer.Exit


@app.callback()
def _popper(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """The agent-based model of "How fear of future outcomes affects social dynamics"."""
    context.with_resource(noting_inputs())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # Greek letters must not crash a legacy console
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    try:
        app(prog_name="popper")
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError as error:
        sys.exit(f"Error: {fault(error)}")
