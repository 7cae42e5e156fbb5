"""All that defines a run on the page, as one value that never changes.

The page has the description that is running, and a draft that the controls edit. Its address,
scenario, command, table, saved page and experiments are all made from one of these two.
"""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from ..experiments.planning.scenario import Scenario, plain
from ..experiments.user_models.model_spec import STOCK, ModelSpec
from ..inputs.checks import check_names
from ..inputs.commands import command_line, flag_for, suits_every_shell
from ..model import PopperModel
from ..networks.network import Network
from ..rules.changes import Change, changes_as_text, pieces_of
from ..rules.engines import Limits
from ..rules.parameters import DEFAULT_STEPS, Parameters

LIMITS = Limits("This page", people=5_000, acquaintances=300_000)
MOST_STEPS = 2_000
FIRST_SEED = 1
ABOUT_PEOPLE = "A change to a person lasts only while everything before it stays the same."
UPLOADED = "uploaded-"


@dataclass(frozen=True)
class RunDescription:
    """Each value is valid by itself. Only `params` checks that they fit together."""

    spec: ModelSpec = STOCK  # the model, in the version that was read
    values: Mapping[str, Any] = field(default_factory=dict)  # with the network and the changes
    seed: int = FIRST_SEED
    last_step: int | None = None  # where Play pauses

    def __post_init__(self) -> None:
        declared = self.spec.settings.declarations
        check_names(self.values, declared, "parameter")
        values = {name: declared[name].kind.clean(name, v) for name, v in self.values.items()}
        values.pop("collect_agents", None)  # the page has no use for it
        if not self.spec.name:  # a user's model may choose any value that it is not given
            values = {name: v for name, v in values.items() if v != declared[name].default}
        vars(self)["values"] = MappingProxyType(values)

    # What it says.

    def value(self, name: str) -> Any:
        """Return a parameter's value at step 0, or the seed for "random_seed"."""
        if name == "random_seed":
            return self.seed
        return self.values.get(name, self.spec.settings.declarations[name].default)

    @property
    def changes(self) -> tuple[Change, ...]:
        return self.value("changes")

    @property
    def own_network(self) -> Network | None:
        network = self.value("network")
        return network if isinstance(network, Network) else None

    @cached_property
    def params(self) -> Parameters:
        """All parameters. Raises `InputError` if they do not fit together, or are too large."""
        params = self.spec.settings.of(**self.values)
        LIMITS.check(params)
        return params

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """The values to write in an address, a command or a scenario."""
        return dict(self.values) if self.spec.name else self.params.departures()

    def length(self, step: int) -> int:
        """The steps to save, if the page is at this step. At step 0, save the whole run."""
        return step or self.last_step or DEFAULT_STEPS

    # What is made from it.

    def build(self) -> PopperModel:
        return self.spec.build(self.seed, self.values)

    def scenario(self, steps: int) -> Scenario:
        return Scenario(
            model=self.spec, engine="mesa", steps=steps, seed=self.seed, parameters=self.parameters
        )

    # New descriptions that follow from it.

    def edited(self, edits: Mapping[str, Any]) -> "RunDescription":
        """Return it with other values. The key "random_seed" gives another seed."""
        if not edits:
            return self
        values = {**self.values, **edits}
        seed = values.pop("random_seed", self.seed)
        return self._followed_by(replace(self, values=values, seed=seed))

    def with_model(self, spec: ModelSpec) -> "RunDescription":
        """Return it with another version of its model, without what that version lacks."""
        declared, changeable = spec.settings.declarations, spec.settings.changeable()
        values = {name: value for name, value in self.values.items() if name in declared}
        if "changes" in values:
            pieces = pieces_of(self.changes)
            values["changes"] = [each for each in pieces if each.values.keys() <= changeable.keys()]
        return self._followed_by(replace(self, spec=spec, values=values))

    def _followed_by(self, new: "RunDescription") -> "RunDescription":
        """Remove from `new` what had a meaning only in this run.

        As soon as two runs differ, an id may stand for another person, or for nobody. So a change
        to a person lasts only up to that step. The last step lasts only if both start alike.
        """
        differs_from = first_difference(self.changes, new.changes) if self.starts_like(new) else 0
        kept = [each for each in new.changes if not each.edit or each.step <= differs_from]
        if len(kept) < len(new.changes):
            new = replace(new, values={**new.values, "changes": kept})
        return new if differs_from else replace(new, last_step=None)

    def starts_like(self, other: "RunDescription") -> bool:
        """Whether the two are the same, apart from their changes in mid-run and their last step."""

        def start(run: RunDescription) -> Any:
            return run.spec.name, run.spec.version, run.seed, {**run.values, "changes": ()}

        return start(self) == start(other)


def first_difference(changes: Iterable[Change], others: Iterable[Change]) -> float:
    """Return the first step at which two lists of changes differ, or infinity."""
    return min((each.step for each in set(changes) ^ set(others)), default=math.inf)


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
