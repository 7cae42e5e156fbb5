"""What a finished sweep has found, in plain sentences."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...rules.columns import MEASURES
from ...rules.declarations import label_for
from ...rules.outcomes import OUTCOMES
from ..palette import too_short_note
from ..planning.control import describe_control
from ..storage.store import COMPARISON
from .results import Results

_MOST_SETTINGS = 8  # that get sentences of their own
_TOLD_MEASURES = ("outsider_fraction", "segregation")


def outcome_lines(results: Results) -> Iterator[str]:
    scenario, summary = results.scenario, results.summary
    if not scenario.control:  # with one, `comparison_lines` has told them
        yield f"Outcomes: {', '.join(f'{_count(summary, name):,} {name}' for name in OUTCOMES)}."
    yield from caveats(summary)
    yield (
        f"Runs: {scenario.n_runs:,}, of {scenario.length()}, on engine {scenario.engine}. "
        f"Seed: {scenario.seed}"
    )


def caveats(summary: pd.DataFrame) -> Iterator[str]:
    """Yield the sentences that a reader needs beside the counts of the outcomes."""
    if emptied := _count(summary, "no_outsiders"):
        yield f"No outsider was left in {emptied:,} of the runs that count as mutualism."
    if short := _count(summary, "too_short"):
        yield too_short_note(f"{short:,} of the runs are")


def _count(summary: pd.DataFrame, share: str) -> int:
    return round((summary[share] * summary.runs).sum()) if share in summary else 0


def share_sentences(summary_row: Mapping[str, Any], outcome: str) -> tuple[str, str]:
    """How often an outcome came in one setting, and what that says about its chance."""
    runs = summary_row["runs"]
    places = 0 if runs <= 100 else 1
    low, high = (f"{summary_row[f'{outcome}_{end}']:.{places}%}" for end in ("low", "high"))
    return (
        f"{label_for(outcome)} in {round(summary_row[outcome] * runs):,} of {runs:,} runs.",
        f"With very many runs, it would probably be between {low} and {high} (95% interval).",
    )


def comparison_lines(results: Results, most_settings: int = _MOST_SETTINGS) -> Iterator[str]:
    """Compare each setting with the control: first the outcomes, then the other outputs."""
    scenario, table = results.scenario, results.comparison
    others = []
    for setting, rows in table[table.setting < most_settings].groupby("setting"):
        values = scenario.swept(int(str(setting)))
        start = f"With {describe_control(values)}: " if values else ""
        first, *more = _outcome_sentences(rows)
        yield from (start + first, *(f"  {line}" for line in more))
        if more and (finals := list(_final_values(rows))):
            others.append(f"  {start}{'; '.join(finals)}.")
    if scenario.n_settings > most_settings:
        yield f"{scenario.n_settings - most_settings:,} more settings are in {COMPARISON}."
    if others:
        yield from ("Mean final values, against the control's:", *others)
    measured = table[table.output.isin(_TOLD_MEASURES) & (table.setting < most_settings)]
    if others and (measured.lasting_pairs < measured.pairs).any():
        yield f"  These include runs that ended early. {COMPARISON} also has the pairs that lasted."
    yield (
        f"The control is {describe_control(scenario.control)}, on the same seeds. Even if a change "
        "does nothing, up to 1 interval in 20 shows a difference by chance."
    )


def told_outputs(rows: pd.DataFrame) -> list[str]:
    """Choose the outputs that a reader is told about. The table has all the others."""
    dominance = rows[rows.output == "outsider_dominance"]
    left_out = {"mutualism", *MEASURES} - {*_TOLD_MEASURES}
    if not (dominance["mean"].any() or dominance.control_mean.any()):
        left_out.add("outsider_dominance")
    return [name for name in rows.output.unique() if name not in left_out]


def _outcome_sentences(rows: pd.DataFrame) -> Iterator[str]:
    compared = rows[rows.pairs > 0]
    if compared.empty:
        yield "No pair of runs has finished."
    elif _are_the_same_runs(compared):
        yield (
            "Every run ended exactly like its control. Either the change is switched off here, "
            "or its rule never takes effect."
        )
    else:
        told = rows[rows.output.isin(OUTCOMES) & rows.output.isin(told_outputs(rows))]
        for row in told.sort_values("output").to_dict("records"):  # antagonism comes first
            pairs = int(row["pairs"])
            ours, theirs = (round(row[name] * pairs) for name in ("mean", "control_mean"))
            counts = f"{ours:,} of {pairs:,} runs, against {theirs:,} of {pairs:,}"
            yield f"{label_for(row['output'])} in {counts} in the control."
            yield _interval(row)


def _interval(row: dict[Any, Any]) -> str:
    low, high = 100 * row["difference_low"], 100 * row["difference_high"]
    if math.isnan(low):
        return "One pair of runs gives no interval. Make more runs."
    if low <= 0 <= high:
        runs = row["pairs_to_halve"]
        advice = f" With about {runs:,.0f} runs, the interval would be half as wide."
        return (
            f"No clear difference: it could still be {-low + 0.0:.0f} fewer or {high:.0f} more in "
            "100 runs (95% interval)."
        ) + (advice if runs > 0 else "")
    least, most = sorted([abs(low), abs(high)])
    way = "more" if low > 0 else "fewer"
    return f"That is {_number(least, 2)} to {_number(most, 2)} {way} in 100 runs (95% interval)."


def _final_values(rows: pd.DataFrame) -> Iterator[str]:
    told = rows[rows.output.isin(told_outputs(rows)) & ~rows.output.isin(OUTCOMES)]
    for row in told[told.pairs > 0].to_dict("records"):
        is_clear = row["difference_low"] > 0 or row["difference_high"] < 0
        means = f"{_number(row['mean'])} against {_number(row['control_mean'])}"
        yield f"{row['output']} {means}" + ("" if is_clear else " (no clear difference)")


def _are_the_same_runs(rows: pd.DataFrame) -> bool:
    """Whether every run ended exactly like its control, even in its mean tolerance."""
    widths = (rows.difference_high - rows.difference_low)[rows.output == "mean_tolerance"]
    return bool((rows.difference == 0).all() and (widths.fillna(0) == 0).all())


def _number(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value + 0.0:.{digits}g}"
