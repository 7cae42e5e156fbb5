"""The trial: before a model's first fast run, we compare its compiled code with its Python.

A small society is run twice. `compiled_side.py` runs it compiled, and writes a script of the stock
stages' draws. `python_side.py` runs the user's own classes on Mesa, and follows that script. Both
take a note whenever a stage or a function of the user's ends, and `notes.py` compares them.
"""

import contextlib
import json
import math
import sys
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from ....extending.description import described
from ....inputs.checks import Choice, Flag, Number, in_words
from ....inputs.files import digest
from ....inputs.user_code import our_source_digest
from ....networks.network import Network
from ....rules.declarations import Parameter
from ....rules.parameters import DECLARATIONS, Parameters
from .. import machine_code
from ..classes import classes_of_model
from ..program import MIXED_NUMBERS, ONLY_FLOATS, Program, Unsupported
from .compiled_side import run_compiled
from .friend_order import warning_about_order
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


_SIZE = {name: _SOCIETY[name] for name in ("n_agents", "mean_degree", "initial_outsider_fraction")}
_LARGEST_AS_ASKED = 200  # people. A larger society is tried at the size of ours.
_SECONDS = 0.6  # for the compiled side of a run that was asked for. Python takes about twice that.
_SECONDS_IN_ALL = 6  # for one version in one process, which may ask for very many settings
_ORDER_STEPS = 12  # in the test of the order of friends, or five times that if a rule acts late

Asked = tuple[Mapping[str, Any], int]  # the values that a caller has given, and the steps
_Subject = tuple[Program, type, type[Parameters]]  # a program, with its class and its settings
Found = dict[str, list[Any]]  # a trial's "warnings", and the "lines" that it has not reached


def checked(
    program: Program, user_class: type, settings: type[Parameters], asked: Sequence[Asked]
) -> Program:
    """Hold each trial that this version has not passed yet. Add the warnings that they give."""
    kept = described(user_class).kept  # it is emptied whenever the program is made anew
    hold = partial(_once, kept, program, settings)
    usual = hold("usual", partial(hold_trial, program, user_class, settings))
    said, untried = [*usual["warnings"]], set(map(tuple, usual["lines"]))
    for values, steps in asked:
        params = settings.of(**values)
        given = {name: getattr(params, name) for name in values if name in settings.declarations}
        trial = partial(try_as_asked, program, user_class, params, given, steps, untried)
        if kept.get("seconds", 0) < _SECONDS_IN_ALL or repr((given, steps)) in kept:
            found = hold(repr((given, steps)), trial)
            said += found["warnings"]
            kept["untried"] = kept.get("untried", untried) & set(map(tuple, found["lines"]))
    if lines := sorted(kept.get("untried", untried)):
        places = [
            f"{Path(file).name}, {in_words([f'line {line}' for _, line in group])}"
            for file, group in groupby(lines, lambda line: line[0])
        ]
        said.append(
            f"The trial that compares compiled code with Python has not reached "
            f"{'; '.join(places)}. If that code matters, compare the two engines yourself."
        )
    return replace(program, warnings=tuple(dict.fromkeys([*program.warnings, *said])))


def _once(kept: Any, program: Program, settings: Any, name: str, trial: Any) -> Found:
    """Hold a trial, unless its result is in memory or on disk."""
    if name not in kept:
        file = _file_for(program, settings, name)
        if (found := _read(file)) is None:
            start, found = time.monotonic(), trial()
            if name != "usual":
                kept["seconds"] = kept.get("seconds", 0) + time.monotonic() - start
            if file:
                with contextlib.suppress(OSError):
                    file.write_text(json.dumps(found))
        kept[name] = found
    return kept[name]


def hold_trial(program: Program, user_class: type, settings: type[Parameters]) -> Found:
    """Try our own three settings. Raise an error at the first difference."""
    found: Found = {"warnings": [], "lines": sorted(program.lines)}
    for seed, values in enumerate(_settings_to_try(settings)):
        _try(found, (program, user_class, settings), values, _STEPS, seed)
    return found


def try_as_asked(
    program: Program, user_class: type, params: Parameters, given: Any, steps: int, untried: Any
) -> Found:
    """Try a caller's values and changes. Go on for longer while some lines are untried."""
    found: Found = {"warnings": [], "lines": sorted(untried)}
    shape = "small_world" if isinstance(params.network, Network) else params.network
    small = given | _SIZE | {"network": shape, "max_growth": 1}
    first = given if params.capacity <= _LARGEST_AS_ASKED and shape == params.network else small
    length = min(steps, max([_STEPS, *(each.step + 1 for each in params.changes)]))
    _try(found, (program, user_class, type(params)), first, length, 0, _SECONDS / 2)
    lasting, length, before = small | {"herd_threshold": 1}, _ORDER_STEPS, len(found["lines"])
    if before:
        _try(found, (program, user_class, type(params)), lasting, steps, 1, _SECONDS)
        length *= 5 if len(found["lines"]) < before else 1
    found["warnings"] += warning_about_order(program, params.of(**lasting), min(steps, length))
    return found


def _try(
    found: Found, subject: _Subject, values: Any, steps: int, seed: int, seconds: float = 0
) -> None:
    program, user_class, settings = subject
    classes = classes_of_model(user_class)
    with warnings.catch_warnings(action="ignore"):
        compiled = run_compiled(program, classes, settings.of(**values), steps, seed, seconds)
        python = run_python(program, classes, values, steps, compiled)
    try:
        compare(python, compiled, classes["model"])
    except Unsupported:
        if not program.mixed_sums:
            raise
        fact = f"{program.mixed_sums[0]}This sum adds {MIXED_NUMBERS} in the last digit."
        found["warnings"].append(f"{fact} In a trial, the two engines then differed. {ONLY_FLOATS}")
    found["warnings"] += [each for each in python.warnings if each not in compiled.warnings]
    found["lines"] = [line for line in found["lines"] if tuple(line) not in python.lines]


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


def _file_for(program: Program, settings: type[Parameters], trial: str) -> Path | None:
    """The file that says that a version has passed. A new release of ours is a new version too."""
    parts: list[Any] = [program.source, program.python, program.constant_lists, sys.version]
    parts += program.first_values, sorted(program.lines), np.__version__, trial
    parts += program.words, program.places, dict(program.stages), [*_settings_to_try(settings)]
    name, folder = digest(repr([our_source_digest(), parts]).encode()), machine_code.folder()
    return folder and folder / f"{machine_code.PREFIX}_{name}.json"


def _read(file: Path | None) -> Found | None:
    with contextlib.suppress(OSError, ValueError):
        if file and isinstance(found := json.loads(file.read_text()), dict):
            return found
    return None
