"""The panels: ordinary SolaraViz components, which redraw on Mesa's `update_counter`.

Python describes each picture and the browser draws it. Mesa's own drawers send images, which takes
a second a frame, and they fail when nodes come and go.
"""

import json
import warnings
from collections.abc import Callable
from typing import Any

import solara

from ..inputs.checks import InputError
from ..model import PopperModel
from . import charts, inspector, society
from .marks import Mark
from .view import between_steps

with warnings.catch_warnings():
    # Solara finds fault with a hook in Mesa 3.3's own page, which our users cannot mend.
    warnings.filterwarnings("ignore", ".*ComponentsView")
    from mesa.visualization.utils import force_update, update_counter


@solara.component_vue("picture.vue")
def _Picture(spec: str, name: str, event_pick: Any = None, event_choose: Any = None) -> None: ...


@solara.component_vue("inspector.vue")
def _InspectorHeading(person: Mark, error: str, event_request: Any = None) -> None: ...


@solara.component_vue("banner.vue")
def _Banner(state: Mark, line: str) -> None: ...


def _picture(name: str, spec: Mark, **events: Callable[[Any], None]) -> Any:
    """One JSON string is far quicker for the widget machinery to compare and send than lists."""
    return _Picture(spec=json.dumps(spec, separators=(",", ":")), name=name, **events)


def _read(describe: Callable[..., Mark], model: PopperModel, *arguments: Any) -> Mark:
    """Describe the model now, and have the calling panel redrawn after each step."""
    update_counter.get()
    with between_steps(model):
        return describe(model, *arguments)


def _select(model: PopperModel, request: str | int) -> str:
    """Select someone, and return what went wrong, if anything."""
    try:
        with between_steps(model):
            inspector.choose(model, request)
    except InputError as error:
        return str(error)
    force_update()
    return ""


@solara.component
def Banner(model: PopperModel, line: str = "") -> Any:
    """The outcome, or that the run is still changing."""
    return _Banner(state=_read(charts.banner, model), line=line)


@solara.component
def Society(model: PopperModel) -> Any:
    """Everyone, by kind. A click selects someone for the `Inspector`."""
    arrangement, set_arrangement = solara.use_state(society.ARRANGEMENTS[0])

    def pick(node: int) -> None:
        _select(model, node)  # someone who has left since the frame was drawn is ignored

    spec = _read(society.society, model, arrangement)
    return _picture("society", spec, event_pick=pick, event_choose=set_arrangement)


@solara.component
def Inspector(model: PopperModel) -> Any:
    """The selected person's circle, history and decision."""
    frame = update_counter.get()
    (error, error_frame), set_error = solara.use_state(("", frame))

    def request(wanted: str | int) -> None:
        set_error((_select(model, wanted), frame))

    heading = _InspectorHeading(
        person=_read(inspector.heading, model),
        error=error if error_frame == frame else "",
        event_request=request,
    )
    pictures = [
        _picture("circle", _read(inspector.circle_picture, model), event_pick=request),
        _picture("history", _read(inspector.history_picture, model)),
    ]
    return solara.Div(children=[heading, *pictures], classes=["popper-inspector"])


@solara.component
def TimeChart(model: PopperModel) -> Any:
    """Outsiders, radicals and tacit supporters over time."""
    return _picture("time", _read(charts.time_chart, model))


@solara.component
def SupportChart(model: PopperModel) -> Any:
    """Support against the herd threshold."""
    return _picture("support", _read(charts.support_chart, model))


@solara.component
def LinksChart(model: PopperModel) -> Any:
    """Live and severed links between the groups."""
    return _picture("links", _read(charts.links_chart, model))


@solara.component
def FitnessChart(model: PopperModel) -> Any:
    """R against f, with the line 1 + p1."""
    return _picture("fitness", _read(charts.fitness_chart, model))


@solara.component
def ToleranceHistogram(model: PopperModel) -> Any:
    """The insiders' tolerances, by stance."""
    return _picture("histogram", _read(charts.tolerance_histogram, model))


@solara.component
def OutcomeMap(model: PopperModel, on_pick: Callable[[float, float], None] | None = None) -> Any:
    """The theory's outcomes. `on_pick` gets the tolerance range and assimilation rate clicked."""

    def pick(spot: list[float]) -> None:
        if on_pick:
            on_pick(max(0.0, round(spot[0], 2)), max(0.0, round(spot[1] * 200) / 200))

    return _picture("map", _read(charts.outcome_map, model, on_pick is not None), event_pick=pick)
