"""A scenario describes a run or a sweep. This module holds what it means; `toml_text` its text."""

import copy
import hashlib
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from ..inputs.checks import InputError, Number, brief, check_names
from ..inputs.files import read_bytes, write_text
from ..networks.network import Network
from ..settings.engines import ENGINE, ENGINES, fastest_engine
from ..settings.network_choice import SHAPES, NetworkChoice
from ..settings.parameters import DECLARATIONS, DEFAULT_STEPS, SEED, STEPS, Parameters
from . import toml_text

FORMAT = 1
LARGEST_FILE = 100_000_000  # bytes; a scenario may carry a whole network
_MOST_SETTINGS = 1_000_000
_MOST_RUNS = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The keys of a scenario file. Every setting of the grid is checked when one is made.

    `sweep` maps a parameter to its values, or to `{"start": ..., "stop": ..., "count": ...}`.
    Without an `engine`, it is "fast" where that can serve and "mesa" otherwise.
    """

    engine: str | None = None
    steps: int = DEFAULT_STEPS
    seed: int | None = None
    replicates: int = 1
    parameters: Mapping[str, Any] = field(default_factory=dict)
    sweep: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        own = vars(self)  # frozen for everyone else
        own["steps"] = STEPS.clean("steps", self.steps)
        own["seed"] = None if self.seed is None else SEED.clean("seed", self.seed)
        own["replicates"] = Number(1, _MOST_RUNS, whole=True).clean("replicates", self.replicates)
        own["parameters"] = {
            name: DECLARATIONS[name].kind.clean(name, value)
            for name, value in _table("parameters", self.parameters).items()
        }
        own["sweep"] = {name: _axis(name, v) for name, v in _table("sweep", self.sweep).items()}
        if both := [name for name in self.sweep if name in self.parameters]:
            raise InputError(f"{both[0]} is under both [parameters] and [sweep]. Keep one.")
        if self.n_settings > _MOST_SETTINGS or self.n_runs > _MOST_RUNS:
            raise InputError(
                f"The sweep has {self.n_settings:,} settings and {self.n_runs:,} runs. "
                f"The limits are {_MOST_SETTINGS:,} and {_MOST_RUNS:,}."
            )
        engine = fastest_engine(self._checked()) if self.engine is None else self.engine
        own["engine"] = ENGINE.clean("engine", engine)
        for params in self._checked():
            ENGINES[own["engine"]].check(params)

    def _checked(self) -> Iterator[Parameters]:
        for index in range(self.n_settings):
            try:
                params = self.setting(index)
                if idle := self.sweep.keys() & NetworkChoice.dictates(params.network).keys():
                    raise InputError(f"the network sets {min(idle)}, so it cannot be swept.")
                yield params
            except InputError as error:
                where = ", ".join(f"{n} = {brief(v)}" for n, v in self.swept(index).items())
                raise InputError(f"At {where}: {error}" if where else str(error)) from None

    @property
    def n_settings(self) -> int:
        return math.prod(map(len, self.sweep.values()))

    @property
    def n_runs(self) -> int:
        return self.n_settings * self.replicates

    def swept(self, index: int) -> dict[str, Any]:
        """The swept values of one setting. The last parameter varies fastest."""
        values = {}
        for name, axis in reversed(list(self.sweep.items())):
            index, place = divmod(index, len(axis))
            values[name] = axis[place]
        return dict(reversed(values.items()))

    def setting(self, index: int = 0) -> Parameters:
        return Parameters(**self.parameters, **self.swept(index))

    def run_seed(self, index: int, replicate: int) -> int:
        """A run's seed follows from its values, so it survives a wider or reordered grid."""
        values = {
            name: value.fingerprint if isinstance(value, Network) else plain(value)
            for name, value in self.swept(index).items()
        }
        key = json.dumps([self.seed, values, replicate], sort_keys=True)
        return int.from_bytes(hashlib.sha256(key.encode()).digest()[:4], "big")

    def spelled_out(self) -> "Scenario":
        """The same scenario with every default written down, so that it outlasts new defaults."""
        defaults = {n: each.default for n, each in DECLARATIONS.items() if n not in self.sweep}
        return self._with(parameters=defaults | dict(self.parameters))

    def with_runs(self, seed: int | None, replicates: int) -> "Scenario":
        return self._with(seed=seed, replicates=replicates)

    def _with(self, **keys: Any) -> "Scenario":
        """Unlike `dataclasses.replace`, this does not check the whole grid again."""
        other = copy.copy(self)
        vars(other).update(keys)
        return other

    def as_dict(self) -> dict[str, Any]:
        """The plain data of the file."""
        parameters = plain(self.parameters)
        changes = parameters.pop("changes", [])
        data = {"format": FORMAT, **vars(self), "parameters": parameters, "changes": changes}
        data["sweep"] = plain(self.sweep)
        return {key: value for key, value in data.items() if value not in (None, {}, [])}

    def as_toml(self) -> str:
        return toml_text.write(self.as_dict())

    def save(self, path: str | os.PathLike[str]) -> None:
        write_text(Path(path), self.as_toml())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Scenario":
        """Read a scenario file. A network file named in it is looked for beside it."""
        return load(path, {})


def load(path: str | os.PathLike[str], overrides: Mapping[str, Any]) -> Scenario:
    data = toml_text.read(read_bytes(path, LARGEST_FILE), str(path))
    try:
        return from_dict(data, Path(path).parent, overrides)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_dict(
    data: Mapping[str, Any], folder: Path | None, overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Make a scenario of a file's data. With no `folder`, it may not name a file.

    `overrides` are keys and parameters that replace the file's, swept ones included.
    """
    data = dict(data)
    version = Number(1, whole=True).clean("format", data.pop("format", FORMAT))
    if version > FORMAT:
        raise InputError(f"format is {version}, and this release reads up to {FORMAT}. Upgrade it.")
    if misplaced := [key for key in data if key in DECLARATIONS and key != "changes"]:
        raise InputError(f"{misplaced[0]} belongs under [parameters] or [sweep].")
    check_names(data, ["format", *_KEYS, "changes"], "key")
    parameters = data["parameters"] = _table("parameters", data.get("parameters", {}))
    sweep = data["sweep"] = _table("sweep", data.get("sweep", {}))
    if "changes" in data:
        if "changes" in parameters:
            raise InputError("changes is given twice: as [[changes]] and under [parameters].")
        parameters["changes"] = data.pop("changes")
    if "network" in parameters:
        parameters["network"] = _locate(parameters["network"], folder)
    if isinstance(sweep.get("network"), list):
        sweep["network"] = [_locate(each, folder) for each in sweep["network"]]
    for name, value in (overrides or {}).items():
        sweep.pop(name, None)
        (data if name in _KEYS else parameters)[name] = value
    return Scenario(**data)


def plain(value: Any) -> Any:
    """A cleaned value as lists, dictionaries, strings and numbers."""
    if isinstance(value, Mapping):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, tuple):
        return [plain(each) for each in value]
    return value.as_dict() if hasattr(value, "as_dict") else value


_KEYS = [each.name for each in fields(Scenario)]


def _table(title: str, table: Any) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise InputError(f"{title} must be a table, [{title}], not {brief(table)}.")
    for name in table:
        if name in (*_KEYS, "format", "random_seed"):
            key = "seed" if name == "random_seed" else name
            raise InputError(f"{name} is under [{title}]. Put {key} at the top, above all tables.")
    check_names(table, DECLARATIONS, f"parameter in [{title}]:")
    return dict(table)


def _axis(name: str, given: Any) -> tuple[Any, ...]:
    """The values of one swept parameter."""
    title = f"{name} in [sweep]"
    if isinstance(given, Mapping) and isinstance(DECLARATIONS[name].kind, Number):
        if "step" in given:
            raise InputError(f"{title} takes a count of values, not a step between them.")
        check_names(given, ("start", "stop", "count"), f"key of {title}:")
        start, stop = (Number(0).clean(f"{k} of {title}", given.get(k)) for k in ("start", "stop"))
        count = Number(1, _MOST_SETTINGS, whole=True).clean(f"count of {title}", given.get("count"))
        stride = (stop - start) / max(count - 1, 1)
        given = [round(start + place * stride, 12) + 0.0 for place in range(count)]
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{title} must be a list or {{start, stop, count}}, not {brief(given)}.")
    values = tuple(DECLARATIONS[name].kind.clean(title, value) for value in given)
    if not values or len(set(values)) < len(values):
        raise InputError(f"{title} must hold at least one value and none twice: {brief(given)}.")
    return values


def _locate(network: Any, folder: Path | None) -> Any:
    if not isinstance(network, str) or network in SHAPES:
        return network
    if folder is None:
        raise InputError(
            f"network names a file, {brief(network)}, and this page opens no file on its server. "
            f"Use {', '.join(SHAPES)}, or take that line out and upload the network afterwards."
        )
    return str(folder / network.replace("\\", "/"))
