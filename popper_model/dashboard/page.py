"""The whole page.

It has SolaraViz's plan: a controller, a parameter form, and components that take the model and
redraw on `force_update`. Each of the three parts that `SolaraViz` puts together is replaced:

- `ModelController` plays from a thread that outruns the drawing, and crashes the page at
  speed. Our toolbar asks for a step only when the last one is back, so it needs no thread. It
  also steps back and by stages, and shows a bad setting as a message, not as a traceback.
- `ModelCreator` shows no values and no help, and cannot be set by a preset or a file.
- `ComponentsView` gives each panel the same 400 pixels, so the society, the banner and the main
  chart cannot share a small screen.
"""

from pathlib import Path
from typing import Any

import solara
import solara.lab

from . import controls, panels
from .panels import force_update, update_counter
from .session import Session

_STYLE = Path(__file__).with_name("page.css").read_text(encoding="utf-8")


@solara.component_vue("toolbar.vue")
def _Toolbar(state: dict[str, Any], event_act: Any = None) -> None: ...


@solara.component_vue("sidebar.vue")
def _Sidebar(
    state: dict[str, Any], command: str, download: dict[str, Any], event_act: Any = None
) -> None: ...


@solara.component_vue("about.vue")
def _About() -> None: ...


@solara.component
def Dashboard(height: str = "760px") -> Any:
    """The dashboard. Each time it is shown, it has a model of its own."""
    session = solara.use_memo(Session, [])
    update_counter.get()

    def act(request: list[Any]) -> None:
        session.act(*request)
        force_update()

    model = session.timeline.shown
    bar = [
        _Toolbar(state=controls.toolbar_state(session), event_act=act),
        _About(),
        solara.lab.ThemeToggle(),
    ]
    sidebar = _Sidebar(
        state=controls.sidebar_state(session),
        command=session.command(),
        download=session.download,
        event_act=act,
    )
    first_screen = [
        panels.Banner(model, controls.status_line(session)),
        panels.Society(model),
        panels.TimeChart(model),
        panels.Inspector(model),
    ]
    more = [
        panels.SupportChart(model),
        panels.OutcomeMap(model, on_pick=lambda spread, rate: act(["pick", spread, rate])),
        panels.FitnessChart(model),
        panels.ToleranceHistogram(model),
        panels.LinksChart(model),
    ]
    main = _box("main", [_box("first", first_screen), _box("more", more)])
    page = _box("page", [_box("bar", bar), sidebar, main])
    return solara.Div(
        children=[solara.Style(_STYLE), page], classes=["popper-frame"], style={"height": height}
    )


def _box(name: str, children: list[Any]) -> Any:
    return solara.Div(children=children, classes=[f"popper-{name}"])
