"""95% intervals: for a share, and for the mean difference between paired runs."""

import math
import statistics
from collections.abc import Sequence
from functools import cache

_Z = 1.959964  # 95% of a normal distribution lies within so many standard deviations
Interval = tuple[float, float]


def wilson_interval(successes: float, trials: float) -> Interval:
    """For a share. Unlike the normal interval, it has a width at 0 and at 1."""
    centre = (successes + _Z**2 / 2) / (trials + _Z**2)
    reach = _Z * math.sqrt(successes * (trials - successes) / trials + _Z**2 / 4) / (trials + _Z**2)
    return (centre - reach if successes else 0.0), (centre + reach if successes < trials else 1.0)


def paired_interval(differences: Sequence[float], yes_or_no: bool, times: float = 1) -> Interval:
    """For the mean of some differences. With `times`, for that many times as many like them."""
    pairs = times * len(differences)
    if yes_or_no and differences:
        return _for_two_shares(times * differences.count(1), times * differences.count(-1), pairs)
    if len(differences) < 2:
        return math.nan, math.nan
    mean = statistics.fmean(differences)
    variance = math.fsum((each - mean) ** 2 for each in differences) / (len(differences) - 1)
    reach = _students_t(pairs - 1) * math.sqrt(variance / pairs)
    return mean - reach, mean + reach


def pairs_to_halve(differences: Sequence[float], yes_or_no: bool) -> int | None:
    """About how many pairs would make the interval half as wide, if they were like these."""
    low, high = paired_interval(differences, yes_or_no)
    if not high > low:
        return None
    for tenths in range(11, 201):
        new_low, new_high = paired_interval(differences, yes_or_no, tenths / 10)
        if new_high - new_low <= (high - low) / 2:
            break
    return math.ceil(tenths / 10 * len(differences))


def _for_two_shares(gains: float, losses: float, pairs: float) -> Interval:
    """Bonett and Price's adjusted Wald interval, with a correction for continuity.

    It adds one pair of each kind, so an outcome that was never seen may still be possible.
    """
    padded = pairs + 2
    gain, loss = (gains + 1) / padded, (losses + 1) / padded
    reach = _Z * math.sqrt((gain + loss - (gain - loss) ** 2) / padded) + 0.5 / padded
    return max(-1.0, gain - loss - reach), min(1.0, gain - loss + reach)


@cache
def _students_t(degrees_of_freedom: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, 0.975))
