"""One browser's experiment. While it is open, it is about the setting that the controls show."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...experiments.palette import verdict_label
from ...experiments.planning.scenario import Scenario
from ...inputs.checks import Choice, InputError
from ...inputs.user_code import fault
from ...rules.outcomes import OUTCOMES
from ..many_runs.orders import Order
from ..many_runs.question import Question, check_work

if TYPE_CHECKING:
    from .session import Session

SCENARIO_FILE = "experiment.toml"


class Experiment:
    def __init__(self, session: "Session") -> None:
        self.session, self.question, self.is_open = session, Question(), False
        self._inputs: Any = None  # what the plan was made from
        self._failed_trial: tuple[Any, str] = (None, "")  # a class, and why it must run on Mesa
        self._forget_plan()

    def actions(self) -> dict[str, Callable[..., None]]:
        return {
            "many_open": lambda: self.open_as(self.question),
            "many_close": lambda: self.open_as(None),
            "many_ask": self._ask,
            "many_stop": self._stop,
            "many_use_mesa": self._use_mesa,
            "many_find": self._find,
            "many_show_seed": self._show_seed,
            "many_show_value": self._show_value,
            "many_save": self._save,
        }

    def orders(self) -> list[Order]:
        return [each for each in (None if self.is_stopped else self.order, self.search) if each]

    @property
    def engine(self) -> str:
        return "mesa" if self.why_not_fast else "fast"

    def open_as(self, question: Question | None) -> None:
        self.question, self.is_open = question or self.question, question is not None
        self._inputs = None
        self._forget_plan()

    def follow_the_setting(self) -> None:
        """Plan afresh if anything has changed that the results depend on."""
        if not (self.is_open and self.session.started):
            return
        session, values = self.session, self.session.timeline.values | self.session.edits
        values.pop("random_seed", None)
        inputs = session.blueprint, values, self.question, session.time_limit
        if inputs != self._inputs:
            self._inputs = inputs
            self._forget_plan()
            try:
                self._plan(values)
            except InputError as error:
                self.refusal = fault(error)

    def _forget_plan(self) -> None:
        self.scenario: Scenario | None = None
        self.order: Order | None = None
        self.search: Order | None = None  # for a seed of the page's engine with some outcome
        self.span: tuple[float, float] | None = None
        self.refusal = self.why_not_fast = ""
        self.is_stopped = False

    def _plan(self, given: dict[str, Any]) -> None:
        blueprint, question = self.session.blueprint, self.question
        setting = blueprint.settings.of(**given)
        # Equal settings must be written alike to be shared. A user's model may have other defaults.
        self._values = given if blueprint.name else setting.departures()
        self.span = question.span(setting) if question.vary else None
        try:
            blueprint.check_engine("fast")
        except InputError as error:
            self.why_not_fast = str(error)
        if blueprint.chosen is self._failed_trial[0]:
            self.why_not_fast = self._failed_trial[1]
        if self.why_not_fast:  # the reason may quote the code
            reason = "" if self.session.hides_code else f" {self.why_not_fast}"
            self.why_not_fast = f"{blueprint.name} does not compile.{reason}"
        elif setting.edits:
            self.why_not_fast = "Only that engine can change single people."
        scenario = question.scenario(blueprint, self._values, self.engine)
        scenario.check_ids()
        self.scenario = scenario
        check_work(self.scenario)
        self.order = self._order(self.scenario)

    def _order(self, scenario: Scenario, wanted: str = "") -> Order:
        has_stock_rules = self.session.timeline.model.has_stock_rules()
        return Order.of(scenario, self.session.time_limit, has_stock_rules, wanted)

    def _ask(self, name: str, word: Any) -> None:
        question = self.question.changed(**{name: word})
        if name == "vary":  # the range and the number of runs were chosen for another question
            question = question.changed(low="", high="", runs="")
        self.open_as(question)

    def _stop(self) -> None:
        self.is_stopped, self.search = self.is_stopped or not self.search, None

    def _use_mesa(self, why: str) -> None:
        """Only the lab compiles, so only there can the trial of a compiled model fail."""
        if chosen := self.session.blueprint.chosen:
            self._failed_trial, self._inputs = (chosen, str(why)), None

    def _find(self, outcome: str) -> None:
        if self.scenario:
            search = self.question.search(self.session.blueprint, self._values)
            self.search = self._order(search, Choice(OUTCOMES).clean("outcome", outcome))

    def _show_seed(self, key: str, seed: str) -> None:
        """Open the run that a search has found, unless the setting has changed since."""
        if not (self.search and self.search.key == key):
            return
        session = self.session
        session.edit("random_seed", seed)
        session.reset()
        self.open_as(None)
        session.timeline.run_to(self.question.steps)
        model = session.timeline.model
        session.notice = (
            f"Seed {model.random_seed}, at step {model.steps:,}: "
            f"{verdict_label(model.outcome, model.ending).lower()}. Slide back, or press Reset and "
            "Play, to see how it came about."
        )

    def _show_value(self, value: float) -> None:
        if self.question.vary:
            self.session.edit(self.question.vary, value)
            self.session.reset()
            self.open_as(None)

    def _save(self) -> None:
        if self.scenario:
            self.session.offer(SCENARIO_FILE, self.scenario.as_toml())
