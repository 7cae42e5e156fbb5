"""The trial: before a model's first fast run, we compare its compiled code with its Python.

A small society is run twice. `compiled_side.py` runs it compiled, and writes a script of the stock
stages' draws. `python_side.py` runs the user's own classes on Mesa, and follows that script. Both
take a note whenever a stage or a function of the user's ends, and `notes.py` compares them.
"""

import contextlib
import json
import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....extending.description import described
from ....inputs.checks import Choice, Flag, Number
from ....inputs.files import digest
from ....inputs.user_code import our_source_digest
from ....rules.declarations import Parameter
from ....rules.parameters import DECLARATIONS, Parameters
from .. import machine_code
from ..classes import classes_of_model
from ..program import Program
from .compiled_side import run_compiled
from .notes import compare
from .python_side import run_python

_STEPS = 6
_SOCIETY = {
    "n_agents": 40,
    "mean_degree": 6,
    "initial_outsider_fraction": 0.25,
    "assimilation_rate": 0.2,
    "assimilation_delay": 0,
    "herd_threshold": 1,
    "collect_agents": False,
    # In a full society, a wave of arrivals makes others leave. At the end, the herd is set off.
    "changes": [{"step": 2, "influx": 0.3}, {"step": _STEPS - 1, "herd_threshold": 0.01}],
}
_VARIANTS: list[dict[str, Any]] = [
    {"network": "random", "reconcile": True, "max_growth": 1},
    {"network": "small_world", "reconcile": False, "homophily": 0},
    {"network": "random", "reconcile": True, "max_growth": 1.2},
]


def checked(program: Program, user_class: type, settings: type[Parameters]) -> Program:
    """Run the trial, unless this version has passed it. Add the warnings that Mesa gave."""
    kept = described(user_class).kept  # it is emptied whenever the program is made anew
    if "checked" not in kept:
        file = _file_for(program, settings)
        if (said := _read(file)) is None:
            said = hold_trial(program, user_class, settings)
            if file:
                with contextlib.suppress(OSError):
                    file.write_text(json.dumps(said))
        kept["checked"] = replace(program, warnings=(*program.warnings, *said))
    return kept["checked"]


def hold_trial(program: Program, user_class: type, settings: type[Parameters]) -> list[str]:
    """Raise an error at the first difference. Return the warnings that only Mesa gave."""
    classes, said = classes_of_model(user_class), []
    with warnings.catch_warnings(action="ignore"):
        for seed, values in enumerate(_settings_to_try(settings)):
            compiled = run_compiled(program, classes, settings.of(**values), _STEPS, seed)
            python = run_python(program, classes, values, _STEPS, compiled)
            compare(python, compiled, classes["model"])
            said += [each for each in python.warnings if each not in compiled.warnings]
    return list(dict.fromkeys(said))


def _settings_to_try(settings: type[Parameters]) -> Iterator[dict[str, Any]]:
    """Yield the trial's settings. The model's own parameters vary, as a rule may be off."""
    own = {n: each for n, each in settings.declarations.items() if n not in DECLARATIONS}
    for number, variant in enumerate(_VARIANTS):
        yield _SOCIETY | variant | {name: _varied(each, number) for name, each in own.items()}


def _varied(parameter: Parameter, number: int) -> Any:
    """The default, and then two other values."""
    kind, default = parameter.kind, parameter.default
    if isinstance(kind, Flag):
        return default if number != 1 else not default
    if isinstance(kind, Choice):
        return kind.options[(kind.options.index(default) + number) % len(kind.options)]
    if number and isinstance(kind, Number) and kind.high is not None and kind.low > -math.inf:
        value = kind.low + (kind.high - kind.low) * number / len(_VARIANTS)
        return round(value) if kind.whole else value
    return default


def _file_for(program: Program, settings: type[Parameters]) -> Path | None:
    """The file that says that a version has passed. A new release of ours is a new version too."""
    parts: list[Any] = [
        program.source,
        program.python,
        program.constant_lists,
        program.first_values,
    ]
    parts += program.words, program.places, dict(program.stages), [*_settings_to_try(settings)]
    name, folder = digest(repr([our_source_digest(), parts]).encode()), machine_code.folder()
    return folder and folder / f"{machine_code.PREFIX}_{name}.json"


def _read(file: Path | None) -> list[str] | None:
    with contextlib.suppress(OSError, ValueError):
        if file and isinstance(said := json.loads(file.read_text()), list):
            return list(map(str, said))
    return None
