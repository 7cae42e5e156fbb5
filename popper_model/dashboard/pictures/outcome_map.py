"""The theory's outcomes over tolerance and assimilation, with the present setting marked."""

import threading
from functools import lru_cache
from typing import Any

import numpy as np

from ...experiments.palette import (
    GREY,
    NO_OUTSIDERS,
    OUTCOME_COLOURS,
    OUTCOME_STRENGTHS,
)
from ...model import PopperModel
from ...rules.declarations import label_for
from ...rules.engines import for_theory, for_theory_map
from ...rules.outcomes import OUTCOMES
from ...rules.parameters import DECLARATIONS, DEFAULT_STEPS
from ...theory.borders import margins
from .marks import INK, Mark, axis, key, points, shapes

_SPREADS, _RATES = np.linspace(0, 1.2, 61), np.linspace(0, 0.3, 61)
_STRIPS = 180  # each is about one pixel high


def outcome_map(model: PopperModel, clickable: bool) -> Mark:
    start, now = model.initial_params, model.params
    here = min(now.tolerance_range, _SPREADS[-1]), min(now.assimilation_rate, _RATES[-1])
    note = "Click, or use the arrow keys and Enter, to start a setting. " if clickable else ""
    note += f"For a large society over {DEFAULT_STEPS} steps"
    note += ", in the paper's plain model." if for_theory(start) is None or start.changes else "."
    if here != (now.tolerance_range, now.assimilation_rate):
        note += " This setting lies beyond the edge."
    legend = [
        key(label_for(name), colour, "square", alpha=OUTCOME_STRENGTHS[name])
        for name, colour in OUTCOME_COLOURS.items()
    ]
    values = tuple(for_theory_map(start).items())
    with _turn(values):
        regions = _map_layers(values)
    return {
        "title": f"The {'theory' if model.has_stock_rules() else 'unchanged model'}'s outcomes",
        "x": axis(0, _SPREADS[-1], DECLARATIONS["tolerance_range"].title),
        "y": axis(0, _RATES[-1], DECLARATIONS["assimilation_rate"].title),
        "layers": [*regions, points(here[:1], here[1:], INK, hollow=True, size=6, width=3)],
        "legend": [
            *legend,
            key(NO_OUTSIDERS, GREY, "square", alpha=0.6),
            key("This setting", INK, "circle", hollow=True),
        ],
        "note": note,
        "pickable": clickable and {"from": here, "by": [0.01, 0.005], "keys": [0.05, 0.01]},
    }


@lru_cache(maxsize=32)
def _turn(values: Any) -> threading.Lock:
    """Return a lock for one map, so that a class which opens one link works it out only once."""
    return threading.Lock()


@lru_cache(maxsize=32)
def _map_layers(values: tuple[tuple[str, Any], ...]) -> list[Mark]:
    """Each region's outline. A later one covers those before it."""
    grid = margins(_SPREADS, _RATES, **dict(values))
    regions = dict(zip(OUTCOMES, (-grid.majority, grid.majority, grid.herd), strict=True))
    layers = [
        shapes(
            _rings(margin),
            OUTCOME_COLOURS[n],
            alpha=OUTCOME_STRENGTHS[n],
            label=label_for(n),
            covers=True,
        )
        for n, margin in regions.items()
    ]
    emptied = _rings(np.minimum(-grid.herd, np.tanh(grid.scarcity) / 10))
    return [*layers, shapes(emptied, GREY, alpha=0.5, label=NO_OUTSIDERS)]


def _rings(margin: np.ndarray) -> list[list[float]]:
    """Cover the region in which a margin is above 0 with thin, level strips."""
    edges, rings = np.linspace(0, _RATES[-1], _STRIPS + 1), []
    middles = (edges[:-1] + edges[1:]) / 2
    rows = np.transpose([np.interp(middles, _RATES, column) for column in margin.T])
    for low, high, row in zip(edges[:-1].tolist(), edges[1:].tolist(), rows, strict=True):
        inside = row > 0
        before = np.flatnonzero(inside[:-1] != inside[1:])  # the cells before each border
        borders = (before + row[before] / (row[before] - row[before + 1])) * _SPREADS[1]
        ends = [0] * int(inside[0]) + borders.tolist() + [float(_SPREADS[-1])] * int(inside[-1])
        for left, right in zip(ends[::2], ends[1::2], strict=True):
            rings.append([left, low, right, low, right, high, left, high])
    return rings
