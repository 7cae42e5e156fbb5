"""Which pictures the page has, and what has changed in a frame since the last one."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ...model import PopperModel
from . import charts, inspector, society
from .marks import Mark, for_json

FIRST_SCREEN = ("society", "time", "circle", "history")


def pictures(
    model: PopperModel, menu_choices: Mapping[str, str]
) -> dict[str, Callable[[PopperModel], Mark]]:
    """Every picture of the page, in order."""
    own = {f"column-{n}": partial(charts.own_chart, name=n) for n in charts.own_columns(model)}
    return {
        "society": partial(society.society, menu_choices=menu_choices),
        "time": charts.time_chart,
        "circle": inspector.circle_picture,
        "history": partial(inspector.history_picture, menu_choices=menu_choices),
        **own,
        "support": charts.support_chart,
        "map": partial(charts.outcome_map, clickable=True),
        "fitness": charts.fitness_chart,
        "histogram": charts.tolerance_histogram,
        "links": charts.links_chart,
        "segregation": charts.segregation_chart,
    }


class Patches:
    """Turns each frame into a message for the browser, with a patch on the frame before it."""

    def __init__(self) -> None:
        self.frame: Mark = {}
        self._number = 0

    def next(self, frame: Mark, whole: bool = False) -> str:
        base = None if whole or not self._number else self._number
        patch = difference(None if base is None else self.frame, frame)
        self.frame, self._number = frame, self._number + 1
        message = {"base": base, "number": self._number, "patch": patch}
        return json.dumps(message, separators=(",", ":"), ensure_ascii=False)


def difference(old: Any, new: Any) -> Any:
    """A patch: `[value]` replaces what was there, and `{key or index: patch}` changes parts."""
    if type(old) is type(new) is dict and old.keys() == new.keys():
        return {
            key: difference(old[key], each)
            for key, each in new.items()
            if each is not old[key] and each != old[key]
        }
    if type(old) is type(new) is list and 0 < len(old) <= len(new):
        same_start = old == new[: len(old)]
        pairs = () if same_start else enumerate(zip(old, new, strict=False))
        changed = [at for at, (a, b) in pairs if a is not b and a != b]
        if type(new[0]) is dict or 3 * (len(changed) + len(new) - len(old)) <= len(new):
            added = {at: [for_json(new[at])] for at in range(len(old), len(new))}
            return {at: difference(old[at], new[at]) for at in changed} | added
    return [for_json(new)]
