"""The claims of Figures 1 and 2."""

import numpy as np
from scipy import stats

from ... import theory
from ...rules.outcomes import WINDOW
from .. import measures
from ..claims import Finding, claim, need
from ..lab import COLLAPSING, MODERATE, SMOOTH, Lab


@claim(
    "1",
    "R falls as f rises.",
    "Rank correlation of binned R with f at most −0.95 for the smooth setting; in part, −0.5.",
)
def _ratio_falls(lab: Lab) -> Finding:
    table = measures.against_f(lab, lab.ours(SMOOTH), "fitness_ratio")
    rho = stats.spearmanr(table.f, table["median"]).statistic
    ends = table["median"].iloc[[0, -1]]
    return (
        f"Correlation {rho:.3f}; R goes from {ends.iloc[0]:.2f} to {ends.iloc[1]:.2f}.",
        rho <= -0.95,
        rho <= -0.5,
    )


@claim(
    "1",
    "The analytical R(f) reproduces the simulated curves.",
    "No bin's median further than 0.01 from the paper's closure; in part, 0.03.",
)
def _ratio_matches(lab: Lab) -> Finding:
    gaps = []
    for spread in map(lab.ours, (SMOOTH, COLLAPSING)):
        table = measures.against_f(lab, spread, "fitness_ratio")
        expected = theory.fitness_ratio(table.f, "paper", tolerance_range=spread)
        gaps.append(np.abs(table["median"] - expected).max())
    measured = (
        f"Largest gap {gaps[0]:.3f} for the smooth setting, {gaps[1]:.3f} for the collapsing one."
    )
    return measured, max(gaps) <= 0.01, max(gaps) <= 0.03


@claim(
    "1",
    "The smooth curve, at p₁ = 0.01, is mutualism with an insider majority.",
    "Some σ from 0.3 to 1 ends so in half of its runs; in part, in a fifth, or in the theory.",
    hindsight=True,
)
def _smooth_is_mutualism(lab: Lab) -> Finding:
    runs, slow = lab.results("growth").runs, lab.results("slow")
    ours = runs.outcome[runs.tolerance_range == lab.ours(SMOOTH)]
    summary = slow.summary.set_index("tolerance_range")
    best = (summary.mutualism - summary.no_outsiders).max()
    expected = theory.outcome_map(np.linspace(0.3, 1, 141), [0.01], slow.scenario.steps)
    in_theory = (expected == "mutualism").any(axis=None)
    measured = (
        f"Our smooth curve ends in outsider dominance in {(ours == 'outsider_dominance').sum()} of "
        f"{len(ours)} runs. At best a σ gives mutualism in {best:.0%} of its runs, and in the "
        f"theory {'one' if in_theory else 'none'} does."
    )
    return measured, best >= 0.5, best >= 0.2 or bool(in_theory)


@claim(
    "1",
    "The equilibrium is at p₁ = R − 1, from any start that escapes the herd.",
    "From four starts at three rates, in the runs that last, late R − 1 is within 0.005 of p₁ and "
    "late f agrees to 0.01; in part, one of these.",
    hindsight=True,
)
def _equilibrium(lab: Lab) -> Finding:
    rows, results = lab.series("starts"), lab.results("starts")
    ended = rows.ending.ne("").groupby([rows.setting, rows.replicate]).transform("any")
    late = rows[~ended & (rows.step > results.scenario.steps - WINDOW)]
    starts = late.groupby(["assimilation_rate", "initial_outsider_fraction"])
    means = starts[["fitness_ratio", "outsider_fraction"]].mean().reset_index()
    need(means.assimilation_rate.duplicated().any(), "No rate has lasting runs from two starts.")
    gap = (means.fitness_ratio - 1 - means.assimilation_rate).abs().max()
    scatter = means.groupby("assimilation_rate").outsider_fraction.agg(np.ptp).max()
    tests = gap <= 0.005, scatter <= 0.01
    measured = (
        f"R − 1 is within {gap:.4f} of p₁; f agrees to {scatter:.4f}. "
        f"{len(late) // WINDOW} of {results.scenario.n_runs} runs last."
    )
    return measured, all(tests), any(tests)


@claim(
    "2",
    "Eq. 2 matches the simulated share of radicals.",
    "No bin's median further than 0.03 from Eq. 2; in part, 0.1.",
)
def _equation_2(lab: Lab) -> Finding:
    gap = 0.0
    for spread in map(lab.ours, (MODERATE, SMOOTH)):
        table = measures.against_f(lab, spread, "radical_fraction")
        expected = theory.radical_probability(table.f, tolerance_range=spread)
        gap = max(gap, np.abs(table["median"] - expected).max())
    return f"Largest gap {gap:.3f}.", gap <= 0.03, gap <= 0.1


@claim(
    "2",
    "Herd behaviour becomes possible near f = 0.4, and then less likely.",
    "Its chance first passes 5% between f = 0.35 and 0.45, and is back under 5% at the highest "
    "f; in part, one of these.",
)
def _herd_window(lab: Lab) -> Finding:
    table = measures.herd_chance(lab)
    possible = table.f[table.chance > 0.05]
    if possible.empty:
        return "Its chance never passes 5%.", False, False
    peak = table.loc[table.chance.idxmax()]
    tests = 0.35 <= possible.min() <= 0.45, peak.chance > 0.05 > table.chance.iloc[-1]
    measured = (
        f"Above 5% from f = {possible.min():.2f} to {possible.max():.2f}, with a peak of "
        f"{peak.chance:.0%} at {peak.f:.2f}."
    )
    return measured, all(tests), any(tests)


@claim(
    "2",
    "The normal approximation gives the chance of herd behaviour.",
    "At each bin's own population, no gap is above a quarter of the higher peak; in part, a half. "
    "Untested if neither curve reaches 5%.",
    hindsight=True,
)
def _herd_approximation(lab: Lab) -> Finding:
    table = measures.herd_chance(lab)
    peaks, gap = (
        table[["approximation", "chance"]].max(),
        (table.chance - table.approximation).abs().max(),
    )
    need(peaks.max() >= 0.05, "Neither curve reaches 5%.")
    measured = (
        f"Largest gap {gap:.2f}; its peak is {peaks.iloc[0]:.0%}, the agents' {peaks.iloc[1]:.0%}."
    )
    return measured, gap <= peaks.max() / 4, gap <= peaks.max() / 2
