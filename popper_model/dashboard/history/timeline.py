"""One run that can go forward, back, and by stages, and always stays the run of its seed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...experiments.user_models.model_spec import ModelSpec
from ...extending.assignments import check_edit
from ...extending.run_checks import missing_row
from ...extending.run_state import state_of
from ...inputs.checks import InputError
from ...inputs.user_code import FAULTS
from ...model import PopperModel
from ...rules.engines import Limits
from . import timeouts
from .checkpoints import Checkpoint
from .stages import describe_stage, stages_of_next_step
from .view import view_of

LIMITS = Limits("This page", people=5_000, acquaintances=300_000)
MOST_STEPS = 2_000
_SPACING = 50  # steps between checkpoints, near the present
_MOST_CHECKPOINTS = 8


def step_with_row(model: PopperModel) -> None:
    """The page shows row t at step t, so here a step must record one."""
    model.step()
    if len(model.history) <= model.steps:
        raise InputError(missing_row(type(model)))


class Timeline:
    """Goes back by replaying from a checkpoint."""

    def __init__(self, spec: ModelSpec, values: Mapping[str, Any], seed: int) -> None:
        asked = spec.settings.of(**values)
        LIMITS.check(asked)
        self.spec = spec
        # The values that were given, cleaned. The model may have chosen the others for itself.
        self.values = {n: asked.declarations[n].kind.clean(n, v) for n, v in values.items()}
        self.model = spec.build(seed, self.values)
        self.params = replace(asked, **self.model.initial_params.as_dict())
        self.selection = view_of(self.model).selection
        self.furthest = 0
        self.repeats = True  # whether replaying has given the same rows
        self._rows_ahead: dict[str, list[Any]] = {}
        self._checkpoints = {0: Checkpoint(self.model)}
        self._show(self.model)

    @property
    def can_advance(self) -> bool:
        return self.model.running and self.model.steps < MOST_STEPS

    @property
    def rows(self) -> dict[str, list[Any]]:
        """The columns as far as this run has ever gone."""
        at_front = self.model.steps == self.furthest
        return self.model.datacollector.model_vars if at_front else self._rows_ahead

    @property
    def messages(self) -> dict[str, Any]:
        """What the page says about the model, above the pictures."""
        model, state = self.model, state_of(self.model)
        note = self.spec.note_on_changes(self.values, model.initial_params, state.assigned)
        return {"warnings": list(state.warnings), "changed": note}

    def step(self) -> None:
        """Take a whole step, or finish the one that is under way."""
        self._show(self.model)
        if not self.can_advance:
            return
        now = self.model.steps + 1
        timeouts.restart_clock()
        try:
            step_with_row(self.model)
        except (*FAULTS, timeouts.Interrupted) as error:  # the model is left in mid-step
            if isinstance(error, MemoryError):
                raise
            if now > self.furthest:
                self._rows_ahead = self.model.datacollector.model_vars
            timeouts.recover()
            self.run_to(now - 1, must_restore=True)
            raise
        view_of(self.model)
        if now <= self.furthest:
            self.repeats &= self.model.row["support"] == self._rows_ahead["support"][now]
        self.furthest = max(self.furthest, now)
        if now % _SPACING == 0 and now not in self._checkpoints:
            self._checkpoints[now] = Checkpoint(self.model)
            if len(self._checkpoints) > _MOST_CHECKPOINTS:
                self._thin_checkpoints(now)

    def next_stage(self) -> None:
        """Show one more stage. The model itself only ever takes whole steps."""
        if not self.can_advance:
            return
        if not self.stage:
            self._stages = stages_of_next_step(self._restore(Checkpoint(self.model)))
        number, done, (name, state) = self.model.steps + 1, self.stage + 1, self._stages[self.stage]
        kinds, links = view_of(self.shown).kinds, int(sum(self.shown.friendships.count_links()))
        if state:
            self._show(self._restore(state), done)
        else:
            self.step()
        caption = describe_stage(name, kinds, links, self.shown)
        self.last_stage = name
        self.caption = f"Step {number}, stage {done} of {len(self._stages)}. {caption}"

    def stages_to_come(self) -> list[str]:
        """Those of the step that is under way."""
        return [name for name, _ in self._stages[self.stage :]] if self.stage else []

    def back(self) -> None:
        """Return to the start of the step that is under way, or else to the step before."""
        self.go_to(max(0, self.model.steps - (self.stage == 0)))

    def go_to(self, step: int) -> None:
        self._rows_ahead = self.rows
        self.run_to(min(step, self.furthest))

    def run_to(self, step: int, must_restore: bool = False) -> None:
        """Like `go_to`, but also beyond the furthest step so far."""
        start = max(saved for saved in self._checkpoints if saved <= step)
        selection = self.selection
        observations = dict(selection.observations)
        try:
            self._replay(start, step, must_restore)
        finally:  # it may have been stopped on the way
            if observations:  # replaying revisits steps that the selected person's history holds
                replayed, latest = selection.observations.items(), max(observations)
                selection.observations = observations | {s: v for s, v in replayed if s > latest}
            self._show(self.model)
            self._look_at_selected()

    def _replay(self, start: int, step: int, must_restore: bool) -> None:
        with self.selection.held():
            if must_restore or not start <= self.model.steps <= step:
                self.model = self._restore(self._checkpoints[start])
                self._look_at_selected()
            while self.model.steps < step and self.can_advance:
                timeouts.restart_clock(self.model.steps, step)
                self.step()

    def reschedule(self, changes: list[Any], first_affected: int) -> None:
        """Adopt other changes in mid-run, and forget the future from `first_affected` on."""
        params = replace(self.params, changes=changes)  # type: ignore[arg-type]
        if first_affected <= self.furthest:
            self.selection.previous_run = {name: list(rows) for name, rows in self.rows.items()}
            self.go_to(min(self.model.steps, first_affected - 1))
            self.furthest = first_affected - 1
            self._checkpoints = {s: c for s, c in self._checkpoints.items() if s < first_affected}
            self._rows_ahead = {n: r[:first_affected] for n, r in self._rows_ahead.items()}
        self.params, self.values["changes"] = params, params.changes
        self._adopt_changes(self.model)
        self._show(self.model)

    def change_now(self, values: dict[str, Any]) -> None:
        if not self.can_advance or self.model.verdict.decided:
            raise InputError("This run's outcome is final. Step back to change it, or press Reset.")
        step = self.model.steps + 1
        [change] = self.params.declarations["changes"].kind.clean(
            "a change", {"step": step, **values}
        )
        if change.edit:
            check_edit(self.model, change.edit)
        self.reschedule([*self.params.changes, change], step)

    def _show(self, model: PopperModel, stage: int = 0) -> None:
        """Between stages, what is shown is a copy that was halted in mid-step."""
        self.shown, self.stage, self.caption, self.last_stage = model, stage, "", ""

    def _look_at_selected(self) -> None:
        view_of(self.model).follow(self.model)

    def _thin_checkpoints(self, now: int) -> None:
        """Drop the one that leaves the smallest gap, for its distance from the present."""
        steps = sorted(self._checkpoints)
        gaps = {
            b: (c - a) / (abs(now - b) + 1)
            for a, b, c in zip(steps, steps[1:], steps[2:], strict=False)
        }
        del self._checkpoints[min(gaps, key=gaps.__getitem__)]

    def _restore(self, checkpoint: Checkpoint) -> PopperModel:
        model = checkpoint.restore()
        state_of(model).view.selection = self.selection
        if model.initial_params.changes != self.params.changes:
            self._adopt_changes(model)
        return model

    def _adopt_changes(self, model: PopperModel) -> None:
        model.initial_params = replace(model.initial_params, changes=self.params.changes)
        model.params = replace(model.params, changes=self.params.changes)
