"""Futures: runs that share the past of one Mesa run, and then go on with draws of their own."""

import pickle
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from ...extending.checkpoints import Checkpoint
from ...inputs.checks import InputError, brief, check_names, in_words
from ...rules.parameters import SEED, STEPS, Parameters
from ..user_models.model_spec import ModelSpec

if TYPE_CHECKING:
    from ...fast.moment import Moment
    from ...model import PopperModel


@dataclass(frozen=True)
class Start:
    """A scenario's `start`: the moment from which all of its runs go on."""

    seed: int
    step: int

    @classmethod
    def of(cls, given: Any) -> "Start":
        if isinstance(given, Start):
            return given
        if isinstance(given, Mapping):
            check_names(given, ["seed", "step"], "key in start:")
        if not (isinstance(given, Mapping) and len(given) == 2):
            raise InputError(f"start must be like {{ seed = 6, step = 30 }}, not {brief(given)}.")
        seed = SEED.clean("seed in start", given["seed"])
        return cls(seed, STEPS.clean("step in start", given["step"]))

    def __str__(self) -> str:
        return f"step {self.step:,} of seed {self.seed}"

    def as_dict(self) -> dict[str, int]:
        return {"seed": self.seed, "step": self.step}

    def check_same_past(self, first: Parameters, other: Parameters) -> None:
        """Refuse a setting that would not have led to the same moment as the first setting."""
        ours, theirs = self._past_of(first), self._past_of(other)
        if names := [name for name in ours if ours[name] != theirs[name]]:
            raise InputError(
                f"{in_words(names)} would rewrite the past, which all runs share up to {self}. "
                f"Runs may differ only in their changes after that step, such as changes = "
                f"[{{ step = {self.step + 1}, assimilation_rate = 0.2 }}]."
            )

    def _past_of(self, params: Parameters) -> dict[str, Any]:
        so_far = [change for change in params.changes if change.step <= self.step]
        return params.as_dict() | {"changes": so_far}

    def without_past_edits(self, params: Parameters) -> Parameters:
        """The setting as an engine sees it. Mesa has made the past's changes to single people."""
        kept = [each for each in params.changes if not each.edit or each.step > self.step]
        return replace(params, changes=tuple(kept))


class Past:
    """The run up to a `Start`. Each process makes it once, and copies it for each future."""

    def __init__(self, start: Start, values: Mapping[str, Any]) -> None:
        self.start, self.values = start, values
        self._checkpoint: Checkpoint | None = None
        self._moment: Moment | None = None

    def model(self, spec: ModelSpec, on_step: Any = None) -> "PopperModel":
        """Return a copy of the Mesa model at that moment."""
        if self._checkpoint is None:
            model = spec.build(self.start.seed, self.values)
            while model.steps < self.start.step and model.running:
                model.step()
                if on_step:
                    on_step(model.steps)
            if model.verdict.decided or not model.running:
                raise InputError(
                    f"The run of seed {self.start.seed} has ended by step {model.steps:,} (ending: "
                    f"{model.ending}), so it has no futures. Start from an earlier step."
                )
            self._checkpoint = Checkpoint(model)
        return self._checkpoint.restore()

    def moment(self, spec: ModelSpec) -> "Moment":
        """Return that moment as arrays, for the fast engine."""
        from ...fast.moment import moment_of

        self._moment = self._moment or moment_of(self.model(spec))
        return self._moment

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets only the recipe. All runs of one sweep get the same `Past` there."""
        return _received, (self._recipe,)

    @cached_property
    def _recipe(self) -> bytes:
        return pickle.dumps((self.start, self.values, uuid4()))


@lru_cache(maxsize=1)
def _received(recipe: bytes) -> Past:
    start, values, _ = pickle.loads(recipe)  # the sweep itself made this pickle
    return Past(start, values)
