"""The theory's outcomes over tolerance and assimilation, with the present setting marked."""

from functools import lru_cache
from typing import Any

import numpy as np

from ... import theory
from ...display.palette import OUTCOME_COLOURS, OUTCOME_STRENGTHS, outcome_label
from ...model import PopperModel
from ...settings.engines import for_theory, for_theory_map
from ...settings.parameters import DECLARATIONS, DEFAULT_STEPS
from .marks import INK, Mark, axis, boxes, key, points

_SPREADS, _RATES = np.linspace(0, 1.2, 49), np.linspace(0, 0.3, 31)


def outcome_map(model: PopperModel, clickable: bool) -> Mark:
    start, now = model.initial_params, model.params
    width, height = _SPREADS[1] / 2, _RATES[1] / 2
    here = min(now.tolerance_range, _SPREADS[-1]), min(now.assimilation_rate, _RATES[-1])
    note = "Click, or use the arrow keys and Enter, to start a setting. " if clickable else ""
    note += f"For a large society over {DEFAULT_STEPS} steps"
    note += ", in the paper's plain model." if for_theory(start) is None or start.changes else "."
    if here != (now.tolerance_range, now.assimilation_rate):
        note += " This setting lies beyond the edge."
    legend = [
        key(outcome_label(name), colour, "square", alpha=OUTCOME_STRENGTHS[name])
        for name, colour in OUTCOME_COLOURS.items()
    ]
    return {
        "title": f"The {'theory' if model.has_stock_rules() else 'unchanged model'}'s outcomes",
        "x": axis(-width, _SPREADS[-1] + width, DECLARATIONS["tolerance_range"].title),
        "y": axis(-height, _RATES[-1] + height, DECLARATIONS["assimilation_rate"].title),
        "layers": [
            *_map_layers(tuple(for_theory_map(start).items())),
            points(here[:1], here[1:], INK, hollow=True, size=6, width=3),
        ],
        "legend": [*legend, key("This setting", INK, "circle", hollow=True)],
        "note": note,
        "pickable": clickable and {"from": here, "by": [0.01, 0.005], "keys": [0.05, 0.01]},
    }


@lru_cache(maxsize=32)
def _map_layers(values: tuple[tuple[str, Any], ...]) -> list[Mark]:
    """One box for each stretch of a row that has one outcome."""
    grid = theory.outcome_map(_SPREADS, _RATES, **dict(values)).to_numpy()
    across = np.append(_SPREADS, _SPREADS[-1] + _SPREADS[1]) - _SPREADS[1] / 2
    half, layers = _RATES[1] / 2, []
    for outcome, colour in OUTCOME_COLOURS.items():
        corners = []
        for rate, row in zip(_RATES, grid == outcome, strict=True):
            turns = across[np.flatnonzero(np.diff(row, prepend=False, append=False))]
            corners += [
                n for a, b in turns.reshape(-1, 2) for n in (a, rate - half, b, rate + half)
            ]
        look = {"alpha": OUTCOME_STRENGTHS[outcome], "label": outcome_label(outcome)}
        layers.append(boxes(corners, colour, **look))
    return layers
