"""A flag for each parameter, made from its declaration, and the flag that names a model."""

import contextlib
import inspect
import itertools
from collections.abc import Callable, Iterator
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..custom.blueprint import blueprint_of
from ..custom.faults import FAULTS, fault
from ..custom.loading import load_model
from ..inputs.checks import Flag, InputError, Number
from ..networks.network import CHOICES
from ..settings.declarations import Parameter
from ..settings.parameters import DECLARATIONS, flag_for

ModelFile = Annotated[
    str | None,
    typer.Option(
        "--model",
        metavar="FILE.py",
        help="Run your own model. Write FILE.py:Class if the file has several.",
    ),
]


@contextlib.contextmanager
def running_code_of(model: Any) -> Iterator[None]:
    """Tell an error in a user's model in one line, without our frames."""
    try:
        yield
    except FAULTS as error:
        if model is None:
            raise
        raise InputError(fault(error)) from None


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
        option = typer.Option(help=f"{about}, if a network's file leaves it open.", metavar="TEXT")
        flag = flags[0].replace(name=f"network_{key}", annotation=Annotated[str | None, option])
        flags.append(flag)
    command.__signature__ = signature.replace(parameters=own + flags)  # type: ignore[attr-defined]
    return command


class TakesAModel(TyperCommand):
    """A command that gains its model's flags. Its context's `obj` is the class and their values."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = [part for word in args for part in word.split("=", word.startswith("--model="))]
        files = [after for word, after in itertools.pairwise(words) if word == "--model"]
        model = load_model(files[-1]) if files else None
        own, scratch = blueprint_of(model).own_parameters, typer.Typer(add_completion=False)
        scratch.command("own")(with_parameter_flags(lambda **parameters: None, own))
        self.params = [*self.params, *typer.main.get_command(scratch).params]
        rest = super().parse_args(ctx, args)
        ctx.obj = model, {name: ctx.params.pop(name) for name in own}
        return rest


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
