"""The code that depends on the version of Mesa, from 3.3 to 3.5."""

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
from mesa import Agent, DataCollector, Model

from ..inputs.checks import InputError, brief
from ..rules.parameters import clean_seed
from .groups import Group

STEP_COUNTERS = ("steps", "time") if hasattr(Model, "time") else ("steps",)
_ID_COUNTERS = getattr(Agent, "_ids", {})


def forget_id_counter(model: Model) -> None:
    """Drop Mesa 3.3's global id counter for a model, which would keep it in memory."""
    _ID_COUNTERS.pop(model, None)


def wrap_step(model: Model, step: Callable[..., None]) -> None:
    """Have Mesa call `step` after it has counted a step, whether by `model.step()` or `run_for`."""
    model._user_step = step


def keep_agents_in_a_group(model: Model) -> None:
    model._all_agents = Group([], random=model.random)


def keep_type_in_a_group(model: Model, kind: type) -> None:
    """The same for `agents_by_type`. Only for people: on Mesa 3.5, nothing else holds an agent."""
    if kind not in model._agents_by_type:
        model._agents_by_type[kind] = Group([], random=model.random)


def skip_reporter_validation(collector: DataCollector) -> None:
    """Turn off Mesa's test of reporters, which hides the file and line of an error."""
    collector._validated = True


def choose_seed(random_seed: Any, rng: Any) -> int:
    """Turn `random_seed` or Mesa's `rng` into one whole number, so that a run can be repeated.

    We need our own name because 3.5's `batch_run` overwrites `seed` and `rng` among its
    parameters, while 3.3's has no `rng` argument.
    """
    random_seed, rng = (None if str(each).strip() == "" else each for each in (random_seed, rng))
    if rng is None:  # or an empty box in SolaraViz
        return clean_seed(random_seed)
    if random_seed is not None:
        raise InputError("Give random_seed or rng, not both.")
    if isinstance(rng, str | numbers.Real):
        return clean_seed(rng, "rng")
    try:
        return int(np.random.default_rng(rng).integers(2**32))
    except (TypeError, ValueError):
        message = f"rng must be a whole number or a NumPy generator, not {brief(rng)}."
        raise InputError(message) from None


def without_blank_scenario(parameters: dict[str, Any]) -> dict[str, Any]:
    """Drop the empty `scenario` that Mesa 3.5's SolaraViz passes on Reset."""
    scenario = parameters.get("scenario")
    if type(scenario).__module__.startswith("mesa.") and vars(scenario) == {"rng": None}:
        return {name: value for name, value in parameters.items() if name != "scenario"}
    return parameters
