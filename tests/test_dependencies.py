"""Each private name of a dependency that we use. A failure says which module to mend."""

import inspect
import re
from pathlib import Path

import mesa
import networkx as nx
import numba.core.codegen
import numba.core.cpu
import solara.checks
from ipyvue.VueTemplateWidget import Events


def test_mesa_keeps_its_id_counters_in_agent_ids_or_on_the_model():
    model = mesa.Model()
    mesa.Agent(model)
    assert hasattr(model, "agent_id_counter") or model in getattr(mesa.Agent, "_ids", {}), (
        "Mesa's Agent._ids has moved: mend extending/mesa_versions.py"
    )


def test_mesa_calls_user_step_and_tries_its_reporters_unless_validated():
    model, calls = mesa.Model(), []
    model._user_step = lambda: calls.append(model.steps)
    model.step()
    assert calls == [1], "Model._user_step has moved: mend extending/mesa_versions.py"
    assert hasattr(mesa.DataCollector(), "_validated"), "mend extending/mesa_versions.py"
    assert hasattr(mesa.DataCollector, "_record_agents"), "mend extending/recording.py"


def test_networkx_reads_its_links_from_adj():
    graph = nx.empty_graph(2)
    rows = getattr(graph, "_adj", {0: {}, 1: {}})
    rows[0][1] = rows[1][0] = {}
    assert list(graph.edges) == [(0, 1)], "Graph._adj has moved: mend extending/friendships.py"


def test_numba_can_switch_reference_counting_off():
    assert hasattr(numba.core.cpu.CPUTargetOptions, "_nrt"), (
        "Numba's _nrt option has moved: mend fast/numba_setup.py"
    )


def test_ipyvue_takes_a_browsers_messages_in_handle_event():
    assert "self.on_msg(self._handle_event)" in inspect.getsource(Events), (
        "ipyvue's Events._handle_event has moved: mend the dashboard's offline.py"
    )


def test_solara_sends_through_send_text_exc():
    from solara.server.starlette import WebsocketWrapper

    source = inspect.getsource(WebsocketWrapper)
    assert all(name in source for name in ("def _send_text_exc", "self.event_loop =")), (
        "Solara's WebsocketWrapper has changed: mend the dashboard's serving/server.py"
    )


def test_solara_mocks_nothing_but_ipythons_events():
    source = (Path(solara.__file__).with_name("server") / "patch.py").read_text("utf-8")
    assert re.findall(r".*\bmock\..*", source) == ["        self.events = mock.MagicMock()"], (
        "Solara's use of mock has changed: mend the dashboard's serving/server.py"
    )


def test_solaras_page_says_when_it_has_lost_its_server():
    script = Path(solara.__file__).with_name("server") / "static" / "main-vuetify.js"
    for name in ("needsRefresh", "connectionStatus"):
        assert f"app.$data.{name}" in script.read_text("utf-8"), f"{name} has moved: mend page.vue"


def test_solaras_assets_hold_a_vue_that_stands_alone():
    from popper_model.dashboard.vue_files import VUE_LIBRARY

    assert "Vue.js v2.6" in VUE_LIBRARY.read_text("utf-8"), "mend the dashboard's vue_files.py"


def test_solara_asks_before_it_reports_a_first_start():
    for name in ("should_perform_solara_check", "should_perform_jupyter_check"):
        assert hasattr(solara.checks, name), f"{name} has moved: mend the dashboard's offline.py"


def test_mesa_keeps_its_agents_in_all_agents():
    model = mesa.Model()
    assert model.agents is model._all_agents, "mend extending/mesa_versions.py"


def test_numba_optimises_a_library_in_one_method():
    source = inspect.getsource(numba.core.codegen.CPUCodeLibrary.finalize)
    assert "self._optimize_final_module()" in source, "mend fast/numba_setup.py"
