"""The two conjectures of the paper's Discussion."""

import pandas as pd

from .. import cascade, warning
from ..claims import Finding, NothingToJudge, claim
from ..lab import Lab
from ..sweeps import BORDER_SETTINGS
from ..warning import CHANCE, OUTSIDERS, PER_OUTSIDER, RADICALS, TOLERANCE

_CASCADE_SHARE = 0.5  # of the societies that survive when nobody moves


@claim(
    "X5",
    "Because tolerances differ, the collapse of the least tolerant society can spread through a "
    "union.",
    "We compare unions with the same mean tolerance. Holds if there is a cascade in a union whose "
    "tolerances differ, and none in a union of equal societies. A cascade means that, for some "
    f"share of outsiders moving, at least {_CASCADE_SHARE:.0%} of the societies that would "
    "otherwise survive collapse. In part if moving adds collapses in a union whose tolerances "
    f"differ (the {cascade.STRICT_LEVEL:.1%} interval is above 0).",
    hindsight=True,
)
def _cascade(lab: Lab) -> Finding:
    table = cascade.union_collapses(lab)
    table = table[(table.share > 0) & (table.alone < cascade.SOCIETIES)]
    unequal = table[table.spread > 0]
    if unequal.empty or len(unequal) == len(table):
        raise NothingToJudge("Too many societies collapse even when nobody moves.")
    adds_collapses = (unequal.excess > unequal.strict_margin).any()
    worst = table.loc[table.groupby("spread").excess.idxmax()].set_index("spread")
    survivors = cascade.SOCIETIES - worst.alone
    cascades = worst.excess >= _CASCADE_SHARE * survivors

    counts = [
        f"{worst.excess[spread]:.1f} of {survivors[spread]:.1f} with "
        f"{cascade.union_label(lab, spread)}"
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


_WARNING_STEP = 20
_USEFUL_SCORE = 0.7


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
    different = _scores(lab, warning.DIFFERENT)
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
        measured += f" At {warning.setting_label(sweep)}, "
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
    return warning.scores(lab, sweep, [_WARNING_STEP]).set_index("signal")


def _score(table: pd.DataFrame, signal: str) -> str:
    return f"{table.score[signal]:.2f} ({table.low[signal]:.2f} to {table.high[signal]:.2f})"
