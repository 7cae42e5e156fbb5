"""Where in the space of tolerance and assimilation each outcome lies."""

import math
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..inputs.checks import InputError
from ..rules import columns, demography, outcomes
from ..rules.parameters import DECLARATIONS, DEFAULT_STEPS, STEPS, Parameters
from .closures import CLOSURE, checked, exceeded, expected_census, explains_arguments, ratio_at
from .dynamics import trajectory

_FRACTIONS = np.linspace(0, 1, 201)
_ASSIMILATED = np.linspace(0, 1, 6)  # R is nearly linear in the share of insiders assimilated


class Margins(NamedTuple):
    """How far each cell of a map is past each border. The borders are the contours at 0."""

    spreads: np.ndarray
    rates: np.ndarray
    herd: np.ndarray  # the highest support, less the threshold
    majority: np.ndarray  # the late outsider fraction, less one half
    scarcity: np.ndarray  # half a person, less the outsiders at the end


@explains_arguments
def critical_tolerance(
    steps: int = DEFAULT_STEPS, closure: str = "network", **parameters: Any
) -> float:
    """The mean tolerance T_min + σ/2 below which a run ends in antagonism, by bisection on σ.

    NaN if there is no border: every σ ends in antagonism, or none does.

    Returns:
        That mean tolerance, or NaN.

    Example:
        >>> from popper_model import theory
        >>> round(theory.critical_tolerance(), 3)
        0.248
    """

    def collapses(spread: float) -> bool:
        rows = trajectory(steps, closure, **{**parameters, "tolerance_range": spread})
        return rows.outcome.iloc[-1] == outcomes.OUTCOMES[outcomes.ANTAGONISM]

    low, high = 0.0, 2.0
    if not collapses(low) or collapses(high):
        return math.nan
    while high - low > 1e-4:
        middle = (low + high) / 2
        low, high = (middle, high) if collapses(middle) else (low, middle)
    return checked(parameters).min_tolerance + (low + high) / 4


@explains_arguments
def outcome_map(
    tolerance_ranges: ArrayLike,
    assimilation_rates: ArrayLike,
    steps: int = DEFAULT_STEPS,
    closure: str = "network",
    **parameters: Any,
) -> pd.DataFrame:
    """The outcome for each assimilation rate (rows) and tolerance range (columns).

    This is `trajectory` for a whole grid at once. It interpolates R and g from tables, so a cell
    within about 0.001 of a border may fall on its other side.

    Returns:
        A table of outcomes.

    Example:
        >>> from popper_model import theory
        >>> theory.outcome_map([0.2, 0.7], [0.1]).iloc[0].tolist()
        ['antagonism', 'mutualism']
    """
    margin = margins(tolerance_ranges, assimilation_rates, steps, closure, **parameters)
    peaceful = np.where(margin.majority > 0, outcomes.OUTSIDER_DOMINANCE, outcomes.MUTUALISM)
    codes = np.where(margin.herd >= 0, outcomes.ANTAGONISM, peaceful)
    rates = pd.Index(margin.rates, name="assimilation_rate")
    spreads = pd.Index(margin.spreads, name="tolerance_range")
    return pd.DataFrame(np.array(outcomes.OUTCOMES)[codes], rates, spreads)


def margins(
    spreads: Any,
    rates: Any,
    steps: int = DEFAULT_STEPS,
    closure: str = "network",
    **parameters: Any,
) -> Margins:
    params = checked(parameters)
    if params.changes or {"tolerance_range", "assimilation_rate"} & parameters.keys():
        raise InputError("outcome_map takes neither changes nor one value for either of its axes.")
    steps, closure = STEPS.clean("steps", steps), CLOSURE.clean("closure", closure)
    spreads = _axis("tolerance_range", spreads)
    rates = _axis("assimilation_rate", rates)
    table = _tabulate(spreads, closure, params)
    return Margins(spreads, rates, *_run_grid(table, rates, steps, params))


def _axis(name: str, values: ArrayLike) -> np.ndarray:
    return np.array([DECLARATIONS[name].kind.clean(name, v) for v in np.ravel(values)])


def _tabulate(spreads: np.ndarray, closure: str, params: Parameters) -> np.ndarray:
    """g and R, indexed by tolerance range, share of insiders assimilated, and f."""

    def curves(spread: float, uniform: bool) -> np.ndarray:
        span = demography.tolerance_span(params.min_tolerance, spread, uniform)
        return np.array([exceeded(closure, f, span, params.mean_degree) for f in _FRACTIONS]).T

    table = np.stack([curves(spread, False) for spread in spreads], axis=1)[:, :, None]
    if params.assimilated_tolerance == "uniform":
        weights = _ASSIMILATED[:, None]
        table = (1 - weights) * table + weights * curves(0, True)[:, None, None]
    table[1] = np.vectorize(lambda f, severed: ratio_at(f, severed, params))(_FRACTIONS, table[1])
    return table


def _interpolated(table: np.ndarray, column: Any, assimilated: Any, f: Any) -> np.ndarray:
    """Read g and R from the table, on straight lines between its nearest entries."""

    def neighbours(share: np.ndarray, count: int) -> list[tuple[np.ndarray, np.ndarray]]:
        weight, below = np.modf(np.clip(share, 0, 1) * (count - 1))
        below = below.astype(int)
        return [(below, 1 - weight), (np.minimum(below + 1, count - 1), weight)][:count]

    pairs = product(neighbours(assimilated, table.shape[2]), neighbours(f, table.shape[3]))
    return np.sum([table[:, column, row, at] * (a * b) for (row, a), (at, b) in pairs], axis=0)


def _run_grid(
    table: np.ndarray, rates: np.ndarray, steps: int, params: Parameters
) -> tuple[np.ndarray, ...]:
    spreads = table.shape[1]
    column, rate = np.meshgrid(np.arange(spreads), rates)
    f = np.full(rate.shape, params.initial_outsider_fraction)
    assimilated = np.zeros_like(f)
    peak = np.zeros_like(f)
    history: Any = []
    for _ in range(steps + 1):
        history.append(f)
        g, ratio = _interpolated(table, column, assimilated, f)
        peak = np.maximum(peak, columns.support(expected_census(f, g)))
        grown = np.minimum(ratio * f, 1)
        due = demography.assimilating_share(history, rate, params.assimilation_delay)  # type: ignore[arg-type]
        share = np.minimum(grown, due)
        assimilated += (1 - assimilated) * share / np.maximum(1 - grown + share, 1e-12)
        f = np.where((f > 0) & (f < 1), grown - share, f)
    f = history[-1]
    late = np.where((f == 0) | (f == 1), f, np.mean(history[-outcomes.WINDOW :], axis=0))
    return peak - params.herd_threshold, late - outcomes.MAJORITY, 0.5 - f * params.capacity
