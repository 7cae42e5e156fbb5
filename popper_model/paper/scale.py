"""Figures X1 and X2: what depends on the size of the society and the length of the run."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import theory
from ..experiments.palette import BLUE, GREEN, GREY, RED, SERIES, YELLOW
from . import measures
from .lab import Lab
from .measures import PaperFigure, draw_band

_SIZE_LABEL = "Full size of the society"
_LENGTH_LOOKS = {50: (BLUE, "o"), 100: (GREEN, "s"), 300: (YELLOW, "D"), 1000: (RED, "^")}
_COLUMN_MARKERS = {"outsider_fraction": "s", "radical_fraction": "^"}


def moving_border(lab: Lab) -> PaperFigure:
    runs, in_theory = lab.results("border").runs, theory.critical_tolerance()
    table = pd.concat(
        measures.border(runs, ["n_agents"], steps).assign(steps=steps) for steps in _LENGTH_LOOKS
    )
    table = table.assign(capacity=table.n_agents * measures.DEFAULTS.max_growth, theory=in_theory)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for steps, look in _LENGTH_LOOKS.items():
            part, label = table[table.steps == steps], f"Within {steps:,} steps"
            measures.draw_curve(axes, part.capacity, part.critical, part.margin, look, label)
        axes.axhline(in_theory, color=GREY, linestyle="--", label="Network theory")
        axes.set(xlabel=_SIZE_LABEL, ylabel="Critical mean tolerance ⟨T⟩", xscale="log")
        sizes = table.capacity.unique()
        axes.set_xticks(sizes, [f"{size:,.0f}" for size in sizes])
        axes.minorticks_off()
        axes.legend(loc="upper right")

    caption = (
        "The critical tolerance at p₁ = 0.1, estimated as in Figure S2. Tacit supporters are drawn "
        "at random in every step. So support varies more in a small society, and a long run has "
        f"more chances to reach the herd threshold. {lab.method('border')} We chose all settings."
    )
    return PaperFigure("The border moves with size and time", caption, table, draw)


def _gaps_to_theory(lab: Lab) -> dict[str, pd.DataFrame]:
    """For each column and size: the root mean square gap between a run and the theory."""
    rows, columns = lab.series("sizes"), list(_COLUMN_MARKERS)
    expected = theory.trajectory(rows.step.max()).loc[rows.step, columns].to_numpy()
    squared_gaps = (rows[columns] - expected) ** 2
    capacity = (rows.n_agents * measures.DEFAULTS.max_growth).rename("capacity")
    gap_of_run = squared_gaps.groupby([capacity, rows.replicate]).mean() ** 0.5
    return {column: measures.band(gap_of_run[column].groupby("capacity")) for column in columns}


def _log_slope(gaps: pd.DataFrame) -> float:
    slope, _intercept = np.polyfit(np.log(gaps.index), np.log(gaps["median"]), deg=1)
    return slope


def convergence(lab: Lab) -> PaperFigure:
    gaps = _gaps_to_theory(lab)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for column, marker in _COLUMN_MARKERS.items():
            label, colour = SERIES[column]
            draw_band(axes, gaps[column].index, gaps[column], colour)
            axes.plot(gaps[column]["median"], marker=marker, color=colour, label=label)
        sizes = gaps["outsider_fraction"].index
        axes.plot(sizes, 0.1 / np.sqrt(sizes), "--", color=GREY, label="Slope of 1/√N")
        axes.set(xlabel=_SIZE_LABEL, ylabel="Root mean square gap to the theory")
        axes.set(xscale="log", yscale="log")
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
        axes.legend()

    caption = (
        "How far a run is from the network theory, at the default setting. Points are medians, and "
        "bands hold 90% of the runs. On these logarithmic axes, the fitted slope is "
        f"{_log_slope(gaps['outsider_fraction']):.2f} for f and "
        f"{_log_slope(gaps['radical_fraction']):.2f} for the radicals. If the gap is only random "
        f"noise, we expect a slope of -0.5. {lab.method('sizes')} We chose the sizes."
    )
    table = pd.concat(gaps, names=["column"]).reset_index()
    return PaperFigure("The agents converge on the network theory", caption, table, draw)
