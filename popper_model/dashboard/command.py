"""The command that repeats a run, written so that bash, zsh, PowerShell and cmd.exe all read it."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from ..experiments.planning.scenario import plain
from ..experiments.user_models.model_spec import ModelSpec
from ..inputs.commands import command_line, flag_for, suits_every_shell
from ..networks.network import Network
from ..rules.changes import changes_as_text
from .run_description import RunDescription

UPLOADED = "uploaded-"


class Command(NamedTuple):
    text: str
    needs_scenario: bool  # it reads scenario.toml, because the values do not fit on a command line


def command_for(run: RunDescription, model_file: str | None, steps: int) -> Command:
    start = ["popper", "run", *_model_flag(run.spec, model_file)]
    flags = ["--seed", str(run.seed), "--steps", str(steps)]
    for name, value in run.parameters.items():
        if isinstance(value, bool):
            flags.append(flag_for(name if value else f"no_{name}"))
        else:
            word = changes_as_text(value) if name == "changes" and value else as_word(value)
            flags += [flag_for(name), word]
    has_network = isinstance(run.parameters.get("network"), Network)
    needs_scenario = has_network or not all(map(suits_every_shell, flags))
    words = [*start, *(["scenario.toml"] if needs_scenario else flags)]
    return Command(command_line(words), needs_scenario)


def sweep_command(spec: ModelSpec, model_file: str | None, scenario_file: str, name: str) -> str:
    """Write the command for an experiment. Its `name` gives it a folder of its own."""
    words = ["popper", "sweep", scenario_file, "--out", f"{Path(scenario_file).stem}-{name}"]
    return command_line([*words, *_model_flag(spec, model_file)])


def _model_flag(spec: ModelSpec, model_file: str | None) -> list[str]:
    """Name the model's file from the folder in which `popper` was started, if it lies inside."""
    if not spec.name:
        return []
    path = Path(model_file or f"FILE.py:{spec.name}")
    inside = path.is_relative_to(Path.cwd())
    return ["--model", (path.relative_to(Path.cwd()) if inside else path).as_posix()]


def as_word(value: Any) -> str:
    if isinstance(value, Network):
        return UPLOADED + value.fingerprint
    return value if isinstance(value, str) else json.dumps(plain(value), default=str)
