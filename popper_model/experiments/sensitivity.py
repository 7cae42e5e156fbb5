"""Sobol's indices from the runs of a Sobol design, with what a reader must know about them."""

import math
import warnings

import numpy as np
import pandas as pd

from ..inputs.checks import InputError, in_words
from ..rules.outcomes import OUTCOMES
from .designs import Sobol
from .journal import Journal
from .scenario import Scenario

CHANCE = "chance"  # the seed, as one more input
COLUMNS = [
    "output",
    "parameter",
    *(i + e for i in ("first", "total") for e in ("", "_low", "_high")),
]
_RESAMPLES = 500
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
    rng = np.random.default_rng(scenario.seed)
    picks = (rng.integers(plan.samples, size=plan.samples) for _ in range(_RESAMPLES))
    low, high = np.quantile([_indices(runs[:, each]) for each in picks], [0.025, 0.975], axis=0)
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
            faint = row.parameter != CHANCE and row.total_low <= chance
            lines.append(
                f"  {row.parameter:<{width}}  {row.total:.2f}  ({row.total_low:.2f} to "
                f"{row.total_high:.2f}){'  not clearly above chance' * faint}"
            )
    return lines


def _outputs(journal: Journal) -> dict[str, np.ndarray]:
    numbers = ["outsider_fraction", "radical_fraction", *journal.own_columns]
    outputs = {name: np.empty(journal.settings) for name in (*OUTCOMES, *numbers)}
    for index, entry in enumerate(journal.entries()):
        for name in OUTCOMES:
            outputs[name][index] = entry["outcome"] == name
        for name in numbers:
            is_number = isinstance(entry.get(name), int | float)
            outputs[name][index] = entry[name] if is_number else math.nan
    return outputs


def _usable(outputs: dict[str, np.ndarray], block: int) -> dict[str, np.ndarray]:
    usable = {}
    for name, values in outputs.items():
        independent = values.reshape(-1, block)[:, :2]  # A and B, which give the variance
        if empty := np.count_nonzero(~np.isfinite(values)):
            _warn(f"{name} has no indices: it is empty or no number in {empty:,} runs.")
        elif np.ptp(independent) <= 1e-12 * np.abs(independent).max():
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
        found = sobol_indices(func={"f_A": a, "f_B": b, "f_AB": np.array(mixed)}, n=runs.shape[1])
    return np.reshape([found.first_order, found.total_order], (2, len(runs), -1))


def _warn(message: str) -> None:
    warnings.warn(message, SensitivityWarning, stacklevel=1)
