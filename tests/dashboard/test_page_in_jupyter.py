"""The page where classes run it: behind Jupyter's proxy, and in JupyterLab."""

import sys

import nbformat
import pytest
from browser import POPPER_SERVE, Visitor, chromium, free_port, serving
from helpers import needs_chromium

pytestmark = [pytest.mark.slow, pytest.mark.long, needs_chromium]


@pytest.fixture
def jupyter(tmp_path, monkeypatch, outgoing_calls):
    cell = nbformat.v4.new_code_cell("from popper_model.dashboard import Dashboard\nDashboard()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "a.ipynb")
    command = [sys.executable, "-m", "jupyter_server", "--ip=127.0.0.1", "--allow-root"]
    command += ["--IdentityProvider.token=", "--ServerApp.base_url=/user/one/", "--log-level=ERROR"]
    command += [f"--ServerApp.root_dir={tmp_path}", "--LabApp.expose_app_in_browser=True"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "own"))
    with serving(command) as server, chromium() as browser:
        yield browser, server.address
    assert outgoing_calls() == []  # by Jupyter's server, the kernel or our own server


def test_behind_the_proxy(jupyter):
    browser, address = jupyter
    path = f"/user/one/proxy/{(port := free_port())}"
    with serving([*POPPER_SERVE, "--root-path", f"{path}/"], port):
        visitor = Visitor(browser, address, f"{path}/?step=2")
        visitor.press("Step")
        visitor.page.wait_for_url(f"**{path}/?seed=1&step=3*")
        assert visitor.problems == []
        visitor.page.context.close()


def test_keys_work_in_jupyterlab(jupyter):
    browser, address = jupyter
    page = browser.new_page(viewport={"width": 1500, "height": 1100})
    page.set_default_timeout(120_000)
    page.goto(f"{address}/user/one/lab/tree/a.ipynb")
    page.wait_for_selector("text=| Idle")
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    page.wait_for_selector("text=[1]:")  # until the cell has ended, Jupyter may take the focus
    page.click("summary:text-is('Settings')")
    page.fill("[data-control=tolerance_range] input[type=text]", "0.3")
    page.keyboard.press("Enter")
    page.wait_for_selector("text=1 change waits")
    page.focus("[data-control=assimilation_delay] input[type=range]")
    page.keyboard.press("ArrowUp")
    page.wait_for_selector("text=2 changes wait")
    page.get_by_role("button", name="Play", exact=True).click()
    page.wait_for_function("+document.querySelector('[data-test=step]').innerText >= 3")
    assert "seed=" not in page.url
    page.get_by_role("button", name="Run many seeds").click()
    page.wait_for_selector("text=All 100 runs have finished")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save runs.csv").click()
    assert saved.value.path().read_text().count("\n") == 101
