"""Figures 3, S3 and X3: the outcomes over tolerance and assimilation."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..experiments.plots import draw_outcome_map, outcome_patches
from ..rules.engines import for_theory_map
from ..rules.outcomes import OUTCOMES
from ..rules.parameters import DECLARATIONS
from ..theory.borders import margins
from .exhibit import Exhibit
from .lab import Lab

_AXES = {name: DECLARATIONS[name].title for name in ("tolerance_range", "assimilation_rate")}
_BORDER_WIDTH = 1.5


def outcomes(lab: Lab) -> Exhibit:
    panels = {
        "map": "The assimilated have native tolerance",
        "map_uniform": "The assimilated have uniform tolerance",
    }
    remark = (
        "On the left (the native map), an outsider who assimilates draws a tolerance from the same "
        "range as the insiders. On the right (the uniform map), it draws one between 0 and 1. "
        "Dashed lines are the borders in the network theory."
    )
    return _two_maps(lab, "Three outcomes", panels, remark)


def outcomes_with_delay(lab: Lab) -> Exhibit:
    panels = {"map": "No delay", "map_delay": "Delay τ = 5"}
    remark = "Dashed lines are the borders in the network theory, for each panel's delay."
    return _two_maps(lab, "Outcomes with delayed assimilation", panels, remark)


def outcomes_without_reconciling(lab: Lab) -> Exhibit:
    panels = {
        "map": "Severed ties can return (our choice)",
        "map_unreconciled": "Severed ties never return (reconcile=False)",
    }
    left, right = (lab.results(name).summary[list(OUTCOMES)].mean() for name in panels)
    remark = (
        "The paper says that a radical severs its ties to outsiders, and does not say that they "
        "ever return. The right panel takes this literally. We have no theory for that case, so "
        "both panels show the borders for ties that can return. Of all runs, "
        f"{left.antagonism:.0%} end in antagonism on the left and {right.antagonism:.0%} on the "
        f"right. Outsider dominance ends {left.outsider_dominance:.0%} on the left and "
        f"{right.outsider_dominance:.0%} on the right."
    )
    return _two_maps(lab, "The outcomes depend on whether severed ties return", panels, remark)


def _two_maps(lab: Lab, title: str, panels: dict[str, str], remark: str) -> Exhibit:
    """`panels` gives the heading of each sweep's map."""
    summaries = {name: lab.results(name).summary for name in panels}

    def draw(figure: Figure) -> None:
        both = figure.subplots(1, 2, sharey=True)
        for axes, (name, heading) in zip(both, panels.items(), strict=True):
            draw_outcome_map(axes, summaries[name], _AXES)
            setting = for_theory_map(lab.results(name).scenario.setting())
            _draw_borders(axes, setting, points=41 if lab.quick else 101)
            axes.set(title=heading, yticks=[0.01, 0.05, 0.1, 0.15, 0.2])
            axes.label_outer()
        border = Line2D(
            [], [], color="black", linestyle="--", linewidth=_BORDER_WIDTH, label="Theory's borders"
        )
        handles = [*outcome_patches(pd.concat(summaries.values())), border]
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))

    columns = [*_AXES, "runs"]
    for outcome in OUTCOMES:
        columns += [outcome, f"{outcome}_low", f"{outcome}_high"]
    columns.append("no_outsiders")
    table = pd.concat(summaries[name][columns].assign(panel=panels[name]) for name in panels)
    caption = (
        "Each cell is one setting. If its runs end in different outcomes, its colour is a mixture. "
        f"The CSV has the share of each outcome, with a 95% interval. {remark} {lab.method('map')} "
        "We chose the grid."
    )
    return Exhibit(title, caption, table, draw, (12, 6))


def _draw_borders(axes: Axes, setting: dict[str, Any], points: int) -> None:
    """The theory's borders are the lines on which its margins are 0."""
    sigmas, rates = np.linspace(0, 1, points), np.linspace(0.005, 0.205, points)
    margin_to = margins(sigmas, rates, **setting)
    collapses = margin_to.herd >= 0
    for margin in (margin_to.herd, np.ma.masked_where(collapses, margin_to.majority)):
        axes.contour(
            sigmas, rates, margin, [0], colors="black", linestyles="--", linewidths=_BORDER_WIDTH
        )
