"""What a viewer asks about many runs, and the scenario that answers it."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from ...experiments.planning.control import STOCK_CONTROL
from ...experiments.planning.designs import Span, spread
from ...experiments.planning.scenario import Scenario
from ...inputs.checks import Flag, InputError, Kind, Like, Number, check_names, in_words
from ...inputs.user_code import IN_BROWSER
from ...rules.changes import Change
from ...rules.declarations import Parameter
from ...rules.network_choice import NetworkChoice
from ...rules.parameters import DEFAULT_STEPS, Parameters
from ..run_description import MOST_STEPS, RunDescription

POINTS = 11  # values along the range of a varied parameter
MOST_WORK = {"fast": 500_000_000, "mesa": 30_000_000}  # runs × people × steps, by engine
_MOST_RUNS = 2_500  # in all, because even the smallest run takes some time
_RUNS = {"fast": 100, "mesa": 10}
_RUNS_AT_EACH_POINT = {"fast": 40, "mesa": 4}
_FIRST_WORK_IN_BROWSER = 3_000_000  # takes under a minute
WHEN = "step.change"  # in place of a parameter to vary: the step at which the edits act
_SEEDS_TO_SEARCH = 100
_SEED = 1  # the same for everyone, so that a class sees the same numbers and shares the work
# Each part of a question, with its label on the page and the kind of its values.
_PARTS: dict[str, tuple[str, Kind]] = {
    "steps": ("Steps", Number(1, MOST_STEPS, whole=True)),
    "runs": ("Runs", Number(1, whole=True)),
    "vary": ("Vary", Like("")),
    "low": ("From", Number()),
    "high": ("To", Number()),
    "control": ("Compare with the stock model", Flag()),
    "start": ("Start from", Number(0, MOST_STEPS, whole=True)),
}


@dataclass(frozen=True)
class Question:
    """A value of None leaves the choice to the page."""

    steps: int = DEFAULT_STEPS
    runs: int | None = None
    vary: str | None = None  # a parameter. Without one, only the seed varies.
    low: float | None = None
    high: float | None = None
    control: bool | None = None
    start: int | None = None  # the step of the page's run from which futures go on

    def changed(self, **words: Any) -> "Question":
        """With some answers from the form or from an address. An empty one means the default."""
        check_names(words, _PARTS, "part of an experiment:")
        values = {}
        for name, word in words.items():
            label, kind = _PARTS[name]
            values[name] = getattr(Question, name) if word == "" else kind.clean(label, word)
        return replace(self, **values)

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def span(self, setting: Parameters) -> tuple[float, float]:
        """The ends of the varied parameter's range: those of its slider, if it has one."""
        assert self.vary
        if self.vary == WHEN and self.start is not None:
            first, last = self.start + 1, self.steps
            return first if self.low is None else self.low, last if self.high is None else self.high
        check_names([self.vary], self.variable(setting), "parameter to vary:")
        slider, now = setting.declarations[self.vary].slider, getattr(setting, self.vary)
        low, high = slider[:2] if slider else sorted([0, 2 * now or 1])
        return low if self.low is None else self.low, high if self.high is None else self.high

    def variable(self, setting: Parameters) -> dict[str, Parameter]:
        """The parameters that can vary. Futures share a past, so only changeable ones can there."""
        idle = NetworkChoice.idle(setting.network)
        return {
            name: declared
            for name, declared in setting.declarations.items()
            if type(getattr(setting, name)) in (int, float) and name not in idle
            if declared.changeable or self.start is None
        }

    def _first_runs(self, run: RunDescription, engine: str, has_control: bool) -> int:
        """The runs of each setting, if the viewer has not chosen their number."""
        if not IN_BROWSER:
            return (_RUNS_AT_EACH_POINT if self.vary else _RUNS)[engine]
        settings = (POINTS if self.vary else 1) * (2 if has_control else 1)
        work = settings * run.params.capacity * self.steps
        return min(_RUNS["fast"], max(1, _FIRST_WORK_IN_BROWSER // work))

    def scenario(self, run: RunDescription, engine: str, edits: dict[str, Any]) -> Scenario:
        """Only futures have `edits`. They act after the start, and are compared with none."""
        values, sweep = dict(run.parameters), {}
        control: Any = STOCK_CONTROL if self.control and run.spec.name else None
        points = self.points(run, edits)[0] if self.vary else []
        if self.start is None:
            sweep = {self.vary: points} if self.vary else {}
        elif self.vary:
            control, sweep = None, {"changes": [self.changes(run, edits, each) for each in points]}
        else:
            control = {"changes": run.changes} if edits else None
            values |= {"changes": self.changes(run, edits)} if edits else {}
        return Scenario(
            model=run.spec,
            engine=engine,
            steps=self.steps,
            seed=_SEED,
            replicates=self.runs or self._first_runs(run, engine, bool(control)),
            start=None if self.start is None else {"seed": run.seed, "step": self.start},
            control=control,
            parameters={name: value for name, value in values.items() if name not in sweep},
            sweep=sweep,
        )

    def changes(self, run: RunDescription, edits: dict[str, Any], point: Any = None) -> list[Any]:
        """The changes of some futures: the run's own, the edits, and the point that is varied."""
        assert self.start is not None
        if self.vary != WHEN:
            values = edits | ({self.vary: point} if self.vary else {})
            return [*run.changes, Change(self.start + 1, values)]
        if point <= self.start:
            raise InputError(f"A change must come after step {self.start:,}.")
        if any(each.step == point and each.values.keys() & edits for each in run.changes):
            raise InputError("The run changes the same control at that step.")
        return [*run.changes, Change(point, edits)]

    def search(self, run: RunDescription) -> Scenario:
        """Seeds to look through on the page's own engine, for one with some outcome."""
        affordable = MOST_WORK["mesa"] // (run.params.capacity * self.steps)
        question = Question(self.steps, runs=min(_SEEDS_TO_SEARCH, affordable))
        return question.scenario(run, "mesa", {})

    def points(self, run: RunDescription, edits: dict[str, Any]) -> tuple[list[Any], str]:
        """Return even values along the range, and a note on those that the page cannot run."""
        name, setting = str(self.vary), run.params
        low, high = self.span(setting)
        if name == WHEN and not edits:
            raise InputError("First edit a control under Settings. Then vary when that edit acts.")
        if not low < high:
            raise InputError(f"From must be below To, unlike {low:g} and {high:g}.")
        number = int if name == WHEN or _is_whole(setting.declarations[name]) else float
        points, left_out, refusal = [], [], "Its range holds only one whole number."
        for point in spread(Span(number(low), number(high)), POINTS):
            try:
                if self.start is None:
                    _ = run.edited({name: point}).params
                else:
                    _ = run.edited({"changes": self.changes(run, edits, point)}).params
                points.append(point)
            except InputError as error:
                left_out.append(f"{point:g}")
                refusal = str(error)
        if len(points) < 2:
            raise InputError(
                f"{name.replace(WHEN, 'The step')} cannot vary from {low:g} to {high:g}. {refusal}"
            )
        return points, f"Left out: {in_words(left_out)}. {refusal}" if left_out else ""


def check_work(scenario: Scenario) -> None:
    people = sum(setting.capacity for setting in scenario.extreme_settings())
    work = scenario.replicates * people * scenario.steps
    for what, size, most in (
        ("runs × people × steps", work, MOST_WORK[str(scenario.engine)]),
        ("the number of runs", scenario.n_runs_with_control, _MOST_RUNS),
    ):
        if size > most:
            fact = f"This is too much for the page: {what} is {size:,}, and the limit is {most:,}."
            raise InputError(f"{fact} Ask for less, or save experiment.toml and use the command.")


def _is_whole(declared: Parameter) -> bool:
    if isinstance(declared.kind, Number):
        return declared.kind.whole
    return isinstance(declared.default, int)
