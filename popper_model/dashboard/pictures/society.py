"""The picture of everyone: by their links, in fixed places, or by tolerance."""

import contextlib
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...display.palette import GREY, PEOPLE, PURPLE, RED
from ...inputs.user_code import FAULTS
from ...mesa_base.reporters import person_value, same_draws_after
from ...model import PopperModel
from ..state import menus
from ..state.view import FEW, View, view_of
from .marks import EVERYONE, INK, Mark, at_seats, axis, crowd, key, line, moving_crowd, text, ties
from .shades import shades

_MOST_LINKS = 1200  # with more, the lines would be a grey mass
_MOST_BREAKING = 120  # links that are seen to break in one step
LINK_KEYS = [key("Live link", GREY), key("Severed", RED, dash=True)]


def society(model: PopperModel, wishes: Mapping[str, str]) -> Mark:
    """`wishes` holds what the viewer has chosen in the pictures' menus."""
    view, shown = view_of(model), menus.chosen(model, "view", wishes)
    arrange = dict(zip(menus.VIEWS, (_by_links, _in_seats, _by_tolerance), strict=True))[shown]
    picture = arrange(model, view)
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
    ring = at_seats([], INK, hollow=True, scale=1.4, pad=6, width=3)
    layers.append(ring | {"seats": selected})
    return picture | {
        "title": "The society",
        "choices": [{"label": each, "on": each == shown} for each in menus.VIEWS],
        "menus": menu_marks(model, wishes, colour="Colour by"),
        "layers": layers,
        "legend": legend,
        "selection": ring,  # for a saved page, where the browser selects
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


def _by_links(model: PopperModel, view: View) -> Mark:
    layout = view.attention.layout
    layout.update(model, view.mark)
    assert layout.links
    seats = [view.seats[node] for node in layout.links.ids.tolist()]
    places = np.zeros(len(view.occupants), complex)
    places[seats] = layout.in_frame()
    severed = view.severed[view.step] or 0
    shows_all = layout.links.degrees.sum() / 2 + severed <= _MOST_LINKS
    layers = tie_layers(model, view.seats if shows_all else [], view.seats, alpha=0.7, width=1)
    layers[1]["alpha"] = 0.35  # severed ties are long, and would hide the live ones
    layers += tie_layers(model, _selected(view), view.seats, width=2 if shows_all else 1, alpha=0.8)
    shown = layout.broken[:: math.ceil(len(layout.broken) / _MOST_BREAKING) or 1]
    ends = [view.seats[node] for link in shown for node in link]
    layers.append(ties(ends, RED, breaks=True, width=1.8))
    if len(view.occupants) <= FEW:
        layers.append({"kind": "ids", "colour": INK})
    lines = "links" if shows_all else "one person's links"
    picture = _bare(1.12 if shows_all else 1.05)
    return picture | {
        "crowd": moving_crowd(
            places, list(view.occupants), view.kinds, (2.2 if shows_all else 1.2) * len(places)
        ),
        "layers": layers,
        "note": f"Friends are drawn near each other. Lines are {lines}, and red if severed.",
    }


def _bare(reach: float) -> Mark:
    return {"x": axis(-reach, reach), "y": axis(-reach, reach), "bare": True}


def _in_seats(model: PopperModel, view: View) -> Mark:
    few, layers = len(view.occupants) <= FEW, []
    if few:
        layers = tie_layers(model, view.seats, view.seats, alpha=0.6, width=1)
        for node, seat in view.seats.items():
            layers.append(text(1.13 * view.x[seat], 1.13 * view.y[seat], str(node), align="center"))
    layers += tie_layers(model, _selected(view), view.seats, width=2.5 if few else 1, alpha=0.8)
    note = "Lines are links" if few else "Lines are the selected person's links"
    return _bare(1.2 if few else 1.04) | {
        "crowd": crowd(view.x, view.y, list(view.occupants), view.kinds, len(view.occupants)),
        "layers": layers,
        "note": f"Places are fixed, and say nothing about links. {note}.",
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
