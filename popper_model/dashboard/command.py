"""The command that repeats a run, written so that bash, zsh, PowerShell and cmd.exe all read it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..experiments.planning.scenario import plain
from ..experiments.user_models.model_spec import ModelSpec
from ..inputs.commands import command_line, flag_for, suits_every_shell
from ..networks.network import Network
from ..rules.changes import changes_as_text

UPLOADED = "uploaded-"


class Command(NamedTuple):
    text: str
    needs_scenario: bool  # it reads scenario.toml, because the values do not fit on a command line


def command_for(
    spec: ModelSpec, model_file: str | None, values: Mapping[str, Any], seed: int, steps: int
) -> Command:
    start = ["popper", "run", *_model_flag(spec, model_file)]
    flags = ["--seed", str(seed), "--steps", str(steps)]
    for name, value in values.items():
        if isinstance(value, bool):
            flags.append(flag_for(name if value else f"no_{name}"))
        else:
            word = changes_as_text(value) if name == "changes" else as_word(value)
            flags += [flag_for(name), word]
    has_network = isinstance(values.get("network"), Network)
    needs_scenario = has_network or not all(map(suits_every_shell, flags))
    words = [*start, *(["scenario.toml"] if needs_scenario else flags)]
    return Command(command_line(words), needs_scenario)


def sweep_command(spec: ModelSpec, model_file: str | None, scenario_file: str) -> str:
    words = ["popper", "sweep", scenario_file, "--out", Path(scenario_file).stem]
    return command_line([*words, *_model_flag(spec, model_file)])


def _model_flag(spec: ModelSpec, model_file: str | None) -> list[str]:
    if not spec.name:
        return []
    return ["--model", Path(model_file).name if model_file else f"FILE.py:{spec.name}"]


def as_word(value: Any) -> str:
    if isinstance(value, Network):
        return UPLOADED + value.fingerprint
    return value if isinstance(value, str) else json.dumps(plain(value), default=str)
