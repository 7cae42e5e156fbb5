"""Matplotlib pictures of a run and of a sweep, in one style. None needs a screen."""

import contextlib
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..inputs.files import replacing
from ..rules.outcomes import OUTCOMES
from ..settings.parameters import DECLARATIONS
from .palette import GREY, OUTCOME_COLOURS, OUTCOME_STRENGTHS, PURPLE, SERIES, outcome_label

_STYLE: Any = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 14,
    "figure.constrained_layout.use": True,
    "figure.titlesize": 15,
    "font.size": 13,
    "legend.fontsize": 12,
    "legend.frameon": False,
    "lines.linewidth": 2,
    "pdf.fonttype": 42,
    "savefig.dpi": 130,
    "text.parse_math": False,  # a file's name may hold a dollar sign
}
TINTS = 1 - np.array(
    [OUTCOME_STRENGTHS[n] * (1 - np.array(to_rgb(OUTCOME_COLOURS[n]))) for n in OUTCOMES]
)
_MOST_PANELS = 12


@contextlib.contextmanager
def figure(*paths: Path, size: tuple[float, float] = (10, 5.6)) -> Iterator[Figure]:
    """A figure in the project's style, saved to each path when the block ends."""
    with mpl.rc_context(_STYLE):
        drawing = Figure(figsize=size)
        yield drawing
        for path in paths:
            with replacing(path) as draft:
                drawing.savefig(draft)


def plot_run(
    path: Path, rows: pd.DataFrame, theory: pd.DataFrame | None, threshold: float, title: str
) -> None:
    """The groups over time, and support against the herd threshold."""
    with figure(path, size=(10, 6.5)) as drawing:
        groups, support = drawing.subplots(2, sharex=True, height_ratios=(2, 1))
        lines = [(groups, column, *look) for column, look in SERIES.items()]
        for axes, column, label, colour in [*lines, (support, "support", "Support", PURPLE)]:
            axes.plot(rows[column], color=colour, label=label, linewidth=1.5)
            if theory is not None:
                axes.plot(theory[column], color=colour, linestyle="--", linewidth=1.2)
        if theory is not None:
            groups.plot([], color=GREY, linestyle="--", label="Theory")
        support.axhline(threshold, color="black", linewidth=1, label="Herd threshold")
        groups.set(ylabel="Share", ylim=(0, 1), title=title)
        support.set(xlabel="Step", ylabel="Share of everyone", ylim=(0, min(1, threshold + 0.2)))
        for axes in (groups, support):
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def plot_sweep(path: Path, summary: pd.DataFrame, swept: Sequence[str], title: str) -> None:
    """A map for two swept parameters, curves for one, and a panel for each value of any others.

    Draws nothing if there would be too many panels to read.
    """
    names = sorted(swept, key=lambda name: -summary[name].nunique())
    as_map = len(names) > 1 and summary[names[1]].nunique() > 2
    shown = [name for name in swept if name in names[: 1 + as_map]]
    others = [name for name in swept if name not in shown]
    panels = list(summary.groupby(others, sort=False)) if others else [((), summary)]
    if len(panels) > _MOST_PANELS:
        return
    across = min(len(panels), 2 if len(panels) == 4 else 3)
    down = -(-len(panels) // across)
    with figure(path, size=(max(9, 5.5 * across), 6.5 * down)) as drawing:
        grid = drawing.add_gridspec(down, across)
        for place, (values, part) in enumerate(panels):
            heading = "\n".join(f"{n} = {v}" for n, v in zip(others, values, strict=True))
            if as_map:
                top = drawing.add_subplot(grid[place])
                draw_outcome_map(top, part, *shown)
            else:
                top, bottom = np.ravel(grid[place].subgridspec(2, 1).subplots(sharex=True))  # type: ignore[arg-type]
                _draw_curves(top, bottom, part, shown[0] if shown else None)
                reach = summary.outsider_fraction_mean + summary.outsider_fraction_sd.fillna(0)
                bottom.set_ylim(0, 1.08 * reach.fillna(0).max() + 0.01)  # alike in every panel
            top.set_title(heading)
        drawing.suptitle(title)
        handles = outcome_patches() if as_map else _outcome_lines()
        drawing.legend(handles=handles, loc="outside lower center", ncols=3)


def draw_outcome_map(axes: Axes, summary: pd.DataFrame, x: str, y: str) -> None:
    """A cell for each setting, its colour mixed from the shares of the three outcomes."""
    cells = summary.assign(
        across=_positions(axes.xaxis, summary, x), up=_positions(axes.yaxis, summary, y)
    )
    shares = [cells.pivot(index="up", columns="across", values=name) for name in OUTCOMES]
    colours = np.nan_to_num(np.stack(shares, axis=-1) @ TINTS, nan=1.0).clip(0, 1)
    axes.pcolormesh(shares[0].columns, shares[0].index, colours, shading="nearest", rasterized=True)


def outcome_patches() -> list[Any]:
    return [
        Patch(color=tint, label=outcome_label(n)) for n, tint in zip(OUTCOMES, TINTS, strict=True)
    ]


def _outcome_lines() -> list[Any]:
    return [
        Line2D([], [], color=OUTCOME_COLOURS[name], marker=marker, label=outcome_label(name))
        for name, marker in zip(OUTCOMES, "os^", strict=True)
    ]


def _draw_curves(top: Axes, bottom: Axes, summary: pd.DataFrame, name: str | None) -> None:
    if name:
        summary = summary.assign(x=_positions(bottom.xaxis, summary, name)).sort_values("x")
    else:
        summary = summary.assign(x=0)
        bottom.set_xticks([])
    for outcome, line in zip(OUTCOMES, _outcome_lines(), strict=True):
        share = summary[outcome]
        errors = np.abs([share - summary[f"{outcome}_low"], summary[f"{outcome}_high"] - share])
        look = {"color": line.get_color(), "marker": line.get_marker(), "elinewidth": 0.8}
        top.errorbar(summary.x, share, errors, **look)
    mean, spread = summary.outsider_fraction_mean, summary.outsider_fraction_sd.fillna(0)
    bottom.errorbar(summary.x, mean, spread, color="black", marker=".", elinewidth=0.8)
    top.set(ylabel="Share of runs\n(95% interval)", ylim=(-0.04, 1.04))
    bottom.set(ylabel="Final outsider fraction\n(mean ± s.d.)")


def _positions(axis: Any, summary: pd.DataFrame, name: str) -> np.ndarray:
    """Label an axis, and place each row on it: numbers at their values, words side by side."""
    axis.set_label_text(DECLARATIONS[name].title)
    values = summary[name]
    if values.dtype.kind in "if":
        return values.to_numpy()
    places, words = pd.factorize(values)
    labels = (re.sub(r'[][{}":]', "", str(word)) or "none" for word in words)  # changes are JSON
    axis.set_ticks(
        range(len(words)),
        [textwrap.fill(text, 18, max_lines=4, break_long_words=False) for text in labels],
    )
    return places
