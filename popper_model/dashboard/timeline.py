"""One run that can go forward, back, and by stages, and always stays the run of its seed."""

import contextlib
import pickle
from dataclasses import replace
from typing import Any

from ..inputs.checks import InputError
from ..model import PopperModel
from ..settings.engines import Limits
from ..settings.parameters import Parameters
from .stages import describe_stage, stages_ahead
from .view import View, view_of

LIMITS = Limits("This page", people=5_000, acquaintances=300_000)
MOST_STEPS = 2_000
_NEAR, _FAR = 20, 100  # steps between checkpoints, close to the present and elsewhere


class Timeline:
    """Goes back by replaying from a checkpoint. Checkpoints are pickles made here, in memory."""

    def __init__(self, params: Parameters, seed: int) -> None:
        LIMITS.check(params)
        self.params = params
        self.model = PopperModel(random_seed=seed, **params.as_dict())
        self.attention = view_of(self.model).attention
        self.shown = self.model  # or, between stages, a copy that was halted in mid-step
        self.stage, self.caption = 0, ""
        self.furthest = 0
        self._rows_ahead: dict[str, list[Any]] = {}
        self._checkpoints = {0: pickle.dumps(self.model)}

    @property
    def can_advance(self) -> bool:
        return self.model.running and self.model.steps < MOST_STEPS

    @property
    def rows(self) -> dict[str, list[Any]]:
        """The columns as far as this run has ever gone."""
        at_front = self.model.steps == self.furthest
        return self.model.datacollector.model_vars if at_front else self._rows_ahead

    def step(self) -> None:
        """Take a whole step, or finish the one that is under way."""
        self._show(self.model)
        if not self.can_advance:
            return
        self.model.step()
        view_of(self.model)
        now = self.model.steps
        self.furthest = max(self.furthest, now)
        if now % _NEAR == 0 and now not in self._checkpoints:
            self._checkpoints[now] = pickle.dumps(self.model)
            self._checkpoints = {
                step: saved
                for step, saved in self._checkpoints.items()
                if step % _FAR == 0 or abs(now - step) < _FAR / 2
            }

    def next_stage(self) -> None:
        """Show one more stage. The model itself only ever takes whole steps."""
        if not self.can_advance:
            return
        names, before = stages_ahead(self.model), self.shown
        number = self.model.steps + 1
        done, kinds = self.stage + 1, view_of(before).kinds
        if done == len(names):
            self.step()
        else:
            copy = self._restore(pickle.dumps(self.model))
            _step_until(copy, names[done - 1])
            self._show(copy, done)
        caption = describe_stage(names[done - 1], kinds, self.shown)
        self.caption = f"Step {number}, stage {done} of {len(names)}. {caption}"

    def back(self) -> None:
        """Return to the start of the step that is under way, or else to the step before."""
        self.go_to(max(0, self.model.steps - (self.stage == 0)))

    def go_to(self, step: int) -> None:
        step = min(step, self.furthest)
        start = max(saved for saved in self._checkpoints if saved <= step)
        sightings = self.attention.sightings
        if not start <= self.model.steps <= step:
            self._rows_ahead = self.rows
            self.model = self._restore(self._checkpoints[start])
            self._look_at_selected()
        while self.model.steps < step and self.can_advance:
            self.step()
        if sightings:  # replaying revisits steps that the selected person's history already holds
            replayed, latest = self.attention.sightings.items(), max(sightings)
            self.attention.sightings = sightings | {s: v for s, v in replayed if s > latest}
        self._show(self.model)
        self._look_at_selected()

    def reschedule(self, changes: list[Any], first_affected: int) -> None:
        """Adopt other changes in mid-run, and forget the future from `first_affected` on."""
        params = replace(self.params, changes=changes)  # type: ignore[arg-type]
        if first_affected <= self.furthest:
            self.attention.previous_run = {name: list(rows) for name, rows in self.rows.items()}
            self.go_to(min(self.model.steps, first_affected - 1))
            self.furthest = first_affected - 1
            self._checkpoints = {s: c for s, c in self._checkpoints.items() if s < first_affected}
            self._rows_ahead = {n: r[:first_affected] for n, r in self._rows_ahead.items()}
        self.params = params
        self._adopt_changes(self.model)
        self._show(self.model)

    def change_now(self, values: dict[str, Any]) -> None:
        if not self.can_advance or self.model.verdict.decided:
            raise InputError("This run's outcome is final. Step back to change it, or press Reset.")
        step = self.model.steps + 1
        self.reschedule([*self.params.changes, {"step": step, **values}], step)

    def _show(self, model: PopperModel, stage: int = 0) -> None:
        self.shown, self.stage, self.caption = model, stage, ""

    def _look_at_selected(self) -> None:
        view_of(self.model).select(self.model, self.attention.selected)

    def _restore(self, checkpoint: bytes) -> PopperModel:
        model = pickle.loads(checkpoint)
        view: View = model._view
        view.attention = self.attention
        self._adopt_changes(model)
        return model

    def _adopt_changes(self, model: PopperModel) -> None:
        model.initial_params = self.params
        model.params = self.params.in_force(model.steps)


class _Halt(Exception):
    pass


def _step_until(model: PopperModel, last_stage: str) -> None:
    """Run the model's own `step`, and stop it for good after one of its stages."""
    stage = getattr(model, last_stage)

    def then_halt() -> None:
        stage()
        raise _Halt

    setattr(model, last_stage, then_halt)
    with contextlib.suppress(_Halt):
        model.step()
