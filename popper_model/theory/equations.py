"""The closed formulas of the paper's main text."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..inputs.checks import Choice, Number
from ..rules.parameters import Parameters
from .closures import checked, explains_arguments, over_fractions


@explains_arguments
def radical_probability(f: ArrayLike, **parameters: Any) -> Any:
    """Eq. 2: the chance that an insider with exactly ⟨k⟩ acquaintances is radical.

    Example:
        >>> from popper_model import theory
        >>> round(theory.radical_probability(0.3), 4)
        0.3611
    """
    params = checked(parameters)
    return over_fractions(lambda each: _equation_2(each, params), f)


@explains_arguments
def herd_probability(f: ArrayLike, method: str = "poisson", **parameters: Any) -> Any:
    """The chance that one draw of tacit supporters sets off the herd, in a full society.

    Radicals follow Eq. 2, and tacit supporters are Poisson with mean N1(1 − g)f.

    Example:
        >>> from popper_model import theory
        >>> theory.herd_probability(0.4, tolerance_range=0.3) > 0.99
        True
    """
    method = Choice(("poisson", "normal")).clean("method", method)
    params = checked(parameters)

    def chance(f: float) -> float:
        insiders, g = params.capacity * (1 - f), _equation_2(f, params)
        needed = params.herd_threshold * params.capacity - insiders * g
        mean = insiders * (1 - g) * f
        if mean <= 0:
            return float(needed <= 0)
        if method == "normal":
            return special.ndtr((mean - needed) / math.sqrt(mean))
        return special.pdtrc(_ceiling(needed) - 1, mean) if _ceiling(needed) > 0 else 1.0

    return over_fractions(chance, f)


@explains_arguments
def antagonism_bound(f: ArrayLike) -> Any:
    """The necessary condition: herd behaviour at f < 0.5 needs a mean tolerance of at most this.

    Example:
        >>> from popper_model import theory
        >>> round(theory.antagonism_bound(0.3), 2)
        0.27
    """
    return over_fractions(lambda x: x * (1 - x) ** 2 / (1 - 2 * x + 1.5 * x**2), f)


def antagonism_limit() -> float:
    """The peak of `antagonism_bound`: the mean tolerance above which the paper expects no herd.

    Args:
        None.

    Returns:
        That mean tolerance.

    Example:
        >>> from popper_model import theory
        >>> round(theory.antagonism_limit(), 4)
        0.3375
    """
    peak = optimize.minimize_scalar(lambda f: -antagonism_bound(f), bounds=(0, 0.5))
    return float(-peak.fun)


def race_threshold(tolerance: float, f: float, tolerance_speed: float, f_speed: float) -> float:
    """Eq. 3: the outsider fraction at which f catches up with the mean tolerance.

    Both start at the given values and grow linearly. The result is infinite if f never catches up.

    Args:
        tolerance: The mean tolerance at the start.
        f: The outsider fraction at the start.
        tolerance_speed: How much the mean tolerance grows in a step.
        f_speed: How much the outsider fraction grows in a step.

    Returns:
        That outsider fraction.

    Example:
        >>> from popper_model import theory
        >>> round(theory.race_threshold(0.3, 0.1, 0.01, 0.02), 2)
        0.5
    """
    tolerance, f = Number(0).clean("tolerance", tolerance), Number(0, 1).clean("f", f)
    tolerance_speed = Number(-1, 1).clean("tolerance_speed", tolerance_speed)
    f_speed = Number(0, 1).clean("f_speed", f_speed)
    if f >= tolerance:
        return f
    if f_speed <= tolerance_speed:
        return math.inf
    return f + (tolerance - f) * f_speed / (f_speed - tolerance_speed)


def _equation_2(f: float, params: Parameters) -> float:
    degree = max(1, round(params.mean_degree))
    fewest = _ceiling(params.min_tolerance * degree)
    most = _ceiling((params.min_tolerance + params.tolerance_range) * degree)
    reachable = np.arange(fewest, min(most, degree) + 1)
    return special.bdtrc(reachable - 1, degree, f).sum() / (most - fewest + 1)


def _ceiling(value: float) -> int:
    """Round up, but ignore a rounding error: (0.05 + 0.55)·50 must give 30, and not 31."""
    return math.ceil(round(value, 9))
