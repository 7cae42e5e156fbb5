"""Matplotlib pictures of a run and of a sweep, in one style. None needs a screen."""

import contextlib
import io
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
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

from ..inputs.checks import InputError
from ..inputs.files import replacing
from ..rules.columns import COLUMNS
from ..rules.declarations import label_for
from ..rules.outcomes import OUTCOMES
from . import palette
from .palette import NO_OUTSIDERS, OUTCOME_COLOURS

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
    [palette.OUTCOME_STRENGTHS[n] * (1 - np.array(to_rgb(OUTCOME_COLOURS[n]))) for n in OUTCOMES]
)
_MOST_PANELS = 12
_MOST_CURVES = 6  # values of a second parameter. More make a map.


class NothingToDraw(InputError):
    """These results have no figure."""


class _Figure(Figure):
    """It keeps our style whenever it is saved, and a notebook shows it without pyplot."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with mpl.rc_context(_STYLE):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png")
        return file.getvalue()


@contextlib.contextmanager
def figure(*paths: Path, size: tuple[float, float] = (10, 5.6)) -> Iterator[Figure]:
    """A figure in the project's style, saved to each path when the block ends."""
    with mpl.rc_context(_STYLE):
        drawing = _Figure(figsize=size)
        yield drawing
        for path in paths:
            with replacing(path) as draft:
                drawing.savefig(draft)


def plot_run(
    path: Path, rows: pd.DataFrame, theory: Any, theory_label: str, threshold: float, title: str
) -> None:
    """The groups over time, support against the herd threshold, and a user's own columns."""
    own = [name for name in rows.select_dtypes(["number", "bool"]) if name not in COLUMNS]
    with figure(path, size=(10, 6.5 + 2 * len(own))) as drawing:
        heights = [2] + [1] * (1 + len(own))
        groups, support, *more = drawing.subplots(len(heights), sharex=True, height_ratios=heights)
        lines = [(groups, column, *look) for column, look in palette.SERIES.items()]
        lines.append((support, "support", "Support", palette.PURPLE))
        for axes, column, label, colour in lines:
            axes.plot(rows[column], color=colour, label=label, linewidth=1.5)
            if theory is not None:
                axes.plot(theory[column], color=colour, linestyle="--", linewidth=1.2)
        if theory is not None:
            groups.plot([], color=palette.GREY, linestyle="--", label=theory_label)
        support.axhline(threshold, color="black", linewidth=1, label="Herd threshold")
        groups.set(ylabel="Share", ylim=(0, 1), title=title)
        support.set(ylabel="Share of everyone", ylim=(0, min(1, threshold + 0.2)))
        for axes, name in zip(more, own, strict=True):
            axes.plot(rows[name], color=palette.BLUE, label=label_for(name), linewidth=1.5)
        for axes in (groups, support, *more):
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        axes.set_xlabel("Step")


def plot_sweep(
    summary: pd.DataFrame, titles: Mapping[str, str], title: str, own: Sequence[str]
) -> Figure:
    """Curves along one swept parameter, or a map of two. Each value of any other gets a panel."""
    names = sorted(titles, key=lambda name: -summary[name].nunique())
    if len(names) == 2 and 1 < summary[names[1]].nunique() <= _MOST_CURVES:
        return _plot_family(summary, {name: titles[name] for name in names}, title, own)
    as_map = len(names) > 1 and summary[names[1]].nunique() > 2
    shown = {name: titles[name] for name in titles if name in names[: 1 + as_map]}
    others = [name for name in titles if name not in shown]
    panels = list(summary.groupby(others, sort=False)) if others else [((), summary)]
    if len(panels) > _MOST_PANELS:
        raise NothingToDraw(f"This sweep needs {len(panels):,} panels. {_MOST_PANELS} would fit.")
    across = min(len(panels), 2 if len(panels) == 4 else 3)
    down, height = -(-len(panels) // across), 6.5 + (0 if as_map else 2.5 * len(own))
    with figure(size=(max(9, 5.5 * across), height * down)) as drawing:
        grid = drawing.add_gridspec(down, across)
        for place, (values, part) in enumerate(panels):
            if as_map:
                top = drawing.add_subplot(grid[place])
                draw_outcome_map(top, part, shown)
            else:
                stack: Any = grid[place].subgridspec(2 + len(own), 1).subplots(sharex=True)
                draw_curves(stack, part, summary, next(iter(shown.items()), None), own)
                top = stack[0]
            top.set_title("\n".join(f"{n} = {v}" for n, v in zip(others, values, strict=True)))
        drawing.suptitle(title)
        lines = outcome_lines(summary.no_outsiders.any()).values()
        handles = outcome_patches(summary) if as_map else lines
        scale = "Each cell mixes these colours, by the shares of its runs" if as_map else None
        drawing.legend(handles=handles, loc="outside lower center", ncols=len(handles), title=scale)
    return drawing


def _plot_family(
    summary: pd.DataFrame, titles: Mapping[str, str], title: str, own: Sequence[str]
) -> Figure:
    """A panel for each result, with a curve for each of a few values of the second parameter."""
    along, (second, second_title) = titles.items()
    shares = [name for name in (*OUTCOMES, "no_outsiders") if summary[name].any()]
    results = [*shares, "outsider_fraction", *own]
    down = -(-len(results) // 2)
    with figure(size=(11, 1.4 + 3.2 * down)) as drawing:
        for place, name in enumerate(results, start=1):
            axes, is_share = drawing.add_subplot(down, 2, place), place <= len(shares)
            cells = summary.assign(x=positions(axes.xaxis, summary, *along))
            families = cells.groupby(second, sort=False)
            colours = mpl.colormaps["viridis"](np.linspace(0, 0.8, len(families)))
            for (value, part), colour, marker in zip(families, colours, "os^Dv*", strict=False):
                part = part.sort_values("x")
                y, errors = _share(part, name) if is_share else _mean(part, name)
                look = {"color": colour, "marker": marker, "elinewidth": 0.8, "label": _word(value)}
                axes.errorbar(part.x, y, errors, **look)
            if is_share:
                label = NO_OUTSIDERS if name == "no_outsiders" else label_for(name)
                axes.set(title=label, ylabel="Share of runs\n(95% interval)", ylim=(-0.04, 1.04))
            else:
                axes.set(title=f"Final {label_for(name).lower()}", ylabel="Mean ± s.d.")
        drawing.suptitle(title)
        keys = axes.get_legend_handles_labels()
        drawing.legend(*keys, loc="outside lower center", ncols=len(keys[0]), title=second_title)
    return drawing


def _share(rows: pd.DataFrame, name: str) -> tuple[Any, Any]:
    """A share, with the reach of its interval."""
    return rows[name], np.abs([rows[name] - rows[f"{name}_{end}"] for end in ("low", "high")])


def _mean(rows: pd.DataFrame, name: str) -> tuple[Any, Any]:
    """A mean, with its standard deviation."""
    return rows[f"{name}_mean"], rows[f"{name}_sd"].fillna(0)


def draw_outcome_map(axes: Axes, summary: pd.DataFrame, titles: Mapping[str, str]) -> None:
    """A cell for each setting, its colour mixed from the shares of the three outcomes."""
    x, y = titles.items()
    cells = summary.assign(
        across=positions(axes.xaxis, summary, *x), up=positions(axes.yaxis, summary, *y)
    )
    shares = [cells.pivot(index="up", columns="across", values=name) for name in OUTCOMES]
    colours = np.nan_to_num(np.stack(shares, axis=-1) @ TINTS, nan=1.0).clip(0, 1)
    axes.pcolormesh(shares[0].columns, shares[0].index, colours, shading="nearest", rasterized=True)
    for name, places, set_ends in (
        (x[0], cells.across, axes.set_xlim),
        (y[0], cells.up, axes.set_ylim),
    ):
        if summary[name].dtype.kind in "if":  # nothing was run beyond the first and the last value
            set_ends(places.min(), places.max())
    emptied = cells[cells.no_outsiders > 0]
    axes.scatter(
        emptied.across, emptied.up, 8 + 50 * emptied.no_outsiders, "black", marker="x", linewidths=1
    )


def outcome_patches(summary: pd.DataFrame) -> list[Any]:
    patches = [
        Patch(color=tint, label=label_for(n)) for n, tint in zip(OUTCOMES, TINTS, strict=True)
    ]
    return patches + [*outcome_lines(summary.no_outsiders.any(), linestyle="").values()][3:]


def outcome_lines(emptied: bool, **look: Any) -> dict[str, Any]:
    """The look of each outcome's share, and of the runs without outsiders if there are any."""
    lines = {
        name: Line2D([], [], color=OUTCOME_COLOURS[name], marker=marker, label=label_for(name))
        for name, marker in zip(OUTCOMES, "os^", strict=True)
    }
    gone = Line2D([], [], color="black", marker="x", label=NO_OUTSIDERS, **look)
    return lines | ({"no_outsiders": gone} if emptied else {})


def draw_curves(
    stack: Sequence[Axes], part: pd.DataFrame, whole: pd.DataFrame, along: Any, own: Sequence[str]
) -> None:
    """Outcomes, the final f and a user's columns along one parameter, on the scales of `whole`."""
    if along:
        part = part.assign(x=positions(stack[-1].xaxis, part, *along)).sort_values("x")
    else:
        part = part.assign(x=0)
        stack[-1].set_xticks([])
    for outcome, line in outcome_lines(whole.no_outsiders.any()).items():
        look = {"color": line.get_color(), "marker": line.get_marker(), "elinewidth": 0.8}
        stack[0].errorbar(part.x, *_share(part, outcome), **look)
    stack[0].set(ylabel="Share of runs\n(95% interval)", ylim=(-0.04, 1.04))
    for axes, name in zip(stack[1:], ["outsider_fraction", *own], strict=True):
        mean, spread = _mean(whole, name)
        axes.errorbar(part.x, *_mean(part, name), fmt=".-k", elinewidth=0.8, label="All runs")
        if (part.lasting < 1).any():
            lasting = part[f"{name}_mean_lasting"]
            axes.plot(
                part.x, lasting, "D", color=palette.YELLOW, label="Runs that lasted", markersize=5
            )
            axes.legend(loc="best", fontsize=10)
        reach = [min(0, (mean - spread).fillna(0).min()), (mean + spread).fillna(0).max()]
        axes.update_datalim([(0, end) for end in reach], updatex=False)
        axes.set(ylabel=f"Final {label_for(name).lower()}\n(mean ± s.d.)")


def positions(axis: Any, summary: pd.DataFrame, name: str, title: str) -> np.ndarray:
    """Label an axis, and place each row on it: numbers at their values, words side by side."""
    axis.set_label_text(title)
    values = summary[name]
    if values.dtype.kind in "if":
        return values.to_numpy()
    places, words = pd.factorize(values)
    axis.set_ticks(range(len(words)), [_word(word) for word in words])
    return places


def _word(value: Any) -> str:
    text = re.sub(r'[][{}":]', "", str(value)) or "none"  # changes are JSON
    return textwrap.fill(text, 18, max_lines=4, break_long_words=False)
