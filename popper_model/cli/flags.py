"""A flag for each parameter, made from its declaration, and the flag that names a model."""

import contextlib
import inspect
import itertools
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..experiments.user_models.loading import load_model
from ..experiments.user_models.model_spec import spec_of
from ..inputs.checks import Flag, InputError, Number
from ..inputs.commands import flag_for
from ..inputs.user_code import FAULTS, fault
from ..networks.network import CHOICES
from ..rules.declarations import Parameter
from ..rules.parameters import DECLARATIONS

_OWN_MODEL = "Run your own model. Write FILE.py:Class if the file has several."
ModelFile = Annotated[str | None, typer.Option("--model", metavar="FILE.py", help=_OWN_MODEL)]
Workers = Annotated[int | None, typer.Option(help="Processes to use. [default: every core]")]


def option(metavar: str, about: str, **limits: Any) -> Any:
    return typer.Option(metavar=metavar, help=about, **limits)


@contextlib.contextmanager
def running_code_of(model: Any) -> Iterator[None]:
    """Report an error in a user's model in one line. Without an error, print its warnings."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    except FAULTS as error:
        if model is None:
            raise
        raise InputError(fault(error)) from None
    for warning in caught:
        print(f"Warning: {warning.message}", file=sys.stderr)


def with_parameter_flags(
    command: Callable[..., None], declarations: dict[str, Parameter] = DECLARATIONS
) -> Callable[..., None]:
    """Turn a command's `**parameters` into flags. One that is not given arrives as None.

    Values arrive as text, so that the model's own checks and messages apply.
    """
    signature = inspect.signature(command)
    own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    flags = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_option(name, each)
        )
        for name, each in declarations.items()
    ]
    for key, about in CHOICES.items() if declarations is DECLARATIONS else ():
        kind = Annotated[str | None, option("TEXT", f"For a network's file. {about}.")]
        flags.append(flags[0].replace(name=f"network_{key}", annotation=kind))
    command.__signature__ = signature.replace(parameters=own + flags)  # type: ignore[attr-defined]
    return command


class TakesAModel(TyperCommand):
    """A command that also has the flags of the model that `--model` names."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        model = load_model(file) if (file := _model_argument(args)) else None
        declarations = spec_of(model).settings.declarations
        # Its own parameters, and those to which it gives another default.
        own = {n: each for n, each in declarations.items() if n != "changes"}
        own = {n: each for n, each in own.items() if each is not DECLARATIONS.get(n)}
        scratch = typer.Typer(add_completion=False)
        scratch.command("own")(with_parameter_flags(lambda **parameters: None, own))
        replaced = [each.name for each in self.params if each.name in own]
        kept = [each for each in self.params if each.name not in own]
        self.params = [*kept, *typer.main.get_command(scratch).params]
        try:
            rest = super().parse_args(ctx, args)
        except Exception as error:  # Typer's versions take this class from different packages
            if type(error).__name__ == "NoSuchOption" and model is None:
                error.message += ". A flag of your own model needs --model FILE.py."  # type: ignore[attr-defined]
            raise
        ctx.obj = model, {name: ctx.params.pop(name) for name in own}
        ctx.params |= dict.fromkeys(replaced)
        return rest


def _model_argument(args: list[str]) -> str | None:
    """What follows the last `--model`, with a space or an equals sign."""
    model = None
    for before, word in itertools.pairwise(["", *args]):
        if before == "--model":
            model = word
        elif word.startswith("--model="):
            model = word.removeprefix("--model=")
    return model


def _option(name: str, declared: Parameter) -> Any:
    flag, kind = flag_for(name), declared.kind
    text = f"{declared.title}. {declared.help}"
    if isinstance(kind, Flag):
        text += f" [default: {'on' if declared.default else 'off'}]"
        return Annotated[bool | None, typer.Option(f"{flag}/--no-{flag[2:]}", help=text)]
    default = "none" if declared.default == () else declared.default
    text += f" [{kind.describe()}; default: {default}]"
    metavar = "NUMBER" if isinstance(kind, Number) else "TEXT"
    return Annotated[str | None, typer.Option(flag, help=text, metavar=metavar)]
