"""Figures X4 and X5, and their claim: a wave in one society, and a cascade through a union."""

import itertools
import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .. import simulate, theory, union
from ..experiments.palette import BLUE, GREEN, GREY, PURPLE, RED, YELLOW
from ..rules.parameters import DECLARATIONS
from .claims import Finding, NothingToJudge, claim
from .lab import Lab
from .measures import DEFAULTS, PaperFigure, draw_bars, draw_curve, draw_theory, margin, name_theory

_WAVE_STEP = 20
_STEPS_AFTER_WAVE = 60
_WAVE_PRECISION = 0.002
_LARGEST_WAVE = 1.0  # as many arrivals as there are people
_WAVE_COLOURS = {0.1: BLUE, 0.15: GREEN, 0.18: YELLOW, 0.21: RED}  # by p₁

SOCIETIES = 5
STRICT_LEVEL = 0.999  # for a claim that looks at many intervals at once
_MEAN_SIGMA = 0.35  # a little above the border, so a society with this σ survives on its own
_SPREADS = (0, 0.2, 0.4, 0.6)  # a union's highest σ minus its lowest
_UNION_RATE = 0.15
_UNION_STEPS = 100
_CASCADE_SHARE = 0.5  # of the societies that survive when nobody moves


def largest_wave(engine: str, seed: int, **setting: Any) -> float:
    """The largest wave that a society at equilibrium survives, found by bisection.

    It is 0 if the society collapses without a wave, and infinite if it survives every wave tried.
    """
    start: Any = {"initial_outsider_fraction": theory.equilibrium(**setting), "max_growth": 1}

    def collapses(influx: float) -> bool:
        changes = [{"step": _WAVE_STEP, "influx": influx}]
        steps = _WAVE_STEP + _STEPS_AFTER_WAVE
        rows = simulate(engine, steps, seed, changes=changes, **start, **setting)
        return rows.ending.iloc[-1] == "herd"

    if collapses(0.0):
        return 0.0
    if not collapses(_LARGEST_WAVE):
        return math.inf
    survived, too_large = 0.0, _LARGEST_WAVE
    while too_large - survived > _WAVE_PRECISION:
        middle = (survived + too_large) / 2
        if collapses(middle):
            too_large = middle
        else:
            survived = middle
    return survived


def _largest_waves(sigmas: np.ndarray, seeds: int) -> pd.DataFrame:
    records = []
    for rate, sigma in itertools.product(_WAVE_COLOURS, sigmas):
        setting = {"assimilation_rate": rate, "tolerance_range": round(sigma, 3)}
        size = DEFAULTS.capacity
        by_seed = [largest_wave("fast", seed, n_agents=size, **setting) for seed in range(seeds)]
        low, median, high = np.quantile(by_seed, [0.25, 0.5, 0.75], method="nearest")
        expected = largest_wave("theory", 0, **setting)
        records.append(setting | {"low": low, "median": median, "high": high, "theory": expected})
    return pd.DataFrame(records)


def waves(lab: Lab) -> PaperFigure:
    sigmas = np.linspace(0.1, 0.5, 3 if lab.quick else 17)
    seeds = 2 if lab.quick else 7
    table = lab.table("waves", lambda: _largest_waves(sigmas, seeds))

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        finite = table.clip(upper=_LARGEST_WAVE)
        for rate, colour in _WAVE_COLOURS.items():
            part = finite[finite.assimilation_rate == rate]
            x, label = part.tolerance_range, f"Agents, p₁ = {rate}"
            draw_bars(axes, x, part, "median", fmt="o", color=colour, label=label)
            draw_theory(axes, x, part.theory, colour)
        name_theory(axes, "Network theory")
        axes.set(xlabel=DECLARATIONS["tolerance_range"].title, ylim=(-0.01, 0.4))
        axes.set_ylabel("Largest wave survived (arrivals per person)")
        axes.legend(loc="upper left")

    caption = (
        f"A society starts at its equilibrium. At step {_WAVE_STEP} one wave of outsiders arrives, "
        f"and the run goes on for {_STEPS_AFTER_WAVE} more steps. A value of 0.1 means that the "
        "society survives 10 arrivals for every 100 people; 0 means that it collapses even without "
        "a wave. Where a curve leaves the top of the figure, support cannot reach one half at any "
        "f. Such a society survives a wave as large as itself, and the CSV says inf. A bar "
        "without a point has its median above the top. "
        f"{DEFAULTS.capacity:,} agents; medians and quartiles of {seeds} seeds. We chose the rule "
        "for a wave, and all settings."
    )
    return PaperFigure("The largest wave of arrivals that a society survives", caption, table, draw)


def _sigmas(lab: Lab, spread: float) -> list[float]:
    """Return the σ of each society. All unions have the same mean, and differ only in spread."""
    offsets = np.linspace(-spread / 2, spread / 2, SOCIETIES)
    return [lab.variant.sigma(_MEAN_SIGMA + offset) + 0.0 for offset in offsets.tolist()]


def _run_unions(lab: Lab) -> pd.DataFrame:
    """How many societies collapse in each union, for each share that moves and each seed."""
    variant = lab.variant
    shares = [0, 1] if lab.quick else [0, 0.1, 0.25, 0.5, 0.75, 1]
    seeds = range(3 if lab.quick else 12)
    common = variant.parameters | {"assimilation_rate": _UNION_RATE}
    records = []
    for spread, share, seed in itertools.product(_SPREADS, shares, seeds):
        societies = [common | {"tolerance_range": sigma} for sigma in _sigmas(lab, spread)]
        random_seed = 1000 * variant.seed + seed  # differs between the variants' seeds
        runs = union(societies, share, "fast", variant.steps(_UNION_STEPS), random_seed)
        fallen = sum(rows.ending.iloc[-1] == "herd" for rows in runs)
        records.append((spread, share, seed, fallen))
    return pd.DataFrame(records, columns=["spread", "share", "seed", "fallen"])


def union_collapses(lab: Lab) -> pd.DataFrame:
    """Mean collapses by spread and share: `fallen`, `alone` if nobody moves, and their gap."""
    runs = lab.table("unions_with_one_mean", lambda: _run_unions(lab))
    nobody_moves = runs[runs.share == 0].set_index(["spread", "seed"]).fallen.rename("alone")
    runs = runs.join(nobody_moves, on=["spread", "seed"])
    runs["excess"] = runs.fallen - runs.alone
    groups = runs.groupby(["spread", "share"])
    table = groups[["fallen", "alone", "excess"]].mean()
    table["margin"] = margin(groups.excess)
    table["strict_margin"] = margin(groups.excess, STRICT_LEVEL)
    table["seeds"] = groups.size()
    return table.reset_index()


def union_label(lab: Lab, spread: float) -> str:
    lowest, *_, highest = _sigmas(lab, spread)
    return f"σ from {lowest:g} to {highest:g}" if spread else f"σ = {lowest:g} in all"


def unions(lab: Lab) -> PaperFigure:
    table = union_collapses(lab)

    def draw(figure: Figure) -> None:
        top_row, bottom_row = figure.subplots(2, len(_SPREADS), sharex=True, sharey="row")
        for top, bottom, spread in zip(top_row, bottom_row, _SPREADS, strict=True):
            part = table[table.spread == spread]
            top.plot(part.share, part.fallen, "o-", color=RED, label="Outsiders move")
            top.plot(part.share, part.alone, "--", color=GREY, label="Nobody moves (same seeds)")
            top.set(title=union_label(lab, spread), ylim=(-0.3, SOCIETIES + 0.3))
            bottom.axhline(0, color="black", linestyle=":", linewidth=1)
            draw_curve(bottom, part.share, part.excess, part.margin, (PURPLE, "s"), "")
            bottom.set(xlabel="Share of outsiders that moves", xticks=[0, 0.5, 1])
        top_row[0].set_ylabel(f"Societies that\ncollapse, of {SOCIETIES}")
        top_row[0].set_yticks(range(SOCIETIES + 1))
        top_row[0].legend(loc="upper right", fontsize=11)
        bottom_row[0].set_ylabel("Extra collapses\n(the cascade)")

    caption = (
        f"A union has {SOCIETIES} societies, with evenly spaced σ and p₁ = {_UNION_RATE}. When one "
        "collapses, a share of its outsiders moves to the others in the next step. This rule is "
        "ours, because the paper gives none. Top: a society can also collapse when nobody moves, "
        "so the cascade is the gap between the two lines. Bottom: that gap, with 95% intervals. "
        "Every union has the same mean σ. From left to right, its societies differ more. We chose "
        "a mean at which one society alone survives. A cascade needs a first "
        "collapse, and it stops when every remaining society survives its wave (Figure X4). "
        f"{DEFAULTS.n_agents} agents growing to "
        f"{DEFAULTS.capacity:,}; {_UNION_STEPS} steps; means of {table.seeds.max()} seeds."
    )
    return PaperFigure("In which unions does a collapse spread?", caption, table, draw, (13, 6.8))


@claim(
    "X5",
    "Because tolerances differ, the collapse of the least tolerant society can spread through a "
    "union.",
    "We compare unions with the same mean tolerance. Holds if there is a cascade in a union whose "
    "tolerances differ, and none in a union of equal societies. A cascade means that, for some "
    f"share of outsiders moving, at least {_CASCADE_SHARE:.0%} of the societies that would "
    "otherwise survive collapse. In part if moving adds collapses in a union whose tolerances "
    f"differ (the {STRICT_LEVEL:.1%} interval is above 0).",
    hindsight=True,
)
def _cascade(lab: Lab) -> Finding:
    table = union_collapses(lab)
    table = table[(table.share > 0) & (table.alone < SOCIETIES)]
    unequal = table[table.spread > 0]
    if unequal.empty or len(unequal) == len(table):
        raise NothingToJudge("Too many societies collapse even when nobody moves.")
    adds_collapses = (unequal.excess > unequal.strict_margin).any()
    worst = table.loc[table.groupby("spread").excess.idxmax()].set_index("spread")
    survivors = SOCIETIES - worst.alone
    cascades = worst.excess >= _CASCADE_SHARE * survivors

    counts = [
        f"{worst.excess[spread]:.1f} of {survivors[spread]:.1f} with {union_label(lab, spread)}"
        for spread in worst.index
    ]
    measured = (
        "For each union we take the share of moving outsiders that adds most collapses. Of the "
        "societies that would otherwise survive, this many then collapse on average: "
        f"{'; '.join(counts)}."
    )
    if not adds_collapses:
        measured += " Where tolerances differ, none of these is clearly above 0."
    return Finding(measured, holds=cascades.any() and not cascades[0.0], in_part=adds_collapses)
