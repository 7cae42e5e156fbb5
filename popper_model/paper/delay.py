"""Figures S1 and S2, and their claims: what delayed assimilation does."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import theory
from ..experiments.palette import BLUE, GREEN, GREY, RED, YELLOW
from . import measures
from .claims import Finding, NothingToJudge, claim
from .lab import Lab
from .measures import PaperFigure, draw_band, draw_bars, draw_theory, name_theory
from .sweeps import LONGEST_DELAY

_DELAY_LABEL = "Assimilation delay τ"
_DELAY_COLOURS = {0: BLUE, 5: GREEN, 10: YELLOW, 15: RED}
_RATE_LOOKS = ((BLUE, "o"), (GREEN, "s"), (RED, "^"))
_STEPS_SHOWN = 200
_MOST_RUNS = 0.9
_SAME_F = 0.01
_SMALL_SWING = 0.02  # a standard deviation of f
_MODERATE_DELAY = 10


def oscillations(lab: Lab) -> PaperFigure:
    rows, swings = lab.series("delays"), measures.late_swings(lab)
    paths = {}
    for delay in _DELAY_COLOURS:
        shown = rows[(rows.assimilation_delay == delay) & (rows.step <= _STEPS_SHOWN)]
        expected = theory.trajectory(_STEPS_SHOWN, assimilation_delay=delay).outsider_fraction
        path = measures.band(shown.groupby("step").outsider_fraction)
        paths[delay] = path.assign(theory=expected, assimilation_delay=delay)

    def draw(figure: Figure) -> None:
        panels = figure.subplot_mosaic("AB;AC", width_ratios=(2, 1))
        _draw_paths(panels["A"], paths)
        _draw_swings(panels["B"], panels["C"], swings)

    caption = (
        "This is the paper's setting: ⟨T⟩ = 0.40 and p₁ = 0.1. A: the median of f at each step, "
        "with a band that holds 90% of the runs. B: the size of the oscillation that remains, "
        f"measured as the standard deviation of f over the last {measures.LATE_STEPS} steps. "
        "Points are medians, and bars hold 90% of the runs that last. A delay at which no run "
        "lasts has no point. C: the share of runs that last, which means that they reach the last "
        "step with both groups and without a collapse. "
        f"{lab.method('delays')} We chose the delays."
    )
    parts = [path.reset_index().assign(panel="A") for path in paths.values()]
    parts.append(swings.reset_index().assign(panel="B"))
    return PaperFigure("Delay sets off oscillations", caption, pd.concat(parts), draw, (12, 5.8))


def _draw_paths(axes: Axes, paths: dict[int, pd.DataFrame]) -> None:
    for delay, path in paths.items():
        colour = _DELAY_COLOURS[delay]
        draw_band(axes, path.index, path, colour)
        axes.plot(path["median"], color=colour, label=f"τ = {delay}")
        draw_theory(axes, path.index, path.theory, colour)
    name_theory(axes, "Network theory")
    axes.set(xlabel="Step", ylabel="Outsider fraction f", ylim=(0, 0.62))
    axes.set_title("A. Outsiders over time")
    axes.legend(loc="upper right", ncols=3)


def _draw_swings(upper: Axes, lower: Axes, swings: pd.DataFrame) -> None:
    sizes = swings.rename(columns={"swing_low": "low", "swing_high": "high"})
    draw_bars(upper, sizes.index, sizes, "swing_median", fmt="o", color="black", markersize=4)
    upper.set(title="B. Oscillation that remains", ylabel="Standard deviation of f", ylim=(0, None))
    lower.plot(swings.lasting, "o-", color="black", markersize=4, linewidth=1)
    lower.set(title="C. Runs that last", xlabel=_DELAY_LABEL, ylabel="Share", ylim=(-0.05, 1.05))
    upper.sharex(lower)


def critical_tolerance(lab: Lab) -> PaperFigure:
    table, limit = measures.critical_tolerances(lab), theory.antagonism_limit()
    table["theory"] = [
        theory.critical_tolerance(assimilation_rate=rate, assimilation_delay=delay)
        for rate, delay in zip(table.assimilation_rate, table.assimilation_delay, strict=True)
    ]
    table["limit"] = limit

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        by_rate = table.groupby("assimilation_rate")
        for (rate, part), (colour, marker) in zip(by_rate, _RATE_LOOKS, strict=True):
            delays, border = part.assimilation_delay, part.critical.where(part.of_mutualism)
            label = f"Agents, p₁ = {rate}"
            measures.draw_curve(axes, delays, border, part.margin, (colour, marker), label)
            axes.plot(delays, part.critical.where(~part.of_mutualism), "x", color=colour)
            draw_theory(axes, delays, part.theory, colour)
        axes.plot([], "x", color=GREY, label="Above this point, most runs lose all outsiders")
        name_theory(axes, "Network theory")
        axes.axhline(limit, color="black", linestyle=":", label="The paper's upper limit")
        axes.set(xlabel=_DELAY_LABEL, ylabel="Critical mean tolerance ⟨T⟩", xticks=range(0, 21, 5))
        axes.legend(loc="lower right")

    caption = (
        "A society collapses if its mean tolerance is below the curve. This border is the critical "
        "tolerance. To find it, we run the agents on an even grid of σ and count the collapses "
        "(the Spearman–Kärber estimate). The bars are 95% intervals (Student's t). The agents' "
        "border lies above the theory's, because support in a small society can reach the herd "
        "threshold by chance. A cross marks a border above which most runs lose all their "
        "outsiders; the claims do not use these points. "
        f"{lab.method('critical')} We chose the rates and the delays."
    )
    return PaperFigure("With delay, a society needs more tolerance", caption, table, draw)


# The claims. Each threshold stands above the claim that uses it.


@claim(
    "S1",
    "Delay does not move the equilibrium, and its oscillations die out.",
    f"Holds if three things are true at every delay up to {LONGEST_DELAY}: {_MOST_RUNS:.0%} of the "
    f"runs last; over the last {measures.LATE_STEPS} steps, their mean f is within {_SAME_F} of "
    f"that without delay; and its standard deviation is below {_SMALL_SWING}. In part if they are "
    f"true up to a delay of {_MODERATE_DELAY}.",
)
def _damping(lab: Lab) -> Finding:
    table = measures.late_swings(lab)
    if not table.lasting.any():
        raise NothingToJudge("No run lasts, even without delay, so there is no equilibrium.")
    most_last = table.lasting >= _MOST_RUNS
    same_equilibrium = (table.level - table.level.loc[0]).abs() <= _SAME_F
    calm = most_last & same_equilibrium & (table.swing_median < _SMALL_SWING)
    if calm.all():
        return Finding(f"True at every delay up to {table.index[-1]}.", holds=True, in_part=True)
    first_failure = table.index[~calm][0]
    runs = lab.results("delays").runs
    runs = runs[runs.assimilation_delay == first_failure]
    return Finding(
        f"The first delay at which this fails is {first_failure}. There, "
        f"{(runs.ending == 'no_outsiders').mean():.0%} of the runs lose all their outsiders, and "
        f"{(runs.outcome == 'antagonism').mean():.0%} collapse.",
        holds=False,
        in_part=first_failure > _MODERATE_DELAY,
    )


class _Borders(NamedTuple):
    """The critical tolerance at each p₁, without delay and at the longest usable delay."""

    undelayed: pd.DataFrame
    delayed: pd.DataFrame
    delay: int


def _borders(lab: Lab) -> _Borders:
    """Compare no delay with the longest one up to which every p₁ has a border of mutualism."""
    table = measures.critical_tolerances(lab).set_index(["assimilation_delay", "assimilation_rate"])
    longest = 0
    for delay, usable in table.of_mutualism.groupby("assimilation_delay").all().items():
        if not usable:
            break
        longest = delay
    if longest == 0:
        raise NothingToJudge("With any delay, at some p₁ most runs collapse or lose a group.")
    return _Borders(table.loc[0], table.loc[longest], longest)


_SAME_TOLERANCE = 0.01


@claim(
    "S2",
    "The critical tolerance rises with delay, to a limit that does not depend on p₁.",
    "We compare no delay with the longest delay at which societies keep their outsiders at all "
    "three values of p₁. Holds if the critical tolerance rises at one p₁ or more and falls at none "
    f"(by more than its 95% margin), and the three values then agree to within {_SAME_TOLERANCE}. "
    "In part if one of the two is true.",
    hindsight=True,
)
def _critical_rises(lab: Lab) -> Finding:
    undelayed, delayed, delay = _borders(lab)
    change = delayed.critical - undelayed.critical
    margin = np.hypot(undelayed.margin, delayed.margin)
    rises = (change > margin).any() and not (change < -margin).any()
    agree = np.ptp(delayed.critical) <= _SAME_TOLERANCE
    moves = [
        f"from {undelayed.critical[rate]:.3f} to {delayed.critical[rate]:.3f} at p₁ = {rate}"
        for rate in delayed.index
    ]
    measured = f"Between τ = 0 and τ = {delay}, it goes {'; '.join(moves)}."
    return Finding(measured, holds=rises and agree, in_part=rises or agree)


@claim(
    "S2",
    "The limit of the critical tolerance is the highest ⟨T⟩ at which the paper allows antagonism.",
    "That ⟨T⟩ is the peak of f(1 − f)² / (1 − 2f + 1.5f²). Holds if, at the same longest delay, "
    f"the critical tolerance is within {_SAME_TOLERANCE} of the peak at each p₁. In part if it is "
    "never above the peak.",
    hindsight=True,
)
def _critical_limit(lab: Lab) -> Finding:
    peak = theory.antagonism_limit()
    below_peak = peak - _borders(lab).delayed.critical
    gaps = [
        f"{abs(gap):.3f} {'below' if gap >= 0 else 'above'} it at p₁ = {rate}"
        for rate, gap in below_peak.items()
    ]
    measured = f"The peak is {peak:.4f}. The critical tolerance is {'; '.join(gaps)}."
    return Finding(
        measured, holds=below_peak.abs().max() <= _SAME_TOLERANCE, in_part=below_peak.min() >= 0
    )
