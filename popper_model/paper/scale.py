"""Figures X1 and X2: what depends on the size of the society and the length of the run."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import theory
from ..display.palette import BLUE, GREEN, GREY, RED, SERIES, YELLOW
from . import measures
from .lab import Exhibit, Lab, band

_SIZE_LABEL = "Full size of the society"


def moving_border(lab: Lab) -> Exhibit:
    runs, looks = lab.results("border").runs, {50: BLUE, 100: GREEN, 300: YELLOW, 1000: RED}
    table = pd.concat(
        measures.border(runs, ["n_agents"], steps).assign(steps=steps) for steps in looks
    )
    large = theory.critical_tolerance()
    table = table.assign(capacity=table.n_agents * measures.DEFAULTS.max_growth, theory=large)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for (steps, part), marker in zip(table.groupby("steps"), "osD^", strict=True):
            axes.errorbar(
                part.capacity,
                part.critical,
                part.margin,
                fmt=f"{marker}-",
                color=looks[steps],
                elinewidth=1,
                label=f"Within {steps:,} steps",
            )
        axes.axhline(large, color=GREY, linestyle="--", label="Network theory")
        axes.set(xlabel=_SIZE_LABEL, ylabel="Critical mean tolerance ⟨T⟩", xscale="log")
        axes.set_xticks(sizes := table.capacity.unique(), [f"{size:,.0f}" for size in sizes])
        axes.minorticks_off()
        axes.legend(loc="upper right")

    caption = (
        "The border of antagonism at p₁ = 0.1, estimated as in Figure S2. Support is redrawn each "
        "step, so a small society or a long run has more chances to cross the threshold. "
        f"{lab.method('border')} All settings are ours."
    )
    return Exhibit("The border moves with size and time", caption, table, draw)


def convergence(lab: Lab) -> Exhibit:
    rows, columns = lab.series("sizes"), ["outsider_fraction", "radical_fraction"]
    expected = theory.trajectory(rows.step.max())[columns].loc[rows.step].to_numpy()
    capacity = (rows.n_agents * measures.DEFAULTS.max_growth).rename("capacity")
    errors = ((rows[columns] - expected) ** 2).groupby([capacity, rows.replicate]).mean() ** 0.5
    bands = {column: band(errors[column].groupby("capacity")) for column in columns}
    slopes = [np.polyfit(np.log(b.index), np.log(b["median"]), 1)[0] for b in bands.values()]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for (column, part), marker in zip(bands.items(), "s^", strict=True):
            label, colour = SERIES[column]
            axes.fill_between(
                part.index, part.low, part.high, color=colour, alpha=0.18, linewidth=0
            )
            axes.plot(part["median"], marker=marker, color=colour, label=label)
        axes.plot(part.index, 0.1 / np.sqrt(part.index), "--", color=GREY, label="Slope of 1/√N")
        axes.set(
            xlabel=_SIZE_LABEL,
            ylabel="Root mean square gap to the theory",
            xscale="log",
            yscale="log",
        )
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
        axes.legend()

    caption = (
        "The gap between each run and the network theory's path, at the default setting: medians, "
        f"with bands that hold 90% of runs. The fitted slopes are {slopes[0]:.2f} for f and "
        f"{slopes[1]:.2f} for the radicals; sampling noise alone gives −0.5. {lab.method('sizes')} "
        "The sizes are ours."
    )
    table = pd.concat(bands, names=["column"]).reset_index()
    return Exhibit("The agents converge on the network theory", caption, table, draw)
