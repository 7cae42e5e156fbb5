"""Estimates that a figure and a claim share."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from .. import theory
from ..experiments.summary import wilson_interval
from ..settings.parameters import Parameters
from .claims import need
from .lab import MARGINAL, Lab, band, bins

DEFAULTS = Parameters()
LATE = 200  # the last steps of a run with delay, on which its swing is measured


def against_f(lab: Lab, spread: float, column: str) -> pd.DataFrame:
    """A column by outsider fraction, in bins of 0.02, short of the herd."""
    rows = lab.series("growth")
    rows = rows[(rows.tolerance_range == spread) & (rows.outcome != "antagonism")]
    groups = rows.groupby(bins(rows.outsider_fraction, 0.02))
    enough = groups.replicate.nunique() >= rows.replicate.nunique() / 3
    need(enough.sum() > 2, "Too few runs reach any range of f.")
    table = band(groups[column]).assign(f=groups.outsider_fraction.median(), tolerance_range=spread)
    return table[enough].reset_index(drop=True)


def herd_chance(lab: Lab) -> pd.DataFrame:
    """How often support is at the threshold, by f, in runs whose own herd is switched off.

    Each run gives one row to a bin, its first there, so that the trials are independent.
    """
    rows = lab.series("herd")
    rows = rows.assign(
        bin=bins(rows.outsider_fraction, 0.02), hit=rows.support >= DEFAULTS.herd_threshold
    )
    groups = rows.drop_duplicates(["replicate", "bin"]).groupby("bin")
    table = groups.agg(
        f=("outsider_fraction", "mean"),
        hits=("hit", "sum"),
        runs=("hit", "size"),
        population=("population", "mean"),
    )
    need(len(table), "There are no runs.")
    table = table[table.runs >= table.runs.max() / 3].reset_index(drop=True)
    low, high = np.transpose(list(map(wilson_interval, table.hits, table.runs)))
    fixed = {"max_growth": 1, "tolerance_range": lab.ours(MARGINAL)}
    normal = [
        theory.herd_probability(f, "normal", n_agents=round(size), **fixed)
        for f, size in zip(table.f, table.population, strict=True)
    ]
    return table.assign(chance=table.hits / table.runs, low=low, high=high, approximation=normal)


def late_swings(lab: Lab) -> pd.DataFrame:
    """For each delay: the share of runs that last, and the level and swing of f late in those."""
    rows, steps = lab.series("delays"), lab.results("delays").scenario.steps
    runs = rows[rows.step > steps - LATE].groupby(["assimilation_delay", "replicate"])
    late = runs.outsider_fraction.agg(level="mean", swing="std", rows="size")
    late = late[late.rows == LATE].groupby("assimilation_delay")
    table = (
        band(late.swing)
        .add_prefix("swing_")
        .assign(level=late["level"].mean(), lasting=late.size())
    )
    table = table.reindex(pd.Index(rows.assimilation_delay.unique(), name="assimilation_delay"))
    return table.assign(lasting=table.lasting.fillna(0) / rows.replicate.nunique())


def margin(groups: Any, level: float = 0.95) -> pd.Series:
    """Half the width of Student's interval for each group's mean."""
    return groups.sem() * stats.t.ppf((1 + level) / 2, groups.size() - 1)


def border(runs: pd.DataFrame, by: list[str], steps: int) -> pd.DataFrame:
    """The mean tolerance at which the herd comes within `steps`, with a 95% margin.

    This is the Spearman–Kärber estimate: the area under the chance of collapse along an even grid
    of σ. Each replicate gives one such estimate, and their scatter gives the margin.
    """
    spreads = np.sort(runs.tolerance_range.unique())
    stride = spreads[1] - spreads[0]
    collapses = (
        (runs.collapse_step <= steps).groupby([runs[name] for name in [*by, "replicate"]]).sum()
    )
    tolerances = DEFAULTS.min_tolerance + (spreads[0] + stride * (collapses - 0.5)) / 2
    groups = tolerances.groupby(by)
    return pd.DataFrame({"critical": groups.mean(), "margin": margin(groups)}).reset_index()


def critical_tolerances(lab: Lab) -> pd.DataFrame:
    """A border is one `of_mutualism` if most of the runs above it keep their outsiders."""
    results, by = lab.results("critical"), ["assimilation_rate", "assimilation_delay"]
    runs = results.runs
    spared = runs[runs.ending != "herd"]
    kept = spared.ending.eq("").groupby([spared[name] for name in by]).mean().rename("kept")
    table = border(runs, by, results.scenario.steps).join(kept, on=by)
    return table.assign(of_mutualism=table.kept > 0.5)
