"""What a user would want to know about a scenario before its first run."""

from collections.abc import Iterator

from ...inputs.checks import InputError, in_words
from ...networks.network import Network
from ...rules.engines import ENGINES
from ...rules.parameters import DECLARATIONS
from ..user_models.sets import about_order_of_sets
from .control import STOCK_CONTROL
from .designs import extremes
from .scenario import Scenario

_WORTH_COMPILING = 3_000_000  # people × steps in a sweep: about half a minute on the Mesa engine


def remarks_on(scenario: Scenario, how_to_set: str = "put it under [parameters]") -> Iterator[str]:
    """Say what was read from files, and what may surprise the user."""
    for network in (scenario.parameters.get("network"), *scenario.sweep.get("network", ())):
        if isinstance(network, Network):
            yield f"Read {network}."
    if _fast_engine_would_serve(scenario):
        yield 'Note: engine = "fast" would run this far sooner, with other draws from a seed.'
    if scenario.spec.user_class and (sentence := about_order_of_sets(scenario.spec.user_class)):
        yield f"Note: {sentence}"
    if scenario.engine == "theory" and scenario.replicates > 1:
        yield "Note: the theory has no chance in it, so all of its replicates are the same run."
    schedules = scenario.sweep.get("changes", [scenario.parameters.get("changes", ())])
    last_change = max((change.step for changes in schedules for change in changes), default=0)
    last_step = max(extremes(scenario.sweep.get("steps", (scenario.steps,))))
    if last_change > last_step:
        yield f"Note: the change at step {last_change:,} comes after the last step, {last_step:,}."
    if scenario.control == STOCK_CONTROL and (names := _other_defaults(scenario)):
        yield (
            f"Note: {scenario.spec.name} has its own default for {in_words(names)}, and the "
            f"control has the stock model's. For the same value in both, {how_to_set}."
        )


def _fast_engine_would_serve(scenario: Scenario) -> bool:
    must_stay_on_mesa = scenario.start and scenario.spec.name
    if scenario._chose_engine or scenario.engine != "mesa" or must_stay_on_mesa:
        return False
    settings = list(scenario.extreme_settings())
    if any(map(ENGINES["fast"].objection, settings)):
        return False
    if not scenario.spec.name:
        return True
    work = scenario.n_runs_with_control * scenario.steps_at(0) * settings[0].capacity
    if work < _WORTH_COMPILING:
        return False
    try:
        scenario.spec.check_engine("fast")
    except InputError:
        return False
    return True


def _other_defaults(scenario: Scenario) -> list[str]:
    own, given = scenario.spec.settings.declarations, {*scenario.parameters, *scenario.sweep}
    differ = [name for name, stock in DECLARATIONS.items() if own[name].default != stock.default]
    return [name for name in differ if name not in given]
