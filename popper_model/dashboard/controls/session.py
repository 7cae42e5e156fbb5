"""One browser's state: its run, and the edits that wait for Reset. `actions.py` changes it."""

from dataclasses import replace
from typing import Any

from ...experiments.user_models.fingerprint import changed, files_of, folder_of_model
from ...experiments.user_models.loading import load_model
from ...experiments.user_models.model_spec import ModelSpec, spec_of
from ...inputs.checks import check_names, spelled
from ...inputs.user_code import fault, place_of_error
from ...networks.network import Network
from ...rules.network_choice import SHAPES
from ...rules.parameters import clean_seed
from ..history import timeouts
from ..history.timeline import LIMITS, Timeline
from .experiment import Experiment
from .uploaded_network import UploadedNetwork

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
        hides_code: bool = False,
    ) -> None:
        self.spec, self.model_file = spec_of(model), model_file
        self.started = False  # a user's model may fail before it has a row
        self.edits: dict[str, Any] = {}  # parameters, and perhaps "random_seed"
        self.last_step: int | None = None  # of a loaded scenario
        self.error = self.notice = self.person_error = ""
        self.time_limit, self.is_stuck = time_limit, False  # a server enforces the limit
        self.menu_choices: dict[str, str] = {}  # what is chosen in the pictures' menus
        self.refused_address, self.hides_code = False, hides_code
        self.unfolded: set[str] = set()  # parts that are only worked out on request
        self.upload: UploadedNetwork | None = None  # the last network that was uploaded
        self.shows_upload = False
        self.set_aside: Network | None = None  # an uploaded one, while a preset runs
        self.experiment = Experiment(hides_code)
        self.download: dict[str, Any] = {}
        self.actions = self.edits_made = self.runs_begun = 0
        # Only the server sees every click in order, so it decides whether a restart ended Play.
        self.playing = False
        self.beat = 0  # the number of Play's latest request for a step
        self.person_error_ends = 0  # the beat at which Play takes that message away
        self.unopened: tuple[str, ...] = ()  # an address whose model failed to start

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

    @property
    def editable(self) -> list[str]:
        declared = self.spec.settings.declarations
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

    def plan_experiment(self) -> None:
        """Keep an open experiment about the setting that the controls show."""
        if self.experiment.is_open and self.started:
            self.experiment.follow(
                self.timeline, self.timeline.values | self.edits, self.time_limit
            )

    def changed_files(self) -> list[str]:
        """Those of the model that have been edited since this run began."""
        chosen, files = self.spec.user_class, dict(self.spec.files)
        return changed(files, folder_of_model(chosen)) if chosen else []

    def edit(self, name: str, value: Any) -> None:
        check_names([name], [*self.editable, "random_seed"], "control")
        settings = self.spec.settings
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

    def read_model(self) -> ModelSpec:
        if not self.model_file:
            return self.spec
        chosen = load_model(self.model_file)
        return replace(spec_of(chosen), files=files_of(chosen))

    def start(
        self, spec: ModelSpec, values: dict[str, Any], seed: int, last_step: int | None = None
    ) -> None:
        timeline = Timeline(spec, values, seed)
        if self.started:
            old = self.timeline
            timeline.selection.previous_run = (
                old.rows if old.furthest else old.selection.previous_run
            )
        self.timeline, self.spec, self.edits = timeline, spec, {}
        self.started, self.playing, self.last_step = True, False, last_step
        self.runs_begun += 1
