"""A run as one file, opened from `file://` in Chromium."""

import base64
import gzip
import re
import shlex

import pytest
from browser import Visitor, chromium
from helpers import needs_chromium, popper, started_session
from PIL import Image

from popper_model.dashboard import saved_page
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.pictures.inspector import story
from popper_model.experiments.user_models.loading import load_model

MODEL = """
from popper_model import Insider, Parameter, PopperModel, column

class Loud(Insider):
    def explain(self):
        secret_rule = self.circle.outsiders
        return f"</script><img src=x onerror=alert(1)> [[run]] {secret_rule}"

    @column
    def noise(self):
        return self.circle.outsiders * self.model.volume

class Mine(PopperModel):
    insider_class = Loud
    volume = Parameter(2, (0, 9), label="<b>Volume")
"""
FLAGS = ["--n-agents", 80, "--mean-degree", 8, "--initial-outsider-fraction", 0.2, "--seed", 1]
SETTING = {"n_agents": 80, "mean_degree": 8, "initial_outsider_fraction": 0.2, "random_seed": 1}
TARGETS = "canvas => canvas.targets.map(each => each.id)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    (folder / "mine.py").write_text(MODEL)
    popper("run", "--model", "mine.py", *FLAGS, "--steps", 12, "--page", "run.html", cwd=folder)
    return folder


@pytest.fixture
def visitor(folder):
    with chromium() as browser:
        yield (visitor := Visitor(browser, (folder / "run.html").as_uri()))
    assert visitor.problems == []


@pytest.mark.slow
@needs_chromium
def test_it_plays_and_inspects_anyone_at_any_step(visitor, folder):
    model, page = load_model(f"{folder}/mine.py")(**SETTING), visitor.page
    visitor.play_at_top_speed()
    visitor.wait_for("line", "The saved run ends here")
    visitor.press("Back", 5)
    for _ in range(7):
        model.step()
    for person in [*list(model.insiders)[::12], *list(model.outsiders)[::9]]:
        visitor.click_person(person.unique_id)
        visitor.wait_for("name", f"Person {person.unique_id}$")
        assert visitor.text("sentence") == story(person)
        page.wait_for_timeout(50)
        shown = page.locator("[data-picture=circle] canvas").evaluate(TARGETS)
        assert set(shown) == {person.unique_id, *person.circle}
    assert "<b>Volume" in page.inner_text(".popper-setting")
    page.get_by_role("button", name="Find").click()
    assert page.locator("input[type=text]").count() == 1  # the person's id, and no setting
    with page.expect_download() as download:
        page.click("[data-picture=time] .popper-save")
    colours = Image.open(download.value.path()).convert("RGB").getcolors(10**6)
    assert (0x00, 0x9E, 0x73) in [colour for _, colour in colours]  # the outsiders' line
    first = (folder / "run.html").read_text()
    popper(*shlex.split(visitor.text("command"))[1:], cwd=folder)
    assert (folder / "run.html").read_text() == first


@pytest.mark.slow
@needs_chromium
def test_it_fits_a_phone_and_axe_finds_nothing(visitor):
    from axe_playwright_python.sync_playwright import Axe

    page = visitor.page
    assert [each["id"] for each in Axe().run(page).response["violations"]] == []
    page.set_viewport_size({"width": 360, "height": 640})
    spills = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.className)"
    assert page.eval_on_selector_all("body, [class*=popper-]", spills) == []
    visitor.press("Step")
    visitor.wait_for_step(1)


@pytest.mark.slow
@needs_chromium
@pytest.mark.parametrize(("motion", "pictures"), [("reduce", 1), ("no-preference", 2)])
def test_people_glide_unless_motion_is_reduced(folder, motion, pictures):
    watch = """async () => {
        const canvas = document.querySelector('[data-picture=society] canvas'), seen = new Set();
        document.querySelector('[title="One whole step"]').click();
        for (let frame = 0; frame < 12 || canvas.isMoving; frame++) {
            await new Promise(requestAnimationFrame);
            if (frame > 0) seen.add(JSON.stringify(canvas.targets));
        }
        return seen.size;
    }"""
    with chromium() as browser:
        page = Visitor(browser, (folder / "run.html").as_uri(), reduced_motion=motion).page
        page.wait_for_timeout(700)
        assert min(page.evaluate(watch), 2) == pictures


@pytest.mark.slow
def test_it_holds_none_of_the_models_code(folder):
    text = (folder / "run.html").read_text()
    data = gzip.decompress(base64.b64decode(re.search(r'stream">(.*?)<', text)[1])).decode()
    assert "onerror" in data
    assert "secret_rule" not in text + data
    assert "onerror=alert" not in text


@pytest.mark.long
@pytest.mark.slow
def test_a_hundred_default_steps_take_under_5_mb():
    session = started_session()
    act(session, "open", "?step=100")
    act(session, "save_page")
    assert 10**6 < len(session.download["text"].encode()) < 5 * 10**6


def test_a_run_that_is_too_large_is_refused_with_a_way_out(monkeypatch):
    monkeypatch.setattr(saved_page, "MOST_PERSON_STEPS", 1600)
    session = started_session()
    act(session, "save_page")
    assert "Save its first 2 steps or fewer" in session.error
