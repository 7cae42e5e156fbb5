"""A flag for each parameter, made from its declaration."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from ..inputs.checks import Flag, Number
from ..settings.parameters import DECLARATIONS, Declaration, flag_for


def with_parameter_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's `**parameters` into flags. One that is not given arrives as None.

    Values arrive as text, so that the model's own checks and messages apply.
    """
    signature = inspect.signature(command)
    own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    flags = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_option(name, each)
        )
        for name, each in DECLARATIONS.items()
    ]
    command.__signature__ = signature.replace(parameters=own + flags)  # type: ignore[attr-defined]
    return command


def _option(name: str, declaration: Declaration) -> Any:
    flag, kind = flag_for(name), declaration.kind
    text = f"{declaration.title}. {declaration.meaning}"
    if isinstance(kind, Flag):
        text += f" [default: {'on' if declaration.default else 'off'}]"
        return Annotated[bool | None, typer.Option(f"{flag}/--no-{flag[2:]}", help=text)]
    default = "none" if declaration.default == () else declaration.default
    text += f" [{kind.describe()}; default: {default}]"
    metavar = "NUMBER" if isinstance(kind, Number) else "TEXT"
    return Annotated[str | None, typer.Option(flag, help=text, metavar=metavar)]
