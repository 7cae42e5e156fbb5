"""One person: its circle, its history, and its decision in a sentence."""

import numpy as np

from ..agents import Person
from ..display.palette import GREEN, PEOPLE
from ..inputs.checks import InputError, Number
from ..model import PopperModel
from .marks import INK, Mark, axis, key, line, people, points, text
from .society import LINK_KEYS, tie_layers
from .view import kind_of, nearest_threshold, person_at, view_of


def choose(model: PopperModel, request: str | int) -> None:
    """Select the "next" person, the one "nearest" its threshold, or the one with an id."""
    view = view_of(model)
    node: int | None
    if request == "nearest":
        if (node := nearest_threshold(model)) is None:
            raise InputError("There is no insider left.")
    elif request == "next":
        now = view.attention.selected
        node = min((n for n in view.kinds if now is None or n > now), default=min(view.kinds))
    else:
        node = Number(0, whole=True).clean("An id", request)
        if node not in view.kinds:
            nearest = min(view.kinds, key=lambda other: abs(other - node))
            raise InputError(f"Nobody here has id {node}. The nearest id is {nearest}.")
    view.select(model, node)


def heading(model: PopperModel) -> Mark:
    """Who is selected, and what it is doing."""
    view = view_of(model)
    node, sightings = view.attention.selected, view.attention.sightings
    if node is None:
        return {"name": "Nobody selected", "sentence": "Click someone to follow them."}
    if node not in view.kinds:
        if sightings:
            first, last = max(sightings) + 1, view.attention.gone_by  # the slider can skip steps
            when = f"at step {first}" if first == last else f"between steps {first} and {last}"
            news = f"It left the society {when}. Pick someone else."
        else:
            news = "It is not in the society at this step."
        return {"name": f"Person {node}", "sentence": news}
    person = person_at(model, node)
    words = sentence(person)
    if getattr(person, "assimilated_at", None) is not None:
        words += f" It was an outsider until it assimilated at step {person.assimilated_at}."
    look = PEOPLE[view.kinds[node]]
    return {"name": f"Person {node}", "kind": look.label, "colour": look.colour, "sentence": words}


def sentence(person: Person) -> str:
    circle, kind = person.circle, kind_of(person)
    if kind == "outsider":
        return (
            f"An outsider since step {person.arrived}. Of its {len(circle)} acquaintances, "
            f"{len(circle.live)} keep their links to it and {len(circle.severed)} have severed "
            "them."
        )
    if kind == "radical" and not person.model.params.reconcile:
        return (
            f"A radical for life. Its ties to outsiders are gone for good; {len(circle)} others "
            "remain."
        )
    share, tolerance = circle.outsider_share, person.tolerance
    places = next((n for n in range(5) if f"{share:.{n}%}" != f"{tolerance:.{n}%}"), 0)
    above = share > tolerance
    facts = (
        f"{circle.outsiders} of {len(circle)} acquaintances ({share:.{places}%}) are outsiders, "
        f"{'above' if above else 'within'} its tolerance of {tolerance:.{places}%}"
    )
    if kind == "radical":
        return (
            f"{facts}, {'so it has severed those links' if above else 'but it has not relented'}."
        )
    if person.model.herd and person.model.friendships.count_links().mixed == 0:
        return f"{facts}, but it has followed the herd and severed those links."
    tacit = " This step it tacitly supports the radicals." if kind == "tacit" else ""
    if not circle.outsiders:
        return f"{facts}.{tacit}"
    return f"{facts}, {'but it has not severed' if above else 'so it keeps'} those links.{tacit}"


def circle_picture(model: PopperModel) -> Mark:
    """The selected person amid its acquaintances, outsiders first."""
    view, edge = view_of(model), axis(-1.12, 1.12)
    picture = {"x": edge, "y": edge, "bare": True, "round": True, "legend": LINK_KEYS}
    node = view.attention.selected
    if node is None or node not in view.kinds:
        return picture | {"layers": [text(0, 0, "No circle to show", align="center")]}
    order = list(reversed(PEOPLE))
    circle = sorted(person_at(model, node).circle, key=lambda n: (order.index(view.kinds[n]), n))
    angles = np.linspace(0, 2 * np.pi, len(circle), endpoint=False)
    places = {other: (np.sin(a), np.cos(a)) for other, a in zip(circle, angles, strict=True)}
    layers = tie_layers(model, [node], places | {node: (0, 0)}, width=1, alpha=0.7)
    layers += people(view.kinds, places) + people(view.kinds, {node: (0, 0)}, pad=5)
    return picture | {"layers": layers, "crowd": max(len(circle), 1) ** 2 / 9}


def history_picture(model: PopperModel) -> Mark:
    """The selected person's outsider share against its tolerance, since it was selected."""
    view = view_of(model)
    seen = view.attention.sightings
    steps = sorted(seen)
    as_insider = [step for step in steps if seen[step].tolerance is not None]
    shares, tolerances = (
        [seen[s].share for s in steps],
        [seen[s].tolerance or 0 for s in as_insider],
    )
    layers = [line(as_insider, tolerances, INK, dash=True), line(steps, shares, GREEN)]
    if as_insider:  # so that it shows from the first step
        layers.append(
            line([as_insider[-1], as_insider[-1] + 1], tolerances[-1:] * 2, INK, dash=True)
        )
    for kind, look in PEOPLE.items():
        spots = [(step, seen[step].share) for step in steps if seen[step].kind == kind]
        layers.append(points(spots, look.colour, look.shape, size=3.5))
    start = steps[0] if steps else view.step
    top = np.ceil(5 * max([0.1, *shares, *tolerances]) + 0.2) / 5
    return {
        "x": axis(start, max([start + 10, *(step + 1 for step in steps)]), "Step", whole=True),
        "y": axis(0, top, percent=True),
        "layers": layers,
        "legend": [key("Outsider share", GREEN), key("Tolerance", INK, dash=True)],
    }
