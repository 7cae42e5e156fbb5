"""The claims of Figures 3 and S3."""

import numpy as np
import pandas as pd
from scipy import stats

from ... import theory
from ...rules.outcomes import OUTCOMES
from ..claims import Finding, claim, need
from ..lab import Lab

_EARLY = 4  # the steps from which the race is predicted


@claim(
    "3",
    "There are three regions of outcomes.",
    "Each outcome is the commonest in at least 5% of both maps; in part, somewhere in one.",
)
def _regions(lab: Lab) -> Finding:
    shares = pd.DataFrame(
        [
            lab.results(name).summary[list(OUTCOMES)].idxmax(axis=1).value_counts(normalize=True)
            for name in ("map", "map_uniform")
        ],
        columns=list(OUTCOMES),
    ).fillna(0)
    listed = [", ".join(f"{share:.0%}" for share in row) for row in shares.to_numpy()]
    measured = (
        f"Mutualism, dominance and antagonism cover {listed[0]} (native) and {listed[1]} (uniform)."
    )
    return measured, shares.min(axis=None) >= 0.05, shares.max().min() > 0


@claim(
    "3",
    "Antagonism needs ⟨T⟩ ≤ f(1 − f)² / (1 − 2f + 1.5f²).",
    "True at the collapse of 95% of the collapsing runs of the native map; in part, 95% are "
    "under that bound's peak.",
)
def _necessary_condition(lab: Lab) -> Finding:
    runs, limit = lab.results("map").runs, theory.antagonism_limit()
    collapsed = runs[runs.outcome == "antagonism"]
    need(len(collapsed), "No run collapsed.")
    excess = collapsed.mean_tolerance - theory.antagonism_bound(collapsed.outsider_fraction)
    met, under_peak = (excess <= 0).mean(), (collapsed.mean_tolerance <= limit).mean()
    spared = (runs.outcome[runs.mean_tolerance <= limit] != "antagonism").mean()
    measured = (
        f"True in {met:.0%} of {len(collapsed):,} collapses, and missed by at most "
        f"{max(excess.max(), 0):.3f}; {under_peak:.0%} are under the peak, {limit:.4f}. "
        "Tightness: the "
        f"most tolerant society to collapse had ⟨T⟩ = {collapsed.mean_tolerance.max():.3f}, and "
        f"{spared:.0%} of the runs under the peak did not collapse."
    )
    return measured, met >= 0.95, under_peak >= 0.95


@claim(
    "3",
    "Where f stays under 0.2, antagonism needs ⟨T⟩ ≤ f.",
    "True at 95% of the native map's collapses below f = 0.2; in part, true to within 0.01.",
)
def _simple_condition(lab: Lab) -> Finding:
    runs = lab.results("map").runs
    collapsed = runs[(runs.outcome == "antagonism") & (runs.outsider_fraction < 0.2)]
    need(len(collapsed), "No run collapsed below f = 0.2.")
    excess = collapsed.mean_tolerance - collapsed.outsider_fraction
    met, nearly = (excess <= 0).mean(), (excess <= 0.01).mean()
    measured = (
        f"True in {met:.0%} of {len(excess):,} collapses, and to within 0.01 in {nearly:.0%}."
    )
    return measured, met >= 0.95, nearly >= 0.95


@claim(
    "3",
    "Eq. 3's race between f and ⟨T⟩ says where the breakdown comes.",
    f"With the speeds of the first {_EARLY} steps, it misses the f at collapse by less than the "
    "starting ⟨T⟩ does (one-sided Wilcoxon test, p < 0.01), and by a median of at most 0.03; in "
    "part, the first alone.",
    hindsight=True,
)
def _race(lab: Lab) -> Finding:
    errors = []
    for _, run in lab.series("race").groupby(["setting", "replicate"]):
        path = run[["mean_tolerance", "outsider_fraction"]].to_numpy()
        if run.ending.iloc[-1] == "herd" and len(path) > _EARLY + 2:
            speeds = (path[_EARLY] - path[0]) / _EARLY
            predicted = theory.race_threshold(path[0, 0], path[0, 1], speeds[0], max(speeds[1], 0))
            errors.append(np.abs(np.array([min(predicted, 1), path[0, 0]]) - path[-1, 1]))
    need(len(errors) >= 10, "Fewer than ten runs collapsed.")
    race, null = np.transpose(errors)
    beats = (race != null).any() and stats.wilcoxon(race, null, alternative="less").pvalue < 0.01
    measured = (
        f"Median error {np.median(race):.3f}, against {np.median(null):.3f} for the starting ⟨T⟩; "
        f"it is nearer in {(race < null).mean():.0%} of {len(race)} collapses."
    )
    return measured, beats and np.median(race) <= 0.03, beats


@claim(
    "S3",
    "Delay matters mostly at high p₁.",
    "A delay of 5 adds three times as much antagonism in the map's upper half as in its lower; "
    "in part, more.",
)
def _delay_at_high_rates(lab: Lab) -> Finding:
    prompt, delayed = lab.results("map").summary, lab.results("map_delay").summary
    added = delayed.antagonism - prompt.antagonism
    upper = prompt.assimilation_rate > prompt.assimilation_rate.mean()
    high, low = added[upper].mean(), added[~upper].mean()
    measured = (
        f"It adds {100 * high:.1f} percentage points in the upper half, {100 * low:.1f} in the "
        "lower."
    )
    return measured, high > 0 and high >= 3 * low, high > max(low, 0)
