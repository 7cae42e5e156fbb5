"""One browser's state: its run, the edits that wait for Reset, and what each button does."""

import base64
import json
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..bookkeeping.reporters import recorded_rows
from ..experiments import toml_text
from ..experiments.scenario import Scenario, from_dict, plain
from ..inputs.checks import InputError, Number, check_names
from ..inputs.files import within_limit
from ..networks.network import Network
from ..networks.reading import parse_network
from ..settings.network_choice import SHAPES
from ..settings.parameters import (
    CHANGEABLE,
    DECLARATIONS,
    DEFAULT_STEPS,
    Parameters,
    clean_seed,
    flag_for,
)
from .presets import PRESETS
from .timeline import LIMITS, Timeline

LARGEST_UPLOAD = 5_000_000  # bytes
EDITABLE = [name for name in DECLARATIONS if name not in ("changes", "collect_agents")]
_FIRST_SEED = 1


class Session:
    """Holds no widget, so the whole page's behaviour can be tested without a browser."""

    def __init__(self) -> None:
        self.timeline = Timeline(Parameters(), _FIRST_SEED)
        self.values: dict[str, Any] = {}  # what the present run was started with
        self.edits: dict[str, Any] = {}  # parameters, and perhaps "random_seed"
        self.last_step: int | None = None  # of a loaded scenario
        self.error = self.notice = ""
        self.download: dict[str, Any] = {}
        self.actions = self.edits_made = 0
        # Only the server sees every click in order, so it decides whether a restart ended Play.
        self.playing = False
        self.beat = 0  # the number of Play's latest request for a step

    def act(self, action: str, *arguments: Any) -> None:
        """Do what a control asks. Bad input leaves a message, and the run as it was."""
        timeline = self.timeline
        moves: dict[str, Callable[..., None]] = {
            "step": timeline.step,
            "play": self._play,
            "stage": timeline.next_stage,
            "back": timeline.back,
            "go_to": lambda step: timeline.go_to(Number(0, whole=True).clean("step", step)),
        }
        controls: dict[str, Callable[..., None]] = {
            "edit": self._edit,
            "discard": self.edits.clear,
            "reset": self._reset,
            "new_seed": lambda: self._reset(random_seed=clean_seed(None)),
            "pick": lambda x, y: self._reset(tolerance_range=x, assimilation_rate=y),
            "preset": lambda name: self._start(PRESETS[name].values, _FIRST_SEED),
            "apply_now": self._apply_now,
            "remove_change": self._remove_change,
            "save_csv": lambda: self._offer("run.csv", recorded_rows(timeline.model).to_csv()),
            "save_scenario": lambda: self._offer("scenario.toml", self.scenario().as_toml()),
            "load_scenario": self._load_scenario,
            "load_network": self._load_network,
        }
        self.actions += 1
        if action in controls:
            self.error = self.notice = ""
            self.edits_made += 1
        try:
            (moves | controls)[action](*arguments)
        except InputError as error:
            self.error = str(error)
            if not action.startswith("load"):  # a file uses the names, and the controls the labels
                for name, declared in DECLARATIONS.items():
                    if "_" in name:
                        self.error = self.error.replace(name, declared.label)

    def in_force(self) -> dict[str, Any]:
        """What the next step will use."""
        timeline = self.timeline
        params = timeline.model.params.entering(timeline.model.steps + 1)
        return params.as_dict() | {"random_seed": timeline.model.random_seed}

    def scenario(self) -> Scenario:
        """The run so far. Before its first step, the run that is planned."""
        timeline = self.timeline
        values, seed = timeline.params.departures(), timeline.model.random_seed
        return Scenario(engine="mesa", steps=self._length(), seed=seed, parameters=values)

    def command(self) -> str:
        """The shell command that repeats `scenario`."""
        timeline = self.timeline
        if isinstance(timeline.params.network, Network):
            return "popper run scenario.toml  # save the scenario first: it carries the network"
        words = ["--seed", timeline.model.random_seed, "--steps", self._length()]
        for name, value in timeline.params.departures().items():
            if isinstance(value, bool):
                words.append(flag_for(name if value else f"no_{name}"))
            else:
                words += [flag_for(name), json.dumps(plain(value)) if name == "changes" else value]
        return shlex.join(["popper", "run", *map(str, words)])

    def _length(self) -> int:
        return self.timeline.model.steps or self.last_step or DEFAULT_STEPS

    def _play(self, beat: int, pressed: bool) -> None:
        """A press of Play starts it. Its later requests do not carry over into another run."""
        self.beat = beat
        self.playing |= pressed
        if self.playing:
            self.timeline.step()
            self.playing = self.timeline.model.steps != self.last_step

    def _edit(self, name: str, value: Any) -> None:
        check_names([name], [*EDITABLE, "random_seed"], "control")
        if name == "random_seed":
            value = clean_seed(value, "The seed")
        else:
            if name == "network" and not isinstance(value, Network):
                check_names([value], SHAPES, "network")  # never a path on the server
            value = DECLARATIONS[name].kind.clean(name, value)
        self.edits[name] = value
        if value == self.in_force()[name]:
            del self.edits[name]
        LIMITS.check(Parameters.of(**self._next_values()))

    def _next_values(self) -> dict[str, Any]:
        return self.values | self.edits | {"changes": self.timeline.params.changes}

    def _reset(self, **more: Any) -> None:
        values = self._next_values() | more
        seed = values.pop("random_seed", self.timeline.model.random_seed)
        self._start(values, clean_seed(seed), self.last_step)

    def _start(self, values: dict[str, Any], seed: int, last_step: int | None = None) -> None:
        old, self.timeline = self.timeline, Timeline(Parameters.of(**values), seed)
        self.timeline.attention.previous_run = (
            old.rows if old.furthest else old.attention.previous_run
        )
        self.values, self.edits = dict(values), {}
        self.playing, self.last_step = False, last_step

    def _apply_now(self) -> None:
        values = {name: value for name, value in self.edits.items() if name in CHANGEABLE}
        self.timeline.change_now(values)
        self.edits = {name: value for name, value in self.edits.items() if name not in values}

    def _remove_change(self, step: int) -> None:
        others = [change for change in self.timeline.params.changes if change.step != step]
        self.timeline.reschedule(others, Number(1, whole=True).clean("step", step))

    def _offer(self, name: str, text: str) -> None:
        self.download = {"name": name, "text": text, "number": self.actions}

    def _load_scenario(self, name: str, encoded: str) -> None:
        data = toml_text.read(_uploaded(name, encoded), name)
        if data.get("sweep"):
            raise InputError(f"{name} is a sweep, and this page shows one run. Use popper sweep.")
        scenario = from_dict(data, folder=None)
        values = {**scenario.parameters, "collect_agents": False}
        self._start(values, clean_seed(scenario.seed), scenario.steps)
        self.notice = f"Loaded {name}. Its run goes to step {scenario.steps:,}."
        if scenario.engine != "mesa" and scenario.seed is not None:
            self.notice += f' Its seed gives other draws here than on engine "{scenario.engine}".'

    def _load_network(self, name: str, encoded: str) -> None:
        network = parse_network(_uploaded(name, encoded), Path(name).name, limit=LARGEST_UPLOAD)
        self.notice = f"Read {network}."
        self._edit("network", network)


def _uploaded(name: str, encoded: str) -> bytes:
    return within_limit(base64.b64decode(encoded), name, LARGEST_UPLOAD)
