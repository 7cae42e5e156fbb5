"""The plots of a sweep that is not a plain grid: one for each design, and one for a control."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...rules.declarations import label_for
from ...rules.outcomes import OUTCOMES
from ..palette import BLUE, GREY, YELLOW
from ..plots import NothingToDraw, draw_curves, figure, outcome_lines, positions

_ACROSS = 5  # parameters side by side
_MOST_POINTS = 4000
MOST_ROWS = 40  # settings that fit on one figure
_PANELS_ACROSS = 4  # in the plot of a comparison
_GAP = 0.17  # between the two marks of a setting


def plot_one_at_a_time(
    summary: pd.DataFrame, titles: Mapping[str, str], title: str, own: Sequence[str]
) -> Figure:
    """A column of curves for each parameter, all on the same scales."""
    with figure(size=_size(len(titles), 2 + len(own))) as drawing:
        stacks = _stacks(drawing, len(titles), 2 + len(own))
        for stack, along in zip(stacks, titles.items(), strict=True):
            draw_curves(stack, summary[summary.varied == along[0]], summary, along, own)
        _finish(drawing, stacks, title, outcome_lines(summary.no_outsiders.any()))
    return drawing


def plot_scatter(
    runs: pd.DataFrame, titles: Mapping[str, str], title: str, own: Sequence[str]
) -> Figure:
    """Each run's final values against each parameter, marked by its outcome."""
    outputs = ["outsider_fraction", "radical_fraction", *own]
    if len(runs) > _MOST_POINTS:
        runs, title = runs.sample(_MOST_POINTS, random_state=0), f"{title} ({_MOST_POINTS:,} shown)"
    kinds = runs.outcome.mask(runs.ending == "no_outsiders", runs.ending)
    lines = outcome_lines((kinds == "no_outsiders").any())
    with figure(size=_size(len(titles), len(outputs))) as drawing:
        stacks = _stacks(drawing, len(titles), len(outputs))
        for stack, along in zip(stacks, titles.items(), strict=True):
            x = positions(stack[-1].xaxis, runs, *along).astype(float)
            if runs[along[0]].dtype.kind not in "if":  # words would hide each other's points
                x += np.random.default_rng(0).uniform(-0.25, 0.25, len(x))
            for axes, output in zip(stack, outputs, strict=True):
                for outcome, line in lines.items():
                    ended = (kinds == outcome).to_numpy()
                    look = {"color": line.get_color(), "marker": line.get_marker(), "alpha": 0.6}
                    axes.scatter(x[ended], runs[output][ended], s=10, linewidths=0.6, **look)
                axes.set_ylabel(f"Final {label_for(output).lower()}")
        _finish(drawing, stacks, title, lines)
    return drawing


def plot_indices(table: pd.DataFrame, titles: Mapping[str, str], title: str) -> Figure:
    """Bars of both indices for each output, with the inputs in one order throughout."""
    if table.empty:
        raise NothingToDraw("No output varies, so there are no indices to draw.")
    order = table.groupby("parameter").total.mean().sort_values().index
    outputs = list(table.groupby("output", sort=False))
    across = min(len(outputs), 3)
    down, places = -(-len(outputs) // across), np.arange(len(order))
    size = (max(9, 3 + 3.4 * across), 1.2 + down * (1.2 + 0.42 * len(order)))
    with figure(size=size) as drawing:
        for place, (output, rows) in enumerate(outputs):
            axes, rows = drawing.add_subplot(down, across, place + 1), rows.set_index("parameter")
            for index, shift, colour, label in (
                ("total", 0.2, BLUE, "Total: alone and with others"),
                ("first", -0.2, YELLOW, "First order: alone"),
            ):
                part = rows.loc[order]
                axes.barh(places + shift, part[index], 0.4, color=colour, label=label)
                ends = part[f"{index}_low"], part[f"{index}_high"]
                axes.hlines(places + shift, *ends, "black", linewidth=1, label="95% interval")
            axes.axvline(rows.total["chance"], color=GREY, linestyle=":", label="Chance's total")
            names = [titles.get(name, label_for(name)) for name in order]
            axes.set_yticks(places, names if place % across == 0 else [""] * len(names))
            reach = min(0, table.first_low.min()), max(1, table.total_high.max())
            axes.set(title=label_for(str(output)), xlabel="Share of variance", xlim=reach)
        keys = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
        drawing.legend(keys.values(), keys, loc="outside lower center", ncols=2 + 2 * (across > 2))
        drawing.suptitle(title)
    return drawing


def _size(parameters: int, outputs: int) -> tuple[float, float]:
    down = -(-parameters // _ACROSS)
    return max(9, 1 + 3.1 * min(parameters, _ACROSS)), 1.2 + 2.7 * outputs * down


def _stacks(drawing: Any, parameters: int, outputs: int) -> list[Any]:
    grid = drawing.add_gridspec(-(-parameters // _ACROSS), min(parameters, _ACROSS))
    return [grid[n].subgridspec(outputs, 1).subplots(sharex=True) for n in range(parameters)]


def _finish(drawing: Any, stacks: list[Any], title: str, lines: dict[str, Any]) -> None:
    for place, stack in enumerate(stacks):
        for axes in stack if place % _ACROSS else ():
            axes.set_ylabel("")
    drawing.suptitle(title)
    drawing.legend(handles=lines.values(), loc="outside lower center", ncols=len(lines))


def plot_comparison(path: Path, table: pd.DataFrame, settings: list[str], title: str) -> None:
    """A panel for each output, with a row for each setting: its difference and its interval."""
    if table.setting.nunique() > len(settings):
        title += f" (the first {len(settings)} settings)"
    table = table[table.setting.isin(table.setting.unique()[: len(settings)])]
    outputs = [
        (name, rows) for name, rows in table.groupby("output", sort=False) if rows.pairs.any()
    ]
    if not outputs:
        return
    labels = [textwrap.fill(each, 30, max_lines=3) for each in settings]
    across = min(len(outputs), _PANELS_ACROSS)
    down = math.ceil(len(outputs) / across)
    row_height = 0.22 + 0.2 * max(len(label.splitlines()) for label in labels)
    size = max(10, 2.5 + 3 * across), 1.7 + down * (1.1 + row_height * len(labels))
    with figure(path, size=size) as drawing:
        keys: dict[str, Any] = {}
        for place, (name, rows) in enumerate(outputs):
            axes = drawing.add_subplot(down, across, place + 1)
            _draw_differences(axes, rows.reset_index(), str(name))
            axes.set_yticks(
                range(len(labels)), labels if place % across == 0 else [""] * len(labels)
            )
            axes.set_ylim(len(labels) - 0.5, -0.5)
            handles, names = axes.get_legend_handles_labels()
            keys |= dict(zip(names, handles, strict=True))
        drawing.suptitle(title)
        drawing.legend(keys.values(), keys, loc="outside lower center", ncols=len(keys))


def _draw_differences(axes: Any, rows: pd.DataFrame, name: str) -> None:
    marks = [("", 0.0, BLUE, "o", "All runs (95% interval)")]
    if ((rows.lasting_pairs > 0) & (rows.lasting_pairs < rows.pairs)).any():
        marks = [
            ("", -_GAP, *marks[0][2:]),
            ("lasting_", _GAP, YELLOW, "D", "Pairs in which both runs lasted"),
        ]
    axes.axvline(0, color=GREY, linewidth=1)
    for prefix, shift, colour, marker, label in marks:
        middle, low, high = (rows[f"{prefix}difference{end}"] for end in ("", "_low", "_high"))
        axes.hlines(rows.index + shift, low, high, colour)
        axes.plot(middle, rows.index + shift, marker, color=colour, label=label)
    what = "Share of runs" if name in OUTCOMES else "Final value"
    axes.set(title=label_for(name), xlabel=f"{what}, minus control")
    axes.locator_params(axis="x", nbins=4)
