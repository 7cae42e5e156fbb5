"""What each control of the page does to a `Session`. `act` is the one way in."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...experiments.palette import verdict_label
from ...experiments.planning.swept_numbers import main_number
from ...extending.assignments import ImpossibleChange, check_edit
from ...inputs.checks import InputError, Number, check_names
from ...inputs.user_code import FAULTS
from ...rules.changes import EDITS, INFLUX, Change, Edit
from ...rules.parameters import SEED, clean_seed
from ..history import menus, timeouts
from ..history.view import choose
from ..pictures.marks import with_labels
from ..run_description import RunDescription
from . import sharing, tour, upload_actions
from .experiment import SCENARIO_FILE
from .presets import PRESETS
from .session import Session

_BEATS_TO_READ = 60  # steps of Play for which the message about a wrong id stays
_LONGER = 4  # times the time limit, at each press of "Allow longer"
_ABOUT_A_TEXT = ("open", "load_scenario")  # their errors name what that text names


def act(session: Session, action: str, *arguments: Any, more_controls: Any = None) -> None:
    """Do what a control asks. After bad input or a user's error, say so, and keep the run."""
    if session.actions == 0 and action not in ("reset", "open"):
        act(session, "reset")
    session.actions += 1
    session.refused_address &= action == "look"
    session.shows_upload &= action in ("look", "play", "edit", "dismiss", "unfold")
    if action not in ("look", "play") or session.beat > session.person_error_ends:
        session.person_error = ""
    controls = _CONTROLS | (more_controls or {})
    if action in controls:
        session.error, session.notice, session.is_stuck = "", "", False
        session.edits_made += 1
    try:
        if session.started or action in ("reset", "open", "allow_longer"):
            _do(session, (_MOVES | controls)[action], arguments)
    except (*FAULTS, timeouts.Interrupted) as error:
        if isinstance(error, MemoryError) and session.model_file:
            raise  # its worker process is replaced
        was_playing = session.playing and action not in _MOVES
        session.note_error(error)
        session.playing = was_playing
        is_ours = session.error == str(error)  # an error in a user's code starts with its place
        if is_ours and session.started and action in _CONTROLS and action not in _ABOUT_A_TEXT:
            session.error = with_labels(session.error, session.spec.settings)


def _do(session: Session, action: Callable[..., None], arguments: tuple[Any, ...]) -> None:
    try:
        action(session, *arguments)
    except ImpossibleChange as error:  # it comes from an address or a file, and would block Play
        if error.change not in session.running.changes:
            raise
        session.tell(str(error))
        session.reschedule([each for each in session.running.changes if each != error.change])


# Starting a run.


def reset(session: Session, **more: Any) -> None:
    """Start the draft, with the model as its file is now."""
    if session.started:
        session.start(session.draft.edited(more).with_model(session.read_model()))
    elif session.unopened:
        sharing.open_address(session, *session.unopened)
    else:
        session.start(RunDescription(session.read_model()))


def _preset(session: Session, name: str) -> None:
    session.start(RunDescription(session.read_model(), PRESETS[name].values))


def _pick(session: Session, spread: float, rate: float) -> None:
    reset(session, tolerance_range=spread, assimilation_rate=rate)


def _run_upload(session: Session) -> None:
    if not (session.upload and session.upload.network):
        raise InputError("Upload a network first.")
    reset(session, network=session.upload.network)


def _show_seed(session: Session, key: str, seed: str) -> None:
    """Open the run that a search has found, with the model and the setting that it searched."""
    experiment = session.experiment
    if not (experiment.search and experiment.search.key == key):
        return
    steps = experiment.question.steps
    session.start(replace(experiment.run, seed=SEED.clean("seed", seed), last_step=steps))
    experiment.open_as(None)
    session.timeline.run_to(steps)
    model = session.timeline.model
    session.tell(
        f"Seed {model.random_seed}, at step {model.steps:,}: "
        f"{verdict_label(model.outcome, model.ending).lower()}. Slide back, or press Reset and "
        "Play, to see how it came about."
    )


def _show_value(session: Session, value: float) -> None:
    """Open a run with one of the values that an experiment has tried."""
    experiment = session.experiment
    scenario = experiment.scenario
    if not (scenario and (along := main_number(scenario))):
        return
    # The browser has only the first digits of each value.
    nearest = min(scenario.sweep[along.name], key=lambda each: abs(along.number(each) - value))
    if scenario.start:
        session.reschedule(list(nearest))
        session.edits = {}
        session.tell("The run on the page now has that change.")
    else:
        session.start(experiment.run.edited({along.name: nearest}))
    experiment.open_as(None)


def _open_experiment(session: Session) -> None:
    """If the last question was about futures, they now start from the step that is shown."""
    question = session.experiment.question
    if question.start is not None and not session.experiment.is_open:
        question = replace(question, start=session.timeline.model.steps)
    session.experiment.open_as(question)


# Changing the run under way.


def _apply_now(session: Session) -> None:
    changeable = session.spec.settings.changeable()
    values = {name: value for name, value in session.edits.items() if name in changeable}
    if not values:
        raise InputError("None of these controls can change in mid-run. Press Reset.")
    _add(session, Change(_next_step(session), values))
    session.edits = {name: value for name, value in session.edits.items() if name not in values}


def _send_wave(session: Session, percent: str) -> None:
    size = Number(0, 100 * (INFLUX.high or 0)).clean("Wave %", str(percent).strip("% "))
    _add(session, Change(_next_step(session), {}, influx=round(size / 100, 12)))


def _edit_person(session: Session, person: int, name: str, word: str) -> None:
    """The inspector asks for a tolerance in percent, and for a tie by the other's id."""
    check_names([name], EDITS, "change to a person:")
    if name == "tolerance":
        value = round(EDITS[name].clean("Tolerance, in percent,", word.strip("% ")) / 100, 12)
    else:
        value = EDITS[name].clean("The other person's id", word)
    step, edit = _next_step(session), Edit(int(person), name, value)
    changes = session.timeline.params.changes
    planned = [c for c in changes if c.step == step and c.edit and c.edit.ids == edit.ids]
    if name != "tolerance" and planned and planned[0].edit and planned[0].edit.name != name:
        _remove(session, planned[0])  # Make and then Drop leave the tie as it was
        return
    check_edit(session.timeline.model, edit)
    others = [each for each in changes if each not in planned]
    session.reschedule([*others, Change(step, {}, edit=edit)], *planned)


def _next_step(session: Session) -> int:
    """Return the step at which a new change acts. Raise an error if none can be made now."""
    timeline = session.timeline
    if timeline.stage:
        raise InputError("A step is under way. Finish it with Step, and then make this change.")
    if not timeline.can_advance or timeline.model.verdict.decided:
        raise InputError("This run's outcome is final. Step back to change it, or press Reset.")
    return timeline.model.steps + 1


def _add(session: Session, change: Change) -> None:
    session.reschedule([*session.timeline.params.changes, change])


def _remove(session: Session, change: Change) -> None:
    session.reschedule([each for each in session.timeline.params.changes if each != change], change)


def _remove_change(session: Session, step: int, place: int = 0) -> None:
    """`place` tells apart the changes of one step. A second click finds nothing to remove."""
    at_that_step = [each for each in session.timeline.params.changes if each.step == step]
    if place < len(at_that_step):
        _remove(session, at_that_step[place])


# Moving through the run, and choosing what is shown.


def _play(session: Session, beat: int, pressed: bool) -> None:
    """A press of Play starts it. Its later requests do not carry over into another run."""
    session.beat = beat
    session.playing |= pressed
    session.shows_upload &= not pressed
    if session.playing:
        session.timeline.step()
        session.playing = session.timeline.model.steps != session.running.last_step


def _select(session: Session, request: str | int) -> None:
    try:
        choose(session.timeline.shown, request)
    except InputError as error:
        session.person_error, session.person_error_ends = str(error), session.beat + _BEATS_TO_READ


def _show(session: Session, menu: str, option: str) -> None:
    check_names([menu], menus.MENUS, "menu")
    session.menu_choices[menu] = menus.chosen(session.timeline.model, menu, {menu: option})


def _unfold(session: Session, part: str, is_open: bool) -> None:
    check_names([part], ("rule", "change", "charts"), "part")
    session.unfolded = session.unfolded | {part} if is_open else session.unfolded - {part}


def _allow_longer(session: Session) -> None:
    session.time_limit *= _LONGER
    session.tell(f"The model may now take {session.time_limit:g} seconds at a time. Try again.")


def _save_experiment(session: Session) -> None:
    if scenario := session.experiment.scenario:
        session.offer(SCENARIO_FILE, scenario.as_toml())


# These move within the run, or change what is shown of it. They leave the last message in place.
_MOVES: dict[str, Callable[..., None]] = {
    "step": lambda session: session.timeline.step(),
    "play": _play,
    "stage": lambda session: session.timeline.next_stage(),
    "back": lambda session: session.timeline.back(),
    "go_to": lambda session, n: session.timeline.go_to(Number(0, whole=True).clean("step", n)),
    "select": _select,
    "show": _show,
    "unfold": _unfold,
    "look": lambda session, beat: setattr(session, "beat", beat),
}
_CONTROLS: dict[str, Callable[..., None]] = {
    "edit": Session.edit,
    "discard": lambda session: session.edits.clear(),
    "dismiss": lambda session: None,
    "reset": reset,
    "new_seed": lambda session: reset(session, random_seed=clean_seed(None)),
    "pick": _pick,
    "preset": _preset,
    "run_upload": _run_upload,
    "allow_longer": _allow_longer,
    "apply_now": _apply_now,
    "wave": _send_wave,
    "edit_person": _edit_person,
    "remove_change": _remove_change,
    **sharing.ACTIONS,
    **tour.ACTIONS,
    **upload_actions.ACTIONS,
    "many_open": _open_experiment,
    "many_close": lambda session: session.experiment.open_as(None),
    "many_ask": lambda session, name, word: session.experiment.ask(name, word),
    "many_stop": lambda session: session.experiment.stop(),
    "many_use_mesa": lambda session, why: session.experiment.use_mesa(why),
    "many_find": lambda session, outcome: session.experiment.find(outcome),
    "many_show_seed": _show_seed,
    "many_show_value": _show_value,
    "many_save": _save_experiment,
}
