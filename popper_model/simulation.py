"""One call for any engine."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pandas as pd

from .inputs.checks import InputError
from .settings.engines import ENGINE, ENGINES
from .settings.parameters import DEFAULT_STEPS, STEPS, Parameters, clean_seed, lists_parameters

if TYPE_CHECKING:
    from .model import PopperModel

_MESA_ONLY = ("insider_class", "rng")


@lists_parameters
def simulate(
    engine: str = "mesa",
    steps: int = DEFAULT_STEPS,
    random_seed: int | None = None,
    *,
    on_step: Callable[[int], object] | None = None,
    **parameters: Any,
) -> pd.DataFrame:
    """Run the model once, and return a row for each step from 0 until it stops or `steps`.

    `engine` is "mesa" (the agents), "fast" (the same rules, compiled) or "theory" (their limit for
    a large population). The seed that was used is in the result's `attrs["random_seed"]`.
    `on_step` is called now and then with the step reached.
    """
    engine, steps = ENGINE.clean("engine", engine), STEPS.clean("steps", steps)
    on_step = on_step or (lambda step: None)
    if engine == "mesa":
        return run_agents(steps, on_step, random_seed=random_seed, **parameters)[1]
    for name in _MESA_ONLY:
        if name in parameters:
            raise InputError(f'Engine "{engine}" does not take {name}. Use engine "mesa".')
    params, seed = Parameters.of(**parameters), clean_seed(random_seed)
    ENGINES[engine].check(params)
    if engine == "theory":
        from .theory import trajectory

        return trajectory(steps, **params.as_dict())
    from .fast import run  # Numba is slow to import

    rows = run(params, steps, seed, on_step)
    rows.attrs["random_seed"] = seed
    return rows


def run_agents(
    steps: int, on_step: Callable[[int], object], **arguments: Any
) -> tuple["PopperModel", pd.DataFrame]:
    from .bookkeeping.reporters import recorded_rows
    from .model import PopperModel

    model = PopperModel(**arguments)
    while model.running and model.steps < steps:
        model.step()
        on_step(model.steps)
    rows = recorded_rows(model)
    rows.attrs["random_seed"] = model.random_seed
    return model, rows
