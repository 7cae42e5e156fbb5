"""The page in real Chromium, against `popper serve`."""

import shutil
import sys
from pathlib import Path

import pytest
from browser import POPPER_SERVE, Visitor, serving
from helpers import ROOT, STARTER, add_bystanders, needs_chromium, workers_of
from network_texts import form_export

from popper_model import PopperModel, simulate
from popper_model.dashboard.history.view import person_at
from popper_model.dashboard.pictures.inspector import sentence

FOLDS = "Settings", "More settings", "Your own network", "Save and share", "More charts"
ANY_OUTCOME = "Mutualism|Outsider dominance|Antagonism"


pytestmark = [pytest.mark.slow, needs_chromium]


def choose_preset(visitor, name):
    visitor.press(name)
    visitor.page.wait_for_selector(f"button.on:text-is('{name}')")


@pytest.mark.parametrize(
    ("preset", "outcome"),
    [
        ("Antagonism", "Antagonism"),
        pytest.param("Mutualism", "Mutualism", marks=pytest.mark.long),
        pytest.param("Outsider dominance", "Outsider dominance", marks=pytest.mark.long),
        pytest.param("Delayed overshoot", "Mutualism", marks=pytest.mark.long),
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


@pytest.mark.long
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
    visitor.press("Find")
    visitor.page.get_by_label("Person's id").fill("0")
    visitor.page.keyboard.press("Enter")
    visitor.wait_for("name", "Person 0$")
    visitor.page.get_by_label("Person's id").fill("<b>x")
    visitor.page.keyboard.press("Enter")
    assert "not '<b>x'" in visitor.page.get_by_role("alert").inner_text()


@pytest.mark.long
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
    visitor.unfold("Save and share")
    for button in ("Download CSV", "Save scenario"):
        with visitor.page.expect_download() as download:
            visitor.press(button)
        files.append(download.value.path())
    expected = simulate("mesa", 5, 1, changes=[{"step": 4, "assimilation_rate": 0.3}])
    assert files[0].read_text() == expected.to_csv(lineterminator="\n")
    choose_preset(visitor, "Antagonism")
    visitor.page.get_by_label("Load scenario").set_input_files(files[1])
    visitor.page.wait_for_selector("text=From step 4: p₁ → 0.3")


@pytest.mark.long
def test_a_click_on_the_map_picks_a_setting(visit):
    visitor = visit()
    visitor.unfold("More charts")
    canvas = visitor.page.locator("[data-picture=map] canvas")
    canvas.scroll_into_view_if_needed()
    visitor.page.wait_for_function("document.querySelector('[data-picture=map] canvas').targets")
    canvas.click(position={"x": 90, "y": canvas.bounding_box()["height"] - 50})  # the lower left
    visitor.page.wait_for_url("**tolerance_range=0.**")
    visitor.play_at_top_speed()
    assert visitor.wait_for("outcome", ANY_OUTCOME) == "Antagonism"


SPILLS = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.className)"


PARTS = "[class*=popper-], .scrolls, .control, button"


def on_screen(page, selector):
    box, size = page.locator(selector).bounding_box(), page.viewport_size
    inside = box["x"] + box["width"] <= size["width"] and box["y"] + box["height"] <= size["height"]
    return inside and box["y"] >= 0


def test_each_screen_holds_the_essentials_and_nothing_spills(visit):
    visitor = visit(query="/?step=20")
    page = visitor.page
    visitor.press("Skip")
    visitor.unfold(*FOLDS)
    for width, height in [(1920, 1080), (1280, 720), (1024, 768), (911, 512), (853, 480)]:
        page.set_viewport_size({"width": width, "height": height})
        for part in ("[data-picture=society]", "[data-picture=time]", "[data-test=gauge]"):
            assert on_screen(page, part), (width, part)
        assert page.locator("[data-picture=time] canvas").bounding_box()["height"] > 100
        assert page.eval_on_selector_all(PARTS, SPILLS) == [], width
    page.set_viewport_size({"width": 360, "height": 640})
    assert page.eval_on_selector_all(PARTS, SPILLS) == []
    page.get_by_label("Load scenario").scroll_into_view_if_needed()
    assert on_screen(page, "button.play")


@pytest.mark.long
def test_axe_finds_nothing_in_either_theme(visit):
    from axe_playwright_python.sync_playwright import Axe

    visitor = visit(query="/?step=3")
    page = visitor.page
    visitor.unfold(*FOLDS)
    visitor.press("Change")
    for _ in range(2):
        found = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
        page.click(".theme")


@pytest.mark.long
def test_the_keyboard_picks_a_setting_and_keeps_its_place_when_the_run_ends(visit):
    visitor = visit()
    page = visitor.page
    visitor.unfold("More charts")
    page.focus("[data-picture=map] canvas")
    for key in ["ArrowLeft"] * 10 + ["ArrowDown"] * 9 + ["Enter"]:
        page.keyboard.press(key)
    assert page.inner_text(".popper-cursor").endswith("0.01: Antagonism")
    page.wait_for_url("**/*tolerance_range=0.2&assimilation_rate=0.01*")
    page.focus("button.play")
    page.keyboard.press("Enter")
    visitor.wait_for("line", "The run has ended")
    assert page.inner_text(".popper-banner [role=status]") == "Antagonism"
    assert page.evaluate("document.activeElement.textContent") == "Play"


@pytest.mark.long
def test_a_link_opens_the_same_moment_and_a_reload_keeps_even_an_upload(visit, tmp_path):
    one = visit(query="/?seed=5&step=9&tolerance_range=0.4&person=7")
    one.type_into("assimilation_rate", "0.2")
    one.press("Apply to this run")
    one.press("Step")
    one.page.wait_for_url("**/*step=10*")
    other = visit(query="/?" + one.page.url.partition("?")[2])
    assert other.page.inner_text(".popper-main") == one.page.inner_text(".popper-main")

    (tmp_path / "ring.txt").write_text("".join(f"{n} {(n + 1) % 12}\n" for n in range(12)))
    one.unfold("Your own network")
    one.page.get_by_label("Upload a network").set_input_files(tmp_path / "ring.txt")
    one.wait_for("uploaded", "An uploaded network cannot travel")
    one.press("Reset")
    one.page.wait_for_url("**/*step=0*")
    one.page.reload()
    one.page.wait_for_selector("text=(step 0, 12 people)")
    other.page.goto(one.page.url)
    other.wait_for("message", "This is not the run of that address")


@pytest.mark.long
def test_play_outlasts_dropped_connections_and_a_restart_with_an_edited_model(browser, tmp_path):
    file = shutil.copy(STARTER / "my_model.py", tmp_path / "mine.py")
    command = [*POPPER_SERVE, "--model", str(file)]
    with serving(command) as server:
        visitor = Visitor(browser, server.address, "/?n_agents=100&herd_threshold=1")
        visitor.press("Play")
        for _ in range(6):
            visitor.page.wait_for_function("window.solara?.debug?.dropConnection()")
            visitor.wait_for_step(int(visitor.text("step")) + 3)
    reached = int(visitor.text("step"))
    with serving(command, server.port):
        visitor.wait_for_step(reached + 3)
        assert "n_agents=100" in visitor.page.url
        file.write_text(file.read_text().replace("It knows", "<b>It has"))
        visitor.wait_for("stale", "mine.py has changed")
        visitor.press("Reset with the new code")
        visitor.wait_for("sentence", "<b>It has")
    visitor.page.context.close()


@pytest.mark.long
def test_a_page_whose_worker_dies_comes_back_at_its_step(browser):
    with serving() as server:
        visitor = Visitor(browser, server.address, "/?n_agents=100&step=5")
        for worker in workers_of(server):
            worker.kill()
        with visitor.page.expect_navigation():
            visitor.press("Step")
        visitor.wait_until_drawn()
        assert visitor.text("step") == "5"
        visitor.press("Play")
        visitor.wait_for_step(7)
    visitor.page.context.close()


@pytest.mark.long
def test_a_long_run_at_top_speed_and_then_pause(visit):
    visitor = visit()
    visitor.unfold("More settings")
    visitor.type_into("n_agents", "100")
    visitor.type_into("tolerance_range", "1.5")
    visitor.press("Reset")
    visitor.page.wait_for_selector("text=100 people")
    visitor.play_at_top_speed()
    visitor.wait_for_step(550)  # past where the charts thin their lines
    visitor.press("Pause")
    paused = int(visitor.text("step"))
    visitor.press("Stage")
    visitor.wait_for("line", r"Step \d+, stage 1")
    assert int(visitor.text("step")) - paused in (1, 2)  # one step may have been on its way


@pytest.mark.long
def test_solara_run_serves_the_same_page(visit):
    command = [sys.executable, "-m", "solara", "run", str(ROOT / "server.py"), "--no-open"]
    with serving([*command, "--no-check-version"]) as server:
        visitor = visit(server.address)
        visitor.press("Step")
        visitor.wait_for_step(1)
        assert visitor.text("outcome") == "Still changing"
        visitor.page.goto("about:blank")


@pytest.mark.long
def test_a_file_beside_the_model_that_nothing_imports_does_not_run(browser, tmp_path, monkeypatch):
    add_bystanders(tmp_path)
    (tmp_path / "mine.py").write_text(
        "from popper_model import *\nclass Mine(PopperModel):\n    homophily = 0.6\n"
    )
    monkeypatch.chdir(tmp_path)
    command = [str(Path(sys.executable).with_name("popper")), "serve", "--no-open"]
    with serving([*command, "--model", "mine.py"]) as server:
        visitor = Visitor(browser, server.address)
        assert "Mine has set the stock parameter homophily to 0.6" in visitor.text("changed")
    assert not (tmp_path / "ran").exists()


@pytest.mark.long
def test_many_seeds_from_the_button_to_one_run_and_along_a_slider(visit):
    visitor = visit(query="/?n_agents=100&mean_degree=20&tolerance_range=0.54&step=5")
    visitor.press("Run many seeds")
    visitor.wait_for("progress", "All 100 runs")
    with visitor.page.expect_download() as saved:
        visitor.press("Save runs.csv")
    collapses = Path(saved.value.path()).read_text().count(",antagonism,")
    assert f"Antagonism in {collapses} of 100 runs of 300 steps." in visitor.text("shares")
    visitor.press("Show me one that ends in antagonism")
    visitor.wait_for("outcome", "Antagonism")

    visitor.press("Run many seeds")
    visitor.page.select_option("[data-ask=vary]", "assimilation_rate")
    visitor.wait_for("progress", r"\d+ of 440")
    visitor.press("Stop")
    visitor.wait_for("progress", r"Stopped after \d+ of 440")
    visitor.page.wait_for_url("**many.vary=assimilation_rate**")
    visitor.page.reload()
    visitor.wait_for("progress", "All 440 runs")
    canvas = visitor.page.locator("[data-picture=many-shares] canvas")
    canvas.click(position={"x": canvas.bounding_box()["width"] - 25, "y": 60})
    visitor.page.wait_for_url("**assimilation_rate=0.5**")
    assert visitor.page.locator("[data-test=experiment]").count() == 0


def test_the_tour_the_rule_and_a_change_to_one_person(visit):
    visitor = visit()
    page = visitor.page
    controls = ".popper-page :is(button:not(.skip), input, select, summary):visible"
    assert page.locator(controls).count() <= 32
    page.click(".popper-gauge .popper-term")
    tip = page.evaluate("getComputedStyle(document.activeElement, '::after').content")
    assert "tacit supporters together" in tip
    visitor.press("Start the tour")
    visitor.press("Keep its links")
    assert visitor.text("sentence").startswith("2 of 4 acquaintances (50%)")
    assert "tolerance of 58%" in visitor.text("sentence")
    visitor.press("Next stage")
    visitor.wait_for("hints", "Its review is still to come")
    assert visitor.text("step") == "2"
    for stage in (2, 3):
        visitor.press("Next stage")
        visitor.wait_for("line", f"Step 2, stage {stage}")
    assert "Person 13 is a radical: 3 of 5 acquaintances (60%)" in visitor.text("guide")
    assert visitor.text("sentence").startswith("3 of 5 acquaintances (60%)")
    assert visitor.text("sentence").endswith("so it has severed those links.")
    visitor.press("Show the rule")
    page.wait_for_selector("text=self.circle.outsider_share = 0.6")
    visitor.press("Change")
    page.get_by_label("Its new tolerance").fill("90")
    visitor.press("Set")
    visitor.wait_for("message", "A step is under way")
    visitor.press("Back")
    visitor.press("Set")
    visitor.wait_for("hints", "From step 2: Person 13's tolerance → 90%")
    visitor.press("Step")
    visitor.wait_for("sentence", ".*within its tolerance of 90%")
    assert "Person 13 is not a radical" in visitor.text("guide")
    visitor.press("Remove")
    visitor.wait_for("sentence", ".*tolerance of 58%")


def test_on_a_phone_the_sliders_and_a_tapped_person_are_in_sight(visit):
    visitor = visit(query="/?step=20", viewport={"width": 390, "height": 664})
    page = visitor.page
    assert on_screen(page, "[data-test=preset]")
    visitor.unfold("Settings")
    assert on_screen(page, "[data-control=tolerance_range]")
    visitor.wait_until_still()
    node = page.evaluate("document.querySelector('[data-picture=society] canvas').targets[0].id")
    visitor.click_person(node)
    assert on_screen(page, "[data-test=sentence]")


def test_a_forms_export_goes_from_upload_to_a_hundred_seeds(visit, tmp_path):
    def give(column, role):
        visitor.page.get_by_label(f"Role of column {column}").select_option(role)

    (file := tmp_path / "Class (Responses).csv").write_text(form_export())
    visitor = visit()
    visitor.unfold("Your own network")
    visitor.page.get_by_label("Upload a network").set_input_files(file)
    give(2, "who answers")
    give(3, "names friends")
    visitor.press("Read it with repeats: last, spelling: same")
    give(4, "group")
    visitor.page.get_by_role("checkbox", name="elsewhere").check()
    visitor.wait_for("counts", "People: 28. Links: 56. Outsiders: 7.")
    give(5, "tolerance")
    visitor.page.select_option("[data-control=network_newcomers] select", "measured")
    visitor.press("Run this network")
    visitor.page.wait_for_selector("text=28 of the 28 people of Class (Responses).csv remain.")
    visitor.press("Run many seeds")
    visitor.wait_for("progress", "All 100 runs have finished")
    assert "Lind" not in visitor.page.content() + visitor.page.url
