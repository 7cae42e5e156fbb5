"""One browser's state. `actions.py` changes it, and it holds no widget."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...experiments.user_models.model_spec import ModelSpec, spec_of
from ...inputs.checks import check_names, in_words, spelled
from ...inputs.user_code import fault, place_of_error
from ...networks.network import Network
from ...rules.changes import Change, pieces_of
from ...rules.network_choice import SHAPES
from ...rules.parameters import clean_seed
from ..history import timeouts
from ..history.timeline import Timeline
from ..pictures.charts import change_label
from ..run_description import ABOUT_PEOPLE, RunDescription
from .address import Tour
from .experiment import Experiment
from .presets import preset_of
from .served_model import ServedModel
from .uploaded_network import UploadedNetwork

_MOST_NETWORKS = 3  # that are kept. The browser stores them through a reload, and has little room.
_MOST_NAMED = 4  # changes in one notice


class Session:
    """It runs `model`, or else the class in `model_file`.

    Only `start` and `reschedule` replace the run's description. Both tell the user what is lost.
    """

    timeline: Timeline

    def __init__(
        self,
        model: Any = None,
        model_file: str | None = None,
        time_limit: float = timeouts.DEFAULT_TIME_LIMIT,
        hides_code: bool = False,
        copies: Path | None = None,
    ) -> None:
        self._given_model = spec_of(model)
        self.use_file(model_file, copies)
        self.time_limit, self.hides_code = time_limit, hides_code

        # The run, and what may become the next one.
        self.started = False  # a user's model may fail before it has a row
        self.unopened: tuple[Any, ...] = ()  # an address whose model failed to start
        self.edits: dict[str, Any] = {}  # the controls that were changed: see `draft`
        self.upload: UploadedNetwork | None = None  # the last file that was uploaded
        self.kept_networks: list[Network] = []  # earlier uploads, the latest last

        # What is shown.
        self.error = self.notice = self.person_error = ""
        self.is_stuck = self.refused_address = self.shows_upload = False
        self.menu_choices: dict[str, str] = {}  # what is chosen in the pictures' menus
        self.unfolded: set[str] = set()  # parts that are only worked out on request
        self.experiment = Experiment(hides_code)
        self.tour: Tour | None = None
        self.download: dict[str, Any] = {}
        self.actions = self.edits_made = 0

        # Only the server sees every click in order, so it decides whether a restart ended Play.
        self.playing = False
        self.beat = 0  # the number of Play's latest request for a step
        self.person_error_ends = 0  # the beat at which Play takes that message away

    # The two descriptions.

    @property
    def running(self) -> RunDescription:
        return self.timeline.run

    @property
    def draft(self) -> RunDescription:
        """What Reset would start."""
        return self.running.edited(self.edits)

    @property
    def spec(self) -> ModelSpec:
        return self.running.spec

    def start(self, run: RunDescription) -> None:
        """Replace the run by a new one at step 0. After an error, the old one is still there."""
        timeline = Timeline(run)
        if self.started:
            old = self.timeline
            timeline.selection.previous_run = (
                old.rows if old.furthest else old.selection.previous_run
            )
            self.tell(*self._lost_values(run), *self._lost_changes(run), *self._lost_network(run))
        self.timeline, self.edits, self.started, self.playing = timeline, {}, True, False
        self.keep_network(run.own_network)

    def reschedule(self, changes: list[Any], unwanted: Change | None = None) -> None:
        """Give the run other changes in mid-run. `unwanted` is one that the user has removed."""
        run, timeline = self.running.edited({"changes": changes}), self.timeline
        lost = list(self._lost_changes(run, unwanted))
        place = timeline.model.steps, timeline.stage
        timeline.reschedule(run)
        self.tell(*lost)
        if (timeline.model.steps, timeline.stage) != place:
            self.tell(f"The page has gone back to step {timeline.model.steps:,}.")

    def _lost_changes(self, new: RunDescription, unwanted: Change | None = None) -> Iterator[str]:
        old, kept = self.running, pieces_of([*new.changes, *filter(None, [unwanted])])
        lost = [each for each in pieces_of(old.changes) if each not in kept]
        if not lost or preset_of(old):  # a preset's changes are not the user's
            return
        names = [f"{change_label(each, old.params)} at step {each.step:,}" for each in lost]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more changes"]
        yield f"Removed: {in_words(names)}."
        if any(each.edit for each in lost):
            yield ABOUT_PEOPLE

    def _lost_values(self, new: RunDescription) -> Iterator[str]:
        """Name the edits that the new run ignores, and the values that an edited model lacks."""
        declared = new.spec.settings.declarations
        gone = [name for name in self.draft.values if name not in declared]
        ignored = [n for n in self.edits if n not in gone and new.value(n) != self.edits[n]]
        if labels := [self.label_of(name) for name in (*ignored, *gone)]:
            yield f"This run does not use what you chose for {in_words(labels)}."

    def _lost_network(self, new: RunDescription) -> Iterator[str]:
        network = self.draft.own_network
        if network and not new.own_network:
            yield f"To go back to {network.name}, choose it under More settings, Network."

    # The controls.

    def label_of(self, name: str) -> str:
        return "Seed" if name == "random_seed" else self.spec.settings.declarations[name].label

    def in_force(self) -> dict[str, Any]:
        """What the next step will use. A control shows this, unless it has been edited."""
        model = self.timeline.model
        now = model.params.entering(model.steps + 1).as_dict()
        return self.timeline.params.as_dict() | now | {"random_seed": model.random_seed}

    def edit(self, name: str, value: Any) -> None:
        """Change one control. The run stays as it is until Reset, or "Apply to this run"."""
        check_names([name], [*editable(self.spec), "random_seed"], "control")
        if name == "random_seed":
            value = clean_seed(str(value).strip() or None, "The seed")
        elif name == "network" and not isinstance(value, Network):
            options = self.network_options()  # never a path
            check_names([spelled(value, options) or value], options, "network")
            value = options[str(spelled(value, options))]
        else:
            value = self.spec.settings.declarations[name].kind.clean(self.label_of(name), value)
        self.edits[name] = value
        if value == self.in_force()[name]:
            del self.edits[name]
        _ = self.draft.params  # says so at once if the values do not fit together

    # Networks of the user's own.

    def networks(self) -> list[Network]:
        """All that the user can choose from. Changes to the run never remove one."""
        uploaded = self.upload.network if self.upload else None
        in_use = self.timeline.params.network, self.edits.get("network")
        known = [*self.kept_networks, uploaded, *in_use]
        return list(dict.fromkeys(each for each in known if isinstance(each, Network)))

    def network_options(self) -> dict[str, Any]:
        """The menu of networks. Two readings of one file get different numbers."""
        options: dict[str, Any] = {}
        for network in self.networks():
            same_name = sum(each.name == network.name for each in options.values())
            number = f" ({same_name + 1})" if same_name else ""
            options[f"file: {network.name}{number}"] = network
        return options | {shape: shape for shape in SHAPES}

    def keep_network(self, network: Network | None) -> None:
        if network is None:
            return
        self.kept_networks = [*(each for each in self.kept_networks if each != network), network]
        if len(self.kept_networks) > _MOST_NETWORKS:
            oldest = self.kept_networks.pop(0)
            self.tell(f"The page keeps {_MOST_NETWORKS} networks, so it forgets {oldest.name}.")

    # A model of the user's own.

    def use_file(self, model_file: str | None, copies: Path | None = None) -> None:
        """From the next Reset on, run the model in this file."""
        self.model_file = model_file
        self._served = ServedModel(model_file, copies) if model_file else None

    def read_model(self, version: str = "") -> ModelSpec:
        return self._served.read(version) if self._served else self._given_model

    def changed_files(self) -> list[str]:
        """List the model's files that have been edited since this run began."""
        return self._served.changed_files(self.spec) if self._served else []

    # Messages and files for the browser.

    def tell(self, *sentences: str) -> None:
        self.notice = " ".join(filter(None, [self.notice, *sentences]))

    def note_error(self, error: BaseException) -> None:
        timeouts.recover()
        self.playing, self.is_stuck = False, isinstance(error, timeouts.Stuck)
        if isinstance(error, timeouts.Cancelled):
            self.notice = (
                f"Stopped at step {self.timeline.model.steps:,}." if self.started else "Stopped."
            )
            if place := place_of_error(error):
                self.tell(f"The model was in {place.removesuffix(': ')}.")
        elif self.is_stuck:
            self.error = timeouts.stuck_message(place_of_error(error), self.time_limit)
        else:
            self.error = fault(error)

    def offer(self, name: str, text: str) -> None:
        """Have the browser save a file."""
        self.download = {"name": name, "text": text, "number": self.actions}

    def plan_experiment(self) -> None:
        """Keep an open experiment about what the controls show."""
        if self.experiment.is_open and self.started:
            has_stock_rules = self.timeline.model.has_stock_rules()
            self.experiment.follow(self.running, self.edits, has_stock_rules, self.time_limit)


def editable(spec: ModelSpec) -> list[str]:
    """List the parameters that have a control."""
    declared = spec.settings.declarations
    return [name for name in declared if name not in ("changes", "collect_agents")]
