"""One run that can go forward, back, and by stages, and always stays the run of its seed."""

from collections import Counter
from dataclasses import replace
from typing import Any

from ...experiments.user_models.activity import Activity
from ...extending.checkpoints import Checkpoint, adopt_changes
from ...extending.run_checks import missing_row
from ...extending.run_state import state_of
from ...inputs.checks import InputError
from ...inputs.user_code import FAULTS
from ...model import PopperModel
from ...rules.parameters import Parameters
from ..run_description import MOST_STEPS, RunDescription, first_difference
from . import timeouts
from .stages import describe_stage, stages_of_next_step
from .view import view_of

_SPACING = 50  # steps between checkpoints, near the present
_MOST_CHECKPOINTS = 8


def step_with_row(model: PopperModel) -> None:
    """The page shows row t at step t, so here a step must record one."""
    model.step()
    if len(model.history) <= model.steps:
        raise InputError(missing_row(type(model)))


class Timeline:
    """The model of one description, at some step. It goes back by replaying from a checkpoint."""

    def __init__(self, run: RunDescription) -> None:
        self._begin(run)

    def _begin(self, run: RunDescription) -> None:
        asked = run.params
        activity = Activity(run.spec, run.seed, run.values, timeouts.restart_clock)
        calls = Counter[Any]()
        with activity.counting(calls):
            self.model, self.run, self._activity = run.build(), run, activity
        state_of(self.model).calls = calls  # so that a checkpoint keeps them
        # A user's model may have chosen some of the parameters for itself.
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
        note = self.run.spec.note_on_changes(self.run.values, model.initial_params, state.assigned)
        activity = self._activity.report(model, state.calls)
        return {"warnings": list(state.warnings), "changed": note, "activity": activity}

    def step(self) -> None:
        """Take a whole step, or finish the one that is under way."""
        self._show(self.model)
        if not self.can_advance:
            return
        now = self.model.steps + 1
        timeouts.restart_clock()
        try:
            with self._activity.counting(state_of(self.model).calls):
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

    def reschedule(self, run: RunDescription) -> None:
        """Take a description with other changes, and forget the steps that it alters."""
        params = replace(self.params, changes=run.changes)
        if run.spec.name and run.build().initial_params.changes != run.changes:
            raise InputError(f"{run.spec.name} sets its own changes, so the page cannot add any.")
        first = self._first_step_altered_by(params)
        if first == 0:
            return self._begin(run)
        if first <= self.furthest:
            self.selection.previous_run = {name: list(rows) for name, rows in self.rows.items()}
            self.go_to(min(self.model.steps, first - 1))
            self.furthest = first - 1
            self._rows_ahead = {name: rows[:first] for name, rows in self._rows_ahead.items()}
            self._checkpoints = {s: c for s, c in self._checkpoints.items() if s < first}
        self.run, self.params = run, params
        self._activity.compare_with(run.spec, run.seed, run.values)
        adopt_changes(self.model, params.changes)
        self._show(self.model)

    def _first_step_altered_by(self, new: Parameters) -> int:
        """Find the first step whose row may differ under other changes.

        A wave also acts before its own step: until it comes, a run without outsiders goes on.
        """
        first = min(first_difference(self.params.changes, new.changes), MOST_STEPS + 1)
        earlier, later = sorted([new.last_influx, self.params.last_influx])
        fractions = enumerate(self.rows["outsider_fraction"][earlier:later], start=earlier)
        return int(min([first, *(step for step, fraction in fractions if fraction == 0)]))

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
        with self._activity.counting(Counter()):  # a booked event gets its method anew
            model = checkpoint.restore()
        state_of(model).view.selection = self.selection
        if model.initial_params.changes != self.params.changes:
            adopt_changes(model, self.params.changes)
        return model
