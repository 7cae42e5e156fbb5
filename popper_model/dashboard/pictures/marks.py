"""The marks that `picture.vue` can draw. A picture has axes, a legend, and layers of marks."""

import math
import re
import string
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...experiments.palette import PEOPLE
from ...rules.columns import COLUMNS
from ...rules.declarations import label_for
from ...rules.parameters import Parameters

Mark = dict[str, Any]
Numbers = Sequence[Any]  # a list, in which None or NaN is a gap
INK = "ink"  # the colour of the page's text, in either theme
EVERYONE = {"kind": "crowd"}  # the layer that draws the picture's `crowd`

_BASE_64 = np.frombuffer(
    f"{string.ascii_uppercase}{string.ascii_lowercase}{string.digits}+/".encode(), "u1"
)
_LETTERS = {None: " "} | {kind: kind[0] for kind in PEOPLE}
_LOOKS = {kind[0]: {"colour": look.colour, "shape": look.shape} for kind, look in PEOPLE.items()}


def axis(low: float, high: float, label: str = "", **options: Any) -> Mark:
    return {"min": low, "max": high, "label": label, **options}


def chart(title: str, x: Mark, y: Mark, layers: list[Mark], legend: list[Mark]) -> Mark:
    return {"title": title, "x": x, "y": y, "layers": layers, "legend": legend}


def axis_around(values: Numbers) -> Mark:
    """An axis that holds 0 and every number among the values."""
    numbers = [each for each in values if isinstance(each, int | float) and math.isfinite(each)]
    low, high = min([0, *numbers]), max([0, *numbers])
    return axis(1.1 * low, 1.1 * high if high > low else 1)


def in_brief(value: Any) -> str:
    """A user's value, as the page writes it."""
    if value is None:
        return "empty"
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def line(x: Numbers | int, y: Numbers, colour: str, **look: Any) -> Mark:
    """A line. If `x` is one number, the values start at 0 and are that far apart."""
    return {"kind": "line", "x": x, "y": y, "colour": colour, **look}


def points(x: Numbers, y: Numbers, colour: str, shape: str = "circle", **look: Any) -> Mark:
    return {"kind": "points", "x": x, "y": y, "colour": colour, "shape": shape, **look}


def shapes(rings: Sequence[Numbers], colour: str, **look: Any) -> Mark:
    """A filled region. A ring holds x and y for each corner in turn."""
    return {"kind": "shapes", "rings": rings, "colour": colour, **look}


def crowd(x: Numbers, y: Numbers, ids: Numbers, kinds: Mapping[Any, str], room: float) -> Mark:
    """People by dot, each as large as if there were `room` of them. A click reports an id."""
    letters = "".join(map(_LETTERS.__getitem__, map(kinds.get, ids)))
    return {"x": x, "y": y, "ids": ids, "kinds": letters, "looks": _LOOKS, "room": room}


def moving_crowd(places: np.ndarray, ids: Numbers, kinds: Mapping[Any, str], room: float) -> Mark:
    """A `crowd` whose places change in each step, so they are sent as three letters each.

    A place is a complex number with both parts from -1 to 1. Each part becomes nine bits.
    """
    x, y = (np.rint((part + 1) / 2 * 511).astype(int) for part in (places.real, places.imag))
    bits = x << 9 | y
    letters = _BASE_64[np.column_stack([bits >> 12, bits >> 6 & 63, bits & 63])]
    return crowd([], [], ids, kinds, room) | {"places": letters.tobytes().decode()}


def at_dots(dots: Numbers, colour: str, shape: str = "circle", **look: Any) -> Mark:
    """Points on some of the crowd."""
    return {"kind": "points", "dots": dots, "colour": colour, "shape": shape, **look}


def ties(dots: Numbers, colour: str, **look: Any) -> Mark:
    """Lines within the crowd. `dots` holds the two ends of each in turn."""
    return {"kind": "ties", "dots": dots, "colour": colour, **look}


def text(x: float, y: float, words: str, **look: Any) -> Mark:
    return {"kind": "text", "x": x, "y": y, "text": words, "colour": INK, **look}


def key(label: str, colour: str, shape: str = "line", **look: Any) -> Mark:
    """An entry of the legend."""
    return {"label": label, "colour": colour, "shape": shape, **look}


def for_json(value: Any) -> Any:
    """Round numbers to five digits, and turn NaN into None, which JSON can hold."""
    if isinstance(value, float):
        return float(f"{value:.5g}") if math.isfinite(value) else None
    if isinstance(value, dict):
        return {name: for_json(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [each if type(each) is int else for_json(each) for each in value]
    return value


def with_labels(message: str, settings: type[Parameters]) -> str:
    """Replace each name such as `mean_degree` by the label that the page shows for it."""
    labels = {name: label_for(name) for name in COLUMNS}
    labels |= {name: each.label for name, each in settings.declarations.items()}
    return re.sub(r"\b\w+_\w+\b", lambda name: labels.get(name[0], name[0]), message)
