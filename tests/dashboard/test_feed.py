"""What the page says is true of the run that it shows."""

import json
import shutil

import pytest
from helpers import STARTER, edit, started_session

from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.feed import Feed
from popper_model.dashboard.history import timeouts
from popper_model.dashboard.saved_page import _moments

SMALL = "?n_agents=30&max_growth=1&mean_degree=5&initial_outsider_fraction=0.2"


def frame_after(feed, *requests):
    for action, *arguments in requests:
        feed.answer(action, arguments, ())
    return json.loads(feed.answer("look", [0], ()))["patch"][0]


@pytest.fixture
def file(tmp_path):
    return shutil.copy(STARTER / "my_model.py", tmp_path / "my_model.py")


def served(file, query=SMALL, **options):
    feed = Feed(started_session(None, file and str(file), **options))
    frame_after(feed, ("open", query), ("unfold", "rule", True))
    return feed


def test_the_rule_is_our_code_with_this_persons_numbers():
    feed = served(None)
    person = next(p for p in feed.session.timeline.model.insiders if p.stance == "benevolent")
    decision, side = frame_after(feed, ("select", person.unique_id))["person"]["rule"]
    assert decision["code"] == (
        "def tolerates_circle(self) -> bool:\n"
        "    return self.circle.outsider_share <= self.tolerance"
    )
    assert decision["numbers"] == [
        f"self.circle.outsider_share = {person.circle.outsider_share:.4g}",
        f"self.tolerance = {person.tolerance:.4g}",
    ]
    assert side["numbers"] == ["outsider_fraction = 0.2"]
    stage, review, *_ = frame_after(feed, *[("stage",)] * 3)["person"]["rule"]
    assert 'self.insiders.do("review")' in stage["code"]
    assert "self.sever_links()" in review["code"]


def test_a_users_code_is_shown_as_it_was_loaded_unless_the_teacher_hides_it(file):
    feed, hidden = served(file), served(file, hides_code=True)
    edit(file, "- self.model.grace", "+ self.model.grace")
    stage, decision, *_ = frame_after(feed, *[("stage",)] * 3)["person"]["rule"]
    assert "self.circle.outsiders - self.model.grace" in decision["code"]
    assert "self.model.grace = 1" in decision["numbers"]
    assert any(each.startswith("len(self.circle) = ") for each in decision["numbers"])
    assert (stage["place"], stage["numbers"]) == ("my_model.py, line 32", ["self.warmth = 0.005"])
    assert "self.model.grace" not in json.dumps(frame_after(hidden, *[("stage",)] * 3))
    assert "self.model.grace" not in repr(list(_moments(served(file).session.timeline, 1)))


def test_an_edited_file_is_named_until_reset_and_its_old_address_says_so(file):
    feed = served(file)
    before = frame_after(feed, ("step",))
    edit(file, "+= self.warmth", "-= self.warmth")
    assert (before["changedFiles"], frame_after(feed)["changedFiles"]) == ([], ["my_model.py"])
    assert "was edited" in served(file, "?" + before["address"]).session.notice
    now = frame_after(feed, ("reset",))
    assert (now["changedFiles"], served(file, "?" + now["address"]).session.notice) == ([], "")


def test_a_reload_in_mid_step_keeps_the_stage_and_the_hints_say_what_is_to_come():
    feed = served(None)
    frames = [frame_after(feed, ("stage",)) for _ in range(4)]
    hints = ["".join(frame["person"]["hints"])[:14] for frame in frames]
    assert frames[2]["person"]["kind"] == "Radical"  # who never chooses a side
    assert hints == ["Its review is ", "Its review is ", "", ""]
    at_stage_3 = served(None, "?" + frames[2]["address"])
    calm = next(p for p in at_stage_3.session.timeline.shown.insiders if p.stance != "radical")
    person = frame_after(at_stage_3, ("select", calm.unique_id))["person"]
    assert "yet to choose" in person["hints"][0]
    again = frame_after(served(None, "?" + frames[1]["address"]))
    assert (again["banner"], again["toolbar"]["stage"]) == (frames[1]["banner"], 2)


def test_a_run_that_cannot_be_drawn_leaves_no_old_picture():
    feed = served(None)
    frame_after(feed, ("step",))
    act(feed.session, "reset")
    frame = json.loads(feed.answer_with_error(ValueError("no picture")))["patch"][0]
    assert (frame["toolbar"]["step"], "pictures" in frame, "banner" in frame) == (0, False, False)


def test_the_gauges_parts_add_up():
    gauge = frame_after(feed := served(None, "?step=30"))["gauge"]
    census = feed.session.timeline.model.census
    labels = [f"Radicals {census.radicals}", f"Tacit supporters {census.tacit}"]
    assert [part["label"] for part in gauge["parts"]] == labels
    assert gauge["reading"].endswith(f": {census.radicals + census.tacit} of 1,000 people")


def test_stop_names_the_line_and_exit_gets_advice(file):
    loop = "        for insider in self.insiders:"
    edit(file, loop, f"        if self.steps: raise STOP\n{loop}")
    for stop, words in [
        (timeouts.Cancelled, "Stopped at step 0. The model was in my_model.py, line 35, in warm."),
        (SystemExit, "To end its run, set the model's running = False."),
    ]:
        session = served(file).session
        session.spec.user_class.warm.__globals__["STOP"] = stop
        act(session, "step")
        assert (session.notice or session.error).endswith(words)
