"""The page in real Chromium, against `popper serve`."""

import os
import sys

import pytest
from browser import Visitor, chromium, find_chromium, serving
from helpers import ROOT

from popper_model import PopperModel, simulate
from popper_model.dashboard.pictures.inspector import sentence
from popper_model.dashboard.state.view import person_at

ANY_OUTCOME = "Mutualism|Outsider dominance|Antagonism"
needs_chromium = pytest.mark.skipif(
    not find_chromium() and not os.environ.get("POPPER_NEEDS_BROWSER"),
    reason="no Chromium on PATH; set CHROMIUM to a browser's path",
)
pytestmark = [pytest.mark.slow, needs_chromium]


@pytest.fixture(scope="module")
def address():
    with serving() as server:
        yield server.address


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, address):
    visitors = []

    def visit(at=address, **options):
        visitors.append(Visitor(browser, at, **options))
        return visitors[-1]

    yield visit
    problems = [problem for visitor in visitors for problem in visitor.problems]
    for visitor in visitors:
        visitor.page.context.close()
    assert problems == []


def choose_preset(visitor, name):
    visitor.press(name)
    visitor.page.wait_for_selector(f"button.on:text-is('{name}')")


@pytest.mark.parametrize(
    ("preset", "outcome"),
    [
        ("Mutualism", "Mutualism"),
        ("Outsider dominance", "Outsider dominance"),
        ("Antagonism", "Antagonism"),
        ("Delayed overshoot", "Mutualism"),
    ],
)
def test_presets_reach_their_outcomes(visit, preset, outcome):
    visitor = visit()
    choose_preset(visitor, preset)
    assert visitor.text("outcome") == "Still changing"
    visitor.play_at_top_speed()
    assert visitor.wait_for("outcome", ANY_OUTCOME) == outcome


def press_at_once(visitor, *labels):
    """As on a slow connection: every click is made before the first one's answer can arrive."""
    buttons = [
        visitor.page.get_by_role("button", name=label, exact=True).element_handle()
        for label in labels
    ]
    visitor.page.evaluate("buttons => buttons.forEach(button => button.click())", buttons)


@pytest.mark.parametrize("restart", ["Mutualism", "Reset"])
def test_play_pressed_straight_after_a_restart_plays_the_new_run(visit, restart):
    visitor = visit()
    press_at_once(visitor, restart, "Play")
    visitor.wait_for_step(3)
    assert visitor.page.inner_text("button.play") == "Pause"


def test_a_preset_pressed_straight_after_play_waits_at_its_start(visit):
    visitor = visit()
    press_at_once(visitor, "Play", "Small society")
    visitor.page.wait_for_selector("button.play:text-is('Play')")
    visitor.press("Stage")
    assert visitor.wait_for("line", r"Step \d+, stage") == "Step 1, stage"
    assert "30 people" in visitor.page.inner_text(".popper-banner")


def test_a_click_or_an_id_inspects_the_right_agent(visit):
    visitor, model = visit(), PopperModel(random_seed=1)
    for _ in range(12):
        model.step()
    visitor.press("Step", 12)
    visitor.wait_for_step(12)
    radical = next(each.unique_id for each in model.insiders if each.stance == "radical")
    visitor.click_person(radical)
    visitor.wait_for("name", f"Person {radical}$")
    assert visitor.text("sentence").startswith(sentence(person_at(model, radical)))
    visitor.page.get_by_label("Person's id").fill("0")
    visitor.page.keyboard.press("Enter")
    visitor.wait_for("name", "Person 0$")
    visitor.page.get_by_label("Person's id").fill("<b>x")
    visitor.page.keyboard.press("Enter")
    assert "not '<b>x'" in visitor.page.get_by_role("alert").inner_text()


def test_two_browsers_stay_independent(visit):
    one, other = visit(), visit()
    choose_preset(one, "Small society")
    one.press("Step", 5)
    other.press("Step", 2)
    one.wait_for_step(5)
    other.wait_for_step(2)
    assert (one.text("step"), other.text("step")) == ("5", "2")
    assert "30 people" in one.page.inner_text(".popper-banner")
    assert "30 people" not in other.page.inner_text(".popper-banner")


def test_controls_files_and_a_change_in_mid_run(visit):
    visitor = visit()
    visitor.press("Step", 3)
    visitor.type_into("assimilation_rate", "7")
    assert "from 0 to 1" in visitor.page.get_by_role("alert").inner_text()
    visitor.type_into("assimilation_rate", "0.3")
    visitor.wait_for("waiting", "1 change waits for Reset")
    visitor.press("Apply to this run")
    visitor.press("Stage", 6)
    visitor.press("Step", 2)
    visitor.press("Back")
    files = []
    for button in ("Download CSV", "Save scenario"):
        with visitor.page.expect_download() as download:
            visitor.press(button)
        files.append(download.value.path())
    expected = simulate("mesa", 5, 1, changes=[{"step": 4, "assimilation_rate": 0.3}])
    assert files[0].read_text() == expected.to_csv()
    choose_preset(visitor, "Antagonism")
    visitor.page.get_by_label("Load scenario").set_input_files(files[1])
    visitor.page.wait_for_selector("text=From step 4: p₁ → 0.3")


def test_a_click_on_the_map_picks_a_setting(visit):
    visitor = visit()
    canvas = visitor.page.locator("[data-picture=map] canvas")
    canvas.scroll_into_view_if_needed()
    visitor.page.wait_for_function("document.querySelector('[data-picture=map] canvas').targets")
    canvas.click(position={"x": 90, "y": canvas.bounding_box()["height"] - 50})  # the lower left
    visitor.page.wait_for_function("document.querySelector('textarea').value.includes('range 0.')")
    visitor.play_at_top_speed()
    assert visitor.wait_for("outcome", ANY_OUTCOME) == "Antagonism"


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (1920, 1080)])
def test_the_first_screen_holds_the_essentials_and_nothing_spills(visit, width, height):
    page = visit(viewport={"width": width, "height": height}).page
    for selector in (
        "[data-picture=society]",
        "[data-picture=time]",
        ".popper-banner",
        ".popper-inspector",
    ):
        box = page.locator(selector).bounding_box()
        assert box["x"] + box["width"] <= width
        assert box["y"] + box["height"] <= height
    page.click("summary")
    spills = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.className)"
    assert (
        page.eval_on_selector_all(
            "[class*=popper-], .scrolls, .control, button:not(.v-btn)", spills
        )
        == []
    )


def test_a_thousand_steps_at_top_speed_and_then_pause(visit):
    visitor = visit()
    visitor.page.click("summary")
    visitor.type_into("n_agents", "100")
    visitor.type_into("tolerance_range", "1.5")
    visitor.press("Reset")
    visitor.page.wait_for_selector("text=100 people")
    visitor.play_at_top_speed()
    for step in (500, 1000):
        visitor.wait_for_step(step)
    visitor.press("Pause")
    paused = int(visitor.text("step"))
    visitor.press("Stage")
    visitor.wait_for("line", r"Step \d+, stage 1")
    assert int(visitor.text("step")) - paused in (0, 1)  # one step may have been on its way


def test_solara_run_serves_the_same_page(visit):
    command = [sys.executable, "-m", "solara", "run", str(ROOT / "server.py"), "--no-open"]
    with serving([*command, "--no-check-version"]) as server:
        visitor = visit(server.address)
        visitor.press("Step")
        visitor.wait_for_step(1)
        assert visitor.text("outcome") == "Still changing"
        visitor.page.goto("about:blank")
