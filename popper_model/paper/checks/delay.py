"""The claims of Figures S1 and S2."""

import numpy as np
import pandas as pd

from ... import theory
from .. import measures
from ..claims import Finding, claim, need
from ..lab import Lab


@claim(
    "S1",
    "Delay leaves the equilibrium alone, and its oscillations damp out.",
    "At every delay up to 30, 90% of runs last, with late f within 0.01 of that without delay "
    "and a standard deviation under 0.02; in part, up to a delay of 10.",
)
def _damping(lab: Lab) -> Finding:
    table = measures.late_swings(lab)
    need(table.lasting.any(), "No run lasts.")
    calm = (
        (table.lasting >= 0.9)
        & ((table.level - table.level[0]).abs() <= 0.01)
        & (table.swing_median < 0.02)
    )
    if calm.all():
        return f"True at every delay up to {table.index[-1]}.", True, True
    first = calm.idxmin()
    runs = lab.results("delays").runs
    runs = runs[runs.assimilation_delay == first]
    measured = (
        f"True at each delay tried below {first}. There, the swing takes the outsiders to zero in "
        f"{(runs.ending == 'no_outsiders').mean():.0%} of runs and sets off the herd in "
        f"{(runs.outcome == 'antagonism').mean():.0%}."
    )
    return measured, False, first > 10


@claim(
    "S2",
    "The critical tolerance rises with delay, to a limit that is independent of p₁.",
    "Up to the longest delay that leaves outsiders at every p₁, it falls at none and rises at one, "
    "by more than its 95% margin, and there the three agree to 0.01; in part, one of these.",
    hindsight=True,
)
def _critical_rises(lab: Lab) -> Finding:
    starts, ends, delay = _ends(lab)
    rise = (ends.critical - starts.critical) / np.hypot(starts.margin, ends.margin)
    tests = bool(not (rise < -1).any() and (rise > 1).any()), np.ptp(ends.critical) <= 0.01
    moves = (f"{starts.critical[p]:.3f} to {ends.critical[p]:.3f} at p₁ = {p}" for p in ends.index)
    return f"From τ = 0 to {delay}: {'; '.join(moves)}.", all(tests), any(tests)


@claim(
    "S2",
    "That limit is the peak of the necessary condition.",
    "At that delay it is within 0.01 of the peak at each p₁; in part, it exceeds the peak at none.",
    hindsight=True,
)
def _critical_limit(lab: Lab) -> Finding:
    gaps = theory.antagonism_limit() - _ends(lab)[1].critical
    listed = ", ".join(f"{gap:.3f}" for gap in gaps)
    measured = f"The peak, {theory.antagonism_limit():.4f}, lies above the three by {listed}."
    return measured, gaps.abs().max() <= 0.01, gaps.min() >= 0


def _ends(lab: Lab) -> tuple[pd.DataFrame, pd.DataFrame, int]:
    """The borders without delay, and at the longest delay up to which all are of mutualism."""
    table = measures.critical_tolerances(lab).set_index(["assimilation_delay", "assimilation_rate"])
    sound = table.of_mutualism.groupby("assimilation_delay").all().cummin()
    need(sound.sum() > 1, "No delay leaves outsiders at every p₁.")
    delay = sound.index[sound][-1]
    return table.loc[0], table.loc[delay], delay
