"""Every panel in Mesa's own SolaraViz, on whichever version of Mesa is installed."""

import json
import threading

import ipyvue
import ipyvuetify
import pytest
import solara
from helpers import SMALL

from popper_model import Insider, Parameter, PopperModel, dashboard
from popper_model.dashboard import offline, panels

PANELS = [getattr(dashboard, name) for name in dashboard.__all__ if name != "Dashboard"]


class Subclass(PopperModel):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)


def stock_page(model, components, **parameters):
    from mesa.visualization import SolaraViz

    page = SolaraViz(model, components=list(components), model_params=parameters)
    return solara.render(solara.AppLayout(children=[page]), handle_error=False)[1]


def drawn(page):
    """Everything that the panels have sent to the browser."""
    widgets, below = [], list(page.find(solara.widgets.GridLayout).widget.items)
    while below:
        widgets.append(below.pop())
        below += getattr(widgets[-1], "children", [])
    return [json.loads(w.spec, parse_constant=pytest.fail) for w in widgets if w.has_trait("spec")]


def press(page, label):
    page.find(ipyvuetify.Btn, children=[label]).widget.click()


@pytest.mark.parametrize("panel", PANELS, ids=lambda panel: panel.name)
def test_each_panel_follows_step_and_reset(panel):
    setting = SMALL | {"random_seed": 1, "initial_outsider_fraction": 0.2}
    setting["changes"] = "step=1,assimilation_rate=0.2"  # SolaraViz takes no list in Mesa 3.5.4
    page = stock_page(Subclass(**setting), [panel], **setting)
    first = drawn(page)
    press(page, "Step")
    assert drawn(page) != first
    press(page, "Reset")
    assert drawn(page) == first
    page.close()


@pytest.mark.parametrize(
    "setting",
    [
        {"initial_outsider_fraction": 0},
        {"initial_outsider_fraction": 1},
        {"mean_degree": 0.01},
        {"tolerance_range": 0, "min_tolerance": 0, "reconcile": False},
        {"network": "small_world", "assimilated_tolerance": "uniform", "tolerance_range": 2},
        {"n_agents": 20, "homophily": 0.5, "collect_agents": True},
    ],
    ids=str,
)
def test_all_panels_draw_odd_societies(setting):
    page = stock_page(PopperModel(**SMALL | setting, random_seed=1), PANELS)
    for _ in range(3):
        press(page, "Step")
    assert len(drawn(page)) == len(PANELS) + 2  # the inspector has three parts
    page.close()


def test_a_click_during_a_step_waits_for_its_end():
    class Interrupted(PopperModel):
        def assimilate(self):
            click.start()
            click.join(0.2)
            super().assimilate()

    model = Interrupted(**SMALL, random_seed=1)
    page, seen = stock_page(model, [dashboard.Inspector]), []
    click = threading.Thread(
        target=lambda: seen.append(panels._read(lambda m: len(m.history), model))
    )
    model.step()
    click.join()
    page.close()
    assert seen == [2]


def test_a_served_page_takes_only_events_from_a_browser(monkeypatch):
    monkeypatch.setattr(offline.Events, "_handle_event", offline.Events._handle_event)
    offline.accept_only_events()
    widget, heard = ipyvue.VueTemplate(template="<p/>"), []
    widget.vue_act = heard.append
    widget._handle_custom_msg(
        {"create_widget": ["ipywidgets", "Label"], "props": {}, "id": "a"}, []
    )
    widget._handle_custom_msg({"event": "act", "data": 1}, [])
    assert (widget._component_instances, heard) == ([], [1])


def test_reset_keeps_a_subclass_and_an_empty_seed_box_draws_a_seed():
    class Stern(Insider):
        def explain(self):
            return f"It is {self.model.sternness} stern."

    class Mine(PopperModel):
        insider_class = Stern
        sternness = Parameter(1, (0, 5))

    seed = {"type": "InputText", "value": "", "label": "Seed"}
    page = stock_page(Mine(**SMALL), [dashboard.Inspector], **SMALL, sternness=3, random_seed=seed)
    press(page, "Reset")
    assert "It is 3 stern." in [each.get("sentence") for each in drawn(page)]
    page.close()
