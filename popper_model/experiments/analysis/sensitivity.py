"""Sobol's indices from the runs of a Sobol design, with what a reader must know about them."""

import math
import warnings

import numpy as np
import pandas as pd

from ...inputs.checks import InputError, in_words
from ...rules.outcomes import OUTCOMES
from ..planning.designs import Sobol
from ..planning.scenario import Scenario
from ..storage.journal import Journal
from .estimates import is_number, output_name

CHANCE = "chance"  # the seed, as one more input
_INDICES = [index + end for index in ("first", "total") for end in ("", "_low", "_high")]
COLUMNS = ["output", "parameter", *_INDICES]
_MEASURES = ("outsider_fraction", "radical_fraction", "segregation")
_RESAMPLES = 500
_NO_VARIANCE = 1e-12  # relative to the values, this is only rounding
_FEW_SAMPLES = 64
_FEW_CASES = 20  # of an outcome, among the independent runs
_WIDE = 0.3  # an interval


class SensitivityWarning(UserWarning):
    """An index is missing, or too uncertain to rank by."""


def analyse(scenario: Scenario, journal: Journal) -> pd.DataFrame:
    plan = scenario.plan
    if not isinstance(plan, Sobol):
        raise InputError(
            f'Indices need design = "sobol", and this sweep\'s is "{scenario.design}".'
        )
    if lacking := sum(not journal.has(index, 0) for index in range(len(plan))):
        raise InputError(
            f"There are no indices, because {lacking:,} of {len(plan):,} runs failed or have not "
            "run. Leaving them out would bias the indices."
        )
    outputs = _usable(_outputs(journal), plan.block)
    if not outputs:
        return pd.DataFrame(columns=COLUMNS)
    runs = np.stack(list(outputs.values())).reshape(len(outputs), plan.samples, plan.block)
    low, high = np.quantile(_resampled_indices(runs, scenario.seed), [0.025, 0.975], axis=0)
    numbers = np.stack([_indices(runs), low, high], axis=1).reshape(6, -1)
    names = [(output, name) for output in outputs for name in (*scenario.varied, CHANCE)]
    table = pd.concat([pd.DataFrame(names), pd.DataFrame(numbers.T)], axis=1)
    table = table.set_axis(COLUMNS, axis=1)
    wide = table.output[table.total_high - table.total_low > _WIDE].unique().tolist()
    if plan.samples < _FEW_SAMPLES:
        _warn(f"{plan.samples} samples are too few to trust any index or interval. Raise samples.")
    elif wide:
        _warn(f"Too few samples to rank by {in_words(wide)}: an interval is wider than {_WIDE}.")
    return table


def ranking(table: pd.DataFrame) -> list[str]:
    """For each output, its inputs by total index, in plain lines."""
    lines = []
    for output, rows in table.groupby("output", sort=False):
        chance = rows.total_high[rows.parameter == CHANCE].item()
        width = rows.parameter.str.len().max()
        lines.append(f"What decides {output} (total index, and its 95% interval):")
        for row in rows.sort_values("total", ascending=False, kind="stable").itertuples():
            is_faint = row.parameter != CHANCE and row.total_low <= chance
            remark = "  not clearly above chance" if is_faint else ""
            lines.append(
                f"  {row.parameter:<{width}}  {row.total:.2f}  ({row.total_low:.2f} to "
                f"{row.total_high:.2f}){remark}"
            )
    return lines


def _outputs(journal: Journal) -> dict[str, np.ndarray]:
    columns = {output_name(name): name for name in (*_MEASURES, *journal.own_columns)}
    outputs = {name: np.empty(journal.settings) for name in (*OUTCOMES, *columns)}
    for index, entry in enumerate(journal.entries()):
        for name in OUTCOMES:
            outputs[name][index] = entry["outcome"] == name
        for name, column in columns.items():
            outputs[name][index] = entry[column] if is_number(entry.get(column)) else math.nan
    return outputs


def _usable(outputs: dict[str, np.ndarray], block: int) -> dict[str, np.ndarray]:
    usable = {}
    for name, values in outputs.items():
        independent = values.reshape(-1, block)[:, :2]  # A and B, which give the variance
        if empty := np.count_nonzero(~np.isfinite(values)):
            _warn(f"{name} has no indices: it is empty or no number in {empty:,} runs.")
        elif np.ptp(independent) <= _NO_VARIANCE * np.abs(independent).max():
            _warn(f"{name} has no indices: it is constant, at {independent.flat[0]:g}.")
        else:
            usable[name] = values
            unusual = independent.size - np.unique(independent, return_counts=True)[1].max()
            if unusual < _FEW_CASES <= len(independent):
                _warn(f"{name} varies in only {unusual} runs: too few to trust its indices.")
    return usable


def _indices(runs: np.ndarray) -> np.ndarray:
    """First-order and total indices by output and input, from runs by output, sample and place."""
    from scipy.stats import sobol_indices

    a, b, *mixed = np.moveaxis(runs.copy(), -1, 0)  # SciPy centres them in place
    with np.errstate(divide="ignore", invalid="ignore"):
        indices = sobol_indices(func={"f_A": a, "f_B": b, "f_AB": np.array(mixed)}, n=runs.shape[1])
    return np.reshape([indices.first_order, indices.total_order], (2, len(runs), -1))


def _resampled_indices(runs: np.ndarray, seed: int | None) -> list[np.ndarray]:
    """`_indices` for each bootstrap resample of the samples.

    Saltelli's estimators are made of means over the samples. So a resample only weights the same
    terms anew, and the runs need not be copied.
    """
    a, b, *others = np.moveaxis(runs - runs[..., :2].mean(axis=(1, 2), keepdims=True), -1, 0)
    change = np.stack(others, axis=1) - a[:, None]  # by output, input and sample
    level, square = (a + b)[:, None] / 2, (a**2 + b**2)[:, None] / 2
    terms = [level, square, change, b[:, None] * change, change**2 / 2]
    rng, samples, indices = np.random.default_rng(seed), runs.shape[1], []
    for _ in range(_RESAMPLES):
        weights = np.bincount(rng.integers(samples, size=samples), minlength=samples) / samples
        mean, mean_square, mean_change, product, half_square = (each @ weights for each in terms)
        variance = mean_square - mean**2
        shares = np.array([product - mean * mean_change, half_square])
        has_variance = variance > _NO_VARIANCE * mean_square
        indices.append(np.divide(shares, variance, out=np.zeros_like(shares), where=has_variance))
    return indices


def _warn(message: str) -> None:
    warnings.warn(message, SensitivityWarning, stacklevel=1)
