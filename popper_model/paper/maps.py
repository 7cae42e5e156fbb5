"""Figures 3, S3 and X3, and their claims: the outcomes over tolerance and assimilation."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy import stats

from .. import theory
from ..experiments.plots import draw_outcome_map, outcome_patches
from ..rules.engines import for_theory_map
from ..rules.outcomes import OUTCOMES
from ..rules.parameters import DECLARATIONS
from ..theory.borders import margins
from .claims import Finding, NothingToJudge, claim
from .lab import Lab
from .measures import PaperFigure

_AXES = {name: DECLARATIONS[name].title for name in ("tolerance_range", "assimilation_rate")}
_BORDER_WIDTH = 1.5
_SMALLEST_REGION = 0.05  # of a map's cells


def outcomes(lab: Lab) -> PaperFigure:
    panels = {
        "map": "The assimilated have native tolerance",
        "map_uniform": "The assimilated have uniform tolerance",
    }
    remark = (
        "On the left (the native map), an outsider who assimilates draws a tolerance from the same "
        "range as the insiders. On the right (the uniform map), it draws one between 0 and 1. "
        "Dashed lines are the borders in the network theory."
    )
    return _two_maps(lab, "Three outcomes", panels, remark)


def outcomes_with_delay(lab: Lab) -> PaperFigure:
    panels = {"map": "No delay", "map_delay": "Delay τ = 5"}
    remark = "Dashed lines are the borders in the network theory, for each panel's delay."
    return _two_maps(lab, "Outcomes with delayed assimilation", panels, remark)


def outcomes_without_reconciling(lab: Lab) -> PaperFigure:
    panels = {
        "map": "Severed ties can return (our choice)",
        "map_unreconciled": "Severed ties never return (reconcile=False)",
    }
    left, right = (lab.results(name).summary[list(OUTCOMES)].mean() for name in panels)
    remark = (
        "The paper says that a radical severs its ties to outsiders, and does not say that they "
        "ever return. The right panel takes this literally. We have no theory for that case, so "
        "both panels show the borders for ties that can return. Of all runs, "
        f"{left.antagonism:.0%} end in antagonism on the left and {right.antagonism:.0%} on the "
        f"right. Outsider dominance ends {left.outsider_dominance:.0%} on the left and "
        f"{right.outsider_dominance:.0%} on the right."
    )
    return _two_maps(lab, "The outcomes depend on whether severed ties return", panels, remark)


def _two_maps(lab: Lab, title: str, panels: dict[str, str], remark: str) -> PaperFigure:
    """Draw two maps side by side. `panels` gives the heading of each sweep's map."""
    summaries = {name: lab.results(name).summary for name in panels}

    def draw(figure: Figure) -> None:
        both = figure.subplots(1, 2, sharey=True)
        for axes, (name, heading) in zip(both, panels.items(), strict=True):
            draw_outcome_map(axes, summaries[name], _AXES)
            setting = for_theory_map(lab.results(name).scenario.setting())
            _draw_borders(axes, setting, points=41 if lab.quick else 101)
            axes.set(title=heading, yticks=[0.01, 0.05, 0.1, 0.15, 0.2])
            axes.label_outer()
        border = Line2D([], [], color="black", ls="--", lw=_BORDER_WIDTH, label="Theory's borders")
        handles = [*outcome_patches(pd.concat(summaries.values())), border]
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))

    columns = [*_AXES, "runs"]
    for outcome in OUTCOMES:
        columns += [outcome, f"{outcome}_low", f"{outcome}_high"]
    columns.append("no_outsiders")
    table = pd.concat(summaries[name][columns].assign(panel=panels[name]) for name in panels)
    caption = (
        "Each cell is one setting. If its runs end in different outcomes, its colour is a mixture. "
        f"The CSV has the share of each outcome, with a 95% interval. {remark} {lab.method('map')} "
        "We chose the grid."
    )
    return PaperFigure(title, caption, table, draw, (12, 6))


def _draw_borders(axes: Axes, setting: dict[str, Any], points: int) -> None:
    """Draw the theory's borders, which are the lines on which its margins are 0."""
    sigmas, rates = np.linspace(0, 1, points), np.linspace(0.005, 0.205, points)
    margin_to = margins(sigmas, rates, **setting)
    collapses = margin_to.herd >= 0
    for margin in (margin_to.herd, np.ma.masked_where(collapses, margin_to.majority)):
        lines = axes.contour(sigmas, rates, margin, [0], colors="black", linestyles="--")
        lines.set_linewidth(_BORDER_WIDTH)


# The claims. Each threshold stands above the claim that uses it.


@claim(
    "3",
    "There are three regions of outcomes.",
    f"Holds if each outcome is the most common one in at least {_SMALLEST_REGION:.0%} of the cells "
    "of both maps. In part if each is the most common one in at least one cell of either map.",
)
def _regions(lab: Lab) -> Finding:
    native, uniform = _region_sizes(lab, "map"), _region_sizes(lab, "map_uniform")

    def listed(sizes: pd.Series) -> str:
        return "{:.1%}, {:.1%} and {:.1%}".format(*sizes)

    return Finding(
        f"Mutualism, outsider dominance and antagonism cover {listed(native)} of the native map, "
        f"and {listed(uniform)} of the uniform map.",
        holds=min(native.min(), uniform.min()) >= _SMALLEST_REGION,
        in_part=(native + uniform > 0).all(),
    )


def _region_sizes(lab: Lab, sweep: str) -> pd.Series:
    most_common = lab.results(sweep).summary[list(OUTCOMES)].idxmax(axis=1)
    return most_common.value_counts(normalize=True).reindex(OUTCOMES, fill_value=0)


_NEARLY_ALL = 0.95  # of the collapses


@claim(
    "3",
    "Antagonism needs ⟨T⟩ ≤ f(1 − f)² / (1 − 2f + 1.5f²).",
    f"Holds if this is true at the moment of collapse in {_NEARLY_ALL:.0%} of the native map's "
    f"collapses. In part if, in {_NEARLY_ALL:.0%} of them, ⟨T⟩ is at most the peak of the "
    "right-hand side.",
)
def _necessary_condition(lab: Lab) -> Finding:
    runs, peak = lab.results("map").runs, theory.antagonism_limit()
    collapsed = runs[runs.outcome == "antagonism"]
    if collapsed.empty:
        raise NothingToJudge("No run collapses.")
    excess = collapsed.mean_tolerance - theory.antagonism_bound(collapsed.outsider_fraction)
    share_true = (excess <= 0).mean()
    share_below_peak = (collapsed.mean_tolerance <= peak).mean()
    share_spared = (runs.outcome[runs.mean_tolerance <= peak] != "antagonism").mean()
    return Finding(
        f"True in {share_true:.0%} of {len(collapsed):,} collapses; ⟨T⟩ is never too high by more "
        f"than {max(excess.max(), 0):.3f}. In {share_below_peak:.0%} it is below the peak, "
        f"{peak:.4f}. The most tolerant society that collapses has ⟨T⟩ = "
        f"{collapsed.mean_tolerance.max():.3f}. Of all runs below the peak, {share_spared:.0%} do "
        "not collapse.",
        holds=share_true >= _NEARLY_ALL,
        in_part=share_below_peak >= _NEARLY_ALL,
    )


_LOW_F = 0.2
_SMALL_EXCESS = 0.01


@claim(
    "3",
    f"Where f stays below {_LOW_F}, antagonism needs ⟨T⟩ ≤ f.",
    f"Holds if this is true in {_NEARLY_ALL:.0%} of the native map's collapses below f = {_LOW_F}. "
    f"In part if ⟨T⟩ ≤ f + {_SMALL_EXCESS} in {_NEARLY_ALL:.0%} of them.",
)
def _simple_condition(lab: Lab) -> Finding:
    runs = lab.results("map").runs
    collapsed = runs[(runs.outcome == "antagonism") & (runs.outsider_fraction < _LOW_F)]
    if collapsed.empty:
        raise NothingToJudge(f"No run collapses below f = {_LOW_F}.")
    excess = collapsed.mean_tolerance - collapsed.outsider_fraction
    share_true, share_nearly_true = (excess <= 0).mean(), (excess <= _SMALL_EXCESS).mean()
    return Finding(
        f"True in {share_true:.0%} of {len(collapsed):,} collapses. ⟨T⟩ ≤ f + {_SMALL_EXCESS} is "
        f"true in {share_nearly_true:.0%}.",
        holds=share_true >= _NEARLY_ALL,
        in_part=share_nearly_true >= _NEARLY_ALL,
    )


_EARLY_STEPS = 4  # the steps from which the speeds are taken
_SHORTEST_RUN = _EARLY_STEPS + 3  # rows: the start, those steps, a later collapse, and its end
_FEWEST_COLLAPSES = 10
_SIGNIFICANCE = 0.01
_SMALL_ERROR = 0.03


@claim(
    "3",
    "Eq. 3, the race between f and ⟨T⟩, predicts the f at which a society collapses.",
    f"We give Eq. 3 the speeds of the first {_EARLY_STEPS} steps, and compare it with a simple "
    "guess: that the collapse comes when f equals the starting ⟨T⟩. Holds if Eq. 3 has smaller "
    f"errors (one-sided Wilcoxon test, p < {_SIGNIFICANCE}) and its median error is at most "
    f"{_SMALL_ERROR}. In part if it only has smaller errors.",
    hindsight=True,
)
def _race(lab: Lab) -> Finding:
    race_errors, guess_errors = [], []
    for _, run in lab.series("race").groupby(["setting", "replicate"]):
        if run.ending.iloc[-1] == "herd" and len(run) >= _SHORTEST_RUN:
            f_at_collapse = run.outsider_fraction.iloc[-1]
            race_errors.append(abs(_predicted_by_race(run) - f_at_collapse))
            guess_errors.append(abs(run.mean_tolerance.iloc[0] - f_at_collapse))
    if len(race_errors) < _FEWEST_COLLAPSES:
        raise NothingToJudge(f"Fewer than {_FEWEST_COLLAPSES} runs collapse.")
    differences = np.subtract(race_errors, guess_errors)
    beats_guess = bool(
        differences.any()  # the test is undefined if all differences are 0
        and stats.wilcoxon(differences, alternative="less").pvalue < _SIGNIFICANCE
    )
    return Finding(
        f"The median error is {np.median(race_errors):.3f} for Eq. 3, and "
        f"{np.median(guess_errors):.3f} for the simple guess. Eq. 3 is closer in "
        f"{(differences < 0).mean():.0%} of {len(differences)} collapses.",
        holds=beats_guess and np.median(race_errors) <= _SMALL_ERROR,
        in_part=beats_guess,
    )


def _predicted_by_race(run: pd.DataFrame) -> float:
    start, later = run.iloc[0], run.iloc[_EARLY_STEPS]
    predicted = theory.race_threshold(
        tolerance=start.mean_tolerance,
        f=start.outsider_fraction,
        tolerance_speed=(later.mean_tolerance - start.mean_tolerance) / _EARLY_STEPS,
        f_speed=max(later.outsider_fraction - start.outsider_fraction, 0) / _EARLY_STEPS,
    )
    return min(predicted, 1)  # it is infinite if f never catches up


_MUCH_MORE = 3  # times


@claim(
    "S3",
    "Delay matters mostly at high p₁.",
    f"Holds if a delay of 5 adds at least {_MUCH_MORE} times as much antagonism in the upper half "
    "of the map as in the lower half. In part if it adds more in the upper half.",
)
def _delay_at_high_rates(lab: Lab) -> Finding:
    undelayed, delayed = lab.results("map").summary, lab.results("map_delay").summary
    added = delayed.antagonism - undelayed.antagonism
    in_upper_half = undelayed.assimilation_rate > undelayed.assimilation_rate.mean()
    upper, lower = added[in_upper_half].mean(), added[~in_upper_half].mean()
    return Finding(
        f"The share of antagonism changes by {100 * upper:+.1f} percentage points in the upper "
        f"half, and by {100 * lower:+.1f} in the lower half.",
        holds=upper > 0 and upper >= _MUCH_MORE * lower,
        in_part=upper > 0 and upper > lower,
    )
