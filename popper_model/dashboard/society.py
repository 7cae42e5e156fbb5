"""The picture of everyone: in their places, or by tolerance against their circles."""

from collections import Counter
from typing import Any

import numpy as np

from ..display.palette import GREY, PEOPLE, PURPLE, RED
from ..model import PopperModel
from .marks import INK, Mark, axis, key, line, people, points, segments, text
from .view import FEW, View, view_of

ARRANGEMENTS = ("Everyone", "By tolerance")
LINK_KEYS = [key("Live link", GREY), key("Severed", RED, dash=True)]


def society(model: PopperModel, arrangement: str) -> Mark:
    view = view_of(model)
    arrange = _in_seats if arrangement == ARRANGEMENTS[0] else _by_tolerance
    places, picture = arrange(model, view)
    picture["layers"] += people(view.kinds, places)
    counts = Counter(view.kinds.values())
    legend = [
        key(f"{look.label} {counts[k]:,}", look.colour, look.shape) for k, look in PEOPLE.items()
    ]
    news = (
        ("Just arrived", view.arrived, INK, "square"),
        ("Just assimilated", view.assimilated, PURPLE, "circle"),
        ("Newly radical", view.new_radicals, INK, "triangle"),
    )
    for label, nodes, colour, shape in news:
        spots = [places[node] for node in nodes if node in places]
        picture["layers"].append(points(spots, colour, shape, hollow=True, scale=1.45))
        legend.append(key(f"{label} {len(nodes):,}", colour, shape, hollow=True))
    if view.attention.selected in places:
        spot = places[view.attention.selected]
        picture["layers"].append(points(spot, INK, hollow=True, scale=1.4, pad=6, width=3))
    return picture | {
        "title": "The society",
        "choices": [{"label": each, "on": each == arrangement} for each in ARRANGEMENTS],
        "legend": legend,
        "tabulate": True,
        "meter": _mixed_links(model, view),
    }


def tie_layers(model: PopperModel, nodes: Any, places: dict[int, Any], **look: Any) -> list[Mark]:
    """The live and the severed ties of some people."""
    circles = [(places[node], model.friendships.circles[node]) for node in nodes]
    live = [[*place, *places[other]] for place, circle in circles for other in circle.live]
    severed = [[*place, *places[other]] for place, circle in circles for other in circle.severed]
    return [segments(live, GREY, **look), segments(severed, RED, dash=True, **look)]


def _in_seats(model: PopperModel, view: View) -> tuple[dict[int, Any], Mark]:
    seats = view.places.tolist()
    places = {node: seats[seat] for node, seat in view.seats.items()}
    few, layers = len(seats) <= FEW, []
    if few:
        for layer in tie_layers(model, places, places, alpha=0.6, width=1):
            ends = np.reshape(layer["ends"], (-1, 4)).tolist()
            once = [end for end in ends if end[:2] < end[2:]]
            layers.append(layer | {"ends": np.ravel(once).tolist()})
        layers += [
            text(1.13 * x, 1.13 * y, str(node), align="center") for node, (x, y) in places.items()
        ]
    if view.attention.selected in places:
        layers += tie_layers(
            model, [view.attention.selected], places, width=2.5 if few else 1, alpha=0.8
        )
    edge = axis(-1.2, 1.2) if few else axis(-1.04, 1.04)
    note = "Lines are links" if few else "Lines are the selected person's links"
    note += ": grey if live, dashed red if severed."
    return places, {
        "x": edge,
        "y": edge,
        "bare": True,
        "crowd": len(seats),
        "layers": layers,
        "note": note,
    }


def _by_tolerance(model: PopperModel, view: View) -> tuple[dict[int, Any], Mark]:
    places = {p.unique_id: (p.tolerance, p.circle.outsider_share) for p in model.insiders}
    # In coarse stages, so that the axes hold still.
    high = np.ceil(5 * max([0.3, *map(max, places.values())]) + 0.01) / 5
    low = np.floor(5 * min([0.0, *map(min, places.values())])) / 5
    top = min(high, 1)
    return places, {
        "x": axis(low, high, "Tolerance", percent=True),
        "y": axis(0, top, "Outsiders in its circle", percent=True),
        "crowd": 2.5 * model.params.capacity,
        "layers": [
            line([0, 1], [0, 1], INK, width=1.5),
            text(low, 0.97 * top, "  Above the line: severs its links"),
            text(high, 0.08 * top, "Below: keeps them  ", align="right"),
        ],
        "note": "Insiders only. The diagonal is the rule."
        if model.params.reconcile
        else "Radicals lie at 0%: without reconciling, severed ties leave the circle.",
    }


def _mixed_links(model: PopperModel, view: View) -> Mark:
    live, severed = model.friendships.count_links().mixed, view.severed[view.step]
    lost = f"{severed:,} severed" if model.params.reconcile else "severed ones are gone for good"
    return {
        "label": f"Links between the groups: {live:,} live, {lost}",
        "parts": [{"size": live, "colour": GREY}, {"size": severed, "colour": RED}],
    }
