"""`Scenario`, which describes a run or a sweep. `scenario_file.py` reads and writes its file."""

import copy
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, ClassVar

from ...inputs.checks import Choice, InputError, Number, brief, check_names
from ...inputs.files import read_bytes, user_path, write_text
from ...networks.network import Network
from ...rules.declarations import Parameter
from ...rules.engines import ENGINE, ENGINES, default_engine
from ...rules.network_choice import NetworkChoice
from ...rules.parameters import DECLARATIONS, DEFAULT_STEPS, SEED, STEPS, Parameters
from ..user_models.model_spec import STOCK, ModelSpec, spec_of
from . import scenario_file
from .control import STOCK_CONTROL, clean_control, control_values
from .designs import DESIGNS, MOST_SETTINGS, Design, clean_axis, extremes, sweepable
from .scenario_file import FORMAT, KEYS, as_table, is_table, keys_of, the_model
from .settings_table import clean_table
from .start import Past, Start

LARGEST_FILE = 100_000_000  # bytes; a scenario may carry a whole network
_MOST_RUNS = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """An experiment: the keys of a scenario file. All its settings are checked when it is made.

    Args:
        model: A subclass of `PopperModel`, `Insider` or `Outsider`. By default, the stock model.
        engine: "mesa", "fast" or "theory". By default it is "fast" for the stock model on the
            random network, and "mesa" otherwise.
        steps: The length of each run, unless `steps` is swept.
        seed: The seed from which each run's seed follows. By default one is drawn and recorded.
        replicates: The number of runs for each setting.
        design: How the settings are chosen: "grid", "one_at_a_time", "latin_hypercube" or "sobol".
        samples: The size of a design other than "grid".
        start: A moment of one Mesa run, such as `{"seed": 6, "step": 30}`. Every run shares its
            past, and goes on from there with draws of its own.
        control: What each setting is compared with, on the same seeds: some parameters' values,
            such as `{"warmth": 0}`, or "stock" for the stock model.
        parameters: The values that all settings share.
        sweep: For each parameter that varies, a list of values, or
            `{"start": ..., "stop": ..., "count": ...}`, or, for a design other than "grid",
            `{"low": ..., "high": ...}`. It may also be a table of settings: a DataFrame or the
            path of a CSV file.

    Returns:
        A scenario for `sweep`. `save(path)` writes its file, and `Scenario.load(path)` reads one.

    Example:
        >>> from popper_model import Scenario
        >>> scenario = Scenario(replicates=10, sweep={"homophily": [0.3, 0.6]})
        >>> scenario.n_runs
        20
    """

    model: Any = None
    engine: str | None = None
    steps: int = DEFAULT_STEPS
    seed: int | None = None
    replicates: int = 1
    design: str = "grid"
    samples: int | None = None
    start: Any = None
    control: Any = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    sweep: Any = field(default_factory=dict)

    is_control: ClassVar[bool] = False  # see `as_control`
    _chose_engine: ClassVar[bool]

    def __post_init__(self) -> None:
        own = vars(self)  # frozen for everyone else
        own["steps"] = STEPS.clean("steps", self.steps)
        own["seed"] = None if self.seed is None else SEED.clean("seed", self.seed)
        own["replicates"] = Number(1, _MOST_RUNS, whole=True).clean("replicates", self.replicates)
        declarations = self.spec.settings.declarations
        own["parameters"] = self._cleaned(
            "parameters", declarations, lambda name, kind, value: kind.clean(name, value)
        )
        self._clean_design()
        if self.n_settings > MOST_SETTINGS or self.n_runs > _MOST_RUNS:
            fact = f"The sweep has {self.n_settings:,} settings and {self.n_runs:,} runs."
            raise InputError(f"{fact} The limits are {MOST_SETTINGS:,} and {_MOST_RUNS:,}.")
        if self.control is not None:
            own["control"] = clean_control(self.control, self.spec)
        own["start"] = None if self.start is None else Start.of(self.start)
        own["_chose_engine"] = self.engine is not None
        own["engine"] = ENGINE.clean("engine", self.engine or self._default_engine())
        if self.start:
            self._check_start()
        self.spec.check_engine(own["engine"])
        for params in self.extreme_settings():
            ENGINES[own["engine"]].check(params)

    def _check_start(self) -> None:
        ENGINES["mesa"].check(self.setting())  # it makes the past
        if self.engine == "theory" or (self.spec.name and self.engine != "mesa"):
            raise InputError(
                f'Engine "{self.engine}" cannot take over {self.spec.name or "a society"} in '
                'mid-run, as start asks. Use engine "mesa".'
            )
        if (shortest := min(extremes(self.sweep.get("steps", (self.steps,))))) <= self.start.step:
            raise InputError(
                f"steps ({shortest:,}) counts from step 0, so it must be above the step in start "
                f"({self.start.step:,})."
            )

    def _default_engine(self) -> str:
        engines = {default_engine(params) for params in self.extreme_settings()}
        return "mesa" if self.spec.name or "mesa" in engines else "fast"

    def _cleaned(
        self, title: str, declarations: Mapping[str, Parameter], clean: Any
    ) -> dict[str, Any]:
        table = as_table(title, getattr(self, title), declarations)
        hint = "" if self.model else " A parameter of your own model needs --model, or model=."
        check_names(table, declarations, f"parameter in [{title}]:", hint)
        return {name: clean(name, declarations[name].kind, v) for name, v in table.items()}

    def _clean_design(self) -> None:
        own = vars(self)
        own["design"] = Choice(tuple(DESIGNS)).clean("design", self.design)
        if is_table(self.sweep) and self.design == "grid":
            own["design"] = "table"
        if self.design == "table":
            own["sweep"] = clean_table(self.sweep, self.spec.settings)
        else:
            own["sweep"] = self._cleaned("sweep", self.sweepable, clean_axis)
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
    def spec(self) -> ModelSpec:
        return spec_of(self.model)

    @cached_property
    def past(self) -> Past | None:
        """The run up to `start`. Nothing is run until a future asks for it."""
        return Past(self.start, self.given()) if self.start else None

    @property
    def running_model(self) -> ModelSpec:
        """The model that makes the runs. A control's may be the stock model."""
        return STOCK if self.is_control and self.control == STOCK_CONTROL else self.spec

    @property
    def sweepable(self) -> dict[str, Parameter]:
        return sweepable(self.spec.settings)

    @cached_property
    def plan(self) -> Design:
        usual = {name: each.default for name, each in self.sweepable.items()}
        usual |= {"steps": self.steps, **self.parameters}
        base = {name: usual[name] for name in self.varied}
        return DESIGNS[self.design](self.sweep, self.samples or 0, self.seed, base)

    @property
    def varied(self) -> list[str]:
        return [name for name in self.sweep if name != "random_seed"]

    def extreme_settings(self) -> Iterator[Parameters]:
        """Every setting and its control, or the corners of the ranges that a design samples."""
        if self.start and self.control == STOCK_CONTROL:
            raise InputError(
                f'control = "stock" would rewrite the past, which {self.spec.name} has made up to '
                f"{self.start}. A control may differ only in its changes after that step."
            )
        arms, first = [self, self.as_control()] if self.control else [self], None
        for values, arm in product(self.plan.to_check(), arms):
            try:
                params = arm.running_model.settings(**arm._model_values(values))
                idle = self.sweep.keys() & NetworkChoice.idle(params.network)
                if idle and not arm.is_control:
                    raise InputError(f"the network sets {min(idle)}, so it cannot be swept.")
                if self.start:
                    self.start.check_same_past(first := first or params, params)
                yield self.start.without_past_edits(params) if self.start else params
            except InputError as error:
                places = [f"{name} = {brief(value)}" for name, value in values.items()]
                where = ", ".join([*places, "in the control"] if arm.is_control else places)
                raise InputError(f"At {where}: {error}" if where else str(error)) from None

    def check_ids(self) -> None:
        """Refuse a change to a person whose id would mean someone else in each run.

        An id is safe for the people of a given network, with seeds that a table names, and in the
        first step after `start`.
        """
        if "random_seed" in self.sweep and self.replicates == 1:
            return
        for params in self.extreme_settings():
            known = params.network.people if isinstance(params.network, Network) else 0
            shared = self.start.step + 1 if self.start else 0
            edits = [each.edit for each in params.changes if each.edit and each.step > shared]
            if ids := [each for edit in edits for each in edit.ids if each >= known]:
                raise InputError(
                    f"A change names person {ids[0]}, but each run here has a seed of its own, in "
                    "which that id is someone else, or nobody. Remove the changes to people."
                )

    @cached_property
    def n_settings(self) -> int:
        return self.plan.__len__()  # `len` overflows on a grid that is far too large

    @property
    def n_runs(self) -> int:
        return self.n_settings * self.replicates

    @property
    def n_runs_with_control(self) -> int:
        return self.n_runs * (2 if self.control else 1)

    def length(self) -> str:
        """Describe the length of the runs, as in "300 steps" or "50 to 200 steps"."""
        lengths = sorted(extremes(self.sweep["steps"])) if "steps" in self.sweep else [self.steps]
        return " to ".join(f"{each:,}" for each in dict.fromkeys(lengths)) + " steps"

    def swept(self, index: int) -> dict[str, Any]:
        """The swept values of one setting."""
        return self.plan.values(index)

    def given(self, index: int = 0) -> dict[str, Any]:
        """The values that one setting passes to the model."""
        return self._model_values(self.swept(index))

    def _model_values(self, swept: Mapping[str, Any]) -> dict[str, Any]:
        values = {**self.parameters, **swept}
        values.pop("steps", None)
        return control_values(self.control, values, self.spec) if self.is_control else values

    def setting(self, index: int = 0) -> Parameters:
        return self.running_model.settings(**self.given(index))

    def steps_at(self, index: int) -> int:
        return self.swept(index)["steps"] if "steps" in self.sweep else self.steps

    def ends(self) -> list[tuple[dict[str, Any], int]]:
        """The values and steps of the first and the last setting. A rule is often off at one."""
        return [(self.given(n), self.steps_at(n)) for n in sorted({0, self.n_settings - 1})]

    def run_seed(self, index: int, replicate: int) -> int:
        """Work out one run's seed. In a grid it depends on the values, and not on their place."""
        if "random_seed" in self.sweep:
            key = self.sweep["random_seed"][index]
            if replicate == 0:
                return int(key)
        elif self.start:  # all settings share their seeds, so that futures can be compared in pairs
            key = self.start.as_dict()
        elif isinstance(key := self.plan.seed_key(index), dict):
            key = {n: v.fingerprint if isinstance(v, Network) else plain(v) for n, v in key.items()}
        text = json.dumps([self.seed, key, replicate], sort_keys=True)
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big")

    def as_control(self) -> "Scenario":
        """The control's runs: the same settings, seeds and engine, under the control's values."""
        return self.with_keys(is_control=True, past=self.past)

    def with_model(self, model: Any) -> "Scenario":
        """This scenario with the class that it names, or with one if it names none."""
        model = the_model(self.model, model)
        if model is self.model:
            return self
        return replace(self, model=model, engine=self.engine if self._chose_engine else None)

    def spelled_out(self) -> "Scenario":
        """Return the scenario with every stock default written down, for a sweep's record."""
        defaults = {n: each.default for n, each in DECLARATIONS.items() if n not in self.sweep}
        return self.with_keys(
            parameters=({} if self.spec.name else defaults) | dict(self.parameters)
        )

    def with_keys(self, **keys: Any) -> "Scenario":
        """Return a copy with other keys. Unlike `dataclasses.replace`, it checks nothing."""
        other = copy.copy(self)
        for derived in ("plan", "n_settings", "past"):
            vars(other).pop(derived, None)
        vars(other).update(keys)
        return other

    def as_dict(self) -> dict[str, Any]:
        """The plain data of the file. It names a user's model, and holds none of its code."""
        data = {"format": FORMAT, **{key: getattr(self, key) for key in KEYS}}
        data |= {"model": self.spec.name, "design": self.design.replace("grid", "")}
        data |= {"parameters": plain(self.parameters), "sweep": plain(self.sweep)}
        data |= {"start": plain(self.start), "control": plain(self.control)}
        # With a user's model, an empty list stays among the parameters: it turns its changes off.
        if self.parameters.get("changes") or not self.spec.name:
            data["changes"] = data["parameters"].pop("changes", [])
        return {key: value for key, value in data.items() if value not in (None, "", {}, [])}

    def as_toml(self) -> str:
        return scenario_file.write_toml(self.as_dict())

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
    spec = spec_of(model)
    data = scenario_file.read_toml(read_bytes(path, LARGEST_FILE), str(path), spec.settings)
    try:
        return from_dict(data, user_path(path).parent, overrides, model)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_dict(
    data: Mapping[str, Any], folder: Path | None, overrides: Any = None, model: Any = None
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
