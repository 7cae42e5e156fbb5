"""A run as one web page, which needs no Python, server or internet.

The page holds each step's frame, as the dashboard would have shown it, and the dashboard's own
components. Since anyone can be selected there, it also holds each person's state and ties.
"""

import base64
import gzip
import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from ..experiments.palette import GREEN, GREY, PEOPLE, RED
from ..extending.recording import person_columns, same_draws_after
from ..inputs.checks import InputError
from ..model import PopperModel
from ..networks.network import Network
from ..rules.changes import changes_as_text
from ..rules.declarations import label_for
from ..rules.network_choice import NetworkChoice
from .history import menus, timeouts
from .history.timeline import Timeline, step_with_row
from .history.view import own_values, view_of
from .pictures import banner, inspector, society
from .pictures.frames import difference, pictures
from .pictures.marks import Mark, for_json, in_brief
from .run_description import MOST_STEPS, RunDescription, command_for
from .vue_files import standalone_page

MOST_PERSON_STEPS = 600_000  # people × steps, at the usual mean degree: about 15 MB
_USUAL_DEGREE = 50
_PARTS = ("about", "banner", "gauge", "inspector", "picture", "toolbar", "saved")
_SELECTED_BY_VIEWER = ("society", "circle", "history")


def saved_page(run: RunDescription, model_file: str | None, steps: int) -> str:
    """The HTML of a run, which is made again from its seed."""
    timeline = Timeline(run)
    first_person = timeline.selection.selected
    timeline.selection.select(None, by_user=True)
    moments = list(_moments(timeline, steps))
    # The page is passed on to others, so it names the model's file without its folder.
    command = command_for(run, model_file and Path(model_file).name, steps)
    data = {
        "model": run.spec.name,
        "setting": [["Seed", str(run.seed)], *_setting(timeline)],
        "command": f"{command.text} --page run.html",
        "scenario": run.scenario(steps).as_toml() if command.needs_scenario else "",
        **timeline.messages | {"activity": []},  # these steps were not counted
        "options": menus.options(timeline.model),
        "columns": [label_for(name) for name in person_columns(timeline.model)],
        "looks": {kind[0]: look._asdict() for kind, look in PEOPLE.items()},
        "colours": {"live": GREY, "severed": RED, "share": GREEN},
        "firstPerson": first_person,
        "moments": moments,
    }
    return _html(data, f"{run.spec.name or 'Popper model'}: the run of seed {run.seed}")


def _moments(timeline: Timeline, steps: int) -> Iterator[Mark]:
    """For each step: a patch on the last frame, the people, and the ties that came and went."""
    model, frame, ties, size = timeline.model, None, set[tuple[int, int]](), 0.0
    weight = max(1, timeline.params.mean_degree / _USUAL_DEGREE)
    while True:
        timeouts.restart_clock(model.steps, steps)
        size += weight * model.population
        if size > MOST_PERSON_STEPS or model.steps > MOST_STEPS:
            raise InputError(
                f"This run is too large for a page. Save its first {model.steps - 1:,} steps or "
                "fewer, use fewer people, or save it as CSV."
            )
        last_frame, frame = frame, _frame(model)
        last_ties, ties = ties, set(model.friendships.ties())
        here = model.friendships.circles
        lapsed = [tie for tie in last_ties - ties if tie[0] in here and tie[1] in here]
        yield {
            "patch": difference(last_frame, frame),
            "people": _people(model),
            "made": _packed_ties(ties - last_ties),
            "dropped": _packed_ties(lapsed),
        }
        if model.steps >= steps or not model.running:
            return
        step_with_row(model)


def _frame(model: PopperModel) -> Mark:
    drawn = {
        n: draw(model) for n, draw in pictures(model, {}).items() if n not in _SELECTED_BY_VIEWER
    }
    del drawn["map"]  # it is for choosing a setting, which a saved page cannot do
    options = menus.options(model)
    views = {
        f"{view}/{colour}": society.society(model, {"view": view, "colour": colour})
        for view, colour in product(options["view"], options["colour"])
    }
    frame = {"banner": banner.banner(model), "gauge": banner.gauge(model)}
    return frame | {"views": views, "pictures": drawn}


def _people(model: PopperModel) -> Mark:
    """A list for each thing that the inspector shows, in the order of the ids."""
    kinds, friendships = view_of(model).kinds, model.friendships
    people = sorted([*model.insiders, *model.outsiders], key=lambda person: person.unique_id)
    ids = [person.unique_id for person in people]
    with same_draws_after(model):
        sentences = [inspector.story(person) for person in people]
        own = [own_values(person) for person in people]
    columns = [[each.get(name) for each in own] for name in person_columns(model)]
    return {
        "ids": _gaps(ids),
        "kinds": "".join(kinds[node][0] for node in ids),
        "severs": "".join("1" if friendships.has_severed(node) else "0" for node in ids),
        "tolerances": [None if p.is_outsider else round(float(p.tolerance), 3) for p in people],
        "sentences": sentences,
        "values": for_json(columns),
        "texts": [list(map(in_brief, column)) for column in columns],
    }


def _packed_ties(ties: Any) -> dict[int, list[int]]:
    """For the higher id of each tie, the lower ones."""
    others: dict[int, list[int]] = {}
    for lower, higher in sorted(ties):
        others.setdefault(higher, []).append(lower)
    return {node: _gaps(each) for node, each in others.items()}


def _gaps(ids: list[int]) -> list[int]:
    """Turn sorted ids into the differences between them, which take much less space."""
    return [node - before for before, node in zip([0, *ids], ids, strict=False)]


def _setting(timeline: Timeline) -> Iterator[list[str]]:
    """List the title and the value of each parameter that the run uses."""
    params = timeline.params
    dictated = NetworkChoice.dictates(params.network)
    unused = NetworkChoice.idle(params.network) - dictated.keys() | {"collect_agents"}
    for name, value in params.as_dict().items():
        if isinstance(value, Network):
            value = f"{value.title}: {value.people:,} people and {value.links:,} links"
        elif name == "changes":
            value = changes_as_text(value) or "none"
        elif name in dictated or value is None:
            value = in_brief(value)
        if name not in unused:
            yield [params.declarations[name].title, str(value)]


def _html(run: Mark, title: str) -> str:
    """Build the page. The run is one block of base64, so no user's text can become markup."""
    data = json.dumps(run, separators=(",", ":")).encode()
    packed = base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()
    return standalone_page("saved.js", _PARTS, title, packed)
