"""The state of a large society as a function of its outsider fraction f."""

import inspect
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from ..inputs.checks import Choice, Number
from ..rules import columns, demography, payoffs
from ..rules.engines import ENGINES
from ..rules.parameters import ANY_PARAMETER, Parameters, explains_parameters

_Function = TypeVar("_Function", bound=Callable[..., Any])
_MEANINGS = {
    "f": "f: The outsider fraction, from 0 to 1, or a list of them.",
    "steps": "steps: The length of a run.",
    "closure": """closure: "network" for the agents' limit, or "paper" for the paper's formula.""",
    "method": """method: "poisson", or "normal" for the paper's approximation to it.""",
    "tolerance_ranges": "tolerance_ranges: The values of `tolerance_range`.",
    "assimilation_rates": "assimilation_rates: The values of `assimilation_rate`.",
    "parameters": f"**parameters: {ANY_PARAMETER}",
}
CLOSURE = Choice(("network", "paper"))
_TINY = 1e-12  # R is taken this far inside 0 and 1, where it has a limit but no value


def explains_arguments(function: _Function) -> _Function:
    """Add to a docstring what the arguments mean. Most functions here have the same ones."""
    summary, _, example = str(inspect.getdoc(function)).partition("Example:")
    summary, _, result = summary.partition("Returns:")
    result = result or "\n    A number, or an array if `f` is a list.\n\n"
    meanings = "".join(f"    {_MEANINGS[n]}\n" for n in inspect.signature(function).parameters)
    function.__doc__ = f"{summary}Args:\n{meanings}\nReturns:{result}Example:{example}"
    return explains_parameters(function)


def checked(parameters: dict[str, Any]) -> Parameters:
    """Check the keywords, refuse what the theory does not describe, and return the setting."""
    params = Parameters.of(**parameters)
    ENGINES["theory"].check(params)
    return params


def over_fractions(function: Callable[[float], float], f: ArrayLike) -> Any:
    """Apply a function to one outsider fraction, or to each of an array."""
    results = [function(Number(0, 1).clean("f", each)) for each in np.ravel(f)]
    return np.reshape(results, np.shape(f)) if np.ndim(f) else float(results[0])


def exceeded(closure: str, f: float, span: tuple[float, float], degree: float) -> np.ndarray:
    """The share g of insiders who are radical, and the share 1 − X of mixed ties severed.

    Tolerances are uniform on `span`, given by its low end and width. The two shares differ in the
    network closure, because an insider at the end of a mixed tie knows at least that outsider.
    """
    if closure == "paper":
        return np.full(2, _below(f, *span))
    tables = _tables(*span, degree)
    counts = np.arange(tables.shape[-1])
    return tables @ _poisson(counts, degree * f) @ _poisson(counts, degree * (1 - f))


def link_shares(f: float, severed: float) -> payoffs.Links:
    """Live links by kind, as shares of all ties."""
    return payoffs.Links((1 - f) ** 2, 2 * f * (1 - f) * (1 - severed), f**2)


def expected_fitness(links: payoffs.Links, params: Parameters) -> payoffs.Fitness:
    gifts = payoffs.expected_gifts(links)
    return payoffs.fitness(gifts, params.cost_benefit_ratio, params.benefit_differential)


def expected_census(f: Any, g: Any, mean_tolerance: float = 0.0) -> columns.Census:
    """The census of a population of 1."""
    insiders = 1 - f
    tacit = insiders * (1 - g) * f
    return columns.Census(insiders, f, insiders * g, tacit, insiders * mean_tolerance)


def ratio_at(f: float, severed: float, params: Parameters) -> float:
    f = min(max(f, _TINY), 1 - _TINY)
    return payoffs.fitness_ratio(expected_fitness(link_shares(f, severed), params), f)


@explains_arguments
def radical_fraction(f: ArrayLike, closure: str = "network", **parameters: Any) -> Any:
    """g(f): the share of insiders who are radical, with native tolerances.

    Example:
        >>> from popper_model import theory
        >>> round(theory.radical_fraction(0.3), 4)
        0.3571
    """
    native = _shares(closure, checked(parameters))
    return over_fractions(lambda each: native(each)[0], f)


@explains_arguments
def support(f: ArrayLike, closure: str = "network", **parameters: Any) -> Any:
    """(1 − f)(g + (1 − g)f): radicals and tacit supporters as a share of everyone.

    Example:
        >>> from popper_model import theory
        >>> round(theory.support(0.3), 3)
        0.385
    """
    native = _shares(closure, checked(parameters))
    return over_fractions(lambda each: columns.support(expected_census(each, native(each)[0])), f)


@explains_arguments
def fitness_ratio(f: ArrayLike, closure: str = "network", **parameters: Any) -> Any:
    """R(f), with native tolerances. At f = 0 and f = 1 it is the limit.

    Example:
        >>> from popper_model import theory
        >>> round(theory.fitness_ratio(0.3), 4)
        1.1141
    """
    params = checked(parameters)
    native = _shares(closure, params)
    return over_fractions(lambda each: ratio_at(each, native(each)[1], params), f)


@explains_arguments
def equilibrium(closure: str = "network", **parameters: Any) -> float:
    """The outsider fraction at which R = 1 + p1, or 0 if assimilation always outpaces arrival.

    The herd may stop a run on its way there. With "uniform" tolerance, the natives are taken to
    have been replaced by the assimilated, as they are in the long run whenever p1 > 0.

    Returns:
        That outsider fraction.

    Example:
        >>> from popper_model import theory
        >>> round(theory.equilibrium(), 2)
        0.33
    """
    params = checked(parameters).in_force(Number.LARGEST)  # after any changes in mid-run
    uniform = params.assimilated_tolerance == "uniform" and params.assimilation_rate > 0
    shares = _shares(closure, params, uniform)

    def growth(f: Any) -> Any:
        ratio = over_fractions(lambda each: ratio_at(each, shares(each)[1], params), f)
        return ratio - 1 - params.assimilation_rate - _TINY

    grid = np.linspace(0, 1, 101)
    first = int(np.argmax(growth(grid) <= 0))
    if first == 0:
        return float(growth(0.0) > 0)
    return float(optimize.brentq(growth, grid[first - 1], grid[first], xtol=_TINY))


def _shares(
    closure: str, params: Parameters, uniform: bool = False
) -> Callable[[float], np.ndarray]:
    """`exceeded` as a function of f alone."""
    closure = CLOSURE.clean("closure", closure)
    span = demography.tolerance_span(params.min_tolerance, params.tolerance_range, uniform)
    return lambda f: exceeded(closure, f, span, params.mean_degree)


def _below(share: Any, low: float, width: float) -> Any:
    """F: the chance that a tolerance lies below a share.

    We divide by the width, σ. The supplement's σ − T_min does not fit the paper's own distribution.
    """
    if width < _TINY:
        return np.greater(share, low) * 1.0
    return np.clip((share - low) / width, 0, 1)


@lru_cache(maxsize=8)
def _tables(low: float, width: float, degree: float) -> np.ndarray:
    """F(j/(i + j)) and F((j + 1)/(i + j + 1)), for i insiders and j outsiders in a circle."""
    j = np.arange(math.ceil(degree + 8 * math.sqrt(degree) + 12))
    size = j[:, None] + j
    return _below(np.stack([j / np.maximum(size, 1), (j + 1) / (size + 1)]), low, width)


def _poisson(counts: np.ndarray, mean: float) -> np.ndarray:
    """The chance of each of the counts 0, 1, 2 and so on."""
    if mean <= 0:
        return 1.0 * (counts == 0)
    log_factorials = np.cumsum(np.log(np.maximum(counts, 1)))
    weights = np.exp(counts * math.log(mean) - mean - log_factorials)
    return weights / weights.sum()
