"""The paper's checkable statements. Each has its criterion written above the code that measures it.

A check returns what it measured, whether the claim holds, and whether it holds in part.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from .. import theory
from ..rules.outcomes import OUTCOMES, WINDOW
from . import europe, measures
from .lab import COLLAPSING, MODERATE, SMOOTH, Lab

_Finding = tuple[str, bool, bool]


class Claim(NamedTuple):
    figure: str
    says: str
    criterion: str
    measured: str
    verdict: str


_CHECKS: list[tuple[str, str, str, Callable[[Lab], _Finding]]] = []


def check_claims(lab: Lab, figures: list[str]) -> list[Claim]:
    claims = []
    for figure, says, criterion, check in _CHECKS:
        if figure in figures:
            measured, holds, in_part = check(lab)
            verdict = "holds" if holds else "holds in part" if in_part else "does not hold"
            claims.append(Claim(figure, says, criterion, measured, verdict))
    return claims


def _claim(figure: str, says: str, criterion: str) -> Callable[[Callable[[Lab], _Finding]], None]:
    return lambda check: _CHECKS.append((figure, says, criterion, check))


@_claim(
    "1",
    "R falls as f rises.",
    "Rank correlation of binned R with f at most −0.95 for the smooth setting; in part, −0.5.",
)
def _ratio_falls(lab: Lab) -> _Finding:
    table = measures.against_f(lab, SMOOTH, "fitness_ratio")
    rho = stats.spearmanr(table.f, table["median"]).statistic
    ends = table["median"].iloc[[0, -1]]
    return (
        f"Correlation {rho:.3f}; R goes from {ends.iloc[0]:.2f} to {ends.iloc[1]:.2f}.",
        rho <= -0.95,
        rho <= -0.5,
    )


@_claim(
    "1",
    "The analytical R(f) reproduces the simulated curves.",
    "No bin's median further than 0.01 from the paper's closure; in part, 0.03.",
)
def _ratio_matches(lab: Lab) -> _Finding:
    gaps = []
    for spread in (SMOOTH, COLLAPSING):
        table = measures.against_f(lab, spread, "fitness_ratio")
        expected = theory.fitness_ratio(table.f, "paper", tolerance_range=spread)
        gaps.append(np.abs(table["median"] - expected).max())
    measured = (
        f"Largest gap {gaps[0]:.3f} for the smooth setting, {gaps[1]:.3f} for the collapsing one."
    )
    return measured, max(gaps) <= 0.01, max(gaps) <= 0.03


@_claim(
    "1",
    "The equilibrium is at p₁ = R − 1, from any start.",
    "From four starts at three rates, late R − 1 is within 0.005 of p₁ and late f agrees to "
    "0.01; in part, one of these.",
)
def _equilibrium(lab: Lab) -> _Finding:
    rows = lab.series("starts")
    last = rows.groupby(["setting", "replicate"]).step.transform("max")
    late = rows[rows.step > last - WINDOW].groupby(
        ["assimilation_rate", "initial_outsider_fraction"]
    )
    means = late[["fitness_ratio", "outsider_fraction"]].mean().reset_index()
    gap = (means.fitness_ratio - 1 - means.assimilation_rate).abs().max()
    scatter = means.groupby("assimilation_rate").outsider_fraction.agg(np.ptp).max()
    tests = gap <= 0.005, scatter <= 0.01
    return f"R − 1 is within {gap:.4f} of p₁; f agrees to {scatter:.4f}.", all(tests), any(tests)


@_claim(
    "2",
    "Eq. 2 matches the simulated share of radicals.",
    "No bin's median further than 0.03 from Eq. 2; in part, 0.1.",
)
def _equation_2(lab: Lab) -> _Finding:
    gap = 0.0
    for spread in (MODERATE, SMOOTH):
        table = measures.against_f(lab, spread, "radical_fraction")
        expected = theory.radical_probability(table.f, tolerance_range=spread)
        gap = max(gap, np.abs(table["median"] - expected).max())
    return f"Largest gap {gap:.3f}.", gap <= 0.03, gap <= 0.1


@_claim(
    "2",
    "Herd behaviour becomes possible near f = 0.4, and then less likely.",
    "Its chance first passes 5% between f = 0.35 and 0.45, and is back under 5% at the highest "
    "f; in part, one of these.",
)
def _herd_window(lab: Lab) -> _Finding:
    table = measures.herd_chance(lab)
    possible = table.f[table.chance > 0.05]
    peak = table.loc[table.chance.idxmax()]
    tests = 0.35 <= possible.min() <= 0.45, peak.chance > 0.05 > table.chance.iloc[-1]
    measured = (
        f"Above 5% from f = {possible.min():.2f} to {possible.max():.2f}, with a peak of "
        f"{peak.chance:.0%} at {peak.f:.2f}. This depends on σ: lower tolerance sets it off sooner."
    )
    return measured, all(tests), any(tests)


@_claim(
    "2",
    "The normal approximation gives the chance of herd behaviour.",
    "No bin further than 0.1 from it; in part, 0.25.",
)
def _herd_approximation(lab: Lab) -> _Finding:
    table = measures.herd_chance(lab)
    gap = (table.chance - table.approximation).abs().max()
    measured = (
        f"Largest gap {gap:.2f}; its peak is {table.approximation.max():.0%}, the agents' "
        f"{table.chance.max():.0%}."
    )
    return measured, gap <= 0.1, gap <= 0.25


@_claim(
    "3",
    "There are three regions of outcomes.",
    "Each outcome is the commonest in at least 5% of both maps; in part, somewhere in one.",
)
def _regions(lab: Lab) -> _Finding:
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


@_claim(
    "3",
    "Antagonism needs ⟨T⟩ ≤ f(1 − f)² / (1 − 2f + 1.5f²).",
    "True at the collapse of 95% of the collapsing runs of the native map; in part, 95% are "
    "under that bound's peak.",
)
def _necessary_condition(lab: Lab) -> _Finding:
    runs, limit = lab.results("map").runs, theory.antagonism_limit()
    collapsed = runs[runs.outcome == "antagonism"]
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


@_claim(
    "3",
    "Eq. 3's race between f and ⟨T⟩ says where the breakdown comes.",
    "With each collapsing run's own mean speeds, Eq. 3 ranks the f at collapse with correlation "
    "0.8 and has a median error of at most 0.03; in part, the ranking alone.",
)
def _race(lab: Lab) -> _Finding:
    pairs = []
    for _, run in lab.series("race").groupby(["setting", "replicate"]):
        if run.outcome.iloc[-1] == "antagonism":
            path = run[["mean_tolerance", "outsider_fraction"]].to_numpy()[:-1]
            speeds = (path[-1] - path[0]) / (len(path) - 1)
            pairs.append((theory.race_threshold(*path[0], *speeds), path[-1, 1]))
    predicted, found = np.transpose(pairs)
    rho, error = stats.spearmanr(predicted, found).statistic, np.median(np.abs(predicted - found))
    measured = f"Correlation {rho:.2f} and median error {error:.3f}, over {len(pairs)} collapses."
    return measured, rho >= 0.8 and error <= 0.03, rho >= 0.8


@_claim(
    "4",
    "The Czech Republic, Hungary, Poland and Latvia lie in the lower left.",
    "They are exactly the countries with under half of their votes for and a MIPEX score below "
    "the mean; in part, they are among them.",
)
def _lower_left(lab: Lab) -> _Finding:
    table = europe.votes_and_policies()
    few_votes = table[table.share_for < 0.5]
    corner = set(few_votes.iso2[few_votes.mipex_2014 < table.mipex_2014.mean()])
    measured = (
        f"In that corner: {', '.join(sorted(corner))}. Under half of the votes: "
        f"{', '.join(sorted(few_votes.iso2))}. The vote was chosen for its fit, so this is weak "
        "evidence."
    )
    return measured, corner == europe.NAMED, corner >= europe.NAMED


@_claim(
    "4",
    "The two proxies show no clear correlation.",
    "Rank correlation under 0.3 in size; in part, under 0.5.",
)
def _no_correlation(lab: Lab) -> _Finding:
    table = europe.votes_and_policies()
    rho = stats.spearmanr(table.share_for, table.mipex_2014).statistic
    return f"Correlation {rho:.2f} over {len(table)} countries.", abs(rho) < 0.3, abs(rho) < 0.5


@_claim(
    "5",
    "In many countries the vote exceeds the 11–14% of the early 1990s.",
    "At least five countries above 14%, without borderline parties; in part, one.",
)
def _above_band(lab: Lab) -> _Finding:
    count = (europe.far_right_votes().far_right_percent > europe.BAND[1]).sum()
    return f"{count} countries are above 14%.", count >= 5, count >= 1


@_claim(
    "S1",
    "Delay leaves the equilibrium alone, and its oscillations damp out.",
    "At every delay up to 30, 90% of runs last, with late f within 0.01 of that without delay "
    "and a standard deviation under 0.02; in part, up to a delay of 10.",
)
def _damping(lab: Lab) -> _Finding:
    table = measures.late_swings(lab)
    calm = (
        (table.lasting >= 0.9)
        & ((table.level - table.level[0]).abs() <= 0.01)
        & (table.swing_median < 0.02)
    )
    if calm.all():
        return f"True at every delay up to {table.index[-1]}.", True, True
    first = calm.idxmin()
    runs = lab.results("delays").runs
    runs = runs[runs.assimilation_delay == first]
    measured = (
        f"True at each delay tried below {first}. There, the swing takes the outsiders to zero in "
        f"{(runs.outsider_fraction == 0).mean():.0%} of runs and sets off the herd in "
        f"{(runs.outcome == 'antagonism').mean():.0%}."
    )
    return measured, False, first > 10


@_claim(
    "S2",
    "The critical tolerance rises with delay, to a limit that is independent of p₁.",
    "For each p₁ it ends higher than it starts, or starts within 0.01 of the end, and the three "
    "ends agree to 0.01; in part, one of these.",
)
def _critical_rises(lab: Lab) -> _Finding:
    rates = measures.critical_tolerances(lab).groupby("assimilation_rate").critical
    starts, ends = rates.first(), rates.last()
    tests = (
        bool((ends > starts - 0.01).all() and (ends > starts + 0.01).any()),
        np.ptp(ends) <= 0.01,
    )
    moves = "; ".join(f"{starts[p]:.3f} to {ends[p]:.3f} at p₁ = {p}" for p in starts.index)
    return f"{moves}.", all(tests), any(tests)


@_claim(
    "S2",
    "That limit is the peak of the necessary condition.",
    "The critical tolerance at the longest delay is within 0.01 of the peak; in part, it never "
    "exceeds the peak.",
)
def _critical_limit(lab: Lab) -> _Finding:
    table, limit = measures.critical_tolerances(lab), theory.antagonism_limit()
    end = table.groupby("assimilation_rate").critical.last().mean()
    return (
        f"It levels off at {end:.3f}; the peak is {limit:.4f}.",
        abs(end - limit) <= 0.01,
        table.critical.max() <= limit,
    )


@_claim(
    "S3",
    "Delay matters mostly at high p₁.",
    "A delay of 5 adds three times as much antagonism in the map's upper half as in its lower; "
    "in part, more.",
)
def _delay_at_high_rates(lab: Lab) -> _Finding:
    prompt, delayed = lab.results("map").summary, lab.results("map_delay").summary
    added = delayed.antagonism - prompt.antagonism
    upper = prompt.assimilation_rate > prompt.assimilation_rate.mean()
    high, low = added[upper].mean(), added[~upper].mean()
    measured = (
        f"It adds {100 * high:.1f} percentage points in the upper half, {100 * low:.1f} in the "
        "lower."
    )
    return measured, high > 0 and high >= 3 * low, high > max(low, 0)
