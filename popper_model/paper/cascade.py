"""Figures X4 and X5: a wave of arrivals in one society, and a cascade through a union."""

import itertools
import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import simulate, theory, union
from ..display.palette import BLUE, GREEN, GREY, RED, YELLOW
from ..settings.parameters import DECLARATIONS
from .lab import Exhibit, Lab
from .measures import DEFAULTS, margin

SOCIETIES = 5
_WAVE_AT, _WATCHED = 20, 60  # steps before the wave, and after it
_WEAKEST, _RATE = 0.2, 0.15  # a union's lowest σ, and everyone's p₁


def largest_wave(engine: str, seed: int, **setting: Any) -> float:
    """By bisection. 0 if the society falls without one, and infinite if it survives a wave of 1."""
    rest: Any = {"initial_outsider_fraction": theory.equilibrium(**setting), "max_growth": 1}

    def falls(influx: float) -> bool:
        changes = [{"step": _WAVE_AT, "influx": influx}]
        rows = simulate(engine, _WAVE_AT + _WATCHED, seed, changes=changes, **rest, **setting)
        return rows.ending.iloc[-1] == "herd"

    low, high = 0.0, 1.0
    if falls(low):
        return 0.0
    if not falls(high):
        return math.inf
    while high - low > 0.002:
        middle = (low + high) / 2
        low, high = (low, middle) if falls(middle) else (middle, high)
    return low


def waves(lab: Lab) -> Exhibit:
    looks = {0.1: BLUE, 0.15: GREEN, 0.18: YELLOW, 0.21: RED}
    spreads, seeds = np.linspace(0.1, 0.5, 3 if lab.quick else 17), 2 if lab.quick else 7

    def compute() -> pd.DataFrame:
        rows = []
        for rate, spread in itertools.product(looks, spreads):
            setting = {"assimilation_rate": rate, "tolerance_range": round(spread, 3)}
            agents = [
                largest_wave("fast", n, n_agents=DEFAULTS.capacity, **setting) for n in range(seeds)
            ]
            low, median, high = np.quantile(agents, [0.25, 0.5, 0.75], method="nearest")
            found = {"low": low, "median": median, "high": high}
            rows.append(setting | found | {"theory": largest_wave("theory", 0, **setting)})
        return pd.DataFrame(rows)

    table = lab.table("waves", compute)

    def draw(figure: Figure) -> None:
        axes, top = figure.subplots(), 0.4
        for rate, part in table.clip(upper=1).groupby("assimilation_rate"):
            x, colour = part.tolerance_range, looks[rate]
            errors = [part["median"] - part.low, part.high - part["median"]]
            axes.errorbar(
                x,
                part["median"],
                errors,
                fmt="o",
                color=colour,
                elinewidth=1,
                label=f"Agents, p₁ = {rate}",
            )
            axes.plot(x, part.theory, "--", color=colour, linewidth=1.3)
        axes.plot([], "--", color=GREY, label="Network theory")
        axes.set(xlabel=DECLARATIONS["tolerance_range"].title, ylim=(-0.01, top))
        axes.set_ylabel("Largest wave survived, per person")
        axes.legend(loc="upper left")

    caption = (
        f"A society starts at its equilibrium, takes one wave at step {_WAVE_AT}, and is watched "
        f"for {_WATCHED} more. At 0 it falls without a wave. Where a curve leaves the top, support "
        "no longer reaches one half at any f, and a wave as large as the society is survived "
        f"(inf in the CSV). {DEFAULTS.capacity:,} agents; medians and quartiles of {seeds} seeds. "
        "The wave and all settings are ours."
    )
    return Exhibit("The largest wave that a society at rest survives", caption, table, draw)


def falls(lab: Lab) -> pd.DataFrame:
    """How many of a union fall, by spread and share, beside the same seeds uncoupled."""
    spreads, shares = [0.1, 0.2, 0.4, 0.8], [0, 1] if lab.quick else [0, 0.1, 0.25, 0.5, 0.75, 1]
    variant = lab.variant

    def fallen(spread: float, share: float, seed: int) -> int:
        common = variant.parameters | {"assimilation_rate": _RATE}
        tolerances = lab.ours(_WEAKEST) + np.linspace(0, spread, SOCIETIES)
        societies = [common | {"tolerance_range": each} for each in tolerances]
        runs = union(
            societies, share, "fast", int(100 * variant.length), 1000 * variant.seed + seed
        )
        return sum(rows.ending.iloc[-1] == "herd" for rows in runs)

    def compute() -> pd.DataFrame:
        keys = list(itertools.product(spreads, shares, range(3 if lab.quick else 12)))
        runs = pd.DataFrame(keys, columns=["spread", "share", "seed"])
        return runs.assign(fallen=[fallen(*key) for key in keys])

    runs = lab.table("unions", compute)
    alone = runs[runs.share == 0].drop(columns="share").rename(columns={"fallen": "alone"})
    runs = runs.merge(alone).assign(excess=lambda runs: runs.fallen - runs.alone)
    groups = runs.groupby(["spread", "share"])
    table = groups[["fallen", "alone", "excess"]].mean()
    margins = {"margin": margin(groups.excess), "strict_margin": margin(groups.excess, 0.999)}
    return table.assign(**margins, seeds=groups.size()).reset_index()


def unions(lab: Lab) -> Exhibit:
    table = falls(lab)

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, table.spread.nunique(), sharey=True)
        for axes, (spread, part) in zip(panels, table.groupby("spread"), strict=True):
            axes.errorbar(
                part.share,
                part.fallen,
                part.margin,
                fmt="o-",
                color=RED,
                elinewidth=1,
                label="Coupled",
            )
            axes.plot(part.share, part.alone, "--", color=GREY, label="The same seeds, uncoupled")
            axes.set(
                title=f"σ from {_WEAKEST} to {_WEAKEST + spread:.1f}", xlabel="Share that relocates"
            )
        panels[0].set(ylabel=f"Societies that fall, of {SOCIETIES}", ylim=(0, SOCIETIES + 0.3))
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)

    caption = (
        f"Societies 1 to {SOCIETIES} have evenly spaced σ and p₁ = {_RATE}. When the herd is set "
        "off in one, a share of its outsiders arrives in the others in the next step. That "
        "coupling is ours: the paper gives none. Small societies also fall alone, so the cascade "
        "is the gap between the lines, and the bars are its 95% interval. A cascade stops once "
        f"every society survives its wave. {DEFAULTS.n_agents} agents growing to "
        f"{DEFAULTS.capacity:,}; 100 steps; {table.seeds.max()} seeds."
    )
    return Exhibit("A cascade through a union of societies", caption, table, draw, (12, 5))
