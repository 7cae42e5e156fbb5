"""The picture of everyone: in their places, or by tolerance against their circles."""

import contextlib
import math
from collections.abc import Iterable, Mapping
from typing import Any

from ...display.palette import GREY, PEOPLE, PURPLE, RED
from ...inputs.user_code import FAULTS
from ...model import PopperModel
from ...subclassing.reporters import person_value, same_draws_after
from ..state import menus
from ..state.view import FEW, View, view_of
from .marks import EVERYONE, INK, Mark, at_seats, axis, crowd, key, line, text, ties
from .shades import shades

LINK_KEYS = [key("Live link", GREY), key("Severed", RED, dash=True)]


def society(model: PopperModel, wishes: Mapping[str, str]) -> Mark:
    """`wishes` holds what the viewer has chosen in the pictures' menus."""
    view, shown = view_of(model), menus.chosen(model, "view", wishes)
    picture = (_by_tolerance if shown == "By tolerance" else _in_seats)(model, view)
    letters, layers = picture["crowd"]["kinds"], [*picture["layers"], EVERYONE]
    legend = [
        key(f"{look.label} {letters.count(kind[0]):,}", look.colour, look.shape)
        for kind, look in PEOPLE.items()
    ]
    if name := menus.chosen_column(model, "colour", wishes):
        colours, scale = shades(_column_by_seat(model, view, name))
        picture["crowd"] |= colours
        legend = [*scale, *(entry | {"colour": INK} for entry in legend)]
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
        "choices": [{"label": each, "on": each == shown} for each in menus.VIEWS],
        "menus": menu_marks(model, wishes, colour="Colour by"),
        "layers": layers,
        "legend": legend,
        "tabulate": True,
        "meter": _mixed_links(model, view),
    }


def menu_marks(model: PopperModel, wishes: Mapping[str, str], **labels: str) -> list[Mark]:
    """The menus of a picture, without those that have only one option."""
    offered = menus.options(model)
    return [
        {"name": name, "label": label, "options": offered[name]}
        | {"value": menus.chosen(model, name, wishes)}
        for name, label in labels.items()
        if len(offered[name]) > 1
    ]


def _column_by_seat(model: PopperModel, view: View, name: str) -> list[Any]:
    values: list[Any] = [None] * len(view.occupants)
    # The inspector shows a column's error. Here it only leaves people without a colour.
    with contextlib.suppress(*FAULTS), same_draws_after(model):
        for person in (*model.insiders, *model.outsiders):
            values[view.seats[person.unique_id]] = person_value(name, person)
    return values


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
