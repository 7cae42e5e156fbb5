"""What every figure of the replication consists of, and the marks that several of them draw."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..experiments.palette import GREY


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


def draw_theory(axes: Axes, x: Any, y: Any, colour: str) -> None:
    axes.plot(x, y, "--", color=colour, linewidth=1.3)


def name_theory(axes: Axes, label: str) -> None:
    """Give the dashed lines of all colours one grey entry in the legend."""
    axes.plot([], "--", color=GREY, label=label)
