"""What each control of the page does to a `Session`. `act` is the one way in."""

import contextlib
import json
from collections.abc import Callable
from typing import Any

from ...experiments.palette import verdict_label
from ...inputs.checks import InputError, Number, check_names
from ...inputs.files import within_limit
from ...inputs.user_code import FAULTS, fault
from ...networks.network import Network
from ...rules.changes import EDITS, INFLUX
from ...rules.parameters import clean_seed
from ..history import menus, timeouts
from ..history.view import choose
from . import address, sharing, upload_actions
from .experiment import SCENARIO_FILE
from .presets import PRESETS
from .session import Session
from .uploaded_network import LARGEST_UPLOAD

_FIRST_SEED = 1
_BEATS_TO_READ = 60  # steps of Play for which the message about a wrong id stays
_LONGER = 4  # times the time limit, at each press of "Allow longer"


def act(session: Session, action: str, *arguments: Any) -> None:
    """Do what a control asks. After bad input or a user's error, say so, and keep the run."""
    if session.actions == 0 and action not in ("reset", "open"):
        act(session, "reset")
    session.actions += 1
    session.refused_address &= action == "look"
    session.shows_upload &= action in ("look", "play", "edit", "dismiss", "unfold")
    if action not in ("look", "play") or session.beat > session.person_error_ends:
        session.person_error = ""
    if action in _CONTROLS:
        session.error, session.notice, session.is_stuck = "", "", False
        session.edits_made += 1
    try:
        if session.started or action in ("reset", "open", "allow_longer"):
            (_MOVES | _CONTROLS)[action](session, *arguments)
    except (*FAULTS, timeouts.Interrupted) as error:
        if isinstance(error, MemoryError) and session.model_file:
            raise  # its worker process is replaced
        was_playing = session.playing and action not in _MOVES
        session.note_error(error)
        session.playing = was_playing
        if session.error == str(error) and action in ("edit", "reset", "apply_now"):
            _name_controls_by_label(session)


def _name_controls_by_label(session: Session) -> None:
    """A file uses the parameters' names, and the controls use their labels."""
    for name, declared in session.spec.settings.declarations.items():
        if "_" in name:
            session.error = session.error.replace(name, declared.label)


def _open(session: Session, query: str, uploads: str = "") -> None:
    """`uploads` are the networks that this browser has kept through a reload."""
    session.unopened = query, uploads
    spec = session.spec = session.read_model()
    try:
        tables = json.loads(within_limit(uploads.encode() or b"[]", "It", 2 * LARGEST_UPLOAD))
        networks = [Network.from_dict(table) for table in tables]
        moment = address.read(query, [*session.editable, "changes"], _FIRST_SEED, networks)
        session.start(spec, moment.values, moment.seed)
    except InputError as error:
        session.refused_address, session.unopened = True, ()
        if not session.started:
            reset(session)
        raise InputError(f"This is not the run of that address. {fault(error)}") from None
    session.menu_choices = moment.menu_choices
    session.experiment.open_as(moment.question)
    timeline = session.timeline
    if moment.person is not None:
        timeline.selection.select(moment.person, moment.by_user)
    try:
        timeline.run_to(moment.step)
        for _ in range(moment.stage):
            timeline.next_stage()
    finally:
        for name, value in moment.edits.items():
            with contextlib.suppress(InputError):  # Reset says what is wrong with them together
                session.edit(name, value)
    if timeline.model.steps < moment.step:
        session.notice = f"That run ends at step {timeline.model.steps}, before {moment.step}."
    if moment.version not in ("", spec.version):
        session.notice = "The model was edited after this address was made. Its run may differ."


def _select(session: Session, request: str | int) -> None:
    try:
        choose(session.timeline.shown, request)
    except InputError as error:
        session.person_error, session.person_error_ends = str(error), session.beat + _BEATS_TO_READ


def _show(session: Session, menu: str, option: str) -> None:
    check_names([menu], menus.MENUS, "menu")
    session.menu_choices[menu] = menus.chosen(session.timeline.model, menu, {menu: option})


def _unfold(session: Session, part: str, is_open: bool) -> None:
    check_names([part], ("rule", "charts"), "part")
    session.unfolded = session.unfolded | {part} if is_open else session.unfolded - {part}


def _play(session: Session, beat: int, pressed: bool) -> None:
    """A press of Play starts it. Its later requests do not carry over into another run."""
    session.beat = beat
    session.playing |= pressed
    session.shows_upload &= not pressed
    if session.playing:
        session.timeline.step()
        session.playing = session.timeline.model.steps != session.last_step


def reset(session: Session, **more: Any) -> None:
    if not session.started and session.unopened:
        return _open(session, *session.unopened)
    if not session.started:
        return session.start(session.read_model(), {}, _FIRST_SEED)
    spec, values = session.read_model(), session.timeline.values | session.edits | more
    seed = values.pop("random_seed", session.timeline.model.random_seed)
    gone = values.keys() - spec.settings.declarations.keys()  # from the edited file
    values = {name: value for name, value in values.items() if name not in gone and value != ()}
    if seed != session.timeline.model.random_seed and session.timeline.params.edits:
        values["changes"] = [each for each in session.timeline.params.changes if not each.edit]
        session.notice = "With another seed, ids are other people. Changes to them were removed."
    session.start(spec, values, seed, session.last_step)


def _preset(session: Session, name: str) -> None:
    uploads = session.uploads()
    session.start(session.read_model(), PRESETS[name].values, _FIRST_SEED)
    if uploads:
        session.set_aside = uploads[-1]
        session.notice = (
            f"This preset does not use {uploads[-1].name}. To go back to that network, choose "
            "it under More settings, Network."
        )


def _begin_tour(session: Session, preset: str, step: int, person: int) -> None:
    _preset(session, preset)
    session.experiment.open_as(None)
    session.menu_choices, session.timeline.selection.previous_run = {}, {}
    session.timeline.run_to(Number(0, whole=True).clean("step", step))
    _select(session, person)


def _allow_longer(session: Session) -> None:
    session.time_limit *= _LONGER
    session.notice = f"The model may now take {session.time_limit:g} seconds at a time. Try again."


def _pick(session: Session, spread: float, rate: float) -> None:
    reset(session, tolerance_range=spread, assimilation_rate=rate)


def _apply_now(session: Session) -> None:
    changeable = session.spec.settings.changeable()
    values = {name: value for name, value in session.edits.items() if name in changeable}
    session.timeline.change_now(values)
    session.edits = {name: value for name, value in session.edits.items() if name not in values}


def _send_wave(session: Session, percent: str) -> None:
    size = Number(0, 100 * (INFLUX.high or 0)).clean(
        "A wave, in percent,", str(percent).strip("% ")
    )
    session.timeline.change_now({"influx": round(size / 100, 12)})


def _edit_person(session: Session, person: int, name: str, word: str) -> None:
    """The inspector asks for a tolerance in percent, and for a tie by the other's id."""
    check_names([name], EDITS, "change to a person:")
    value: Any = word
    if name == "tolerance":
        value = round(Number(0).clean("A tolerance, in percent,", word.strip("% ")) / 100, 12)
    session.timeline.change_now({"person": person, name: value})


def _remove_change(session: Session, step: int, place: int = 0) -> None:
    """`place` tells apart the changes of one step."""
    changes, step = session.timeline.params.changes, Number(1, whole=True).clean("step", step)
    unwanted = [change for change in changes if change.step == step][place : place + 1]
    session.timeline.reschedule([each for each in changes if each not in unwanted], step)


def _show_seed(session: Session, key: str, seed: str) -> None:
    """Open the run that a search has found, unless the setting has changed since."""
    experiment = session.experiment
    if not (experiment.search and experiment.search.key == key):
        return
    session.edit("random_seed", seed)
    reset(session)
    experiment.open_as(None)
    session.timeline.run_to(experiment.question.steps)
    model = session.timeline.model
    session.notice = (
        f"Seed {model.random_seed}, at step {model.steps:,}: "
        f"{verdict_label(model.outcome, model.ending).lower()}. Slide back, or press Reset and "
        "Play, to see how it came about."
    )


def _show_value(session: Session, value: float) -> None:
    if name := session.experiment.question.vary:
        session.edit(name, value)
        reset(session)
        session.experiment.open_as(None)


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
    "arrange": lambda session, view: _show(session, "view", view),
    "show": _show,
    "unfold": _unfold,
    "look": lambda session, beat: setattr(session, "beat", beat),
}
_CONTROLS: dict[str, Callable[..., None]] = {
    "open": _open,
    "edit": Session.edit,
    "discard": lambda session: session.edits.clear(),
    "dismiss": lambda session: None,
    "reset": reset,
    "new_seed": lambda session: reset(session, random_seed=clean_seed(None)),
    "pick": _pick,
    "preset": _preset,
    "tour": _begin_tour,
    "allow_longer": _allow_longer,
    "apply_now": _apply_now,
    "wave": _send_wave,
    "edit_person": _edit_person,
    "remove_change": _remove_change,
    "save_csv": sharing.save_csv,
    "save_page": sharing.save_page,
    "save_scenario": sharing.save_scenario,
    **upload_actions.ACTIONS,
    "many_open": lambda session: session.experiment.open_as(session.experiment.question),
    "many_close": lambda session: session.experiment.open_as(None),
    "many_ask": lambda session, name, word: session.experiment.ask(name, word),
    "many_stop": lambda session: session.experiment.stop(),
    "many_use_mesa": lambda session, why: session.experiment.use_mesa(why),
    "many_find": lambda session, outcome: session.experiment.find(outcome),
    "many_show_seed": _show_seed,
    "many_show_value": _show_value,
    "many_save": _save_experiment,
}
