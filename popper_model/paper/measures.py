"""What the figures and the claims share: estimates, and the marks that draw them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from .. import theory
from ..experiments.analysis.estimates import wilson_interval
from ..experiments.palette import GREY
from ..rules.parameters import Parameters
from .claims import NothingToJudge
from .lab import Lab
from .sweeps import MARGINAL

DEFAULTS = Parameters()
LATE_STEPS = 200  # the last steps of a run with delay, on which its oscillation is measured
BIN_WIDTH = 0.02  # of the outsider fraction
_BIN_COVERAGE = 1 / 3  # a bin is used if this share of the runs reaches it
_FEWEST_BINS = 3  # to make a curve


def band(groups: Any) -> pd.DataFrame:
    """The median of grouped values, and the range that holds 90% of them."""
    quantiles = groups.quantile([0.05, 0.5, 0.95]).unstack()
    return quantiles.set_axis(["low", "median", "high"], axis=1)


def margin(groups: Any, level: float = 0.95) -> pd.Series:
    """Half the width of Student's interval for each group's mean."""
    return groups.sem() * stats.t.ppf((1 + level) / 2, groups.size() - 1)


def _with_bins(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(bin=np.floor(rows.outsider_fraction / BIN_WIDTH))


def against_f(lab: Lab, sigma: float, column: str) -> pd.DataFrame:
    """A column's median and 90% range in each bin of f, from the steps before any collapse."""
    rows = lab.series("growth")
    rows = rows[(rows.tolerance_range == sigma) & (rows.outcome != "antagonism")]
    bins = _with_bins(rows).groupby("bin")
    well_covered = bins.replicate.nunique() >= _BIN_COVERAGE * rows.replicate.nunique()
    if well_covered.sum() < _FEWEST_BINS:
        raise NothingToJudge("Too few runs reach any range of f.")
    table = band(bins[column]).assign(f=bins.outsider_fraction.median(), tolerance_range=sigma)
    return table[well_covered].reset_index(drop=True)


def herd_chance(lab: Lab) -> pd.DataFrame:
    """How often support reaches the herd threshold, by f, in runs whose herd is switched off.

    Only a run's first step in each bin counts, so that the trials in a bin are independent.
    """
    rows = _with_bins(lab.series("herd")).drop_duplicates(["replicate", "bin"])
    if rows.empty:
        raise NothingToJudge("There are no runs.")
    rows = rows.assign(hit=rows.support >= DEFAULTS.herd_threshold)
    table = rows.groupby("bin").agg(
        f=("outsider_fraction", "mean"),
        hits=("hit", "sum"),
        runs=("hit", "size"),
        population=("population", "mean"),
    )
    table = table[table.runs >= _BIN_COVERAGE * table.runs.max()].reset_index(drop=True)
    table["chance"] = table.hits / table.runs
    table[["low", "high"]] = list(map(wilson_interval, table.hits, table.runs))
    sigma = lab.variant.sigma(MARGINAL)
    normal = partial(theory.herd_probability, method="normal", max_growth=1, tolerance_range=sigma)
    sizes = zip(table.f, table.population, strict=True)
    table["approximation"] = [normal(f, n_agents=round(size)) for f, size in sizes]
    return table


def late_swings(lab: Lab) -> pd.DataFrame:
    """For each delay: the share of runs that last, and the late mean and deviation of their f."""
    rows, steps = lab.series("delays"), lab.results("delays").scenario.steps
    late_rows = rows[rows.step > steps - LATE_STEPS]
    runs = late_rows.groupby(["assimilation_delay", "replicate"]).outsider_fraction.agg(
        level="mean", swing="std", rows="size"
    )
    lasting = runs[runs.rows == LATE_STEPS].groupby("assimilation_delay")
    all_delays = pd.Index(rows.assimilation_delay.unique(), name="assimilation_delay")
    table = pd.DataFrame(index=all_delays)
    for name, quantile in {"low": 0.05, "median": 0.5, "high": 0.95}.items():
        table[f"swing_{name}"] = lasting.swing.quantile(quantile)
    table["level"] = lasting["level"].mean()
    table["lasting"] = lasting.size().reindex(all_delays, fill_value=0) / rows.replicate.nunique()
    return table


def border(runs: pd.DataFrame, by: list[str], steps: int) -> pd.DataFrame:
    """The mean tolerance below which a society collapses within `steps`, with a 95% margin.

    This is the Spearman–Kärber estimate. Each replicate has one run at each σ of an even grid. If
    n of them collapse, it puts the border halfway between the grid's nth value and the next.
    """
    sigmas = np.sort(runs.tolerance_range.unique())
    spacing = sigmas[1] - sigmas[0]
    runs = runs.assign(collapsed=runs.collapse_step <= steps)
    collapses = runs.groupby([*by, "replicate"]).collapsed.sum()
    border_sigma = sigmas[0] + spacing * (collapses - 0.5)
    mean_tolerances = (DEFAULTS.min_tolerance + border_sigma / 2).groupby(by)
    table = pd.DataFrame({"critical": mean_tolerances.mean(), "margin": margin(mean_tolerances)})
    return table.reset_index()


def critical_tolerances(lab: Lab) -> pd.DataFrame:
    """The border at each rate and delay.

    It is a border `of_mutualism` if most of the runs that do not collapse keep both groups.
    """
    results, by = lab.results("critical"), ["assimilation_rate", "assimilation_delay"]
    runs = results.runs
    runs = runs.assign(kept=runs.ending == "")
    kept_both_groups = runs[runs.ending != "herd"].groupby(by).kept.mean()
    table = border(runs, by, results.scenario.steps).join(kept_both_groups, on=by)
    return table.assign(of_mutualism=table.kept > 0.5)


class PaperFigure(NamedTuple):
    """A figure: its caption, its numbers, and how to draw it."""

    title: str
    caption: str
    table: pd.DataFrame
    draw: Callable[[Figure], None]
    size: tuple[float, float] = (11, 5.8)


def draw_band(axes: Axes, x: Any, table: pd.DataFrame, colour: str, alpha: float = 0.18) -> None:
    """Shade the range between the table's `low` and `high` columns."""
    axes.fill_between(x, table.low, table.high, color=colour, alpha=alpha, linewidth=0)


def draw_bars(axes: Axes, x: Any, table: pd.DataFrame, column: str, **look: Any) -> None:
    """Draw a column as points, each with a bar from the table's `low` to its `high`."""
    below, above = table[column] - table.low, table.high - table[column]
    axes.errorbar(x, table[column], [below, above], elinewidth=1, **look)


def draw_curve(axes: Axes, x: Any, y: Any, margin: Any, look: tuple[str, str], label: str) -> None:
    """Draw a line through points, each with its margin. `look` is a colour and a marker."""
    axes.errorbar(x, y, margin, fmt=f"{look[1]}-", color=look[0], elinewidth=1, label=label)


def draw_theory(axes: Axes, x: Any, y: Any, colour: str) -> None:
    axes.plot(x, y, "--", color=colour, linewidth=1.3)


def name_theory(axes: Axes, label: str) -> None:
    """Give the dashed lines of all colours one grey entry in the legend."""
    axes.plot([], "--", color=GREY, label=label)
