"""One call for any engine."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pandas as pd

from .custom.blueprint import blueprint_of
from .inputs.checks import InputError
from .settings.engines import ENGINE, ENGINES
from .settings.parameters import DEFAULT_STEPS, STEPS, Parameters, clean_seed, lists_parameters

if TYPE_CHECKING:
    from .model import PopperModel

_MESA_ONLY = ("insider_class", "outsider_class", "rng")


@lists_parameters
def simulate(
    engine: str = "mesa",
    steps: int = DEFAULT_STEPS,
    random_seed: int | None = None,
    *,
    model: Any = None,
    on_step: Callable[[int], object] | None = None,
    **parameters: Any,
) -> pd.DataFrame:
    """Run the model once, and return a row for each step from 0 until it stops or `steps`.

    `engine` is "mesa" (the agents), "fast" (the same rules, compiled) or "theory" (their limit for
    a large population). The seed that was used is in the result's `attrs["random_seed"]`.
    `model` is a subclass of `PopperModel` or of `Insider`, which engine "mesa" alone can run.
    `on_step` is called now and then with the step reached.
    """
    engine, steps = ENGINE.clean("engine", engine), STEPS.clean("steps", steps)
    on_step = on_step or (lambda step: None)
    blueprint = blueprint_of(model)
    blueprint.check_engine(engine)
    if engine == "mesa":
        return run_to(steps, blueprint.build(random_seed, parameters), on_step)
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


def run_to(
    steps: int, model: "PopperModel", on_step: Callable[[int], object] = lambda step: None
) -> pd.DataFrame:
    from .subclassing.reporters import recorded_rows  # Mesa is slow to import too

    while model.running and model.steps < steps:
        model.step()
        on_step(model.steps)
    rows = recorded_rows(model)
    rows.attrs["random_seed"] = model.random_seed
    return rows
