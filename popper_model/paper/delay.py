"""Figures S1 and S2: what delayed assimilation does."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import theory
from ..experiments.palette import BLUE, GREEN, GREY, RED, YELLOW
from . import measures
from .exhibit import Exhibit, draw_band, draw_bars, draw_theory, name_theory
from .lab import Lab

_DELAY_LABEL = "Assimilation delay τ"
_DELAY_COLOURS = {0: BLUE, 5: GREEN, 10: YELLOW, 15: RED}
_RATE_LOOKS = ((BLUE, "o"), (GREEN, "s"), (RED, "^"))
_STEPS_SHOWN = 200


def oscillations(lab: Lab) -> Exhibit:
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
    return Exhibit("Delay sets off oscillations", caption, pd.concat(parts), draw, (12, 5.8))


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


def critical_tolerance(lab: Lab) -> Exhibit:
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
    return Exhibit("With delay, a society needs more tolerance", caption, table, draw)
