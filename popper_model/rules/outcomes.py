"""How a run is judged. Shared by every engine, and compiled by the fast one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

OUTCOMES = ("mutualism", "outsider_dominance", "antagonism")
MUTUALISM, OUTSIDER_DOMINANCE, ANTAGONISM = range(3)
ENDINGS = ("", "herd", "no_outsiders", "no_insiders", "stopped")
GOES_ON, HERD, NO_OUTSIDERS, NO_INSIDERS, STOPPED = range(5)

WINDOW = 50  # the rows of f that decide the outcome and `settled`
MAJORITY = 0.5  # outsiders dominate if f averages more than this
_BLOCK = 10
_SMALLEST_DRIFT = 0.002
_SLACK = 3  # a settled run may drift this many times further before it counts as moving again


class Verdict(NamedTuple):
    """What one row says about its run: the outcome, and whether the run is over."""

    outcome: int  # an index into OUTCOMES
    settled: bool
    ending: int  # an index into ENDINGS
    running: bool

    @property
    def decided(self) -> bool:
        """Whether the run has an ending. After that, nothing can change its outcome."""
        return self.ending != GOES_ON


NOT_STARTED = Verdict(MUTUALISM, False, GOES_ON, True)


def sets_off_herd(support: float, threshold: float) -> bool:
    """Whether radicals and their tacit supporters have the majority that the herd needs."""
    return support >= threshold


def judge(
    history: Sequence[float], population: float, herd: bool, last: Verdict, last_influx: int
) -> Verdict:
    """Judge the newest row of `history`, the outsider fraction at each step.

    The herd takes one closing step to sever its links. An empty group ends the run at once, unless
    that alters the outcome: then it too gets a closing step, because Mesa 3.3's `batch_run`
    reports a stopped model's last row but one.
    """
    if last.ending:
        return Verdict(last.outcome, True, last.ending, False)
    if herd:
        return Verdict(ANTAGONISM, True, HERD, True)
    f, step = history[-1], len(history) - 1
    dominance = f == 1 or (f > 0 and _mean(history[-WINDOW:]) > MAJORITY)
    outcome = OUTSIDER_DOMINANCE if dominance else MUTUALISM
    if f == 1 or (f == 0 and step >= last_influx):
        ending = NO_INSIDERS if f else NO_OUTSIDERS
        return Verdict(outcome, True, ending, step > 0 and outcome != last.outcome)
    return Verdict(
        outcome, _drift(history, population) <= (_SLACK if last.settled else 1), GOES_ON, True
    )


def stopped(verdict: Verdict) -> Verdict:
    """The verdict on a run that a model's own rule has ended, with `running = False`."""
    return Verdict(verdict.outcome, True, verdict.ending if verdict.ending else STOPPED, False)


def is_too_short(last_step: int, ending: str) -> bool:
    """Whether a run's outcome comes from an average that still includes its start."""
    return last_step < WINDOW and ending in ("", "stopped")


def _drift(history: Sequence[float], population: float) -> float:
    """The range of the window's ten-row means of f, in binomial standard errors.

    Comparing five means, not two, also catches an oscillation.
    """
    if len(history) < WINDOW:
        return math.inf
    lowest, highest = 1.0, 0.0
    for start in range(len(history) - WINDOW, len(history), _BLOCK):
        mean = _mean(history[start : start + _BLOCK])
        lowest, highest = min(lowest, mean), max(highest, mean)
    f = (lowest + highest) / 2
    return (highest - lowest) / max(_SMALLEST_DRIFT, math.sqrt(f * (1 - f) / population))


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values)
