"""Figures 1 and 2: benevolence, radicals and the herd, against the outsider fraction."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import theory
from ..display.palette import BLUE, GREY, PURPLE, RED
from . import measures
from .lab import COLLAPSING, MARGINAL, MODERATE, SMOOTH, Exhibit, Lab

_F_LABEL = "Outsider fraction f"


def benevolence(lab: Lab) -> Exhibit:
    rows = lab.series("growth")
    looks = {SMOOTH: (BLUE, "Smooth"), COLLAPSING: (RED, "Collapsing")}
    runs = {s: rows[(rows.tolerance_range == s) & (rows.replicate == 0)] for s in looks}
    bands = {s: measures.against_f(lab, s, "fitness_ratio") for s in looks}
    tables = []
    for spread in looks:
        one = runs[spread][["tolerance_range", "step", "outsider_fraction", "fitness_ratio"]]
        for part, table in (
            ("run", one.rename(columns={"outsider_fraction": "f"})),
            ("band", bands[spread]),
        ):
            expected = theory.fitness_ratio(table.f, "paper", tolerance_range=spread)
            tables.append(table.assign(part=part, theory=expected))

    def draw(figure: Figure) -> None:
        axes, f = figure.subplots(), np.linspace(0, 0.75, 151)
        for spread, (colour, label) in looks.items():
            run, band = runs[spread], bands[spread]
            axes.fill_between(band.f, band.low, band.high, color=colour, alpha=0.18, linewidth=0)
            axes.plot(
                run.outsider_fraction,
                run.fitness_ratio,
                color=colour,
                label=f"{label}, σ = {spread}",
            )
            axes.plot(
                f,
                theory.fitness_ratio(f, "paper", tolerance_range=spread),
                "--",
                color=colour,
                linewidth=1.3,
            )
        axes.plot([], "--", color=GREY, label="The paper's theory")
        axes.set(xlabel=_F_LABEL, ylabel="Fitness ratio R", xlim=(0, 0.75))
        axes.legend()

    caption = (
        "R against f at p₁ = 0.01. Each line is the first run of its setting, and its band holds "
        "90% of the rows of all runs. In the collapsing run the herd cuts every mixed link, and R "
        "drops to 1. The smooth run goes on past f = 0.5, into outsider dominance. "
        f"{lab.method('growth')} The two values of σ are ours."
    )
    return Exhibit("Benevolence falls as outsiders grow", caption, pd.concat(tables), draw)


def radicals_and_herd(lab: Lab) -> Exhibit:
    radicals = {s: measures.against_f(lab, s, "radical_fraction") for s in (MODERATE, SMOOTH)}
    for spread, table in radicals.items():
        table["equation_2"] = theory.radical_probability(table.f, tolerance_range=spread)
    herd = measures.herd_chance(lab)

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        for (spread, table), colour, marker in zip(
            radicals.items(), (RED, BLUE), "^o", strict=True
        ):
            errors = [table["median"] - table.low, table.high - table["median"]]
            left.errorbar(
                table.f,
                table["median"],
                errors,
                fmt=marker,
                color=colour,
                markersize=5,
                elinewidth=1,
                label=f"Agents, σ = {spread}",
            )
            left.plot(table.f, table.equation_2, "--", color=colour, linewidth=1.3)
        left.plot([], "--", color=GREY, label="Eq. 2")
        left.set(xlabel=_F_LABEL, ylabel="Radicals, of insiders", title="A. Radicals", ylim=(0, 1))
        errors = [herd.chance - herd.low, herd.high - herd.chance]
        right.errorbar(
            herd.f,
            herd.chance,
            errors,
            fmt="o",
            color=PURPLE,
            markersize=5,
            elinewidth=1,
            label=f"Agents, σ = {MARGINAL}",
        )
        right.plot(herd.f, herd.approximation, "--", color=GREY, label="Approximation")
        right.set(
            xlabel=_F_LABEL,
            ylabel="Chance in one step",
            title="B. Herd behaviour",
            ylim=(-0.01, 1.35 * herd.high.max()),
        )
        for axes in (left, right):
            axes.legend(loc="upper left")

    caption = (
        f"A: medians in bins of f, with bars that hold 90% of rows. {lab.method('growth')} "
        "B: the share of runs in which support is at least one half when they first reach a bin, "
        "with 95% Wilson intervals. To see beyond the point where a run would have stopped, these "
        "runs have a herd threshold of 1, which changes nothing before that point. The "
        "approximation takes each bin's mean population. It lets only tacit supporters vary, while "
        "among agents the radicals vary too. "
        f"{lab.method('herd')} Both have p₁ = 0.01. The values of σ are ours; that of B is where "
        "the theory's support just about reaches one half."
    )
    parts = [
        *(t.assign(panel="A") for t in radicals.values()),
        herd.assign(panel="B", tolerance_range=MARGINAL),
    ]
    return Exhibit("Radicals, and the chance of herd behaviour", caption, pd.concat(parts), draw)
