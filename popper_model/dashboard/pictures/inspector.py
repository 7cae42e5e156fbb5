"""One person: its circle, its history, and its decision in a sentence."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ...agents import Person
from ...experiments.palette import BLUE, GREEN, PEOPLE
from ...extending.base_person import explanation
from ...extending.recording import same_draws_after
from ...extending.reserved_names import ACTIONS, DECISIONS
from ...inputs.user_code import FAULTS, fault
from ...model import PopperModel
from ...rules.declarations import label_for
from ..history import menus
from ..history.view import Observation, own_values, person_at, view_of
from . import marks
from .marks import INK, Mark, axis, key, line, points, text
from .society import LINK_KEYS, menu_marks, tie_layers

_LEAP = 50  # steps


def heading(model: PopperModel) -> Mark:
    """Who is selected, and what it is doing."""
    view = view_of(model)
    selection, node = view.selection, view.selection.selected
    if node is None:
        return {"name": "Nobody selected", "sentence": "Click someone to follow them."}
    if node not in view.kinds:
        why = " People leave to make room for newcomers." if selection.observations else ""
        news = f"It {selection.absence()}.{why * model.has_stock_rules()} Pick someone else."
        return {"name": f"Person {node}", "sentence": news}
    person, look = person_at(model, node), PEOPLE[view.kinds[node]]
    with same_draws_after(model):
        words, own = story(person), own_values(person)
    who = {"name": f"Person {node}", "kind": look.label, "colour": look.colour}
    values = [f"{label_for(name)}: {marks.in_brief(each)}" for name, each in own.items()]
    return who | {"sentence": words, "handover": selection.handover, "values": values}


def story(person: Any) -> str:
    if getattr(person, "assimilated_at", None) is None:
        return sentence(person)
    past = f"It was an outsider until it assimilated at step {person.assimilated_at}."
    return f"{sentence(person)} {past}"


def sentence(person: Person) -> str:
    if person.is_outsider and not hasattr(person, "explain"):
        circle = person.circle
        return (
            f"An outsider since step {person.arrived}. Of its {len(circle)} acquaintances, "
            f"{len(circle.live)} keep their links to it and {len(circle.severed)} have severed "
            "them."
        )
    # An `explain` that is older than the decision would give the wrong cause.
    bodies = (vars(owner) for owner in type(person).__mro__)
    newest = next(body for body in bodies if body.keys() & {"explain", *DECISIONS, *ACTIONS})
    try:
        return str(person.explain()) if "explain" in newest else explanation(person, False)  # type: ignore[arg-type]
    except FAULTS as error:
        return fault(error)


def circle_picture(model: PopperModel) -> Mark:
    """The selected person amid its acquaintances, outsiders first."""
    view, edge = view_of(model), axis(-1.12, 1.12)
    picture = {"x": edge, "y": edge, "bare": True, "round": True, "legend": LINK_KEYS}
    picture["label"] = "The selected person's circle"
    node = view.selection.selected
    if node is None or node not in view.kinds:
        return picture | {"layers": [text(0, 0, "No circle to show", align="center")]}
    known = sorted(person_at(model, node).circle)
    circle = [other for kind in reversed(PEOPLE) for other in known if view.kinds[other] == kind]
    dots = {other: dot for dot, other in enumerate([node, *circle])}
    layers = [*tie_layers(model, [node], dots, width=1, alpha=0.7), marks.EVERYONE]
    look = PEOPLE[view.kinds[node]]
    layers.append(marks.at_dots([0], look.colour, look.shape, pad=5))
    people = marks.crowd(
        *_ring(len(circle)), [node, *circle], view.kinds, max(len(circle), 1) ** 2 / 9
    )
    return picture | {"layers": layers, "crowd": people}


@lru_cache(maxsize=256)
def _ring(count: int) -> tuple[list[float], list[float]]:
    """The centre, and so many places around it."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return [0, *np.sin(angles).round(3).tolist()], [0, *np.cos(angles).round(3).tolist()]


def history_picture(model: PopperModel, menu_choices: Mapping[str, str]) -> Mark:
    """The selected person since it was selected: its share and tolerance, or one of its columns."""
    view = view_of(model)
    seen = view.selection.observations
    # A window that moves on in leaps, so that most steps only add a point.
    start = max(next(iter(seen), view.step), (max(seen, default=0) // _LEAP - 1) * _LEAP)
    steps = [step for step in range(start, start + 2 * _LEAP) if step in seen]
    x = axis(start, max([start + 10, *(step + 1 for step in steps)]), "Step", whole=True)
    if name := menus.chosen_column(model, "history", menu_choices):
        picture = _own_history(steps, [seen[step].own_values.get(name) for step in steps], name)
    else:
        picture = _share_history(steps, seen)
    return picture | {"x": x, "menus": menu_marks(model, menu_choices, history="History of")}


def _own_history(steps: list[int], values: list[Any], name: str) -> Mark:
    """Draw a person's own column: numbers as a line, and words where they change."""
    numbers = [value if isinstance(value, int | float) else None for value in values]
    y = marks.axis_around(numbers)
    when = [step for step, number in zip(steps, numbers, strict=True) if number is not None]
    layers = [
        line(steps, numbers, BLUE),
        points(when, [n for n in numbers if n is not None], BLUE, size=2.5),
    ]
    for step, before, value in zip(steps, [None, *values], values, strict=False):
        if isinstance(value, str) and value != before:
            layers.append(text(step, y["max"] * (0.9 - 0.2 * (len(layers) % 4)), value))
    label = f"The selected person's {label_for(name).lower()} over time"
    return {"label": label, "y": y, "layers": layers, "legend": [key(label_for(name), BLUE)]}


def _share_history(steps: list[int], seen: Mapping[int, Observation]) -> Mark:
    shares, tolerances = [seen[s].share for s in steps], [seen[s].tolerance for s in steps]
    ahead = [step + 1 for step in steps[-1:]]  # so that a tolerance shows from the first step
    layers = [
        line(steps + ahead, tolerances + tolerances[-1:], INK, dash=True),
        line(steps, shares, GREEN),
    ]
    for kind, look in PEOPLE.items():
        when = [step for step in steps if seen[step].kind == kind]
        heights = [seen[step].share for step in when]
        layers.append(points(when, heights, look.colour, look.shape, size=3.5))
    top = math.ceil(5 * max([0.1, *shares, *filter(None, tolerances)]) + 0.2) / 5
    return {
        "label": "The selected person's outsider share and tolerance over time",
        "y": axis(0, top, percent=True),
        "layers": layers,
        "legend": [key("Outsider share", GREEN), key("Tolerance", INK, dash=True)],
    }
