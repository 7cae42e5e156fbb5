"""The charts. Their data is the model's `DataCollector`, with the theory dashed beside it."""

import math
import threading
from functools import lru_cache
from typing import Any

import numpy as np

from ... import theory
from ...experiments import palette
from ...experiments.palette import BLUE, GREY, NO_OUTSIDERS, OUTCOME_STRENGTHS, RED, SERIES
from ...extending.description import described
from ...model import PopperModel
from ...rules.changes import Change
from ...rules.columns import COLUMNS
from ...rules.declarations import label_for
from ...rules.engines import for_theory, for_theory_map, stock_part
from ...rules.outcomes import OUTCOMES
from ...rules.parameters import DECLARATIONS, DEFAULT_STEPS, Parameters
from ...theory.borders import margins
from ...theory.dynamics import expected_columns
from ..history.view import view_of
from . import marks
from .marks import INK, Mark, axis, axis_around, in_brief, key, line, points, shapes, text

_HORIZONS = (50, 100, 200, 300, 500, 1000, 2000)
_MOST_POINTS = 500  # of one line; a chart has about as many pixels
THRESHOLD_KEY = key("Herd threshold", RED)
_NO_THEORY = "The theory does not describe this setting."
_SPREADS, _RATES = np.linspace(0, 1.2, 61), np.linspace(0, 0.3, 61)
_STRIPS = 180  # each is about one pixel high


def time_chart(model: PopperModel) -> Mark:
    return _over_time(model, "Over time", SERIES, axis(0, 1, percent=True))


def support_chart(model: PopperModel) -> Mark:
    threshold = threshold_line(model.initial_params)
    y = axis(0, min(1, max(threshold["y"]) + 0.2), percent=True)
    drawn = _over_time(model, "Support for the radicals", {"support": palette.SUPPORT}, y)
    drawn["layers"].append(threshold)
    drawn["legend"].insert(1, THRESHOLD_KEY)
    return drawn


def threshold_line(start: Parameters) -> Mark:
    """The herd threshold over time, with any changes in mid-run."""
    corners = [0, *(step for c in start.changes for step in (c.step - 1, c.step)), 10**6]
    return line(corners, [start.in_force(step).herd_threshold for step in corners], RED, width=1.5)


def links_chart(model: PopperModel) -> Mark:
    view, live = view_of(model), model.datacollector.model_vars["mixed_links"]
    previous = view.selection.previous_run.get("mixed_links", ())
    y = axis(0, 1.15 * max(10, *live, *filter(None, view.severed), *previous))
    drawn = _over_time(model, "Links between the groups", {"mixed_links": ("Live", BLUE)}, y)
    if model.params.reconcile:
        stride = _stride(drawn["x"]["max"])
        drawn["layers"].append(line(stride, view.severed[::stride], RED))
        drawn["legend"].insert(1, key("Severed", RED))
    return drawn


def segregation_chart(model: PopperModel) -> Mark:
    rows = model.datacollector.model_vars["segregation"]
    lowest = min([-0.2, *(each for each in rows if not math.isnan(each))])
    y = axis(math.floor(5 * lowest) / 5, 1)
    drawn = _over_time(model, "Segregation", {"segregation": ("Segregation", palette.PURPLE)}, y)
    return drawn | {"note": "0 if the groups mix at random, and 1 if no live link joins them."}


def own_columns(model: PopperModel) -> list[str]:
    return [name for name in model.datacollector.model_vars if name not in COLUMNS]


def own_chart(model: PopperModel, name: str) -> Mark:
    """Draw a user's column. If it holds text, the note under the chart shows that text."""
    rows = model.datacollector.model_vars[name]
    previous = view_of(model).selection.previous_run.get(name, ())
    series = {name: (label_for(name), BLUE)}
    drawn = _over_time(model, label_for(name), series, axis_around([*rows, *previous]))
    about = described(type(model)).columns.get(name, "")
    return drawn | {"note": f"{about} Now: {in_brief(rows[-1] if rows else None)}"}


def fitness_chart(model: PopperModel) -> Mark:
    rows, params, stride = model.datacollector.model_vars, model.params, _stride(_horizon(model))
    f, ratio = rows["outsider_fraction"], rows["fitness_ratio"]
    balance, stock = 1 + params.assimilation_rate, model.has_stock_rules()
    native = params.assimilated_tolerance == "native"
    curve = _ratio_curve(stock_part(params if native else model.initial_params))
    layers = [
        line([0, 1], [balance] * 2, RED, width=1.5),
        line(f[::stride], ratio[::stride], BLUE, width=1.5),
        points(f[-1:], ratio[-1:], BLUE, size=5),
    ]
    legend = [key("This run", BLUE), key("1 + p₁", RED)]
    if curve:
        layers.insert(0, line(*curve, GREY, dash=True))
        legend.append(key(palette.THEORY_LABELS[stock], GREY, dash=True))
    who = "Outsiders" if stock else "In the unchanged model, outsiders"
    x = axis(0, 1, "Share of outsiders (f)", percent=True)
    y = axis(min(0.95, *ratio), max(1.3, balance, *ratio) + 0.03)
    note = f"{who} gain while R is above 1 + p₁."
    return marks.chart("Fitness ratio R against outsiders", x, y, layers, legend) | {"note": note}


def tolerance_histogram(model: PopperModel) -> Mark:
    kinds, insiders = view_of(model).kinds, list(model.insiders)
    tolerances = np.array([each.tolerance for each in insiders])
    stances = np.array([kinds[each.unique_id] for each in insiders], str)
    low, high = np.floor(20 * tolerances.min(initial=0)), np.ceil(20 * tolerances.max(initial=1))
    edges = np.linspace(low, high, min(int(high - low), 60) + 1) / 20
    layers, legend, base = [], [], np.zeros(len(edges) - 1)
    for kind in ("radical", "tacit", "benevolent"):
        top = base + np.histogram(tolerances[stances == kind], edges)[0]
        look = palette.PEOPLE[kind]
        left, right = edges[:-1] + 0.003, edges[1:] - 0.003
        bars = np.column_stack([left, base, right, base, right, top, left, top])
        layers.append(shapes(bars.tolist(), look.colour))
        legend.append(key(look.label, look.colour, look.shape))
        base = top
    ceiling = 2 ** np.ceil(np.log2(max(4, base.max())))  # coarse, so that the axis holds still
    layers.append(line([model.outsider_fraction] * 2, [0, ceiling], INK))
    legend.append(key("Share of outsiders", INK))
    x, y = axis(edges[0], edges[-1], "Tolerance", percent=True), axis(0, ceiling, whole=True)
    return marks.chart("Insiders by tolerance", x, y, layers, legend)


def change_label(change: Change, params: Parameters) -> str:
    if edit := change.edit:
        if edit.name == "tolerance":
            return f"Person {edit.person}'s tolerance → {100 * edit.value:g}%"
        return f"Person {edit.person} {edit.name}s {edit.value}"

    def words(name: str, value: Any) -> str:
        parameter = params.declarations[name]
        shown = f"{value:g}" if type(value) is float else value
        return f"{parameter.symbol or parameter.label} → {shown}"

    wave = [] if change.influx is None else [f"Wave of {100 * change.influx:g}%"]
    return ", ".join([*wave, *(words(*each) for each in change.values.items())])


def _over_time(model: PopperModel, title: str, series: dict[str, tuple[str, str]], y: Mark) -> Mark:
    rows, view, horizon = model.datacollector.model_vars, view_of(model), _horizon(model)
    start, stride, previous = model.initial_params, _stride(horizon), view.selection.previous_run
    expected = _theory(stock_part(start), horizon) or {}
    layers, legend = [], [key(*look) for look in series.values()]
    theory_key = key(palette.THEORY_LABELS[model.has_stock_rules()], GREY, dash=True)
    for table, look, entry in (
        (previous, {"alpha": 0.3}, key("Previous run", GREY, alpha=0.4)),
        (expected, {"dash": True, "width": 1.2}, theory_key),
        (rows, {}, None),
    ):
        drawn = {name: colour for name, (_, colour) in series.items() if name in table}
        for name, colour in drawn.items():
            layers.append(line(stride, table[name][: horizon + 1 : stride], colour, **look))
        if drawn and entry:
            legend.append(entry)
    for number, change in enumerate(each for each in start.changes if each.step <= horizon):
        height = y["min"] + (y["max"] - y["min"]) * (0.94 - 0.1 * (number % 4))
        side = "left" if change.step < 0.7 * horizon else "right"
        layers.append(line([change.step] * 2, [y["min"], y["max"]], INK, width=1, alpha=0.6))
        layers.append(text(change.step, height, f" {change_label(change, start)} ", align=side))
        legend += [key("A change", INK, alpha=0.6)] if number == 0 else []
    x, note = axis(0, horizon, "Step", whole=True), "" if expected else _NO_THEORY
    return marks.chart(title, x, y, layers, legend) | {"note": note}


def _horizon(model: PopperModel) -> int:
    thousands = 1000 * math.ceil(model.steps / 1000)
    return next((each for each in _HORIZONS if each >= model.steps), thousands)


def _stride(horizon: int) -> int:
    return math.ceil(horizon / _MOST_POINTS)


@lru_cache(maxsize=64)
def _theory(params: Parameters, steps: int) -> dict[str, list[float]] | None:
    if for_theory(params) is None:
        return None
    rows = expected_columns(params, steps)
    return {n: rows[n].tolist() for n in (*SERIES, "support", "mixed_links", "segregation")}


@lru_cache(maxsize=64)
def _ratio_curve(params: Parameters) -> tuple[list[float], list[float]] | None:
    """Return the theory's R(f). With uniform tolerance, return its path over time instead."""
    if (values := for_theory(params)) is None:
        return None
    if params.assimilated_tolerance == "uniform":
        path = expected_columns(params, DEFAULT_STEPS)
        return path["outsider_fraction"].tolist(), path["fitness_ratio"].tolist()
    f = np.linspace(0, 1, 81)
    return f.tolist(), theory.fitness_ratio(f, **values).tolist()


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
        for name, colour in palette.OUTCOME_COLOURS.items()
    ]
    values = tuple(for_theory_map(start).items())
    with _turn(values):
        regions = _map_layers(values)
    title = f"The {'theory' if model.has_stock_rules() else 'unchanged model'}'s outcomes"
    x = axis(0, _SPREADS[-1], DECLARATIONS["tolerance_range"].title)
    y = axis(0, _RATES[-1], DECLARATIONS["assimilation_rate"].title)
    layers = [*regions, points(here[:1], here[1:], INK, hollow=True, size=6, width=3)]
    legend.append(key(NO_OUTSIDERS, GREY, "square", alpha=0.6))
    legend.append(key("This setting", INK, "circle", hollow=True))
    pickable = clickable and {"from": here, "by": [0.01, 0.005], "keys": [0.05, 0.01]}
    return marks.chart(title, x, y, layers, legend) | {"note": note, "pickable": pickable}


@lru_cache(maxsize=32)
def _turn(values: Any) -> threading.Lock:
    """Return a lock for one map, so that a class which opens one link works it out only once."""
    return threading.Lock()


@lru_cache(maxsize=32)
def _map_layers(values: tuple[tuple[str, Any], ...]) -> list[Mark]:
    """Each region's outline. A later one covers those before it."""
    grid = margins(_SPREADS, _RATES, **dict(values))
    regions = dict(zip(OUTCOMES, (-grid.majority, grid.majority, grid.herd), strict=True))
    layers = []
    for name, margin in regions.items():
        look = {"alpha": OUTCOME_STRENGTHS[name], "label": label_for(name), "covers": True}
        layers.append(shapes(_rings(margin), palette.OUTCOME_COLOURS[name], **look))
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
