"""Figures S1 and S2: what delayed assimilation does."""

import pandas as pd
from matplotlib.figure import Figure

from .. import theory
from ..display.palette import BLUE, GREEN, GREY, RED, YELLOW
from . import measures
from .lab import Exhibit, Lab, band

_DELAY_LABEL = "Assimilation delay τ"


def oscillations(lab: Lab) -> Exhibit:
    looks, shown = {0: BLUE, 5: GREEN, 10: YELLOW, 15: RED}, 200
    rows, swings = lab.series("delays"), measures.late_swings(lab)
    paths = {}
    for delay in looks:
        runs = rows[(rows.assimilation_delay == delay) & (rows.step <= shown)]
        expected = theory.trajectory(shown, assimilation_delay=delay).outsider_fraction
        paths[delay] = band(runs.groupby("step").outsider_fraction).assign(
            theory=expected, assimilation_delay=delay
        )

    def draw(figure: Figure) -> None:
        axes = figure.subplot_mosaic("AB;AC", width_ratios=(2, 1))
        for delay, path in paths.items():
            axes["A"].fill_between(
                path.index, path.low, path.high, color=looks[delay], alpha=0.18, linewidth=0
            )
            axes["A"].plot(path["median"], color=looks[delay], label=f"τ = {delay}")
            axes["A"].plot(path.theory, "--", color=looks[delay], linewidth=1)
        axes["A"].plot([], "--", color=GREY, label="Theory")
        axes["A"].set(
            xlabel="Step", ylabel="Outsider fraction f", title="A. Overshoot", ylim=(0, None)
        )
        axes["A"].legend(loc="lower right", ncols=3)
        errors = [swings.swing_median - swings.swing_low, swings.swing_high - swings.swing_median]
        axes["B"].errorbar(
            swings.index,
            swings.swing_median,
            errors,
            fmt="o",
            color="black",
            markersize=4,
            elinewidth=1,
        )
        axes["B"].set(ylabel="Late s.d. of f", title="B. Where damping stops", ylim=(0, None))
        axes["C"].plot(swings.lasting, "o-", color="black", markersize=4, linewidth=1)
        axes["C"].set(xlabel=_DELAY_LABEL, ylabel="Runs that last", ylim=(-0.05, 1.05))
        axes["B"].sharex(axes["C"])

    caption = (
        "The paper's setting: ⟨T⟩ = 0.40 and p₁ = 0.1. A: medians, with bands that hold 90% of "
        f"runs. B: the standard deviation of f over the last {measures.LATE} steps (median and 90% "
        "of runs), and the share of runs that get that far with both groups and no herd. "
        f"{lab.method('delays')} The delays are ours."
    )
    parts = [
        *(p.reset_index().assign(panel="A") for p in paths.values()),
        swings.reset_index().assign(panel="B"),
    ]
    return Exhibit("Delay sets off oscillations", caption, pd.concat(parts), draw, (12, 5.8))


def critical_tolerance(lab: Lab) -> Exhibit:
    table, limit = measures.critical_tolerances(lab), theory.antagonism_limit()
    settings = table[["assimilation_rate", "assimilation_delay"]].to_dict("records")
    table = table.assign(
        theory=[theory.critical_tolerance(**each) for each in settings], limit=limit
    )

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for (rate, part), colour, marker in zip(
            table.groupby("assimilation_rate"), (BLUE, GREEN, RED), "os^", strict=True
        ):
            delays = part.assimilation_delay
            axes.errorbar(
                delays,
                part.critical.where(part.of_mutualism),
                part.margin,
                fmt=f"{marker}-",
                color=colour,
                elinewidth=1,
                label=f"Agents, p₁ = {rate}",
            )
            axes.plot(delays, part.critical.mask(part.of_mutualism), "x", color=colour)
            axes.plot(delays, part.theory, "--", color=colour, linewidth=1.2)
        axes.plot([], "x", color=GREY, label="The survivors lose their outsiders")
        axes.plot([], "--", color=GREY, label="Network theory")
        axes.axhline(limit, color="black", linestyle=":", label="The paper's upper limit")
        axes.set(xlabel=_DELAY_LABEL, ylabel="Critical mean tolerance ⟨T⟩", xticks=range(0, 21, 5))
        axes.legend(loc="lower right")

    caption = (
        "Below its curve a society ends in antagonism. The agents' border is the area under their "
        "chance of collapse along a grid of σ (the Spearman–Kärber estimate), with 95% intervals "
        "(Student's t). A cross is no border of mutualism: most runs above it lose every outsider. "
        "It lies above the theory's because a finite society can cross the threshold by chance. "
        f"{lab.method('critical')} The rates and delays are ours."
    )
    return Exhibit("Delay asks for more tolerance", caption, table, draw)
