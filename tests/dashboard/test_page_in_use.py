"""Controls in combination, small screens and the keyboard, in real Chromium."""

import os
import re
import tomllib

import pytest
from browser import POPPER_SERVE, Visitor, serving
from helpers import needs_chromium
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.long, needs_chromium]
MODEL = """import time
from popper_model import PopperModel, stage

class Mine(PopperModel):
    @stage(after="assimilate")
    def mine(self):
        {line}
"""
IN_SIGHT = """element => {
  const box = element.getBoundingClientRect(), x = box.left + box.width / 2;
  const isOnTop = y => element.contains(document.elementFromPoint(x, y));
  return isOnTop(box.top + 3) && isOnTop(box.bottom - 3);
}"""


def upload(visitor, folder, size):
    rows = (f"p{n},{'abc'[n % 3]},p{(n + 1) % size},p{(n + 3) % size}\n" for n in range(size))
    (file := folder / f"class{size}.csv").write_text(
        "name,origin,friend1,friend2\n" + "".join(rows)
    )
    visitor.page.get_by_label("Upload a network").set_input_files(file)
    visitor.wait_for("counts", f"People: {size}")


def set_tolerance(visitor, percent):
    visitor.press("Change")
    visitor.page.get_by_label("Its new tolerance").fill(percent)
    visitor.press("Set")
    visitor.wait_for("hints", "From step")


def shows(visitor, text):
    visitor.page.wait_for_selector(f"text={text}")


@pytest.mark.parametrize(("person", "rate"), [(129, "0.15"), (1101, "0.12")])
def test_an_earlier_change_removes_a_later_one_to_a_person(visit, person, rate):
    visitor = visit(query=f"/?seed=1&step=40&person={person}")
    set_tolerance(visitor, "1")
    visitor.press("Step")
    visitor.wait_for_step(41)
    visitor.page.get_by_label("Go to step").fill("20")
    visitor.page.wait_for_url("**step=20*")
    visitor.type_into("assimilation_rate", rate)
    visitor.press("Apply to this run")
    visitor.wait_for("message", f"Removed: Person {person}'s tolerance")
    visitor.play_at_top_speed()
    visitor.wait_for_step(45)


def test_an_upload_runs_saves_and_outlasts_presets_and_reloads(visit, tmp_path):
    visitor = visit()
    visitor.unfold("Your own network", "Save and share")
    upload(visitor, tmp_path, 12)
    assert tomllib.loads(visitor.saved("Save scenario"))["parameters"]["network"]["people"] == 12
    set_tolerance(visitor, "1")
    upload(visitor, tmp_path, 15)
    visitor.press("Run this network")
    visitor.wait_for("message", "Removed: Person")
    visitor.press("Antagonism")
    visitor.wait_for("message", "To go back to class15.csv")
    visitor.press("See what was read")
    visitor.press("Run this network")
    shows(visitor, "15 of the 15 people")
    visitor.press("Antagonism")
    visitor.wait_for("message", "To go back to class15.csv")
    visitor.page.reload()
    visitor.wait_until_drawn()
    visitor.unfold("More settings")
    visitor.page.select_option("[data-control=network] select", "file: class15.csv")
    visitor.press("Reset")
    shows(visitor, "15 of the 15 people")


def test_two_quick_ticks_both_count(visit, tmp_path):
    visitor = visit()
    visitor.unfold("Your own network")
    upload(visitor, tmp_path, 12)
    visitor.page.get_by_label("Role of column 2").select_option("group")
    boxes = "[data-test=groups] input"
    visitor.page.wait_for_selector(boxes)
    visitor.page.eval_on_selector_all(boxes, "all => all.slice(0, 2).forEach(box => box.click())")
    visitor.wait_for("counts", ".*Outsiders: 8")


def with_two_runs(visitor):
    visitor.page.goto(visitor.page.url.split("?")[0] + "?n_agents=60&many.steps=5&many.runs=2")
    visitor.wait_for("progress", "All 2 runs")
    visitor.unfold("Settings", "More settings")
    return visitor


# Enter in one field, and typing in the next, before any answer can arrive.
SEND_AND_TYPE = """([sent, typed]) => {
  const type = (selector, text, ...events) => {
    const field = document.querySelector(selector);
    field.focus();
    field.value = text;
    for (const name of events) field.dispatchEvent(new Event(name, { bubbles: true }));
  };
  type(sent, "40", "input", "change");
  type(typed, "6", "input");
}"""


@pytest.mark.parametrize(
    ("sent", "typed", "answer"),
    [
        ("[data-ask=steps]", "[data-ask=runs]", "many.steps=40"),
        ("[data-control=n_agents] [type=text]", "[aria-label=Seed]", None),
    ],
)
def test_an_answer_keeps_what_is_being_typed(visit, sent, typed, answer):
    visitor = with_two_runs(visit())
    visitor.page.evaluate(SEND_AND_TYPE, [sent, typed])
    if answer:
        visitor.page.wait_for_url(f"**{answer}*")
    else:
        visitor.wait_for("waiting", "1 change waits")
    assert visitor.page.input_value(typed) == "6"


def test_a_field_shows_the_runs_value_after_a_refusal_and_after_typing_that_changed_nothing(visit):
    visitor = with_two_runs(visit())
    runs = visitor.page.locator("[data-ask=runs]")
    runs.fill("many")
    runs.press("Enter")
    visitor.page.get_by_role("alert").wait_for()
    expect(runs).to_have_value("2")

    people = visitor.page.locator("[data-control=n_agents] [type=text]")
    for field, button, value in (runs, "Make twice as many", "4"), (people, "Antagonism", "500"):
        for key in ("End", "7", "Backspace"):
            field.press(key)
        visitor.press(button)
        expect(field).to_have_value(value, timeout=30_000)


def test_a_found_run_pauses_where_it_was_judged_and_a_picked_value_starts_the_run(visit):
    visitor = visit()
    visitor.press("Small society")
    visitor.press("Run many seeds")
    visitor.wait_for("progress", "All 100 runs")
    visitor.press("Show me one that ends in mutualism")
    visitor.wait_for("message", r"Seed \d+, at step \d+: mutualism")
    last = visitor.text("step")
    visitor.press("Reset")
    visitor.play_at_top_speed()
    visitor.wait_for("line", "This run was planned to step 300|The run has ended")
    assert visitor.text("step") == last

    query = "?n_agents=60&step=4&many.steps=5&many.runs=1"
    visitor.page.goto(visitor.page.url.split("?")[0] + query)
    visitor.wait_for("progress", "The run has finished")
    visitor.type_into("assimilation_rate", "0.2")
    visitor.press("Apply to this run")
    visitor.page.select_option("[data-ask=vary]", "assimilation_rate")
    visitor.wait_for("progress", "All 440 runs")
    visitor.page.focus("[data-picture=many-shares] canvas")
    for key in ["ArrowRight"] * 4 + ["Enter"]:
        visitor.page.keyboard.press(key)
    visitor.page.wait_for_url("**&assimilation_rate=0.2&*")


def test_futures_start_from_the_shown_step_and_say_how_late_is_too_late(visit):
    visitor = visit(query="/?tolerance_range=0.47&seed=6&step=30")
    visitor.press("Run many seeds")
    visitor.page.select_option("[data-ask=start]", "30")
    visitor.type_into("assimilation_rate", "0.15")
    visitor.wait_for("comparison", r"The herd in \d+ of 100 futures, against \d+ without")
    visitor.page.select_option("[data-ask=vary]", "step.change")
    visitor.wait_for("progress", "All 440 runs")
    visitor.page.focus("[data-picture=many-shares] canvas")
    visitor.page.keyboard.press("ArrowRight")
    visitor.page.keyboard.press("Enter")
    visitor.page.wait_for_url(re.compile(r"changes=.*step.*assimilation_rate"))
    assert visitor.text("step") == "30"


def test_a_tie_is_made_and_dropped_from_a_list(visit):
    visitor = visit(query="/?n_agents=30&mean_degree=3&person=2")
    visitor.press("Change")
    ties = visitor.page.get_by_label("The tie to drop")
    ties.locator("option").first.wait_for(state="attached")
    known = [int(text.split()[0]) for text in ties.locator("option").all_inner_texts()]
    stranger = str(next(n for n in range(3, 30) if n not in known))
    visitor.page.get_by_label("The other person's id").fill(stranger)
    visitor.press("Make")
    visitor.wait_for("hints", f"From step 1: Person 2 befriends {stranger}")
    ties.select_option(stranger)
    visitor.press("Drop")
    visitor.page.wait_for_selector("[data-test=hints]", state="detached")
    visitor.unfold("Save and share")
    assert "changes" not in visitor.text("command")
    assert len(visitor.saved("Download CSV").splitlines()) > 2


def test_a_page_comes_back_with_its_own_version_when_another_breaks_the_worker(browser, tmp_path):
    (file := tmp_path / "mine.py").write_text(MODEL.format(line="pass"))
    with serving([*POPPER_SERVE, "--model", str(file), "--time-limit", "1"]) as server:
        bystander = Visitor(browser, server.address, "/?n_agents=60&step=5")
        file.write_text(MODEL.format(line="while True: time.sleep(60)"))
        author = Visitor(browser, server.address, "/?n_agents=60")
        author.press("Step")
        author.wait_for("message", "mine.py, line 7")
        with bystander.page.expect_navigation():
            bystander.press("Step")
        bystander.wait_until_drawn()
        bystander.press("Step")
        bystander.wait_for_step(6)
        bystander.wait_for("stale", "mine.py has changed")
    for each in (author, bystander):
        each.page.context.close()


def test_no_key_press_is_lost_on_the_slider_and_the_main_controls_are_near(visit):
    visitor = visit(query="/?step=45")
    page = visitor.page
    page.get_by_label("Go to step").focus()
    for _ in range(10):
        page.keyboard.press("ArrowLeft", delay=100)
    page.wait_for_url("**step=35*")
    page.focus("button.play")
    stops = []
    while "Find" not in stops:
        page.keyboard.press("Tab")
        stops.append(page.evaluate("document.activeElement.textContent"))
        assert len(stops) <= 14
    page.focus("button.play")
    for key in ("Shift+Tab", "Enter"):
        page.keyboard.press(key)
    assert page.evaluate("document.activeElement.textContent") == "Find"


def test_the_tour_keeps_the_focus_its_place_and_a_shared_run(visit):
    visitor = visit(query="/?seed=4&step=7&n_agents=90")
    page = visitor.page
    page.get_by_role("button", name="Start the tour").focus()
    for text in ["1 of 3", ".*First", ".*Next, some", ".*Now each", ".*is a radical"]:
        page.keyboard.press("Enter")
        visitor.wait_for("guide", text)
    visitor.press("Step")
    page.wait_for_url("**step=2&*")
    page.reload()
    visitor.wait_for("guide", ".*is a radical")
    page.go_back()
    visitor.wait_for_step(7)
    assert "seed=4" in page.url
    visitor.press("Start the tour")
    visitor.press("Back to your run")
    page.wait_for_url("**seed=4&step=7*")


@pytest.mark.parametrize("size", [(844, 350), (390, 664), (1366, 640), (1280, 720)], ids=str)
def test_what_the_tour_points_at_is_in_sight(visit, size):
    visitor = visit(viewport=dict(zip(("width", "height"), size, strict=True)))
    page = visitor.page
    society = page.locator("[data-picture=society] canvas")

    def look(name, *parts):
        page.wait_for_timeout(700)  # for the drawing, without scrolling to it
        if folder := os.environ.get("POPPER_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{size[0]}x{size[1]} {name}.png")
        assert society.bounding_box()["height"] >= 180
        for part in parts:
            assert page.locator(part).evaluate(IN_SIGHT), (name, part)

    look("start", *[".popper-person p"] * (size[0] > 1000))
    visitor.press("Start the tour")
    visitor.wait_for("guide", "1 of 3")
    look("person", "[data-test=guide]", "[data-picture=society] .popper-canvas")
    visitor.press("Step")
    visitor.press("Now the crowd")
    visitor.wait_for("guide", "3 of 3")
    look("crowd", "[data-test=guide]", "[data-test=gauge]")
