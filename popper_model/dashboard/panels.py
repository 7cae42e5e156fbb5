"""The panels: ordinary SolaraViz components, which redraw on Mesa's `update_counter`.

Python describes each picture and the browser draws it. Mesa's own drawers send images, which takes
a second a frame, and they fail when nodes come and go.
"""

import json
import threading
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import ipyvuetify
import solara
import traitlets

from ..inputs.checks import InputError
from ..model import PopperModel
from .history.view import choose
from .offline import stay_offline
from .pictures import banner, charts, inspector, society
from .pictures.marks import Mark, for_json
from .vue_files import components

with warnings.catch_warnings():
    # Solara finds fault with a hook in Mesa 3.3's own page, which our users cannot mend.
    warnings.filterwarnings("ignore", ".*ComponentsView")
    from mesa.visualization.utils import force_update, update_counter

stay_offline()


class _Panel(ipyvuetify.VuetifyTemplate):
    template_file = (__file__, "vue/panel.vue")
    part = traitlets.Unicode().tag(sync=True)
    name = traitlets.Unicode().tag(sync=True)
    spec = traitlets.Unicode().tag(sync=True)  # JSON is far quicker to compare and send than lists
    handle = traitlets.Any()

    def vue_ask(self, request: list[Any]) -> None:
        if self.handle:
            self.handle(*request)


_HELP = """{summary}

Args:
    model: The `PopperModel` to show.{more}

Returns:
    A Solara element. Give the component itself to Mesa's `SolaraViz`, which then redraws it.

Example:
    >>> from mesa.visualization import SolaraViz
    >>> from popper_model import PopperModel
    >>> from popper_model.dashboard import {name}
    >>> page = SolaraViz(PopperModel(), components=[{name}])
"""


def _panel_component(*more_arguments: str) -> Callable[[Any], Any]:
    """Make a function a Solara component, with the help that all panels share."""

    def make(function: Any) -> Any:
        more = "".join(f"\n    {line}" for line in more_arguments)
        function.__doc__ = _HELP.format(summary=function.__doc__, more=more, name=function.__name__)
        return solara.component(function)

    return make


def _panel(part: str, name: str, spec: Mark, handle: Callable[..., None] | None = None) -> Any:
    text = json.dumps(for_json(spec), separators=(",", ":"))
    return _Panel.element(
        part=part, name=name, spec=text, handle=handle, components=components(part)
    )


_picture = partial(_panel, "picture")


class _GuardedStep:
    """A model's `step`, behind a lock."""

    def __init__(self, step: Callable[[], None]) -> None:
        self.step, self.lock = step, threading.Lock()

    def __call__(self) -> None:
        with self.lock:
            self.step()

    def __reduce__(self) -> tuple[Any, ...]:
        return _GuardedStep, (self.step,)


def between_steps(model: Any) -> AbstractContextManager[Any]:
    """Return a lock that delays the next step. Mesa's own page plays in another thread."""
    if not isinstance(model.step, _GuardedStep):
        model.step = _GuardedStep(model.step)
    return model.step.lock


def _read(describe: Callable[..., Mark], model: PopperModel, *arguments: Any) -> Mark:
    """Describe the model now, and have the calling panel redrawn after each step."""
    update_counter.get()
    with between_steps(model):
        return describe(model, *arguments)


def _select(model: PopperModel, request: str | int) -> str:
    """Select someone, and return what went wrong, if anything."""
    try:
        with between_steps(model):
            choose(model, request)
    except InputError as error:
        return str(error)
    force_update()
    return ""


def _use_menus(select: Callable[[Any], object]) -> tuple[dict[str, str], Callable[..., None]]:
    """What a panel's menus have chosen, and the function that takes the panel's requests."""
    menu_choices, set_choices = solara.use_state({})

    def handle(action: str, *arguments: Any) -> None:
        if action == "select":
            select(*arguments)
        else:
            menu, option = arguments
            set_choices(menu_choices | {menu: option})

    return menu_choices, handle


@_panel_component("line: A line of text to show under the outcome.")
def Banner(model: PopperModel, line: str = "") -> Any:
    """The outcome, or that the run is still changing."""
    return _panel("banner", "", _read(banner.banner, model) | {"line": line})


@_panel_component()
def HerdGauge(model: PopperModel) -> Any:
    """Radicals and tacit supporters against the herd threshold."""
    return _panel("gauge", "", _read(banner.gauge, model))


@_panel_component()
def Society(model: PopperModel) -> Any:
    """Everyone, by kind. A click selects someone for the `Inspector`."""
    menu_choices, handle = _use_menus(partial(_select, model))
    return _picture("society", _read(society.society, model, menu_choices), handle)


@_panel_component()
def Inspector(model: PopperModel) -> Any:
    """The selected person's circle, history and decision."""
    frame = update_counter.get()
    (error, error_frame), set_error = solara.use_state(("", frame))

    menu_choices, request = _use_menus(lambda wanted: set_error((_select(model, wanted), frame)))
    person = _read(inspector.heading, model) | {"error": error if error_frame == frame else ""}
    heading = _panel("inspector", "", person, request)
    pictures = [
        _picture("circle", _read(inspector.circle_picture, model), request),
        _picture("history", _read(inspector.history_picture, model, menu_choices), request),
    ]
    return solara.Div(children=[heading, *pictures], classes=["popper-inspector"])


@_panel_component()
def TimeChart(model: PopperModel) -> Any:
    """Outsiders, radicals and tacit supporters over time."""
    return _picture("time", _read(charts.time_chart, model))


@_panel_component()
def SupportChart(model: PopperModel) -> Any:
    """Support against the herd threshold."""
    return _picture("support", _read(charts.support_chart, model))


@_panel_component()
def LinksChart(model: PopperModel) -> Any:
    """Live and severed links between the groups."""
    return _picture("links", _read(charts.links_chart, model))


@_panel_component()
def FitnessChart(model: PopperModel) -> Any:
    """R against f, with the line 1 + p1."""
    return _picture("fitness", _read(charts.fitness_chart, model))


@_panel_component()
def ToleranceHistogram(model: PopperModel) -> Any:
    """The insiders' tolerances, by stance."""
    return _picture("histogram", _read(charts.tolerance_histogram, model))


@_panel_component(
    "on_pick: A function that gets the tolerance range and the assimilation rate of a click."
)
def OutcomeMap(model: PopperModel, on_pick: Callable[[float, float], None] | None = None) -> Any:
    """The theory's outcomes over tolerance and assimilation."""

    def handle(action: str, spread: float, rate: float) -> None:
        if on_pick:
            on_pick(spread, rate)

    return _picture("map", _read(charts.outcome_map, model, on_pick is not None), handle)
