"""One browser's experiment. While it is open, it is about the draft that the controls show."""

from typing import Any

from ...experiments.planning.scenario import Scenario
from ...inputs.checks import Choice, InputError, in_words
from ...inputs.files import digest
from ...inputs.user_code import IN_BROWSER, fault
from ...rules.outcomes import OUTCOMES
from ..many_runs.orders import Order
from ..many_runs.question import Question, check_work
from ..pictures.marks import with_labels
from ..run_description import RunDescription

SCENARIO_FILE = "experiment.toml"


class Experiment:
    def __init__(self, hides_code: bool) -> None:
        self.hides_code, self.question, self.is_open = hides_code, Question(), False
        self.run = RunDescription()  # the one that the runs repeat, each with a seed of its own
        self.edits: dict[str, Any] = {}  # that futures make after their start
        self._inputs: Any = None  # what the plan was made from
        self._failed_trial: tuple[Any, str] = (None, "")  # a class, and why it must run on Mesa
        self._forget_plan()

    def orders(self) -> list[Order]:
        return [each for each in (None if self.is_stopped else self.order, self.search) if each]

    @property
    def engine(self) -> str:
        return "mesa" if self.why_not_fast else "fast"

    def open_as(self, question: Question | None) -> None:
        self.question, self.is_open = question or self.question, question is not None
        self._inputs = None
        self._forget_plan()

    def follow(
        self, run: RunDescription, edits: dict[str, Any], has_stock_rules: bool, time_limit: float
    ) -> None:
        """Plan again if anything has changed that the results depend on.

        New runs have the edits from step 0. Futures keep the run's past, and make the edits later.
        """
        are_futures = self.question.start is not None
        self.run, self.edits = (run, dict(edits)) if are_futures else (run.edited(edits), {})
        self._has_stock_rules, self._time_limit = has_stock_rules, time_limit
        past = (run.seed, self.edits) if are_futures else None
        inputs = run.spec, dict(self.run.values), past, self.question, time_limit
        if inputs != self._inputs:
            self._inputs = inputs
            self._forget_plan()
            try:
                self._plan()
            except InputError as error:
                self.refusal = with_labels(fault(error), run.spec.settings)

    def _forget_plan(self) -> None:
        self.scenario: Scenario | None = None
        self.order: Order | None = None
        self.search: Order | None = None  # for a seed of the page's engine with some outcome
        self.span: tuple[float, float] | None = None
        self.refusal = self.why_not_fast = self.left_out = ""
        self.name = ""  # a few letters, which differ for another scenario or version
        self.is_stopped = False

    def _plan(self) -> None:
        spec, setting, question = self.run.spec, self.run.params, self.question
        if fixed := [name for name in self.edits if name not in spec.settings.changeable()]:
            names = in_words([name.replace("random_seed", "the seed") for name in fixed])
            raise InputError(f"Futures share one past, so {names} cannot change. Undo that edit.")
        if question.vary:
            self.span = question.span(setting)
            self.left_out = with_labels(question.points(self.run, self.edits)[1], spec.settings)
        self.why_not_fast = self._why_not_fast()
        scenario = question.scenario(self.run, self.engine, self.edits)
        scenario.check_ids()
        self.scenario = scenario
        self.name = digest((scenario.as_toml() + spec.version).encode(), 6)
        check_work(self.scenario)
        self.order = self._order(self.scenario)

    def _why_not_fast(self) -> str:
        """Return the reason why the runs must use the Mesa engine, or ""."""
        if IN_BROWSER:
            return "The fast engine cannot run in a browser."
        spec, (failed, reason) = self.run.spec, self._failed_trial
        if spec.name and (start := self.question.start) is not None:
            return f"Only that engine can go on from step {start:,} of {spec.name}."
        try:
            spec.check_engine("fast")
        except InputError as error:
            failed, reason = spec.user_class, str(error)
        if reason and failed is spec.user_class:  # the reason may quote the code
            return f"{spec.name} does not compile." + ("" if self.hides_code else f" {reason}")
        edits = [c for c in self.run.changes if c.edit and c.step > (self.question.start or 0)]
        return "Only that engine can change single people." if edits else ""

    def _order(self, scenario: Scenario, wanted: str = "") -> Order:
        return Order.of(scenario, self._time_limit, self._has_stock_rules, wanted)

    def ask(self, name: str, word: Any) -> None:
        question = self.question.changed(**{name: word})
        if name == "start" and (question.start is None) != (self.question.start is None):
            question = Question(question.steps, start=question.start)
        if name == "vary":  # the range and the number of runs were chosen for another question
            question = question.changed(low="", high="", runs="")
        self.open_as(question)

    def stop(self) -> None:
        self.is_stopped, self.search = self.is_stopped or not self.search, None

    def use_mesa(self, why: str) -> None:
        """Only the queue compiles, so only there can the trial of a compiled model fail."""
        if self.is_open and (chosen := self.run.spec.user_class):
            self._failed_trial, self._inputs = (chosen, str(why)), None

    def find(self, outcome: str) -> None:
        if self.scenario and not self.scenario.start:  # the page cannot show a future
            search = self.question.search(self.run)
            self.search = self._order(search, Choice(OUTCOMES).clean("outcome", outcome))
