"""What a finished sweep has found, in plain sentences. They are made from its tables' rows."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from ...rules.changes import pieces_of
from ...rules.columns import MEASURES
from ...rules.declarations import label_for
from ...rules.outcomes import OUTCOMES
from ..palette import too_short_note
from ..planning.control import describe_control
from ..planning.scenario import Scenario
from ..planning.swept_numbers import main_number
from ..storage.store import COMPARISON
from .tipping import tipping_points

Row = Mapping[Any, Any]

_MOST_SETTINGS = 8  # that get sentences of their own
_TOLD_MEASURES = ("outsider_fraction", "segregation")


def outcome_lines(scenario: Scenario, summary: Sequence[Row]) -> Iterator[str]:
    if not scenario.control:  # with one, `comparison_lines` has told them
        yield f"Outcomes: {', '.join(f'{_count(summary, name):,} {name}' for name in OUTCOMES)}."
    yield from caveats(summary)
    past = f", all the same up to {scenario.start}" if scenario.start else ""
    fact = f"Runs: {scenario.n_runs:,}, of {scenario.length()}, on engine {scenario.engine}{past}."
    yield f"{fact} Seed: {scenario.seed}"


def tipping_lines(scenario: Scenario, summary: Sequence[Row]) -> list[str]:
    """Say where each outcome's share crosses one half, and whether lost outsiders move that."""
    lines = list(_crossing_sentences(scenario, tipping_points(scenario, summary)))
    without = list(_crossing_sentences(scenario, tipping_points(scenario, summary, True)))
    if max(len(lines), len(without)) > _MOST_SETTINGS:
        return ["Outcomes cross one half in many places. In Python, see results.tipping_points."]
    if not (lines or without):
        return ["No outcome crosses one half among these values."] if main_number(scenario) else []
    if without != lines:
        emptied = f"the {_count(summary, 'no_outsiders'):,} runs that lost every outsider"
        lines += [f"The answer depends on {emptied}. Without them:"]
        lines += [f"  {line}" for line in without or ["No outcome crosses one half."]]
    return lines


def _crossing_sentences(scenario: Scenario, rows: Iterable[Row]) -> Iterator[str]:
    """Mutualism gets no sentence if it only mirrors another outcome."""
    told = set()
    for row in sorted(rows, key=lambda row: row["outcome"] == "mutualism"):
        value, low, high = (row[name] for name in ("value", "value_low", "value_high"))
        if (row["setting"], _number(value)) in told and row["outcome"] == "mutualism":
            continue
        told.add((row["setting"], _number(value)))
        others = scenario.swept(row["setting"])
        others = {name: others[name] for name in scenario.varied if name != row["name"]}
        ends = [
            f"{side} the values that were run" if end is None else _number(end)
            for side, end in (("below", low), ("above", high))
        ]
        yield (
            (f"With {describe_control(others)}: " if others else "")
            + f"{label_for(row['outcome'])} {'rises above' if row['rises'] else 'falls below'} "
            f"half of the runs of {scenario.length()} where {row['parameter']} is about "
            f"{_number(value)} (95% interval: from {ends[0]} to {ends[1]})."
        )


def caveats(summary: Sequence[Row]) -> Iterator[str]:
    """Yield the sentences that a reader needs beside the counts of the outcomes."""
    if emptied := _count(summary, "no_outsiders"):
        yield f"No outsider was left in {emptied:,} of the runs that count as mutualism."
    if short := _count(summary, "too_short"):
        yield too_short_note(f"{short:,} of the runs are")


def _count(summary: Sequence[Row], share: str) -> int:
    return round(sum(row[share] * row["runs"] for row in summary if row["runs"]))


def share_sentences(scenario: Scenario, summary_row: Row, outcome: str) -> tuple[str, str]:
    """How often an outcome came in one setting, and what that says about its chance."""
    runs = summary_row["runs"]
    places = 0 if runs <= 100 else 1
    low, high = (f"{summary_row[f'{outcome}_{end}']:.{places}%}" for end in ("low", "high"))
    which = (
        f"futures, by step {scenario.steps:,}" if scenario.start else f"runs of {scenario.length()}"
    )
    return (
        f"{label_for(outcome)} in {round(summary_row[outcome] * runs):,} of {runs:,} {which}.",
        f"With very many runs, it would probably be between {low} and {high} (95% interval).",
    )


def comparison_lines(
    scenario: Scenario, comparison: Iterable[Row], most_settings: int = _MOST_SETTINGS
) -> Iterator[str]:
    """Compare each setting with the control: first the outcomes, then the other outputs."""
    table = [row for row in comparison if row["setting"] < most_settings]
    others = []
    for setting, group in groupby(table, lambda row: row["setting"]):
        rows, values = [row for row in group if row["pairs"]], scenario.swept(setting)
        start = f"With {describe_control(values)}: " if values else ""
        first, *more = _outcome_sentences(rows, _against(scenario, setting))
        yield from (start + first, *(f"  {line}" for line in more))
        if more and (finals := list(_final_values(rows))):
            others.append(f"  {start}{'; '.join(finals)}.")
    if scenario.n_settings > most_settings:
        yield f"{scenario.n_settings - most_settings:,} more settings are in {COMPARISON}."
    if others:
        yield from ("Mean final values, against the control's:", *others)
    measured = [row for row in table if row["output"] in _TOLD_MEASURES]
    if others and any(row["lasting_pairs"] < row["pairs"] for row in measured):
        yield f"  These include runs that ended early. {COMPARISON} also has the pairs that lasted."
    about = f"The control is {describe_control(scenario.control)}, on the same seeds."
    if scenario.start:
        about = f"All futures go on from {scenario.start}, in pairs, to {scenario.length()} in all."
    yield (
        f"{about} Even if a change does nothing, up to 1 interval in 20 shows a difference by "
        "chance."
    )


def _against(scenario: Scenario, setting: int) -> str:
    """What to call the control of some futures. Ordinary runs get ""."""
    if not scenario.start:
        return ""
    ours, theirs = (
        pieces_of(s.setting(setting).changes) for s in (scenario, scenario.as_control())
    )
    return "without the change" if set(theirs) < set(ours) else "in the control"


def told_outputs(rows: Sequence[Row]) -> list[str]:
    """Choose the outputs that a reader is told about. The table has all the others."""
    dominance = [row for row in rows if row["output"] == "outsider_dominance" and row["pairs"]]
    left_out = {"mutualism", *MEASURES} - {*_TOLD_MEASURES}
    if not any(row["mean"] or row["control_mean"] for row in dominance):
        left_out.add("outsider_dominance")
    return [name for name in dict.fromkeys(row["output"] for row in rows) if name not in left_out]


def _outcome_sentences(rows: list[Row], against: str) -> Iterator[str]:
    if not rows:
        yield "No pair of runs has finished."
    elif _are_the_same_runs(rows):
        fact = "Every run ended exactly like its control."
        yield f"{fact} Either the change is switched off here, or its rule never takes effect."
    else:
        told = [row for row in rows if row["output"] in {*OUTCOMES} & {*told_outputs(rows)}]
        for row in sorted(told, key=lambda row: row["output"]):  # antagonism comes first
            pairs = int(row["pairs"])
            ours, theirs = (round(row[name] * pairs) for name in ("mean", "control_mean"))
            what, counts = label_for(row["output"]), f"{ours:,} of {pairs:,}"
            if against:
                what = what.replace("Antagonism", "The herd")
                yield f"{what} in {counts} futures, against {theirs:,} {against}."
            else:
                yield f"{what} in {counts} runs, against {theirs:,} of {pairs:,} in the control."
            yield _interval(row)


def _interval(row: Row) -> str:
    low, high = 100 * row["difference_low"], 100 * row["difference_high"]
    if math.isnan(low):
        return "One pair of runs gives no interval. Make more runs."
    if low <= 0 <= high:
        runs = row["pairs_to_halve"] or 0
        advice = f" With about {runs:,.0f} runs, the interval would be half as wide."
        return (
            f"No clear difference: it could still be {-low + 0.0:.0f} fewer or {high:.0f} more in "
            "100 runs (95% interval)."
        ) + (advice if runs > 0 else "")
    least, most = sorted([abs(low), abs(high)])
    way = "more" if low > 0 else "fewer"
    return f"That is {_number(least, 2)} to {_number(most, 2)} {way} in 100 runs (95% interval)."


def _final_values(rows: list[Row]) -> Iterator[str]:
    told = {*told_outputs(rows)} - {*OUTCOMES}
    for row in (row for row in rows if row["output"] in told):
        is_clear = row["difference_low"] > 0 or row["difference_high"] < 0
        means = f"{_number(row['mean'])} against {_number(row['control_mean'])}"
        yield f"{row['output']} {means} ({'a' if is_clear else 'no'} clear difference)"


def _are_the_same_runs(rows: list[Row]) -> bool:
    """Whether every run ended exactly like its control, even in its mean tolerance."""
    tolerances = [row for row in rows if row["output"] == "mean_tolerance"]
    varies = any(row["difference_high"] > row["difference_low"] for row in tolerances)
    return not varies and all(row["difference"] == 0 for row in rows)


def _number(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value + 0.0:.{digits}g}"
