"""What a finished sweep has found, in plain sentences."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...display.palette import too_short_note
from ...rules.columns import MEASURES
from ...rules.outcomes import OUTCOMES
from ..planning.control import describe_control
from ..storage.store import COMPARISON
from .results import Results

_MOST_SETTINGS = 8  # that get sentences of their own
_TOLD_MEASURES = ("outsider_fraction", "segregation")


def outcome_lines(results: Results) -> Iterator[str]:
    scenario, summary = results.scenario, results.summary

    def count(share: str) -> int:
        return round((summary[share] * summary.runs).sum()) if share in summary else 0

    yield f"Runs: {scenario.n_runs:,}, of {scenario.length()}, on engine {scenario.engine}."
    yield f"Outcomes: {', '.join(f'{count(name):,} {name}' for name in OUTCOMES)}."
    if emptied := count("no_outsiders"):
        yield f"No outsider was left in {emptied:,} of the runs that count as mutualism."
    if short := count("too_short"):
        yield too_short_note(f"{short:,} of the runs are")


def comparison_lines(results: Results) -> Iterator[str]:
    scenario, table = results.scenario, results.comparison
    yield (
        f"Compared with the control ({describe_control(scenario.control)}), on the same seeds. "
        "Each range is a 95% interval."
    )
    for setting, rows in table[table.setting < _MOST_SETTINGS].groupby("setting"):
        if values := scenario.swept(int(str(setting))):
            yield f"With {describe_control(values)}:"
        yield from (f"  {line}" for line in _setting_lines(rows))
    if scenario.n_settings > _MOST_SETTINGS:
        yield f"{scenario.n_settings - _MOST_SETTINGS:,} more settings are in {COMPARISON}."
    yield (
        f"{COMPARISON} has every output. Even if a change does nothing, up to 1 interval in 20 "
        "leaves out 0 by chance."
    )


def told_outputs(rows: pd.DataFrame) -> list[str]:
    """Antagonism, dominance if it ever came, two main columns and the user's own."""
    dominance = rows[rows.output == "outsider_dominance"]
    left_out = {"mutualism", *MEASURES} - {*_TOLD_MEASURES}
    if not (dominance["mean"].any() or dominance.control_mean.any()):
        left_out.add("outsider_dominance")
    return [name for name in rows.output.unique() if name not in left_out]


def _setting_lines(rows: pd.DataFrame) -> Iterator[str]:
    compared = rows[rows.pairs > 0]
    if compared.empty:
        yield "No pair of runs has finished."
    elif _are_the_same_runs(compared):
        yield (
            "Every run ended exactly like its control. Either the change is switched off here, "
            "or its rule never takes effect."
        )
    else:
        for row in rows[rows.output.isin(told_outputs(rows))].to_dict("records"):
            yield from _output_lines(row)
        if not compared.lasting_pairs.any():
            yield "In every pair, at least one run ended early. The final values include those."


def _are_the_same_runs(rows: pd.DataFrame) -> bool:
    """An interval for a share has a width even so. The one for the mean tolerance has none."""
    widths = (rows.difference_high - rows.difference_low)[rows.output == "mean_tolerance"]
    return bool((rows.difference == 0).all() and (widths.fillna(0) == 0).all())


def _output_lines(row: dict[Any, Any]) -> Iterator[str]:
    name, pairs = row["output"], row["pairs"]
    if not pairs:
        yield f"{name} cannot be compared: no run and its control both have a number for it."
        return
    subject = f"The share of runs with {name}" if name in OUTCOMES else f"The final {name}"
    sentence = _difference(subject, row, "")
    if row["pairs_to_halve"] > 0:
        sentence += f" About {row['pairs_to_halve']:,.0f} replicates would halve that range."
    yield sentence
    if 0 < (lasting := row["lasting_pairs"]) < pairs:
        subject = f"Among the {lasting:,.0f} of {pairs:,} pairs in which both runs lasted, it"
        yield f"  That includes runs that ended early. {_difference(subject, row, 'lasting_')}"


def _difference(subject: str, row: dict[Any, Any], prefix: str) -> str:
    mean, control = row[f"{prefix}mean"], row[f"{prefix}control_mean"]
    difference, low, high = (row[f"{prefix}difference{end}"] for end in ("", "_low", "_high"))
    means = f"{_number(mean)} against {_number(control)}"
    if math.isnan(low):
        return f"{subject} is {means}. One pair of runs gives no interval: raise replicates."
    if low == high == 0:
        return f"{subject} is the same in every pair."
    if low <= 0 <= high:
        return (
            f"{subject} shows no clear difference ({means}). It could still be "
            f"{_number(-low)} lower or {_number(high)} higher."
        )
    least, most = sorted([abs(low), abs(high)])
    return (
        f"{subject} is {'higher' if difference > 0 else 'lower'} by {_number(abs(difference))} "
        f"({_number(least)} to {_number(most)}): {means}."
    )


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.3g}"
