"""The picture of everyone: by their links, in fixed places, or by tolerance."""

import contextlib
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...experiments.palette import CATEGORY_COLOURS, GREY, PEOPLE, PURPLE, RED, SCALE_COLOURS
from ...extending.recording import person_value, same_draws_after
from ...inputs.user_code import FAULTS
from ...model import PopperModel
from ...rules.columns import segregation
from ...rules.payoffs import Links
from ..history import layout, menus
from ..history.view import FEW, MOST_LINKS, View, view_of
from . import marks
from .marks import EVERYONE, INK, Mark, at_dots, axis, crowd, key, line, moving_crowd, text, ties

_DOTS_IN_SAMPLE = 500  # whose outsiders each lend one tie to the sample of mixed links
_RING = 4  # pixels between a person and the ring that selects it
LINK_KEYS = [key("Live link", GREY), key("Severed", RED, dash=True)]
_OWN_LINK_KEYS = [key("Selected: live", GREY), key("Selected: severed", RED, dash=True)]
_NO_VALUE = "-"


def society(model: PopperModel, menu_choices: Mapping[str, str]) -> Mark:
    """Draw everyone, in the view and the colours that the viewer has chosen."""
    view, shown = view_of(model), menus.chosen(model, "view", menu_choices)
    arrange = dict(zip(menus.VIEWS, (_by_links, _in_dots, _by_tolerance), strict=True))[shown]
    picture = arrange(model, view)
    letters, layers = picture["crowd"]["kinds"], [*picture["layers"], EVERYONE]
    legend = [
        key(f"{look.label} {letters.count(kind[0]):,}", look.colour, look.shape)
        for kind, look in PEOPLE.items()
    ]
    if name := menus.chosen_column(model, "colour", menu_choices):
        colours, scale = shades(_column_by_dot(model, view, name))
        picture["crowd"] |= colours
        legend = [*scale, *(entry | {"colour": INK} for entry in legend)]
    news = (
        ("Just arrived", view.arrived, INK, "square"),
        ("Just assimilated", view.assimilated, PURPLE, "circle"),
        ("Newly radical", view.new_radicals, INK, "triangle"),
    )
    # In a crowd, so many outlines would only be noise, except when going by stages.
    for label, nodes, colour, shape in news if view.is_sparse or _is_in_mid_step(model) else ():
        dots = [view.dots[node] for node in nodes]
        layers.append(at_dots(dots, colour, shape, hollow=True, scale=1.45))
        legend.append(key(f"{label} {len(nodes):,}", colour, shape, hollow=True))
    selected = [view.dots[node] for node in _selected(view)]
    ring = at_dots([], INK, hollow=True, scale=1.4, pad=_RING, width=3)
    layers.append(ring | {"dots": selected})
    return picture | {
        "title": "The society",
        "menus": menu_marks(model, menu_choices, view="View", colour="Colour by"),
        "layers": sorted(layers, key=lambda layer: layer["kind"] == "ids"),  # nothing hides an id
        "legend": [*legend, key("Selected person", INK, "circle", hollow=True), *picture["legend"]],
        "selection": ring,  # for a saved page, where the browser selects
        "tabulate": True,
        "meter": _mixed_links(model, view),
    }


def menu_marks(model: PopperModel, menu_choices: Mapping[str, str], **labels: str) -> list[Mark]:
    """The menus of a picture, without those that have only one option."""
    offered = menus.options(model)
    return [
        {"name": name, "label": label, "options": offered[name]}
        | {"value": menus.chosen(model, name, menu_choices)}
        for name, label in labels.items()
        if len(offered[name]) > 1
    ]


def _column_by_dot(model: PopperModel, view: View, name: str) -> list[Any]:
    values: list[Any] = [None] * len(view.occupants)
    # The inspector shows a column's error. Here it only leaves people without a colour.
    with contextlib.suppress(*FAULTS), same_draws_after(model):
        for person in (*model.insiders, *model.outsiders):
            values[view.dots[person.unique_id]] = person_value(name, person)
    return values


def tie_layers(
    model: PopperModel, nodes: Iterable[int], dots: dict[int, int], **look: Any
) -> list[Mark]:
    """The live and the severed ties of some people, each once."""
    live: list[int] = []
    severed: list[int] = []
    done = set()
    for node in nodes:
        circle = model.friendships.circles[node]
        for ends, others in ((live, circle.live), (severed, circle.severed)):
            ends += [end for n in others if n not in done for end in (dots[node], dots[n])]
        done.add(node)
    return [ties(live, GREY, **look), ties(severed, RED, dash=True, **look)]


def _selected(view: View) -> list[int]:
    return [node for node in [view.selection.selected] if node is not None and node in view.dots]


def _by_links(model: PopperModel, view: View) -> Mark:
    links = _live_links(model)
    shows_all = sum(links) + (view.severed[view.step] or 0) <= MOST_LINKS
    if shows_all:
        layers, legend = tie_layers(model, view.dots, view.dots, alpha=0.6, width=1), LINK_KEYS
    else:
        layers = [ties(_some_mixed_links(model, view), PURPLE, alpha=0.3, width=1)]
        legend = [key("Some mixed links", PURPLE, alpha=0.5), *_OWN_LINK_KEYS]
    layers += tie_layers(model, _selected(view), view.dots, width=2.5 if shows_all else 1)
    if len(view.occupants) <= FEW:
        layers.append({"kind": "ids", "colour": INK})
    places = np.zeros(len(view.occupants), complex)
    places[list(view.dots.values())] = _places(view, segregation(links))
    room = (2.2 if shows_all else 1.2) * len(places)
    note = "The two groups stand apart as far as they are segregated."
    if view.is_placed_by_ties:
        note += " Acquaintances tend to stand near each other."
    people = moving_crowd(places, list(view.occupants), view.kinds, room)
    return _bare(1.12 if shows_all else 1.05, people, layers, legend, note)


def _places(view: View, segregated: float) -> np.ndarray:
    """Everyone's place, in the order of `view.dots`."""
    dots, share = list(view.dots.values()), np.nan_to_num(segregated)
    is_outsider = np.array([view.kinds[node] == "outsider" for node in view.dots])
    if not view.is_placed_by_ties:
        return layout.drawn_apart(view.in_disc[dots], is_outsider, share)
    places = layout.in_frame(view.by_ties[dots])
    if 0 < share < 1:  # the ties may show some of it already
        shown = max(0, layout.separation(places, is_outsider))
        share = (share - shown) / (1 - shown) if shown < share else 0
    return layout.drawn_apart(places, is_outsider, share)


def _some_mixed_links(model: PopperModel, view: View) -> list[int]:
    """One tie of each of some outsiders, if it is a live link to an insider."""
    ends, outsiders = [], model.friendships.outsiders
    stride = math.ceil(len(view.occupants) / _DOTS_IN_SAMPLE)
    for node in outsiders.intersection(view.occupants[::stride]):
        circle = model.friendships.circles[node]
        # As good as a random one, and mostly the same in the next step.
        other = min(circle, key=lambda other: (other * 7919 + node * 31) % 997, default=None)
        if other in circle.live and other not in outsiders:
            ends += [view.dots[node], view.dots[other]]
    return ends


def _is_in_mid_step(model: PopperModel) -> bool:
    return len(model.history) <= model.steps


def _live_links(model: PopperModel) -> Links:
    return model.friendships.count_links() if _is_in_mid_step(model) else model.links


def _bare(reach: float, people: Mark, layers: list[Mark], legend: list[Mark], note: str) -> Mark:
    edge = axis(-reach, reach)
    drawn = marks.chart("", edge, edge, layers, legend)
    return drawn | {"crowd": people, "note": note, "bare": True}


def _in_dots(model: PopperModel, view: View) -> Mark:
    few, layers = len(view.occupants) <= FEW, []
    if few:
        layers = tie_layers(model, view.dots, view.dots, alpha=0.6, width=1)
        for node, dot in view.dots.items():
            layers.append(text(1.17 * view.x[dot], 1.17 * view.y[dot], str(node), align="center"))
    layers += tie_layers(model, _selected(view), view.dots, width=2.5 if few else 1, alpha=0.8)
    people = crowd(view.x, view.y, list(view.occupants), view.kinds, len(view.occupants))
    note = "Places are fixed, and say nothing about links."
    return _bare(1.26 if few else 1.04, people, layers, LINK_KEYS if few else _OWN_LINK_KEYS, note)


def _by_tolerance(model: PopperModel, view: View) -> Mark:
    x: list[Any] = [None] * len(view.occupants)
    y: list[Any] = [0] * len(x)
    for insider in model.insiders:
        dot = view.dots[insider.unique_id]
        x[dot], y[dot] = insider.tolerance, round(insider.circle.outsider_share, 3)
    # In coarse stages, so that the axes hold still.
    high = math.ceil(5 * max([0.3, *filter(None, x), *y]) + 0.01) / 5
    low, top = math.floor(5 * min([0.0, *filter(None, x)])) / 5, min(high, 1)
    layers, legend, note = [], [], "Insiders only."
    if model.has_stock_rules():
        layers = [
            line([0, 1], [0, 1], INK, width=1.5),
            text(low, 0.97 * top, "  Above the line: severs its links"),
            text(high, 0.08 * top, "Below: keeps them  ", align="right"),
        ]
        legend = [key("The rule", INK)]
    if not model.params.reconcile:
        note = "Radicals lie at 0%: without reconciling, severed ties leave the circle."
    across = axis(low, high, "Tolerance", percent=True)
    up = axis(0, top, "Outsiders in its circle", percent=True)
    people = crowd(x, y, list(view.occupants), view.kinds, 2.5 * len(x))
    return marks.chart("", across, up, layers, legend) | {"crowd": people, "note": note}


def _mixed_links(model: PopperModel, view: View) -> Mark:
    live, severed = _live_links(model).mixed, view.severed[view.step]
    lost = f"{severed:,} severed" if model.params.reconcile else "severed ones are gone for good"
    return {
        "label": f"Ties between the groups: {live:,} live, {lost}",
        "parts": [{"size": live, "colour": GREY}, {"size": severed, "colour": RED}],
    }


def shades(values: Sequence[Any]) -> tuple[Mark, list[Mark]]:
    """What `crowd` needs to colour each dot by its value, and the legend's entries."""
    known = [value for value in values if _has_value(value)]
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in known):
        labels, letters = _in_ranges(values, known)
        colours = SCALE_COLOURS
    else:
        labels, letters = _in_categories(values, known)
        colours = CATEGORY_COLOURS
    palette = {str(number): colours[number] for number in range(len(labels))} | {_NO_VALUE: GREY}
    legend = [key(label, colours[number], "circle") for number, label in enumerate(labels)]
    return {"shades": letters, "palette": palette}, [*legend, key("No value", GREY, "circle")]


def _in_ranges(values: Sequence[Any], known: list[float]) -> tuple[list[str], str]:
    """Ranges with round ends, which change seldom, so that a colour keeps its meaning."""
    lowest, highest, most = min(known, default=0), max(known, default=0), len(SCALE_COLOURS)
    power = 10.0 ** math.floor(math.log10((highest - lowest) / most or abs(highest) or 1))
    for width in (power * factor for factor in (1, 2, 5, 10, 20)):
        first, last = math.floor(lowest / width), math.floor(highest / width)
        if last - first < most:
            break
    labels = [f"{n * width:.4g} to {(n + 1) * width:.4g}" for n in range(first, last + 1)]
    letters = [str(math.floor(v / width) - first) if _has_value(v) else _NO_VALUE for v in values]
    return labels, "".join(letters)


def _in_categories(values: Sequence[Any], known: list[Any]) -> tuple[list[str], str]:
    words, most = sorted(set(map(str, known))), len(CATEGORY_COLOURS)
    numbers = {word: str(min(number, most - 1)) for number, word in enumerate(words)}
    labels = words if len(words) <= most else [*words[: most - 1], "Other values"]
    return labels, "".join(numbers[str(v)] if _has_value(v) else _NO_VALUE for v in values)


def _has_value(value: Any) -> bool:
    return value is not None and not (isinstance(value, float) and not math.isfinite(value))
