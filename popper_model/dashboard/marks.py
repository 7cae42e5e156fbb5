"""The vocabulary of `picture.vue`: a picture is axes, a legend, and layers of these marks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..display.palette import PEOPLE

Mark = dict[str, Any]
INK = "ink"  # the colour of the page's text, in either theme


def axis(low: float, high: float, label: str = "", **options: Any) -> Mark:
    return {"min": low, "max": high, "label": label, **options}


def line(x: ArrayLike, y: ArrayLike, colour: str, **look: Any) -> Mark:
    return {"kind": "line", "x": _short(x), "y": _short(y), "colour": colour, **look}


def segments(ends: ArrayLike, colour: str, **look: Any) -> Mark:
    """Each row of `ends` is x0, y0, x1, y1."""
    return {"kind": "segments", "ends": _short(np.ravel(ends)), "colour": colour, **look}


def boxes(corners: ArrayLike, colour: str, **look: Any) -> Mark:
    """Each row of `corners` is x0, y0, x1, y1."""
    return segments(corners, colour, **look) | {"kind": "boxes"}


def points(places: ArrayLike, colour: str, shape: str = "circle", **look: Any) -> Mark:
    """With `ids`, a click on a point reports its id."""
    x, y = np.reshape(places, (-1, 2)).T
    return line(x, y, colour, shape=shape, **look) | {"kind": "points"}


def people(kinds: dict[int, str], places: dict[int, Any], **look: Any) -> list[Mark]:
    """A clickable layer for each kind of person."""
    layers = []
    for kind, (_, colour, shape) in PEOPLE.items():
        ids = [node for node in places if kinds[node] == kind]
        layers.append(points([places[node] for node in ids], colour, shape, ids=ids, **look))
    return layers


def text(x: float, y: float, words: str, **look: Any) -> Mark:
    return {"kind": "text", "x": x, "y": y, "text": words, "colour": INK, **look}


def key(label: str, colour: str, shape: str = "line", **look: Any) -> Mark:
    """An entry of the legend."""
    return {"label": label, "colour": colour, "shape": shape, **look}


def _short(values: ArrayLike) -> list[float]:
    return np.round(np.asarray(values, float), 4).tolist()
