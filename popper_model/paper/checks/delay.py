"""The claims of Figures S1 and S2. Each threshold stands above the claim that uses it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ... import theory
from .. import measures
from ..claims import Finding, NothingToJudge, claim
from ..lab import Lab
from ..sweeps import LONGEST_DELAY

_MOST_RUNS = 0.9
_SAME_F = 0.01
_SMALL_SWING = 0.02  # a standard deviation of f
_MODERATE_DELAY = 10


@claim(
    "S1",
    "Delay does not move the equilibrium, and its oscillations die out.",
    f"Holds if three things are true at every delay up to {LONGEST_DELAY}: {_MOST_RUNS:.0%} of the "
    f"runs last; over the last {measures.LATE_STEPS} steps, their mean f is within {_SAME_F} of "
    f"that without delay; and its standard deviation is below {_SMALL_SWING}. In part if they are "
    f"true up to a delay of {_MODERATE_DELAY}.",
)
def _damping(lab: Lab) -> Finding:
    table = measures.late_swings(lab)
    if not table.lasting.any():
        raise NothingToJudge("No run lasts, even without delay, so there is no equilibrium.")
    most_last = table.lasting >= _MOST_RUNS
    same_equilibrium = (table.level - table.level.loc[0]).abs() <= _SAME_F
    calm = most_last & same_equilibrium & (table.swing_median < _SMALL_SWING)
    if calm.all():
        return Finding(f"True at every delay up to {table.index[-1]}.", holds=True, in_part=True)
    first_failure = table.index[~calm][0]
    runs = lab.results("delays").runs
    runs = runs[runs.assimilation_delay == first_failure]
    return Finding(
        f"The first delay at which this fails is {first_failure}. There, "
        f"{(runs.ending == 'no_outsiders').mean():.0%} of the runs lose all their outsiders, and "
        f"{(runs.outcome == 'antagonism').mean():.0%} collapse.",
        holds=False,
        in_part=first_failure > _MODERATE_DELAY,
    )


class _Borders(NamedTuple):
    """The critical tolerance at each p₁, without delay and at the longest usable delay."""

    undelayed: pd.DataFrame
    delayed: pd.DataFrame
    delay: int


def _borders(lab: Lab) -> _Borders:
    """A delay is usable if, at it and at all shorter ones, every p₁ has a border of mutualism."""
    table = measures.critical_tolerances(lab).set_index(["assimilation_delay", "assimilation_rate"])
    longest = 0
    for delay, usable in table.of_mutualism.groupby("assimilation_delay").all().items():
        if not usable:
            break
        longest = delay
    if longest == 0:
        raise NothingToJudge("With any delay, at some p₁ most runs collapse or lose a group.")
    return _Borders(table.loc[0], table.loc[longest], longest)


_SAME_TOLERANCE = 0.01


@claim(
    "S2",
    "The critical tolerance rises with delay, to a limit that does not depend on p₁.",
    "We compare no delay with the longest delay at which societies keep their outsiders at all "
    "three values of p₁. Holds if the critical tolerance rises at one p₁ or more and falls at none "
    f"(by more than its 95% margin), and the three values then agree to within {_SAME_TOLERANCE}. "
    "In part if one of the two is true.",
    hindsight=True,
)
def _critical_rises(lab: Lab) -> Finding:
    undelayed, delayed, delay = _borders(lab)
    change = delayed.critical - undelayed.critical
    margin = np.hypot(undelayed.margin, delayed.margin)
    rises = (change > margin).any() and not (change < -margin).any()
    agree = np.ptp(delayed.critical) <= _SAME_TOLERANCE
    moves = [
        f"from {undelayed.critical[rate]:.3f} to {delayed.critical[rate]:.3f} at p₁ = {rate}"
        for rate in delayed.index
    ]
    return Finding(
        f"Between τ = 0 and τ = {delay}, it goes {'; '.join(moves)}.",
        holds=rises and agree,
        in_part=rises or agree,
    )


@claim(
    "S2",
    "The limit of the critical tolerance is the highest ⟨T⟩ at which the paper allows antagonism.",
    "That ⟨T⟩ is the peak of f(1 − f)² / (1 − 2f + 1.5f²). Holds if, at the same longest delay, "
    f"the critical tolerance is within {_SAME_TOLERANCE} of the peak at each p₁. In part if it is "
    "never above the peak.",
    hindsight=True,
)
def _critical_limit(lab: Lab) -> Finding:
    peak = theory.antagonism_limit()
    below_peak = peak - _borders(lab).delayed.critical
    gaps = [
        f"{abs(gap):.3f} {'below' if gap >= 0 else 'above'} it at p₁ = {rate}"
        for rate, gap in below_peak.items()
    ]
    return Finding(
        f"The peak is {peak:.4f}. The critical tolerance is {'; '.join(gaps)}.",
        holds=below_peak.abs().max() <= _SAME_TOLERANCE,
        in_part=below_peak.min() >= 0,
    )
