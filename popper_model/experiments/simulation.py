"""`simulate`: one run, on any of the three engines."""

import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from ..extending.checkpoints import adopt_changes
from ..extending.run_state import state_of
from ..inputs.checks import InputError
from ..inputs.user_code import ModelWarning
from ..rules.engines import ENGINE, ENGINES
from ..rules.parameters import DEFAULT_STEPS, STEPS, Parameters, clean_seed, lists_parameters
from ..rules.run_table import Columns, as_frame
from .planning.start import Past
from .user_models.activity import Activity
from .user_models.model_spec import ModelSpec, spec_of

if TYPE_CHECKING:
    from ..fast.compiler.program import Program
    from ..model import PopperModel

OnStep = Callable[[int], object]  # is called with the step that has been reached
_MESA_ONLY = ("insider_class", "outsider_class", "rng")


class FinishedRun(NamedTuple):
    columns: Columns
    params: Parameters  # those of step 0, some of which a subclass may have chosen itself
    seed: int | None = None  # the theory has none
    model: "PopperModel | None" = None  # only the Mesa engine has one
    warnings: Sequence[str] = ()
    assigned: Mapping[str, Any] = {}  # the parameters that the model's code has set
    remaining_founders: int = 0

    @property
    def rows(self) -> pd.DataFrame:
        rows = as_frame(self.columns)
        if self.seed is not None:
            rows.attrs["random_seed"] = self.seed
        return rows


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
    """Run the model once.

    Args:
        engine: "mesa" (the agents), "fast" (the same rules, compiled) or "theory" (their limit for
            a large population).
        steps: The most steps to take. A run may end sooner.
        random_seed: The same seed gives the same run on the same engine. By default one is drawn.
        model: A subclass of `PopperModel`, `Insider` or `Outsider`. The theory cannot run one.
        on_step: A function that is called now and then, with the step that has been reached.
        **parameters: Any of the model's parameters.

    Returns:
        A row for each step, from step 0. The seed that was used is in its `attrs["random_seed"]`.

    Example:
        >>> from popper_model import simulate
        >>> rows = simulate(tolerance_range=0.2, assimilation_rate=0.01, random_seed=1)
        >>> rows.outcome.iloc[-1]
        'antagonism'
    """
    engine, steps = ENGINE.clean("engine", engine), STEPS.clean("steps", steps)
    return run_once(spec_of(model), engine, steps, random_seed, parameters, on_step).rows


def run_once(
    spec: ModelSpec,
    engine: str,
    steps: int,
    seed: int | None,
    values: Mapping[str, Any],
    on_step: OnStep | None = None,
    past: Past | None = None,
) -> FinishedRun:
    on_step = on_step or (lambda step: None)
    spec.check_engine(engine)
    if past:
        params, seed = spec.settings.of(**values), clean_seed(seed)
        if engine == "fast":
            return _run_fast(params, steps, seed, on_step, past.moment(spec))
        model = _future_of(past, spec, values, on_step)
        model.reset_rng(seed)
        return _run_agents(model, steps, on_step)._replace(seed=seed)
    if engine == "mesa":
        return _run_agents(spec.build(seed, values), steps, on_step)
    for name in _MESA_ONLY:
        if name in values:
            raise InputError(f'Engine "{engine}" does not take {name}. Use engine "mesa".')
    params, seed = spec.settings.of(**values), clean_seed(seed)
    ENGINES[engine].check(params)
    if engine == "theory":
        from ..theory.dynamics import expected_columns

        return FinishedRun(expected_columns(params, steps), params)
    if spec.name:
        program = spec.checked_program((values, steps))
        return _run_compiled(program, params, steps, seed, on_step)
    return _run_fast(params, steps, seed, on_step, None)


def run_and_report(
    spec: ModelSpec, steps: int, seed: int, values: Any, on_step: Any = None, past: Any = None
) -> tuple[FinishedRun, list[str]]:
    """Make one run on Mesa. Return it, with some sentences on what the user's code did."""
    activity, calls = Activity(spec, seed, values), Counter[Any]()
    with activity.counting(calls):
        done = run_once(spec, "mesa", steps, seed, values, on_step, past)
    return done, [text for text, _ in activity.report(done.model, calls, is_future=bool(past))]


def _future_of(past: Past, spec: ModelSpec, values: Any, on_step: OnStep) -> "PopperModel":
    """Return the model at the end of the past, with the changes that are to come."""
    model = past.model(spec, on_step)
    if model.initial_params.changes == spec.settings.of(**past.values).changes:
        adopt_changes(model, spec.settings.of(**values).changes)
    elif values != past.values:
        raise InputError(f"{spec.name} sets its own changes, so its futures cannot have others.")
    return model


def _run_fast(
    params: Parameters, steps: int, seed: int, on_step: OnStep, moment: Any
) -> FinishedRun:
    from ..fast.driver import run  # Numba is slow to import

    columns, left = run(params, steps, seed, on_step, moment)
    return FinishedRun(columns, params, seed, remaining_founders=left)


def _run_compiled(
    program: "Program", params: Parameters, steps: int, seed: int, on_step: OnStep
) -> FinishedRun:
    from ..fast.compiler.driver import run

    for message in program.warnings:
        warnings.warn(message, ModelWarning, stacklevel=1)
    table, initial_params, of_this_run, assigned, left = run(program, params, steps, seed, on_step)
    for message in of_this_run:
        warnings.warn(message, ModelWarning, stacklevel=1)
    said = [*program.warnings, *of_this_run]
    return FinishedRun(table, initial_params, seed, None, said, assigned, left)


def _run_agents(model: "PopperModel", steps: int, on_step: OnStep) -> FinishedRun:
    from ..extending.recording import recorded_columns
    from ..extending.turnover import count_remaining_founders

    while model.running and model.steps < steps:
        model.step()
        on_step(model.steps)
    columns, seed = recorded_columns(model), model.random_seed
    state, params, left = state_of(model), model.initial_params, count_remaining_founders(model)
    return FinishedRun(columns, params, seed, model, state.warnings, state.assigned, left)
