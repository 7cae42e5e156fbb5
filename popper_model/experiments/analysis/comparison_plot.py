"""The picture of a sweep's differences from its control."""

import math
import textwrap
from pathlib import Path
from typing import Any

import pandas as pd

from ...rules.declarations import label_for
from ...rules.outcomes import OUTCOMES
from ..palette import BLUE, GREY, YELLOW
from ..plots import figure

MOST_ROWS = 40  # settings that fit on one figure
_ACROSS = 4  # panels
_GAP = 0.17  # between the two marks of a setting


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
    across = min(len(outputs), _ACROSS)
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
