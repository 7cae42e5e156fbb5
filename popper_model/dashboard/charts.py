"""The charts. Their data is the model's `DataCollector`, with the theory dashed beside it."""

from functools import lru_cache
from typing import Any

import numpy as np

from .. import theory
from ..display.palette import (
    BLUE,
    GREY,
    OUTCOME_COLOURS,
    OUTCOME_STRENGTHS,
    PEOPLE,
    RED,
    SERIES,
    SUPPORT,
    outcome_label,
)
from ..model import PopperModel
from ..settings.changes import Change
from ..settings.engines import for_theory, for_theory_map
from ..settings.parameters import DECLARATIONS, DEFAULT_STEPS, Parameters
from .marks import INK, Mark, axis, boxes, key, line, points, segments, text
from .view import view_of

_HORIZONS = (50, 100, 200, 300, 500, 1000, 2000)
_MOST_POINTS = 500  # of one line; a chart has about as many pixels
_SPREADS, _RATES = np.linspace(0, 1.2, 49), np.linspace(0, 0.3, 31)
_THEORY_KEY = key("Theory", GREY, dash=True)
_NO_THEORY = "The theory does not describe this setting."


def banner(model: PopperModel) -> Mark:
    rows = model.datacollector.model_vars
    step, outcome, f = len(rows["outcome"]) - 1, model.outcome, rows["outsider_fraction"][-1]
    size = f"step {step:,}, {rows['population'][-1]:,} people"
    if not model.settled:
        return {
            "headline": "Still changing",
            "colour": GREY,
            "detail": f"Outsiders are {f:.0%} of the society. ({size})",
        }
    if outcome == "antagonism":
        herd = "severs" if model.running else "severed"
        detail = (
            f"Support reached the threshold at step {rows['outcome'].index(outcome)}, and the "
            f"herd {herd} every mixed link."
        )
    elif f in (0, 1):
        detail = f"No {'insider' if f else 'outsider'} is left."
    else:
        detail = f"Outsiders have settled at about {f:.0%} of the society."
    return {
        "headline": outcome_label(outcome),
        "colour": OUTCOME_COLOURS[outcome],
        "detail": f"{detail} ({size})",
    }


def time_chart(model: PopperModel) -> Mark:
    return _over_time(model, "Over time", SERIES, axis(0, 1, percent=True))


def support_chart(model: PopperModel) -> Mark:
    start = model.initial_params
    corners = [0, *(step for c in start.changes for step in (c.step - 1, c.step)), 10**6]
    thresholds = [start.in_force(step).herd_threshold for step in corners]
    y = axis(0, min(1, max(thresholds) + 0.2), percent=True)
    chart = _over_time(model, "Support for the radicals", {"support": SUPPORT}, y)
    chart["layers"].append(line(corners, thresholds, RED, width=1.5))
    chart["legend"].insert(1, key("Herd threshold", RED))
    return chart


def links_chart(model: PopperModel) -> Mark:
    view, live = view_of(model), model.datacollector.model_vars["mixed_links"]
    top = 1.15 * max(
        10, *live, *view.severed.values(), *view.attention.previous_run.get("mixed_links", ())
    )
    chart = _over_time(
        model, "Links between the groups", {"mixed_links": ("Live", BLUE)}, axis(0, top)
    )
    if model.params.reconcile:
        chart["layers"].append(
            line(*_thinned(list(view.severed), list(view.severed.values())), RED)
        )
        chart["legend"].insert(1, key("Severed", RED))
    return chart


def fitness_chart(model: PopperModel) -> Mark:
    rows, params = model.datacollector.model_vars, model.params
    f, ratio = _thinned(rows["outsider_fraction"], rows["fitness_ratio"])
    balance = 1 + params.assimilation_rate
    curve = _ratio_curve(
        params if params.assimilated_tolerance == "native" else model.initial_params
    )
    layers = [line([0, 1], [balance] * 2, RED, width=1.5), line(f, ratio, BLUE, width=1.5)]
    layers.append(points([f[-1], ratio[-1]], BLUE, size=5))
    legend = [key("This run", BLUE), key("1 + p₁", RED)]
    if curve:
        layers.insert(0, line(*curve, GREY, dash=True))
        legend.append(_THEORY_KEY)
    return {
        "title": "Fitness ratio R against outsiders",
        "x": axis(0, 1, "Outsiders, of everyone (f)", percent=True),
        "y": axis(min(0.95, ratio.min()), max(1.3, balance, ratio.max()) + 0.03),
        "layers": layers,
        "legend": legend,
        "note": "Outsiders gain while R is above 1 + p₁.",
    }


def tolerance_histogram(model: PopperModel) -> Mark:
    kinds, insiders = view_of(model).kinds, list(model.insiders)
    tolerances = np.array([each.tolerance for each in insiders])
    stances = np.array([kinds[each.unique_id] for each in insiders], str)
    low, high = np.floor(20 * tolerances.min(initial=0)), np.ceil(20 * tolerances.max(initial=1))
    edges = np.arange(low, high + 1) / 20
    layers, legend, base = [], [], np.zeros(len(edges) - 1)
    for kind in ("radical", "tacit", "benevolent"):
        top = base + np.histogram(tolerances[stances == kind], edges)[0]
        look = PEOPLE[kind]
        layers.append(
            boxes(np.column_stack([edges[:-1] + 0.003, base, edges[1:] - 0.003, top]), look.colour)
        )
        legend.append(key(look.label, look.colour, look.shape))
        base = top
    ceiling = 2 ** np.ceil(np.log2(max(4, base.max())))  # coarse, so that the axis holds still
    layers.append(segments([model.outsider_fraction, 0, model.outsider_fraction, ceiling], INK))
    return {
        "title": "Insiders by tolerance",
        "x": axis(edges[0], edges[-1], "Tolerance", percent=True),
        "y": axis(0, ceiling, whole=True),
        "layers": layers,
        "legend": [*legend, key("Outsiders, of everyone", INK)],
    }


def outcome_map(model: PopperModel, clickable: bool) -> Mark:
    start, now = model.initial_params, model.params
    width, height = _SPREADS[1] / 2, _RATES[1] / 2
    here = min(now.tolerance_range, _SPREADS[-1]), min(now.assimilation_rate, _RATES[-1])
    note = "Click to start that setting. " if clickable else ""
    note += f"For a large society over {DEFAULT_STEPS} steps"
    note += ", in the paper's plain model." if _theory(start, 0) is None or start.changes else "."
    if here != (now.tolerance_range, now.assimilation_rate):
        note += " This setting lies beyond the edge."
    legend = [
        key(outcome_label(name), colour, "square", alpha=OUTCOME_STRENGTHS[name])
        for name, colour in OUTCOME_COLOURS.items()
    ]
    return {
        "title": "The theory's outcomes",
        "x": axis(-width, _SPREADS[-1] + width, DECLARATIONS["tolerance_range"].title),
        "y": axis(-height, _RATES[-1] + height, DECLARATIONS["assimilation_rate"].title),
        "layers": [
            *_map_layers(tuple(for_theory_map(start).items())),
            points(here, INK, hollow=True, size=6, width=3),
        ],
        "legend": [*legend, key("This setting", INK, "circle", hollow=True)],
        "note": note,
        "clickAnywhere": clickable,
    }


def change_label(change: Change) -> str:
    named = {DECLARATIONS[n].symbol or DECLARATIONS[n].label: v for n, v in change.values.items()}
    return ", ".join(f"{name} → {value:g}" for name, value in named.items())


def _over_time(model: PopperModel, title: str, series: dict[str, tuple[str, str]], y: Mark) -> Mark:
    rows, previous = model.datacollector.model_vars, view_of(model).attention.previous_run
    horizon = next(
        (each for each in _HORIZONS if each >= model.steps), 1000 * -(-model.steps // 1000)
    )
    expected = _theory(model.initial_params, horizon)
    layers, legend = [], [key(*look) for look in series.values()]
    for table, look in (
        (previous, {"alpha": 0.3}),
        (expected, {"dash": True, "width": 1.2}),
        (rows, {}),
    ):
        for column, (_, colour) in series.items() if table else ():
            values = table[column][: horizon + 1]  # type: ignore[index]
            layers.append(line(*_thinned(np.arange(len(values)), values), colour, **look))
    legend += [_THEORY_KEY] if expected else []
    legend += [key("Previous run", GREY, alpha=0.4)] if previous else []
    for number, change in enumerate(c for c in model.initial_params.changes if c.step <= horizon):
        height = y["max"] * (0.94 - 0.1 * (number % 4))
        side = "left" if change.step < 0.7 * horizon else "right"
        layers.append(segments([change.step, 0, change.step, y["max"]], INK, width=1, alpha=0.6))
        layers.append(text(change.step, height, f" {change_label(change)} ", align=side))
    chart = {"title": title, "x": axis(0, horizon, "Step", whole=True), "y": y}
    return chart | {"layers": layers, "legend": legend, "note": "" if expected else _NO_THEORY}


def _thinned(x: Any, y: Any) -> tuple[np.ndarray, np.ndarray]:
    keep = np.append(np.arange(0, len(x), -(-len(x) // _MOST_POINTS)), len(x) - 1)
    return np.asarray(x)[keep], np.asarray(y)[keep]


@lru_cache(maxsize=128)
def _theory(params: Parameters, steps: int) -> dict[str, np.ndarray] | None:
    if (values := for_theory(params)) is None:
        return None
    return {str(name): rows.to_numpy() for name, rows in theory.trajectory(steps, **values).items()}


@lru_cache(maxsize=64)
def _ratio_curve(params: Parameters) -> tuple[np.ndarray, np.ndarray] | None:
    """R(f). Uniform tolerance has no one curve, so there it is the theory's path."""
    if (values := for_theory(params)) is None:
        return None
    if params.assimilated_tolerance == "uniform":
        path = theory.trajectory(**values)
        return path.outsider_fraction.to_numpy(), path.fitness_ratio.to_numpy()
    f = np.linspace(0, 1, 81)
    return f, theory.fitness_ratio(f, **values)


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
            corners += [[a, rate - half, b, rate + half] for a, b in turns.reshape(-1, 2)]
        layers.append(boxes(corners, colour, alpha=OUTCOME_STRENGTHS[outcome]))
    return layers
