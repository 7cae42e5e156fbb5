"""Figures 3, S3 and X3: the outcomes over tolerance and assimilation."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..display.plots import draw_outcome_map, outcome_patches
from ..rules.outcomes import OUTCOMES
from ..settings.engines import for_theory_map
from ..settings.parameters import DECLARATIONS
from ..theory.borders import margins
from .lab import Exhibit, Lab

_AXES = {name: DECLARATIONS[name].title for name in ("tolerance_range", "assimilation_rate")}


def outcomes(lab: Lab) -> Exhibit:
    panels = {
        "map": "The assimilated have native tolerance",
        "map_uniform": "The assimilated have uniform tolerance",
    }
    return _two_maps(
        lab, "Three outcomes", panels, "Dashed lines are the network theory's borders."
    )


def outcomes_with_delay(lab: Lab) -> Exhibit:
    panels = {"map": "No delay", "map_delay": "Delay τ = 5"}
    remark = "Dashed lines are the network theory's borders for each delay."
    return _two_maps(lab, "Outcomes with delayed assimilation", panels, remark)


def outcomes_without_reconciling(lab: Lab) -> Exhibit:
    panels = {
        "map": "Severed ties can return",
        "map_unreconciled": "Severed ties are gone for good",
    }
    shares = [lab.results(name).summary.antagonism.mean() for name in panels]
    remark = (
        "On the right is the literal reading, reconcile=False. It has no theory, so both panels "
        f"show the borders with reconciling. Antagonism ends {shares[0]:.0%} of the runs on the "
        f"left and {shares[1]:.0%} on the right."
    )
    return _two_maps(lab, "One reading of one sentence redraws the map", panels, remark)


def _two_maps(lab: Lab, title: str, panels: dict[str, str], remark: str) -> Exhibit:
    summaries = {name: lab.results(name).summary for name in panels}

    def draw(figure: Figure) -> None:
        detail = 41 if lab.quick else 101
        spreads, rates = np.linspace(0, 1, detail), np.linspace(0.005, 0.205, detail)
        for axes, (name, heading) in zip(
            figure.subplots(1, 2, sharey=True), panels.items(), strict=True
        ):
            draw_outcome_map(axes, summaries[name], _AXES)
            setting = for_theory_map(lab.results(name).scenario.setting())
            found = margins(spreads, rates, **setting)
            for margin in (found.herd, np.ma.masked_where(found.herd >= 0, found.majority)):
                axes.contour(
                    spreads, rates, margin, [0], colors="black", linestyles="--", linewidths=1.5
                )
            axes.set(title=heading, yticks=[0.01, 0.05, 0.1, 0.15, 0.2])
            axes.label_outer()
        border = Line2D(
            [], [], color="black", linestyle="--", linewidth=1.5, label="Theory's borders"
        )
        handles = [*outcome_patches(pd.concat(summaries.values())), border]
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))

    shares = [outcome + end for outcome in OUTCOMES for end in ("", "_low", "_high")]
    table = pd.concat(
        summaries[name][[*_AXES, "runs", *shares, "no_outsiders"]].assign(panel=heading)
        for name, heading in panels.items()
    )
    caption = (
        "A cell's colour mixes the outcomes of its runs; the CSV has each share's 95% interval. "
        f"{remark} {lab.method('map')} The grid is ours."
    )
    return Exhibit(title, caption, table, draw, (12, 6))
