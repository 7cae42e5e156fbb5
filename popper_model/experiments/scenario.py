"""A scenario describes a run or a sweep. `scenario_file` and `toml_text` deal with its file."""

import copy
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ..custom.blueprint import Blueprint, blueprint_of
from ..inputs.checks import Choice, InputError, Number, brief, check_names
from ..inputs.files import read_bytes, user_path, write_text
from ..networks.network import Network
from ..settings.engines import ENGINE, ENGINES, default_engine
from ..settings.network_choice import NetworkChoice
from ..settings.parameters import DECLARATIONS, DEFAULT_STEPS, SEED, STEPS, Parameters
from . import toml_text
from .axes import MOST_SETTINGS, clean_axis
from .designs import DESIGNS, Design
from .scenario_file import FORMAT, KEYS, as_table, is_table, keys_of
from .settings_table import clean_table

LARGEST_FILE = 100_000_000  # bytes; a scenario may carry a whole network
_MOST_RUNS = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The keys of a scenario file. Its settings are checked when one is made.

    `sweep` maps a parameter to its values, to `{"start": ..., "stop": ..., "count": ...}`, or, for
    a `design` that samples, to `{"low": ..., "high": ...}`. It may also be a table of settings: a
    DataFrame or a CSV file. `model` is a subclass of `PopperModel` or of `Insider`. Without an
    `engine`, it is "fast" for the stock model on the random network, and "mesa" otherwise.
    """

    model: Any = None
    engine: str | None = None
    steps: int = DEFAULT_STEPS
    seed: int | None = None
    replicates: int = 1
    design: str = "grid"
    samples: int | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    sweep: Any = field(default_factory=dict)

    def __post_init__(self) -> None:
        own = vars(self)  # frozen for everyone else
        own["steps"] = STEPS.clean("steps", self.steps)
        own["seed"] = None if self.seed is None else SEED.clean("seed", self.seed)
        own["replicates"] = Number(1, _MOST_RUNS, whole=True).clean("replicates", self.replicates)
        own["parameters"] = self._cleaned("parameters", lambda n, kind, v: kind.clean(n, v))
        self._clean_design()
        if self.n_settings > MOST_SETTINGS or self.n_runs > _MOST_RUNS:
            raise InputError(
                f"The sweep has {self.n_settings:,} settings and {self.n_runs:,} runs. "
                f"The limits are {MOST_SETTINGS:,} and {_MOST_RUNS:,}."
            )
        own["_fast_could"] = False
        if self.engine is None:
            kinds = {default_engine(params) for params in self.extreme_settings()}
            own["engine"] = "mesa" if self.blueprint.name or "mesa" in kinds else "fast"
            own["_fast_could"] = (
                not self.blueprint.name
                and "mesa" in kinds
                and not any(map(ENGINES["fast"].objection, self.extreme_settings()))
            )
        own["engine"] = ENGINE.clean("engine", self.engine)
        self.blueprint.check_engine(own["engine"])
        for params in self.extreme_settings():
            ENGINES[own["engine"]].check(params)

    def _cleaned(self, title: str, clean: Any) -> dict[str, Any]:
        table, declarations = (
            as_table(title, getattr(self, title)),
            self.blueprint.settings.declarations,
        )
        hint = "" if self.model else " A parameter of your own model needs --model, or model=."
        check_names(table, declarations, f"parameter in [{title}]:", hint)
        return {name: clean(name, declarations[name].kind, v) for name, v in table.items()}

    def _clean_design(self) -> None:
        own = vars(self)
        own["design"] = Choice(tuple(DESIGNS)).clean("design", self.design)
        if is_table(self.sweep) and self.design == "grid":
            own["design"] = "table"
        if self.design == "table":
            own["sweep"] = clean_table(self.sweep, self.blueprint.settings)
        else:
            own["sweep"] = self._cleaned("sweep", clean_axis)
        if default := DESIGNS[self.design].default_samples:
            samples = default if self.samples is None else self.samples
            own["samples"] = Number(2, MOST_SETTINGS, whole=True).clean("samples", samples)
            if not self.sweep:
                raise InputError(f'Design "{self.design}" needs a parameter under [sweep].')
        elif self.samples is not None:
            raise InputError(f'Design "{self.design}" takes no samples. Set design, or replicates.')
        if self.design == "sobol" and self.replicates > 1:
            raise InputError(
                'Design "sobol" varies the seed itself. Raise samples, not replicates.'
            )
        both = [name for name in self.sweep if name in self.parameters]
        if both and self.design != "one_at_a_time":  # there it is the value to return to
            raise InputError(f"{both[0]} is under both [parameters] and [sweep]. Keep one.")

    @cached_property
    def blueprint(self) -> Blueprint:
        return blueprint_of(self.model)

    @cached_property
    def plan(self) -> Design:
        known = {n: each.default for n, each in self.blueprint.settings.declarations.items()}
        base = {name: self.parameters.get(name, known[name]) for name in self.varied}
        return DESIGNS[self.design](self.sweep, self.samples or 0, self.seed, base)

    @property
    def varied(self) -> list[str]:
        return [name for name in self.sweep if name != "random_seed"]

    def extreme_settings(self) -> Iterator[Parameters]:
        """Every setting, or the corners of the ranges that a design samples."""
        for values in self.plan.to_check():
            try:
                params = self.blueprint.settings(**{**self.parameters, **values})
                if idle := self.sweep.keys() & NetworkChoice.dictates(params.network).keys():
                    raise InputError(f"the network sets {min(idle)}, so it cannot be swept.")
                yield params
            except InputError as error:
                where = ", ".join(f"{n} = {brief(v)}" for n, v in values.items())
                raise InputError(f"At {where}: {error}" if where else str(error)) from None

    @cached_property
    def n_settings(self) -> int:
        return self.plan.__len__()  # `len` overflows on a grid that is far too large

    @property
    def n_runs(self) -> int:
        return self.n_settings * self.replicates

    def remarks(self) -> Iterator[str]:
        """What was read from files, and what a user would want to know before the first run."""
        for network in (self.parameters.get("network"), *self.sweep.get("network", ())):
            if isinstance(network, Network):
                yield f"Read {network}."
        if vars(self)["_fast_could"]:
            yield 'Note: engine = "fast" would run this far sooner, with other draws from a seed.'
        schedules = self.sweep.get("changes", [self.parameters.get("changes", ())])
        last = max((change.step for changes in schedules for change in changes), default=0)
        if last > self.steps:
            yield f"Note: the change at step {last:,} comes after the last step, {self.steps:,}."

    def swept(self, index: int) -> dict[str, Any]:
        """The swept values of one setting."""
        return self.plan.values(index)

    def given(self, index: int = 0) -> dict[str, Any]:
        """The values that one setting passes to the model."""
        return {**self.parameters, **self.swept(index)}

    def setting(self, index: int = 0) -> Parameters:
        return self.blueprint.settings(**self.given(index))

    def run_seed(self, index: int, replicate: int) -> int:
        """In a grid, a run's seed follows from its values, so it survives a wider grid."""
        if "random_seed" in self.sweep:
            key = self.sweep["random_seed"][index]
            if replicate == 0:
                return int(key)
        elif isinstance(key := self.plan.seed_key(index), dict):
            key = {n: v.fingerprint if isinstance(v, Network) else plain(v) for n, v in key.items()}
        text = json.dumps([self.seed, key, replicate], sort_keys=True)
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big")

    def spelled_out(self) -> "Scenario":
        """The stock model's scenario with every default written down. A user's has its source."""
        defaults = {n: each.default for n, each in DECLARATIONS.items() if n not in self.sweep}
        return self.but(
            parameters=({} if self.blueprint.name else defaults) | dict(self.parameters)
        )

    def but(self, **keys: Any) -> "Scenario":
        """Unlike `dataclasses.replace`, this does not check every setting again."""
        other = copy.copy(self)
        vars(other).update(keys)
        for derived in ("plan", "n_settings"):
            vars(other).pop(derived, None)
        return other

    def as_dict(self) -> dict[str, Any]:
        """The plain data of the file. It names a user's model, and holds none of its code."""
        data = {"format": FORMAT, **{key: getattr(self, key) for key in KEYS}}
        data |= {"model": self.blueprint.name, "design": self.design.replace("grid", "")}
        data |= {"parameters": plain(self.parameters), "sweep": plain(self.sweep)}
        data["changes"] = data["parameters"].pop("changes", [])
        return {key: value for key, value in data.items() if value not in (None, "", {}, [])}

    def as_toml(self) -> str:
        return toml_text.write(self.as_dict())

    def save(self, path: str | os.PathLike[str]) -> None:
        write_text(Path(path), self.as_toml())

    @classmethod
    def load(cls, path: str | os.PathLike[str], model: Any = None) -> "Scenario":
        """Read a scenario file. A network or a table named in it is looked for beside it.

        A file that names a model needs its class as `model`: reading a file never runs code.
        """
        return load(path, {}, model)


def load(path: str | os.PathLike[str], overrides: Mapping[str, Any], model: Any = None) -> Scenario:
    if str(path).endswith(".py"):
        raise InputError(f"{path} is Python, not a scenario. To run it, write --model {path}.")
    blueprint = blueprint_of(model)
    data = toml_text.read(read_bytes(path, LARGEST_FILE), str(path), blueprint.settings)
    try:
        return from_dict(data, user_path(path).parent, overrides, model)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_dict(
    data: Mapping[str, Any],
    folder: Path | None,
    overrides: Mapping[str, Any] | None = None,
    model: Any = None,
) -> Scenario:
    """Make a scenario of a file's data. With no `folder`, it may not name a file.

    `overrides` are keys and parameters that replace the file's, swept ones included.
    """
    return Scenario(**keys_of(data, folder, overrides, model))


def plain(value: Any) -> Any:
    """A cleaned value as lists, dictionaries, strings and numbers."""
    if isinstance(value, Mapping):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, tuple | list):
        return [plain(each) for each in value]
    return value.as_dict() if hasattr(value, "as_dict") else value
