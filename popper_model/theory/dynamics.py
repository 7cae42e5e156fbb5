"""The path of a large society: the agents' stages, with expectations in place of draws."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..rules import columns, demography, outcomes, payoffs
from ..rules.changes import shifted
from ..rules.parameters import DEFAULT_STEPS, STEPS, Parameters
from ..rules.run_table import Columns, as_columns, as_frame
from .closures import (
    CLOSURE,
    checked,
    exceeded,
    expected_census,
    expected_fitness,
    explains_arguments,
    link_shares,
)

# The insiders' tolerances are a mixture: the share of them drawn from each (low end, width).
_Mixture = dict[tuple[float, float], float]


@explains_arguments
def trajectory(
    steps: int = DEFAULT_STEPS, closure: str = "network", **parameters: Any
) -> pd.DataFrame:
    """The model's columns at each step, with delay, uniform tolerance and changes in mid-run.

    Returns:
        A row for each step, as from `simulate`.

    Example:
        >>> from popper_model import theory
        >>> theory.trajectory(tolerance_range=0.9, assimilation_rate=0.01).outcome.iloc[-1]
        'outsider_dominance'
    """
    params = checked(parameters)
    steps, closure = STEPS.clean("steps", steps), CLOSURE.clean("closure", closure)
    return as_frame(expected_columns(params, steps, closure))


def expected_columns(params: Parameters, steps: int, closure: str = "network") -> Columns:
    """Like `trajectory`, for a setting that has been checked, and without pandas."""
    return as_columns(np.array(list(_path(params, steps, closure))))


def _path(params: Parameters, steps: int, closure: str) -> Iterator[tuple[float, ...]]:
    f, population = params.initial_outsider_fraction, float(params.n_agents)
    mixture = {_span(params, uniform=False): 1.0}
    history: list[float] = []
    verdict = outcomes.NOT_STARTED
    for step in range(steps + 1):
        if verdict.decided:
            severed = 1.0
        else:
            g, severed = sum(
                weight * exceeded(closure, f, span, params.mean_degree)
                for span, weight in mixture.items()
            )  # type: ignore[misc]
        mean_tolerance = sum(weight * (low + width / 2) for (low, width), weight in mixture.items())
        census = expected_census(f, g, mean_tolerance)
        herd = outcomes.sets_off_herd(columns.support(census), params.herd_threshold)
        ties = population * params.mean_degree / 2
        links = payoffs.Links(*(ties * share for share in link_shares(f, min(severed, 1.0))))
        phi = expected_fitness(links, params)
        history.append(f)
        verdict = outcomes.judge(history, population, herd, verdict, params.last_influx)
        yield (population, *columns.measure(census, links, phi)[1:], *verdict[:3])
        if not verdict.running:
            return

        old, params = params, params.entering(step + 1)
        if params.min_tolerance != old.min_tolerance:
            mixture = {
                (shifted(low, old.min_tolerance, params.min_tolerance), width): weight
                for (low, width), weight in mixture.items()
            }
        if not verdict.decided:
            sizes, influx = (population * (1 - f), population * f), params.influx_at(step + 1)
            population, outsiders = demography.replicated_sizes(
                *sizes, phi, params.capacity, influx
            )
            f, mixture = _assimilate(min(outsiders / population, 1.0), mixture, history, params)


def _assimilate(
    f: float, mixture: _Mixture, history: list[float], params: Parameters
) -> tuple[float, _Mixture]:
    rate, delay = params.assimilation_rate, params.assimilation_delay
    share = min(f, demography.assimilating_share(history, rate, delay))
    if share > 0:
        new = share / (1 - f + share)
        span = _span(params, uniform=params.assimilated_tolerance == "uniform")
        mixture = {each: weight * (1 - new) for each, weight in mixture.items()}
        mixture[span] = mixture.get(span, 0.0) + new
    return f - share, mixture


def _span(params: Parameters, uniform: bool) -> tuple[float, float]:
    return demography.tolerance_span(params.min_tolerance, params.tolerance_range, uniform)
