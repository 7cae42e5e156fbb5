"""Figures 1 and 2: benevolence, radicals and the herd, against the outsider fraction."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import theory
from ..experiments.palette import BLUE, GREY, PURPLE, RED
from . import measures
from .exhibit import Exhibit, draw_band, draw_bars, draw_theory, name_theory
from .lab import Lab
from .sweeps import COLLAPSING, MARGINAL, MODERATE, SLOW_RATE, SMOOTH

_F_LABEL = "Outsider fraction f"
_HIGHEST_F = 0.75  # on the axis of Figure 1
_RATIO_LOOKS = {SMOOTH: (BLUE, "Smooth"), COLLAPSING: (RED, "Collapsing")}
_RADICAL_LOOKS = {MODERATE: (RED, "^"), SMOOTH: (BLUE, "o")}


def benevolence(lab: Lab) -> Exhibit:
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
    return Exhibit("Benevolence falls as outsiders grow", caption, pd.concat(parts), draw)


def radicals_and_herd(lab: Lab) -> Exhibit:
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
    return Exhibit("Radicals, and the chance of herd behaviour", caption, table, draw)


def _draw_radicals(axes: Axes, radicals: dict[float, pd.DataFrame]) -> None:
    for sigma, table in radicals.items():
        colour, marker = _RADICAL_LOOKS[sigma]
        label = f"Agents, σ = {sigma}"
        draw_bars(
            axes, table.f, table, "median", fmt=marker, color=colour, markersize=5, label=label
        )
        draw_theory(axes, table.f, table.equation_2, colour)
    name_theory(axes, "Eq. 2")
    axes.set(xlabel=_F_LABEL, ylabel="Radicals, of insiders", title="A. Radicals", ylim=(0, 1))
    axes.legend(loc="upper left")


def _draw_herd(axes: Axes, herd: pd.DataFrame) -> None:
    label = f"Agents, σ = {MARGINAL}"
    draw_bars(axes, herd.f, herd, "chance", fmt="o", color=PURPLE, markersize=5, label=label)
    axes.plot(herd.f, herd.approximation, "--", color=GREY, label="Approximation")
    axes.set(xlabel=_F_LABEL, ylabel="Chance in one step", title="B. Herd behaviour")
    axes.set_ylim(-0.01, 1.35 * herd.high.max())  # leaves room for the legend
    axes.legend(loc="upper left")
