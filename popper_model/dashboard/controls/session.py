"""One browser's state: its run, the edits that wait for Reset, and what each button does."""

import contextlib
import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ...experiments.user_models.blueprint import Blueprint, blueprint_of
from ...experiments.user_models.fingerprint import changed, files_of, home_of
from ...experiments.user_models.loading import load_model
from ...inputs.checks import InputError, Number, check_names, spelled
from ...inputs.files import within_limit
from ...inputs.user_code import FAULTS, fault, place_of_error
from ...networks.network import Network
from ...rules.changes import EDITS, INFLUX
from ...rules.network_choice import SHAPES
from ...rules.parameters import clean_seed
from ..history import menus, timeouts
from ..history.timeline import LIMITS, Timeline
from ..history.view import choose
from . import address, sharing, upload
from .experiment import Experiment
from .presets import PRESETS
from .survey import LARGEST_UPLOAD, Survey

_FIRST_SEED = 1
_BEATS_TO_READ = 60  # steps of Play for which the message about a wrong id stays
_LONGER = 4  # times the time limit, at each press of "Allow longer"
FILE_OPTION = "file: "  # starts the name of an uploaded network in the menu of networks


class Session:
    """Holds no widget, so the whole page's behaviour can be tested without a browser.

    It runs `model`, or else the class in `model_file`, which it reads afresh for each new run.
    """

    timeline: Timeline

    def __init__(
        self,
        model: Any = None,
        model_file: str | None = None,
        time_limit: float = timeouts.DEFAULT_TIME_LIMIT,
        start: bool = True,  # else the first action starts it
        hides_code: bool = False,
    ) -> None:
        self.blueprint, self.model_file = blueprint_of(model), model_file
        self.started = False  # a user's model may fail before it has a row
        self.edits: dict[str, Any] = {}  # parameters, and perhaps "random_seed"
        self.last_step: int | None = None  # of a loaded scenario
        self.error = self.notice = self.person_error = ""
        self.time_limit, self.is_stuck = time_limit, False  # a server enforces the limit
        self.wishes: dict[str, str] = {}  # what is chosen in the pictures' menus
        self.refused_address, self.hides_code = False, hides_code
        self.unfolded: set[str] = set()  # parts that are only worked out on request
        self.survey: Survey | None = None  # the last network that was uploaded
        self.shows_survey = False
        self.set_aside: Network | None = None  # an uploaded one, while a preset runs
        self.experiment = Experiment(self)
        self.download: dict[str, Any] = {}
        self.actions = self.edits_made = self.runs_begun = 0
        # Only the server sees every click in order, so it decides whether a restart ended Play.
        self.playing = False
        self.beat = 0  # the number of Play's latest request for a step
        self._person_error_ends = 0  # the beat at which Play takes that message away
        self._unopened: tuple[str, ...] = ()  # an address whose model failed to start
        if start:
            self.act("reset")

    def act(self, action: str, *arguments: Any) -> None:
        """Do what a control asks. Bad input or a user's error leaves a message, and the run."""
        moves: dict[str, Callable[..., None]] = {
            "step": lambda: self.timeline.step(),
            "play": self._play,
            "stage": lambda: self.timeline.next_stage(),
            "back": lambda: self.timeline.back(),
            "go_to": lambda n: self.timeline.go_to(Number(0, whole=True).clean("step", n)),
            "select": self._select,
            "arrange": lambda view: self._show("view", view),
            "show": self._show,
            "unfold": self._unfold,
            "look": lambda beat: setattr(self, "beat", beat),
        }
        controls: dict[str, Callable[..., None]] = {
            "open": self._open,
            "edit": self.edit,
            "discard": self.edits.clear,
            "dismiss": lambda: None,
            "reset": self.reset,
            "new_seed": lambda: self.reset(random_seed=clean_seed(None)),
            "pick": self._pick,
            "preset": self._preset,
            "tour": self._begin_tour,
            "allow_longer": self._allow_longer,
            "apply_now": self._apply_now,
            "wave": self._send_wave,
            "edit_person": self._edit_person,
            "remove_change": self._remove_change,
            "save_csv": partial(sharing.save_csv, self),
            "save_page": partial(sharing.save_page, self),
            "save_scenario": partial(sharing.save_scenario, self),
            **upload.actions(self),
            **self.experiment.actions(),
        }
        if self.actions == 0 and action not in ("reset", "open"):
            self.act("reset")
        self.actions += 1
        self.refused_address &= action == "look"
        self.shows_survey &= action in ("look", "play", "edit", "dismiss", "unfold")
        if action not in ("look", "play") or self.beat > self._person_error_ends:
            self.person_error = ""
        if action in controls:
            self.error, self.notice, self.is_stuck = "", "", False
            self.edits_made += 1
        try:
            if self.started or action in ("reset", "open", "allow_longer"):
                (moves | controls)[action](*arguments)
        except (*FAULTS, timeouts.Interrupted) as error:
            if isinstance(error, MemoryError) and self.model_file:
                raise  # its worker process is replaced
            was_playing = self.playing and action not in moves
            self.note_error(error)
            self.playing = was_playing
            if self.error == str(error) and action in ("edit", "reset", "apply_now"):
                self._name_controls_by_label()

    def note_error(self, error: BaseException) -> None:
        timeouts.recover()
        self.playing, self.is_stuck = False, isinstance(error, timeouts.Stuck)
        if isinstance(error, timeouts.Cancelled):
            self.notice = (
                f"Stopped at step {self.timeline.model.steps:,}." if self.started else "Stopped."
            )
            if place := place_of_error(error):
                self.notice += f" The model was in {place.removesuffix(': ')}."
        elif self.is_stuck:
            self.error = timeouts.stuck_message(place_of_error(error), self.time_limit)
        else:
            self.error = fault(error)

    def _name_controls_by_label(self) -> None:
        """A file uses the parameters' names, and the controls use their labels."""
        for name, declared in self.blueprint.settings.declarations.items():
            if "_" in name:
                self.error = self.error.replace(name, declared.label)

    @property
    def editable(self) -> list[str]:
        declared = self.blueprint.settings.declarations
        return [name for name in declared if name not in ("changes", "collect_agents")]

    def in_force(self) -> dict[str, Any]:
        """What the next step will use."""
        model = self.timeline.model
        now = model.params.entering(model.steps + 1).as_dict()
        return self.timeline.params.as_dict() | now | {"random_seed": model.random_seed}

    def offer(self, name: str, text: str) -> None:
        """Have the browser save a file."""
        self.download = {"name": name, "text": text, "number": self.actions}

    def uploads(self) -> list[Network]:
        networks = (self.timeline.params.network, self.edits.get("network"))
        return [each for each in networks if isinstance(each, Network)]

    def _open(self, query: str, uploads: str = "") -> None:
        """`uploads` are the networks that this browser has kept through a reload."""
        self._unopened = query, uploads
        blueprint = self.blueprint = self.read_model()
        try:
            tables = json.loads(within_limit(uploads.encode() or b"[]", "It", 2 * LARGEST_UPLOAD))
            networks = [Network.from_dict(table) for table in tables]
            moment = address.read(query, [*self.editable, "changes"], _FIRST_SEED, networks)
            self.start(blueprint, moment.values, moment.seed)
        except InputError as error:
            self.refused_address, self._unopened = True, ()
            if not self.started:
                self.reset()
            raise InputError(f"This is not the run of that address. {fault(error)}") from None
        self.wishes = moment.wishes
        self.experiment.open_as(moment.question)
        timeline = self.timeline
        if moment.person is not None:
            timeline.attention.select(moment.person, moment.by_user)
        try:
            timeline.run_to(moment.step)
            for _ in range(moment.stage):
                timeline.next_stage()
        finally:
            for name, value in moment.edits.items():
                with contextlib.suppress(InputError):  # Reset says what is wrong with them together
                    self.edit(name, value)
        if timeline.model.steps < moment.step:
            self.notice = f"That run ends at step {timeline.model.steps}, before {moment.step}."
        if moment.version not in ("", blueprint.version):
            self.notice = "The model was edited after this address was made. Its run may differ."

    def _select(self, request: str | int) -> None:
        try:
            choose(self.timeline.shown, request)
        except InputError as error:
            self.person_error, self._person_error_ends = str(error), self.beat + _BEATS_TO_READ

    def _show(self, menu: str, option: str) -> None:
        check_names([menu], menus.MENUS, "menu")
        self.wishes[menu] = menus.chosen(self.timeline.model, menu, {menu: option})

    def _unfold(self, part: str, is_open: bool) -> None:
        check_names([part], ("rule", "charts"), "part")
        self.unfolded = self.unfolded | {part} if is_open else self.unfolded - {part}

    def changed_files(self) -> list[str]:
        """Those of the model that have been edited since this run began."""
        chosen, files = self.blueprint.chosen, dict(self.blueprint.files)
        return changed(files, home_of(chosen)) if chosen else []

    def _play(self, beat: int, pressed: bool) -> None:
        """A press of Play starts it. Its later requests do not carry over into another run."""
        self.beat = beat
        self.playing |= pressed
        self.shows_survey &= not pressed
        if self.playing:
            self.timeline.step()
            self.playing = self.timeline.model.steps != self.last_step

    def edit(self, name: str, value: Any) -> None:
        check_names([name], [*self.editable, "random_seed"], "control")
        settings = self.blueprint.settings
        if name == "random_seed":
            value = clean_seed(str(value).strip() or None, "The seed")
        else:
            if name == "network" and self.set_aside and value == FILE_OPTION + self.set_aside.name:
                value = self.set_aside
            if name == "network" and not isinstance(value, Network):
                check_names([spelled(value, SHAPES) or value], SHAPES, "network")  # never a path
            value = settings.declarations[name].kind.clean(name, value)
        self.edits[name] = value
        if value == self.in_force()[name]:
            del self.edits[name]
        LIMITS.check(settings.of(**self.timeline.values | self.edits))

    def read_model(self) -> Blueprint:
        if not self.model_file:
            return self.blueprint
        chosen = load_model(self.model_file)
        return replace(blueprint_of(chosen), files=files_of(chosen))

    def reset(self, **more: Any) -> None:
        if not self.started and self._unopened:
            return self._open(*self._unopened)
        if not self.started:
            return self.start(self.read_model(), {}, _FIRST_SEED)
        blueprint, values = self.read_model(), self.timeline.values | self.edits | more
        seed = values.pop("random_seed", self.timeline.model.random_seed)
        gone = values.keys() - blueprint.settings.declarations.keys()  # from the edited file
        values = {name: value for name, value in values.items() if name not in gone and value != ()}
        if seed != self.timeline.model.random_seed and self.timeline.params.edits:
            values["changes"] = [each for each in self.timeline.params.changes if not each.edit]
            self.notice = "With another seed, ids are other people. Changes to them were removed."
        self.start(blueprint, values, seed, self.last_step)

    def _preset(self, name: str) -> None:
        uploads = self.uploads()
        self.start(self.read_model(), PRESETS[name].values, _FIRST_SEED)
        if uploads:
            self.set_aside = uploads[-1]
            self.notice = (
                f"This preset does not use {uploads[-1].name}. To go back to that network, choose "
                "it under More settings, Network."
            )

    def _begin_tour(self, preset: str, step: int, person: int) -> None:
        self._preset(preset)
        self.experiment.open_as(None)
        self.wishes, self.timeline.attention.previous_run = {}, {}
        self.timeline.run_to(Number(0, whole=True).clean("step", step))
        self._select(person)

    def _allow_longer(self) -> None:
        self.time_limit *= _LONGER
        self.notice = f"The model may now take {self.time_limit:g} seconds at a time. Try again."

    def _pick(self, spread: float, rate: float) -> None:
        self.reset(tolerance_range=spread, assimilation_rate=rate)

    def start(
        self, blueprint: Blueprint, values: dict[str, Any], seed: int, last_step: int | None = None
    ) -> None:
        timeline = Timeline(blueprint, values, seed)
        if self.started:
            old = self.timeline
            timeline.attention.previous_run = (
                old.rows if old.furthest else old.attention.previous_run
            )
        self.timeline, self.blueprint, self.edits = timeline, blueprint, {}
        self.started, self.playing, self.last_step = True, False, last_step
        self.runs_begun += 1

    def _apply_now(self) -> None:
        changeable = self.blueprint.settings.changeable()
        values = {name: value for name, value in self.edits.items() if name in changeable}
        self.timeline.change_now(values)
        self.edits = {name: value for name, value in self.edits.items() if name not in values}

    def _send_wave(self, percent: str) -> None:
        size = Number(0, 100 * (INFLUX.high or 0)).clean(
            "A wave, in percent,", str(percent).strip("% ")
        )
        self.timeline.change_now({"influx": round(size / 100, 12)})

    def _edit_person(self, person: int, name: str, word: str) -> None:
        """The inspector asks for a tolerance in percent, and for a tie by the other's id."""
        check_names([name], EDITS, "change to a person:")
        value: Any = word
        if name == "tolerance":
            value = round(Number(0).clean("A tolerance, in percent,", word.strip("% ")) / 100, 12)
        self.timeline.change_now({"person": person, name: value})

    def _remove_change(self, step: int, place: int = 0) -> None:
        """`place` tells apart the changes of one step."""
        changes, step = self.timeline.params.changes, Number(1, whole=True).clean("step", step)
        unwanted = [change for change in changes if change.step == step][place : place + 1]
        self.timeline.reschedule([each for each in changes if each not in unwanted], step)
