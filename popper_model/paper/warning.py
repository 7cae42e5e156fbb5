"""Figure X6, and its claim: how well each signal predicts a collapse from the steps so far."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from ..experiments.palette import BLUE, GREEN, GREY, PURPLE, RED, YELLOW
from .claims import Finding, NothingToJudge, claim
from .lab import Lab
from .measures import PaperFigure, draw_band
from .sweeps import BORDER_SETTINGS, WARNING_RATES, WARNING_SIGMAS

CHANCE = 0.5  # the score of a signal that knows nothing
RADICALS, OUTSIDERS, PER_OUTSIDER = "Radicals", "Outsiders", "Radicals per outsider"
TOLERANCE, SHUFFLED = "Low tolerance at step 0", "Shuffled outcomes"
DIFFERENT = "warning"  # the sweep whose societies have different settings

_STEPS = range(5, 61, 5)
_MEMORY = 20  # the latest steps, over which variance and autocorrelation are taken
_SHUFFLES = 100
_FEWEST = 10  # a score needs this many societies that collapse, and as many that do not
_LOOKS = {
    RADICALS: (RED, "^"),
    TOLERANCE: ("black", "x"),
    PER_OUTSIDER: (PURPLE, "D"),
    OUTSIDERS: (GREEN, "s"),
    "Variance": (BLUE, "o"),
    "Autocorrelation": (YELLOW, "v"),
    SHUFFLED: (GREY, "."),
}
_WARNING_STEP = 20
_USEFUL_SCORE = 0.7


class Score(NamedTuple):
    """An area under the ROC curve, with its 95% interval."""

    score: float
    low: float
    high: float


def signals(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Each signal's value for each society, from rows that end at the step of the warning."""

    def by_step(column: str) -> pd.DataFrame:
        return rows.pivot(index="step", columns="society", values=column)

    radicals, outsiders = by_step("radical_fraction"), by_step("outsider_fraction")
    changes = radicals.diff().iloc[1:].tail(_MEMORY)
    centred = changes - changes.mean()
    autocorrelation = (centred * centred.shift()).sum() / (centred**2).sum()
    return {
        RADICALS: radicals.iloc[-1],
        TOLERANCE: -by_step("mean_tolerance").iloc[0],
        PER_OUTSIDER: (radicals * (1 - outsiders) / outsiders).iloc[-1],
        OUTSIDERS: outsiders.iloc[-1],
        "Variance": changes.var(),
        "Autocorrelation": autocorrelation.fillna(0),
    }


def area(signal: np.ndarray, collapses: np.ndarray) -> Score:
    """The chance that a society that collapses has a higher signal than one that does not.

    The interval is DeLong's.
    """
    ranks = stats.rankdata(signal)

    def share_of_others_below(group: np.ndarray) -> np.ndarray:
        others_below = ranks[group] - stats.rankdata(signal[group])
        return others_below / (~group).sum()

    collapsing, lasting = share_of_others_below(collapses), share_of_others_below(~collapses)
    score = collapsing.mean()
    error = np.hypot(stats.sem(collapsing), stats.sem(lasting))
    low, high = np.clip(score + error * stats.norm.ppf([0.025, 0.975]), 0, 1)
    return Score(score, low, high)


def _by_chance(signal: np.ndarray, collapses: np.ndarray, rng: np.random.Generator) -> Score:
    """The scores that a signal gets when the outcomes are dealt out at random."""
    shuffled = [area(signal, rng.permutation(collapses)).score for _ in range(_SHUFFLES)]
    low, high = np.quantile(shuffled, [0.025, 0.975])
    return Score(float(np.mean(shuffled)), low, high)


def scores(lab: Lab, sweep: str, steps: Iterable[int] = _STEPS) -> pd.DataFrame:
    """Each signal's score at each step, among the sweep's societies that are still running."""
    rows = lab.series(sweep)
    rows = rows.assign(society=rows.groupby(["setting", "replicate"]).ngroup())
    ever_collapses = (rows.ending == "herd").groupby(rows.society).any()
    records = []
    for step in steps:
        running = rows.society[(rows.step == step) & (rows.ending == "")]
        collapses = ever_collapses[running].to_numpy()
        if min(collapses.sum(), (~collapses).sum()) < _FEWEST:
            continue
        known = signals(rows[(rows.step <= step) & rows.society.isin(running)])
        areas = {name: area(signal.to_numpy(), collapses) for name, signal in known.items()}
        rng = np.random.default_rng([lab.variant.seed, step])
        areas[SHUFFLED] = _by_chance(known[RADICALS].to_numpy(), collapses, rng)
        for name, score in areas.items():
            records.append((step, len(collapses), collapses.sum(), name, *score))
    return pd.DataFrame(records, columns=["step", "open", "falling", "signal", *Score._fields])


def setting_label(sweep: str) -> str:
    setting = BORDER_SETTINGS[sweep]
    return f"σ = {setting['tolerance_range']}, p₁ = {setting['assimilation_rate']}"


def early_warning(lab: Lab) -> PaperFigure:
    headings = {DIFFERENT: "A. Different societies\nσ and p₁ drawn at random"}
    for letter, sweep in zip("BC", BORDER_SETTINGS, strict=True):
        headings[sweep] = f"{letter}. Runs of one setting\n{setting_label(sweep)}"
    tables = {sweep: scores(lab, sweep) for sweep in headings}

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, len(headings), sharex=True, sharey=True)
        for axes, (sweep, heading) in zip(panels, headings.items(), strict=True):
            _draw_scores(axes, tables[sweep])
            axes.set(title=heading, xlabel="Step of the warning")
        panels[0].set(ylabel="Score (area under the ROC curve)", ylim=(None, 1.02))
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)

    different = lab.results(DIFFERENT).scenario
    repeated = lab.results(next(iter(BORDER_SETTINGS))).scenario
    caption = (
        "At each step we take the societies that are still running, and ask which of them will "
        f"collapse by step {different.steps}. A signal uses only the steps so far. Pick one "
        "society that collapses and one that does not: the score is the chance that the signal is "
        f"higher in the first. So 1 is perfect, and {CHANCE} is guessing. "
        f"A: {different.samples:,} societies, with σ from {WARNING_SIGMAS[0]} to "
        f"{WARNING_SIGMAS[1]} and p₁ from {WARNING_RATES[0]} to {WARNING_RATES[1]}. Here a signal "
        "can score well just by showing which societies are intolerant, so compare it with the "
        "black line, which uses only the mean tolerance at step 0. "
        f"B and C: {repeated.replicates} runs of one setting each, which differ only in their "
        "seed. We chose both settings on the border of antagonism, where only some runs collapse. "
        f"Variance and autocorrelation (at lag one) are those of the last {_MEMORY} changes in the "
        "share of radicals. Bands are DeLong's 95% intervals. The grey band holds 95% of the "
        f"radicals' scores when the outcomes are shuffled {_SHUFFLES} times. A step is left out if "
        f"fewer than {_FEWEST} societies collapse after it, or fewer than {_FEWEST} do not. We do "
        "not test a warning of only the next few steps. Each society has "
        f"{different.setting().n_agents} agents growing to {different.setting().capacity:,}."
    )
    table = pd.concat(tables[sweep].assign(panel=heading[0]) for sweep, heading in headings.items())
    return PaperFigure("Which signals warn of a collapse?", caption, table, draw, (13, 6.2))


def _draw_scores(axes: Axes, table: pd.DataFrame) -> None:
    for name, (colour, marker) in _LOOKS.items():
        part = table[table.signal == name]
        # The claim is about these two, so they are drawn thicker and on top.
        stressed = name in (RADICALS, TOLERANCE)
        if not part.empty:
            draw_band(axes, part.step, part, colour, alpha=0.16 if stressed else 0.08)
        look: Any = {"ms": 7, "lw": 2.5, "zorder": 3} if stressed else {"ms": 4, "lw": 1}
        axes.plot(part.step, part.score, color=colour, marker=marker, label=name, **look)
    axes.axhline(CHANCE, color="black", linestyle=":", linewidth=1, label="Guessing")


@claim(
    "X6",
    "A rising share of radicals warns of a collapse.",
    f"A signal scores 1 if it predicts every collapse, and {CHANCE} if it is no better than "
    "guessing. "
    f"We use the 95% interval of the radicals' score at step {_WARNING_STEP}. Holds if it is above "
    f"{_USEFUL_SCORE} both among different societies and among the runs of each single setting. "
    "Among different societies it must also be above the intervals of two simpler signals: the "
    "outsider fraction, and low tolerance at step 0. In part if it is above "
    f"{CHANCE} among different societies.",
    hindsight=True,
)
def _early_warning(lab: Lab) -> Finding:
    different = _scores(lab, DIFFERENT)
    if different.empty:
        raise NothingToJudge("Almost all societies have the same outcome.")
    lowest = different.low[RADICALS]
    to_beat = max(_USEFUL_SCORE, different.high[OUTSIDERS], different.high[TOLERANCE])
    measured = (
        f"Among different societies, the radicals score {_score(different, RADICALS)}, low "
        f"tolerance at step 0 scores {_score(different, TOLERANCE)}, and the outsider fraction "
        f"{_score(different, OUTSIDERS)}. Radicals per outsider, a signal that the paper does not "
        f"propose, score {_score(different, PER_OUTSIDER)}."
    )

    alike_tests = []  # one for each setting that has a score
    for sweep in BORDER_SETTINGS:
        alike = _scores(lab, sweep)
        measured += f" At {setting_label(sweep)}, "
        if alike.empty:
            measured += "almost all runs have the same outcome, so there is no score."
        else:
            alike_tests.append(alike.low[RADICALS] > _USEFUL_SCORE)
            measured += f"the radicals score {_score(alike, RADICALS)}."
    passes = lowest > to_beat and all(alike_tests)
    every_setting_scored = len(alike_tests) == len(BORDER_SETTINGS)
    if passes and not every_setting_scored:  # the verdict depends on the missing score
        raise NothingToJudge(measured)
    if lowest > CHANCE and every_setting_scored and not any(alike_tests):
        measured += (
            " So radicals help to tell an intolerant society from a tolerant one, but say little "
            "about which of two similar societies will collapse."
        )
    return Finding(measured, holds=passes, in_part=lowest > CHANCE)


def _scores(lab: Lab, sweep: str) -> pd.DataFrame:
    return scores(lab, sweep, [_WARNING_STEP]).set_index("signal")


def _score(table: pd.DataFrame, signal: str) -> str:
    return f"{table.score[signal]:.2f} ({table.low[signal]:.2f} to {table.high[signal]:.2f})"
