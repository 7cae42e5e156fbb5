"""Figures 1 and 2, and their claims: benevolence, radicals and the herd."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from .. import theory
from ..experiments.palette import BLUE, GREY, PURPLE, RED
from ..rules.outcomes import WINDOW
from . import measures
from .claims import Finding, NothingToJudge, claim
from .lab import Lab
from .measures import PaperFigure, draw_band, draw_bars, draw_theory, name_theory
from .sweeps import COLLAPSING, MARGINAL, MODERATE, SLOW_RATE, SLOW_SIGMAS, SMOOTH

_F_LABEL = "Outsider fraction f"
_HIGHEST_F = 0.75  # on the axis of Figure 1
_RATIO_LOOKS = {SMOOTH: (BLUE, "Smooth"), COLLAPSING: (RED, "Collapsing")}
_RADICAL_LOOKS = {MODERATE: (RED, "^"), SMOOTH: (BLUE, "o")}
_STEADY_FALL, _ROUGH_FALL = -0.95, -0.5  # rank correlations


def benevolence(lab: Lab) -> PaperFigure:
    rows = lab.series("growth").rename(columns={"outsider_fraction": "f"})
    first_runs = rows.loc[rows.replicate == 0, ["tolerance_range", "step", "f", "fitness_ratio"]]
    runs = {sigma: first_runs[first_runs.tolerance_range == sigma] for sigma in _RATIO_LOOKS}
    bands = {sigma: measures.against_f(lab, sigma, "fitness_ratio") for sigma in _RATIO_LOOKS}

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        f = np.linspace(0, _HIGHEST_F, 151)
        for sigma, (colour, name) in _RATIO_LOOKS.items():
            run = runs[sigma]
            draw_band(axes, bands[sigma].f, bands[sigma], colour)
            axes.plot(run.f, run.fitness_ratio, color=colour, label=f"{name}, σ = {sigma}")
            draw_theory(axes, f, theory.fitness_ratio(f, "paper", tolerance_range=sigma), colour)
        name_theory(axes, "The paper's theory")
        axes.set(xlabel=_F_LABEL, ylabel="Fitness ratio R", xlim=(0, _HIGHEST_F))
        axes.legend()

    parts = []
    for sigma in _RATIO_LOOKS:
        for part, table in {"run": runs[sigma], "band": bands[sigma]}.items():
            expected = theory.fitness_ratio(table.f, "paper", tolerance_range=sigma)
            parts.append(table.assign(part=part, theory=expected))
    caption = (
        f"The fitness ratio R against the outsider fraction f, at p₁ = {SLOW_RATE}. Each solid "
        "line is the first run of its setting. Its band holds 90% of the values from all runs. "
        "When the red run collapses, every tie between an insider and an outsider is cut, and R "
        "drops to 1. The blue run goes on past f = 0.5, into outsider dominance. "
        f"{lab.method('growth')} We chose the two values of σ."
    )
    return PaperFigure("Benevolence falls as outsiders grow", caption, pd.concat(parts), draw)


def radicals_and_herd(lab: Lab) -> PaperFigure:
    radicals = {}
    for sigma in _RADICAL_LOOKS:
        table = measures.against_f(lab, sigma, "radical_fraction")
        expected = theory.radical_probability(table.f, tolerance_range=sigma)
        radicals[sigma] = table.assign(equation_2=expected, panel="A")
    herd = measures.herd_chance(lab).assign(panel="B", tolerance_range=MARGINAL)

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        _draw_radicals(left, radicals)
        _draw_herd(right, herd)

    caption = (
        "A: the median share of radicals in each bin of f. The bars hold 90% of the values. "
        f"{lab.method('growth')} "
        "B: the share of runs in which support is at least one half, at the step when they first "
        "reach a bin. The bars are 95% Wilson intervals. A run normally stops at that support. To "
        "see what happens at higher f, these runs have a herd threshold of 1, which changes "
        "nothing in the earlier steps. The paper's approximation uses each bin's mean population. "
        "In it, only the number of tacit supporters is random; among agents, the number of "
        f"radicals is random too. {lab.method('herd')} Both panels have p₁ = {SLOW_RATE}. We chose "
        "the values of σ. In B we chose it so that support in the theory peaks near one half."
    )
    table = pd.concat([*radicals.values(), herd])
    return PaperFigure("Radicals, and the chance of herd behaviour", caption, table, draw)


def _draw_radicals(axes: Axes, radicals: dict[float, pd.DataFrame]) -> None:
    for sigma, table in radicals.items():
        colour, marker = _RADICAL_LOOKS[sigma]
        label = f"Agents, σ = {sigma}"
        draw_bars(axes, table.f, table, "median", fmt=marker, color=colour, ms=5, label=label)
        draw_theory(axes, table.f, table.equation_2, colour)
    name_theory(axes, "Eq. 2")
    axes.set(xlabel=_F_LABEL, ylabel="Radicals among insiders", title="A. Radicals", ylim=(0, 1))
    axes.legend(loc="upper left")


def _draw_herd(axes: Axes, herd: pd.DataFrame) -> None:
    label = f"Agents, σ = {MARGINAL}"
    draw_bars(axes, herd.f, herd, "chance", fmt="o", color=PURPLE, markersize=5, label=label)
    axes.plot(herd.f, herd.approximation, "--", color=GREY, label="Approximation")
    axes.set(xlabel=_F_LABEL, ylabel="Chance in one step", title="B. Herd behaviour")
    axes.set_ylim(-0.01, 1.35 * herd.high.max())  # leaves room for the legend
    axes.legend(loc="upper left")


# The claims. Each threshold stands above the claim that uses it.


@claim(
    "1",
    "R falls as f rises.",
    "Holds if, on the smooth curve, the rank correlation between f and the median R of its bin is "
    f"{_STEADY_FALL} or lower. In part if it is {_ROUGH_FALL} or lower.",
)
def _ratio_falls(lab: Lab) -> Finding:
    table = measures.against_f(lab, lab.variant.sigma(SMOOTH), "fitness_ratio")
    ratios = table["median"]
    correlation = stats.spearmanr(table.f, ratios).statistic
    return Finding(
        f"The correlation is {correlation:.3f}. R goes from {ratios.iloc[0]:.2f} to "
        f"{ratios.iloc[-1]:.2f}.",
        holds=correlation <= _STEADY_FALL,
        in_part=correlation <= _ROUGH_FALL,
    )


_CLOSE_RATIO, _ROUGH_RATIO = 0.01, 0.03


@claim(
    "1",
    "The formula for R(f) matches the simulated curves.",
    f"Holds if the median R of every bin is within {_CLOSE_RATIO} of the paper's formula. In part "
    f"if it is within {_ROUGH_RATIO}.",
)
def _ratio_matches(lab: Lab) -> Finding:
    def largest_gap(usual_sigma: float) -> float:
        sigma = lab.variant.sigma(usual_sigma)
        table = measures.against_f(lab, sigma, "fitness_ratio")
        expected = theory.fitness_ratio(table.f, "paper", tolerance_range=sigma)
        return (table["median"] - expected).abs().max()

    smooth, collapsing = largest_gap(SMOOTH), largest_gap(COLLAPSING)
    return Finding(
        f"The largest gap is {smooth:.3f} on the smooth curve, and {collapsing:.3f} on the "
        "collapsing one.",
        holds=max(smooth, collapsing) <= _CLOSE_RATIO,
        in_part=max(smooth, collapsing) <= _ROUGH_RATIO,
    )


_USUALLY, _SOMETIMES = 0.5, 0.2  # shares of runs


@claim(
    "1",
    f"The smooth curve, at p₁ = {SLOW_RATE}, is mutualism with an insider majority.",
    f"Holds if, at some σ from {SLOW_SIGMAS[0]} to {SLOW_SIGMAS[1]}, at least {_USUALLY:.0%} of "
    f"the runs end in mutualism with both groups. In part if {_SOMETIMES:.0%} do, or if the "
    "network theory does.",
    hindsight=True,
)
def _smooth_is_mutualism(lab: Lab) -> Finding:
    runs, slow = lab.results("growth").runs, lab.results("slow")
    smooth = runs.outcome[runs.tolerance_range == lab.variant.sigma(SMOOTH)]
    summary = slow.summary
    best_share = (summary.mutualism - summary.no_outsiders).max()
    measured = (
        f"Our smooth curve ends in outsider dominance in {(smooth == 'outsider_dominance').sum()} "
        f"of {len(smooth)} runs. The highest share of mutualism at any σ is {best_share:.0%}."
    )
    in_theory = False
    if lab.variant.reconciles:  # otherwise the network theory does not describe the agents
        sigmas = np.linspace(*SLOW_SIGMAS, num=141)
        expected = theory.outcome_map(sigmas, [SLOW_RATE], slow.scenario.steps)
        in_theory = bool((expected == "mutualism").any(axis=None))
        measured += f" In the theory, {'some' if in_theory else 'no'} σ gives mutualism."
    in_part = best_share >= _SOMETIMES or in_theory
    return Finding(measured, holds=best_share >= _USUALLY, in_part=in_part)


_CLOSE_TO_RATE = 0.005
_SAME_F = 0.01


@claim(
    "1",
    "The equilibrium is at p₁ = R − 1, from any start that does not lead to a collapse.",
    f"We start from four values of f, at three values of p₁, and average the last {WINDOW} steps "
    f"of the runs that last. Holds if R − 1 is within {_CLOSE_TO_RATE} of p₁, and the starts reach "
    f"the same f to within {_SAME_F}. In part if one of the two is true.",
    hindsight=True,
)
def _equilibrium(lab: Lab) -> Finding:
    rows, scenario = lab.series("starts"), lab.results("starts").scenario
    run_ends_early = (rows.ending != "").groupby([rows.setting, rows.replicate]).transform("any")
    late = rows[~run_ends_early & (rows.step > scenario.steps - WINDOW)]
    by_start = late.groupby(["assimilation_rate", "initial_outsider_fraction"])
    means = by_start[["fitness_ratio", "outsider_fraction"]].mean().reset_index()
    if means.assimilation_rate.is_unique:
        raise NothingToJudge("At no p₁ do runs from two different starts last.")
    gap = (means.fitness_ratio - 1 - means.assimilation_rate).abs().max()
    f_range = means.groupby("assimilation_rate").outsider_fraction.agg(np.ptp).max()
    at_the_rate, same_f = gap <= _CLOSE_TO_RATE, f_range <= _SAME_F
    return Finding(
        f"R − 1 is within {gap:.4f} of p₁. The starts reach the same f to within {f_range:.4f}. "
        f"Of {scenario.n_runs} runs, {len(late) // WINDOW} last.",
        holds=at_the_rate and same_f,
        in_part=at_the_rate or same_f,
    )


_CLOSE_RADICALS, _ROUGH_RADICALS = 0.03, 0.1


@claim(
    "2",
    "Eq. 2 matches the simulated share of radicals.",
    f"Holds if the median share in every bin is within {_CLOSE_RADICALS} of Eq. 2. In part if it "
    f"is within {_ROUGH_RADICALS}.",
)
def _equation_2(lab: Lab) -> Finding:
    gap = 0.0
    for sigma in map(lab.variant.sigma, (MODERATE, SMOOTH)):
        table = measures.against_f(lab, sigma, "radical_fraction")
        expected = theory.radical_probability(table.f, tolerance_range=sigma)
        gap = max(gap, (table["median"] - expected).abs().max())
    measured = f"The largest gap is {gap:.3f}."
    return Finding(measured, holds=gap <= _CLOSE_RADICALS, in_part=gap <= _ROUGH_RADICALS)


_POSSIBLE = 0.05  # the chance above which we call herd behaviour possible
_EARLIEST_F, _LATEST_F = 0.35, 0.45


@claim(
    "2",
    "Herd behaviour becomes possible near f = 0.4, and less likely at higher f.",
    f"Holds if its chance first passes {_POSSIBLE:.0%} between f = {_EARLIEST_F} and {_LATEST_F}, "
    f"and is below {_POSSIBLE:.0%} again at the highest f. In part if one of the two is true.",
)
def _herd_window(lab: Lab) -> Finding:
    table = measures.herd_chance(lab)
    possible_at = table.f[table.chance > _POSSIBLE]
    if possible_at.empty:
        return Finding(f"The chance never passes {_POSSIBLE:.0%}.", holds=False, in_part=False)
    peak = table.loc[table.chance.idxmax()]
    starts_there = _EARLIEST_F <= possible_at.min() <= _LATEST_F
    falls_again = table.chance.iloc[-1] < _POSSIBLE
    return Finding(
        f"The chance is above {_POSSIBLE:.0%} from f = {possible_at.min():.2f} to "
        f"{possible_at.max():.2f}. It peaks at {peak.chance:.0%}, at f = {peak.f:.2f}.",
        holds=starts_there and falls_again,
        in_part=starts_there or falls_again,
    )


_CLOSE_CHANCE, _ROUGH_CHANCE = 0.25, 0.5  # as shares of the higher peak


@claim(
    "2",
    "The normal approximation gives the chance of herd behaviour.",
    f"Holds if the largest gap between the two curves is at most {_CLOSE_CHANCE:.0%} of the higher "
    f"peak. In part if it is at most {_ROUGH_CHANCE:.0%}. Untested if neither curve reaches "
    f"{_POSSIBLE:.0%}.",
    hindsight=True,
)
def _herd_approximation(lab: Lab) -> Finding:
    table = measures.herd_chance(lab)
    higher_peak = max(table.approximation.max(), table.chance.max())
    if higher_peak < _POSSIBLE:
        raise NothingToJudge(f"Neither curve reaches {_POSSIBLE:.0%}.")
    gap = (table.chance - table.approximation).abs().max()
    return Finding(
        f"The largest gap is {100 * gap:.0f} percentage points. The approximation peaks at "
        f"{table.approximation.max():.0%}, and the agents at {table.chance.max():.0%}.",
        holds=gap <= _CLOSE_CHANCE * higher_peak,
        in_part=gap <= _ROUGH_CHANCE * higher_peak,
    )
