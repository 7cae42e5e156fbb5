"""Where in the space of tolerance and assimilation each outcome lies."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.ndimage import map_coordinates

from ..inputs.checks import InputError
from ..rules import columns, demography, outcomes
from ..settings.parameters import DECLARATIONS, DEFAULT_STEPS, STEPS, Parameters
from .closures import CLOSURE, checked, exceeded, expected_census, ratio_at
from .dynamics import trajectory

_FRACTIONS = np.linspace(0, 1, 201)
_ASSIMILATED = np.linspace(0, 1, 6)  # R is nearly linear in the share of insiders assimilated


def critical_tolerance(
    steps: int = DEFAULT_STEPS, closure: str = "network", **parameters: Any
) -> float:
    """The mean tolerance T_min + σ/2 below which a run ends in antagonism, by bisection on σ.

    NaN if there is no border: every σ ends in antagonism, or none does.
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
    """
    params = checked(parameters)
    if params.changes or {"tolerance_range", "assimilation_rate"} & parameters.keys():
        raise InputError("outcome_map takes neither changes nor one value for either of its axes.")
    steps, closure = STEPS.clean("steps", steps), CLOSURE.clean("closure", closure)
    spreads = _axis("tolerance_range", tolerance_ranges)
    rates = _axis("assimilation_rate", assimilation_rates)
    codes = _run_grid(_tabulate(spreads, closure, params), rates.to_numpy(), steps, params)
    return pd.DataFrame(np.array(outcomes.OUTCOMES)[codes], index=rates, columns=spreads)


def _axis(name: str, values: ArrayLike) -> pd.Index:
    return pd.Index([DECLARATIONS[name].kind.clean(name, v) for v in np.ravel(values)], name=name)


def _tabulate(spreads: pd.Index, closure: str, params: Parameters) -> np.ndarray:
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


def _run_grid(table: np.ndarray, rates: np.ndarray, steps: int, params: Parameters) -> np.ndarray:
    _, spreads, mixtures, fractions = table.shape
    column, rate = np.meshgrid(np.arange(spreads), rates)
    f = np.full(rate.shape, params.initial_outsider_fraction)
    assimilated = np.zeros_like(f)
    herd = np.zeros(f.shape, bool)
    rows, total = np.zeros_like(f), np.zeros_like(f)  # of each run's last WINDOW rows
    history: Any = []
    for step in range(steps + 1):
        going = np.ones_like(herd) if step == 0 else (history[-1] > 0) & (history[-1] < 1)
        history.append(f)
        rows += going
        total += going * f
        if step >= outcomes.WINDOW:
            total -= going * history[step - outcomes.WINDOW]
        at = [column, assimilated * (mixtures - 1), f * (fractions - 1)]
        g, ratio = (map_coordinates(each, at, order=1, mode="nearest") for each in table)
        support = columns.support(expected_census(f, g))
        herd |= outcomes.sets_off_herd(support, params.herd_threshold)
        grown = np.minimum(ratio * f, 1)
        due = demography.assimilating_share(history, rate, params.assimilation_delay)  # type: ignore[arg-type]
        share = np.minimum(grown, due)
        assimilated += (1 - assimilated) * share / np.maximum(1 - grown + share, 1e-12)
        f = np.where((f > 0) & (f < 1), grown - share, f)
    late = total / np.minimum(rows, outcomes.WINDOW)
    dominance = (history[-1] == 1) | (late > outcomes.MAJORITY)
    peaceful = np.where(dominance, outcomes.OUTSIDER_DOMINANCE, outcomes.MUTUALISM)
    return np.where(herd, outcomes.ANTAGONISM, peaceful)
