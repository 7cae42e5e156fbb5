"""The picture of everyone: in their places, or by tolerance against their circles."""

import math
from collections.abc import Iterable
from typing import Any

from ...display.palette import GREY, PEOPLE, PURPLE, RED
from ...model import PopperModel
from ..state.view import FEW, View, view_of
from .marks import EVERYONE, INK, Mark, at_seats, axis, crowd, key, line, text, ties

ARRANGEMENTS = ("Everyone", "By tolerance")
LINK_KEYS = [key("Live link", GREY), key("Severed", RED, dash=True)]


def society(model: PopperModel, arrangement: str) -> Mark:
    view = view_of(model)
    picture = (_in_seats if arrangement == ARRANGEMENTS[0] else _by_tolerance)(model, view)
    letters, layers = picture["crowd"]["kinds"], [*picture["layers"], EVERYONE]
    legend = [
        key(f"{look.label} {letters.count(kind[0]):,}", look.colour, look.shape)
        for kind, look in PEOPLE.items()
    ]
    news = (
        ("Just arrived", view.arrived, INK, "square"),
        ("Just assimilated", view.assimilated, PURPLE, "circle"),
        ("Newly radical", view.new_radicals, INK, "triangle"),
    )
    for label, nodes, colour, shape in news:
        seats = [view.seats[node] for node in nodes]
        layers.append(at_seats(seats, colour, shape, hollow=True, scale=1.45))
        legend.append(key(f"{label} {len(nodes):,}", colour, shape, hollow=True))
    selected = [view.seats[node] for node in _selected(view)]
    layers.append(at_seats(selected, INK, hollow=True, scale=1.4, pad=6, width=3))
    return picture | {
        "title": "The society",
        "choices": [{"label": each, "on": each == arrangement} for each in ARRANGEMENTS],
        "layers": layers,
        "legend": legend,
        "tabulate": True,
        "meter": _mixed_links(model, view),
    }


def tie_layers(
    model: PopperModel, nodes: Iterable[int], seats: dict[int, int], **look: Any
) -> list[Mark]:
    """The live and the severed ties of some people, each once."""
    live: list[int] = []
    severed: list[int] = []
    done = set()
    for node in nodes:
        circle = model.friendships.circles[node]
        for ends, others in ((live, circle.live), (severed, circle.severed)):
            ends += [end for n in others if n not in done for end in (seats[node], seats[n])]
        done.add(node)
    return [ties(live, GREY, **look), ties(severed, RED, dash=True, **look)]


def _selected(view: View) -> list[int]:
    return [node for node in [view.attention.selected] if node is not None and node in view.seats]


def _in_seats(model: PopperModel, view: View) -> Mark:
    few, layers = len(view.occupants) <= FEW, []
    if few:
        layers = tie_layers(model, view.seats, view.seats, alpha=0.6, width=1)
        for node, seat in view.seats.items():
            layers.append(text(1.13 * view.x[seat], 1.13 * view.y[seat], str(node), align="center"))
    layers += tie_layers(model, _selected(view), view.seats, width=2.5 if few else 1, alpha=0.8)
    edge = axis(-1.2, 1.2) if few else axis(-1.04, 1.04)
    note = "Lines are links" if few else "Lines are the selected person's links"
    return {
        "x": edge,
        "y": edge,
        "bare": True,
        "crowd": crowd(view.x, view.y, list(view.occupants), view.kinds, len(view.occupants)),
        "layers": layers,
        "note": f"{note}: grey if live, dashed red if severed.",
    }


def _by_tolerance(model: PopperModel, view: View) -> Mark:
    x: list[Any] = [None] * len(view.occupants)
    y: list[Any] = [0] * len(x)
    for insider in model.insiders:
        seat = view.seats[insider.unique_id]
        x[seat], y[seat] = insider.tolerance, round(insider.circle.outsider_share, 3)
    # In coarse stages, so that the axes hold still.
    high = math.ceil(5 * max([0.3, *filter(None, x), *y]) + 0.01) / 5
    low, top = math.floor(5 * min([0.0, *filter(None, x)])) / 5, min(high, 1)
    layers, note = [], "Insiders only."
    if model.has_stock_rules():
        layers = [
            line([0, 1], [0, 1], INK, width=1.5),
            text(low, 0.97 * top, "  Above the line: severs its links"),
            text(high, 0.08 * top, "Below: keeps them  ", align="right"),
        ]
        note += " The diagonal is the rule."
    if not model.params.reconcile:
        note = "Radicals lie at 0%: without reconciling, severed ties leave the circle."
    return {
        "x": axis(low, high, "Tolerance", percent=True),
        "y": axis(0, top, "Outsiders in its circle", percent=True),
        "crowd": crowd(x, y, list(view.occupants), view.kinds, 2.5 * len(x)),
        "layers": layers,
        "note": note,
    }


def _mixed_links(model: PopperModel, view: View) -> Mark:
    in_mid_step = len(model.history) <= model.steps
    live = (model.friendships.count_links() if in_mid_step else model.links).mixed
    severed = view.severed[view.step]
    lost = f"{severed:,} severed" if model.params.reconcile else "severed ones are gone for good"
    return {
        "label": f"Links between the groups: {live:,} live, {lost}",
        "parts": [{"size": live, "colour": GREY}, {"size": severed, "colour": RED}],
    }
