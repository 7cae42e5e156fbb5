"""The panels: ordinary SolaraViz components, which redraw on Mesa's `update_counter`.

Python describes each picture and the browser draws it. Mesa's own drawers send images, which takes
a second a frame, and they fail when nodes come and go.
"""

import json
import warnings
from collections.abc import Callable
from typing import Any

import solara

from ..checks import InputError
from ..model import PopperModel
from . import charts, inspector, society
from .marks import Mark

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


def _select(model: PopperModel, request: str | int) -> str:
    """Select someone, and return what went wrong, if anything."""
    try:
        inspector.choose(model, request)
    except InputError as error:
        return str(error)
    force_update()
    return ""


@solara.component
def Banner(model: PopperModel, line: str = "") -> Any:
    """The outcome, or that the run is still changing."""
    update_counter.get()
    return _Banner(state=charts.banner(model), line=line)


@solara.component
def Society(model: PopperModel) -> Any:
    """Everyone, by kind. A click selects someone for the `Inspector`."""
    update_counter.get()
    arrangement, set_arrangement = solara.use_state(society.ARRANGEMENTS[0])

    def pick(node: int) -> None:
        _select(model, node)  # someone who has left since the frame was drawn is ignored

    spec = society.society(model, arrangement)
    return _picture("society", spec, event_pick=pick, event_choose=set_arrangement)


@solara.component
def Inspector(model: PopperModel) -> Any:
    """The selected person's circle, history and decision."""
    frame = update_counter.get()
    (error, error_frame), set_error = solara.use_state(("", frame))

    def request(wanted: str | int) -> None:
        set_error((_select(model, wanted), frame))

    heading = _InspectorHeading(
        person=inspector.heading(model),
        error=error if error_frame == frame else "",
        event_request=request,
    )
    pictures = [
        _picture("circle", inspector.circle_picture(model), event_pick=request),
        _picture("history", inspector.history_picture(model)),
    ]
    return solara.Div(children=[heading, *pictures], classes=["popper-inspector"])


@solara.component
def TimeChart(model: PopperModel) -> Any:
    """Outsiders, radicals and tacit supporters over time."""
    update_counter.get()
    return _picture("time", charts.time_chart(model))


@solara.component
def SupportChart(model: PopperModel) -> Any:
    """Support against the herd threshold."""
    update_counter.get()
    return _picture("support", charts.support_chart(model))


@solara.component
def LinksChart(model: PopperModel) -> Any:
    """Live and severed links between the groups."""
    update_counter.get()
    return _picture("links", charts.links_chart(model))


@solara.component
def FitnessChart(model: PopperModel) -> Any:
    """R against f, with the line 1 + p1."""
    update_counter.get()
    return _picture("fitness", charts.fitness_chart(model))


@solara.component
def ToleranceHistogram(model: PopperModel) -> Any:
    """The insiders' tolerances, by stance."""
    update_counter.get()
    return _picture("histogram", charts.tolerance_histogram(model))


@solara.component
def OutcomeMap(model: PopperModel, on_pick: Callable[[float, float], None] | None = None) -> Any:
    """The theory's outcomes. `on_pick` gets the tolerance range and assimilation rate clicked."""
    update_counter.get()

    def pick(spot: list[float]) -> None:
        if on_pick:
            on_pick(max(0.0, round(spot[0], 2)), max(0.0, round(spot[1] * 200) / 200))

    return _picture("map", charts.outcome_map(model, on_pick is not None), event_pick=pick)
