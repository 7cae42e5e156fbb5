"""A real site in real Chromium, from a subfolder of a static host. No other host can be reached."""

import io
import os
import subprocess
import sys
from urllib.parse import urlencode

import pandas as pd
import platformdirs
import pytest
from browser import Visitor, hosting
from helpers import needs_chromium

from popper_model import simulate
from popper_model.dashboard.site import build
from popper_model.dashboard.site.build import write_site

DOWNLOADS = platformdirs.user_cache_path("popper_model")
needs_downloads = pytest.mark.skipif(
    not (DOWNLOADS / build.NUMPY.file).exists() and not os.environ.get("POPPER_NEEDS_BROWSER"),
    reason="run `popper site FOLDER` once, to fetch Pyodide",
)
pytestmark = [pytest.mark.slow, pytest.mark.long, needs_chromium, needs_downloads]
TEACHERS = """from popper_model import Insider
from limits import LIMIT

class Strict(Insider):
    def tolerates_circle(self):
        return self.circle.outsiders <= LIMIT
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host")
    write_site(folder / "a course" / "stock", None, DOWNLOADS)
    (folder / "limits.py").write_text("LIMIT = 0\n")
    (folder / "strict.py").write_text(TEACHERS)
    write_site(folder / "own", str(folder / "strict.py"), DOWNLOADS)
    return folder


@pytest.fixture(scope="module")
def host(folder):
    with hosting(folder) as address:
        yield address


@pytest.fixture
def open_site(browser, host):
    visitors = []

    def open_site(query="", place="/a%20course/stock/"):
        visitors.append(Visitor(browser, host, place + query))
        return visitors[-1]

    yield open_site
    for visitor in visitors:
        if shots := os.environ.get("POPPER_SCREENSHOTS"):
            test = os.environ["PYTEST_CURRENT_TEST"].split("::")[1][:30]
            visitor.page.screenshot(path=f"{shots}/{test}.png")
        visitor.page.context.close()
        assert visitor.problems == []


def popper(folder, *words):
    command = [sys.executable, "-m", "popper_model", *words]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def run_code(visitor, code):
    visitor.page.get_by_label("Code", exact=True).fill(code)
    visitor.press("Run")


def test_the_site_is_small_and_says_why_it_cannot_open_as_a_file(folder, browser):
    assert sum(file.stat().st_size for file in (folder / "own").rglob("*")) < 30e6
    page = browser.new_page()
    page.goto((folder / "own/index.html").as_uri())
    assert "opened as a file" in page.inner_text("body")


def test_an_address_gives_the_run_of_any_other_machine_and_the_controls_work(open_site, tmp_path):
    values = {"n_agents": 120, "assimilation_delay": 2, "tolerance_range": 0.8}
    visitor = open_site(f"?seed=7&step=25&person=3&{urlencode(values)}")
    visitor.unfold("Save and share", "Your own network", "More charts")
    rows = pd.read_csv(io.StringIO(visitor.saved("Download CSV")))
    expected = simulate(steps=25, random_seed=7, **values).to_csv(lineterminator="\n")
    pd.testing.assert_frame_equal(rows, pd.read_csv(io.StringIO(expected)))
    visitor.press("Stage")
    visitor.press("Step")
    visitor.wait_for_step(26)
    visitor.type_into("assimilation_rate", "0.2")
    visitor.press("Apply to this run")
    visitor.page.wait_for_url("**changes=*")
    (tmp_path / "run.html").write_text(visitor.saved("Save as web page"), "utf-8")
    saved = visitor.page.context.new_page()
    saved.goto((tmp_path / "run.html").as_uri())
    saved.wait_for_selector("[data-picture=society] canvas")
    saved.close()

    sent = []
    visitor.page.on("request", lambda request: sent.append(request.url))
    survey = [[f"Zoë {n}", f"Zoë {(n + 1) % 12}", f"Zoë {(n + 3) % 12}"] for n in range(12)]
    table = pd.DataFrame(survey, columns=["name", "friend1", "friend2"])
    table.to_csv(tmp_path / "class.csv", index=False, encoding="cp1252")
    table.head(11).to_excel(tmp_path / "class.xlsx", index=False)
    for name, links in (("class.csv", 24), ("class.xlsx", 22)):
        visitor.page.get_by_label("Upload a network").set_input_files(tmp_path / name)
        visitor.wait_for("counts", f"People: 12.*Links: {links}")
    visitor.press("Run this network")
    visitor.page.wait_for_selector("text=12 of the 12 people")
    assert sent == []


def test_all_of_the_first_page_of_the_manual(open_site, tmp_path):
    visitor = open_site()
    visitor.press("Start the tour")
    visitor.page.wait_for_url("**tour.*")
    visitor.press("Small society")
    visitor.press("Code")
    visitor.press("Run")
    visitor.wait_for("code-state", "The page runs this code")
    visitor.press("Step")
    visitor.wait_for_step(1)
    visitor.press("Run many seeds")
    for name, value in (("steps", "40"), ("runs", "6")):
        visitor.page.fill(f"[data-ask={name}]", value)
        visitor.page.keyboard.press("Enter")
    visitor.page.get_by_label("Compare with the stock model").check()
    visitor.wait_for("progress", "All 12 runs")
    assert "stock model" in visitor.text("comparison")

    (tmp_path / "mine.py").write_text(visitor.saved("Download"))
    (tmp_path / "experiment.toml").write_text(visitor.saved("Save experiment.toml"))
    command = visitor.text("sweep").split()
    assert command[-2:] == ["--model", "mine.py"]
    popper(tmp_path, *command[1:])
    for name in ("summary.csv", "comparison.csv"):
        theirs = pd.read_csv(io.StringIO(visitor.saved(f"Save {name}")))
        pd.testing.assert_frame_equal(theirs, pd.read_csv(tmp_path / command[4] / name))


def test_errors_stop_and_a_reload_keep_the_code_and_run_nothing(open_site):
    visitor = open_site("?n_agents=60")
    visitor.press("Code")
    start = "from popper_model import Insider\nclass A(Insider):\n  def tolerates_circle(self):\n"
    run_code(visitor, start + "    return self.cirle.outsiders < 2\n")
    visitor.wait_for("at-line", "mine.py, line 4.*cirle")
    assert visitor.page.inner_text(".lines .marked").startswith("4")
    run_code(visitor, "import pandas\n" + start + "    return pandas.Series([1]).all()\n")
    visitor.wait_for("at-line", "mine.py, line 5.*pandas.Series is not available")

    endless = start + "    while self.model.steps == 2: pass\n    return True\n"
    run_code(visitor, endless)
    visitor.wait_for("code-state", "The page runs this code")
    visitor.press("Step")
    visitor.wait_for_step(1)
    visitor.press("Step")
    visitor.press("Stop")
    visitor.wait_for("message", "Stopped")
    assert visitor.text("step") == "1"
    assert visitor.page.get_by_label("Code", exact=True).input_value() == endless

    visitor.page.reload()
    visitor.wait_for("not-run", "This is still the stock model")
    visitor.press("Show the code")
    assert visitor.page.get_by_label("Code", exact=True).input_value() == endless
    visitor.press("Run")
    visitor.wait_for_step(1)


def test_a_teachers_model_waits_for_run(open_site):
    visitor = open_site("?n_agents=80&step=3", "/own/")
    visitor.wait_for("not-run", "This is still the stock model")
    assert visitor.page.get_by_label("Code", exact=True).input_value() == TEACHERS
    visitor.press("Run")
    visitor.wait_for("code-state", "The page runs this code")
    visitor.unfold("Save and share")
    assert "--model strict.py" in visitor.page.inner_text(".popper-sidebar .popper-command")
