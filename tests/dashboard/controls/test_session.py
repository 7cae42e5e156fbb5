"""The dashboard's behaviour, without a browser."""

import json
import shlex

import pytest
from helpers import SMALL, hand_built, popper, recorded_rows, started_session, upload, upload_ring

from popper_model import PopperModel, Scenario, simulate
from popper_model.dashboard.controls import sidebar
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.sharing import address_of, command_of
from popper_model.dashboard.controls.uploaded_network import LARGEST_UPLOAD
from popper_model.dashboard.feed import Feed
from popper_model.dashboard.history import timeline
from popper_model.dashboard.history.view import choose, person_at, view_of
from popper_model.dashboard.pictures import charts, inspector
from popper_model.dashboard.pictures.banner import gauge
from popper_model.dashboard.pictures.marks import for_json

SETTING = SMALL | {"tolerance_range": 1.2, "initial_outsider_fraction": 0.2}


@pytest.fixture
def session():
    session = started_session()
    for name, value in reversed(SETTING.items()):
        act(session, "edit", name, str(value))
    act(session, "reset")
    return session


def press(session, action, times=1):
    for _ in range(times):
        act(session, action)


def rows(session):
    return recorded_rows(session.timeline.model)


def test_stages_and_going_back_give_the_plain_run(session):
    press(session, "stage", 6 * 3 + 2)
    assert session.timeline.caption.startswith("Step 4, stage 2 of 6. Assimilate")
    press(session, "back")
    assert session.timeline.shown.steps == 3
    press(session, "step", 147)
    dots = dict(view_of(session.timeline.model).dots)
    for step in (7, 130, 99):
        act(session, "go_to", step)
        assert rows(session).equals(simulate("mesa", step, 1, **SETTING))
    press(session, "back", 2)
    press(session, "stage", 4)
    press(session, "step", 53)
    assert rows(session).equals(simulate("mesa", 150, 1, **SETTING))
    assert view_of(session.timeline.model).dots == dots


def test_stages_run_through_the_herd_to_the_end():
    session = started_session()
    act(session, "preset", "Antagonism")
    captions = []
    while session.timeline.can_advance:
        act(session, "stage")
        captions.append(session.timeline.caption)
    run = rows(session)
    assert run.equals(simulate("mesa", 300, 1, tolerance_range=0.2, assimilation_rate=0.01))
    assert "The herd is set off" in captions[-4]
    assert f"the last {run.mixed_links.iloc[-2]:,} mixed links" in captions[-2]
    assert f" {run.population[1] - run.population[0]} outsider" in captions[0]


def test_people_keep_their_dots_and_news_is_of_the_last_step(session):
    for _ in range(40):
        before = dict(view_of(session.timeline.model).dots)
        act(session, "step")
        view = view_of(session.timeline.model)
        assert all(view.dots[node] == dot for node, dot in before.items() if node in view.dots)
        assert len(set(view.dots.values())) == session.timeline.model.population
        assert set(view.arrived) == view.dots.keys() - before.keys()


def test_a_change_is_replayed_by_back_the_scenario_and_the_command(session, tmp_path):
    press(session, "step", 45)
    unchanged = rows(session)
    act(session, "go_to", 25)
    act(session, "edit", "min_tolerance", "0.3")
    act(session, "apply_now")
    press(session, "step", 20)
    changed = rows(session)
    assert changed.equals(
        simulate("mesa", 45, 1, **SETTING, changes={"step": 26, "min_tolerance": 0.3})
    )
    assert session.timeline.selection.previous_run["support"] == list(unchanged.support)
    assert "Tmin → 0.3" in json.dumps(charts.time_chart(session.timeline.model), ensure_ascii=False)
    for step in (41, 3, 45):
        act(session, "go_to", step)
        assert rows(session).equals(changed.loc[:step])

    popper(*shlex.split(command_of(session).text)[1:], "--out", tmp_path / "run.csv")
    act(session, "save_csv")
    assert (tmp_path / "run.csv").read_text() == session.download["text"]
    assert session.download["text"] == changed.to_csv(lineterminator="\n")
    act(session, "save_scenario")
    other = started_session()
    upload(other, "load_scenario", "file", session.download["text"])
    press(other, "step", 45)
    assert rows(other).equals(changed)

    act(session, "remove_change", 26)
    press(session, "step", 20)
    assert rows(session).equals(unchanged)


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (("edit", "mean_degree", "200"), "must be above Mean degree"),
        (("edit", "n_agents", "90000"), "This page takes at most 5,000"),
        (("edit", "tolerance_range", "0,5"), "decimal point"),
        (("edit", "random_seed", "abc"), "The seed must be"),
        (("edit", "network", __file__), "Unknown network"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_shows_a_message_and_keeps_the_run(session, request_, message):
    press(session, "step", 3)
    act(session, *request_)
    assert message in session.error
    if session.edits:
        act(session, "reset")
        assert message in session.error
    assert session.timeline.model.steps == 3


def test_an_uploaded_scenario_cannot_name_a_file_on_the_server(session, tmp_path):
    (tmp_path / "private.txt").write_text("1 2\n2 3\n")
    upload(
        session, "load_scenario", "file", f"[parameters]\nnetwork = '{tmp_path / 'private.txt'}'"
    )
    assert "opens no file on its server" in session.error
    upload(session, "load_scenario", "file", f"[sweep]\nnetwork = ['{tmp_path / 'private.txt'}']")
    assert "is a sweep" in session.error
    upload(session, "load_network", "file", "#" * (LARGEST_UPLOAD + 1))
    assert "too large" in session.error
    assert session.timeline.params.network == "random"


def test_an_uploaded_network_travels_in_the_saved_scenario(session, tmp_path):
    upload(session, "load_network", "file", "".join(f"{n} {(n + 1) % 12}\n" for n in range(12)))
    assert (session.upload.network.people, session.upload.network.links) == (12, 12)
    act(session, "reset")
    session.running.scenario(1).save(tmp_path / "s.toml")
    assert Scenario.load(tmp_path / "s.toml").setting() == session.timeline.params
    act(session, "edit", "network", "random")
    act(session, "reset")
    assert session.timeline.model.population == SMALL["n_agents"]


def test_a_late_request_from_play_does_not_step_the_next_run(session):
    act(session, "play", 1, True)
    act(session, "reset")
    act(session, "play", 2, False)
    state = sidebar.toolbar_state(session)
    assert (state["step"], state["playing"], state["beat"]) == (0, False, 2)
    act(session, "play", 3, True)
    act(session, "play", 4, False)
    assert session.timeline.model.steps == 2


def test_the_run_stops_at_the_cap_and_says_so(session, monkeypatch):
    for module in (timeline, sidebar):
        monkeypatch.setattr(module, "MOST_STEPS", 4)
    press(session, "step", 6)
    assert session.timeline.model.steps == 4
    assert "stops at 4 steps" in sidebar.status_line(session)


def test_the_sentence_states_the_rule():
    links = [("ann", other) for other in ("bo", "cy", "x")]
    model, people = hand_built(links, ["x"], {"ann": 0.22, "bo": 0.5, "cy": 0.5})
    model.review()
    assert inspector.sentence(people["ann"]) == (
        "1 of 3 acquaintances (33%) are outsiders, above its tolerance of 22%, "
        "so it has severed those links."
    )
    people["ann"].tolerance = 0.334
    model.review()
    assert "(33.3%) are outsiders, within its tolerance of 33.4%" in inspector.sentence(
        people["ann"]
    )


def test_the_selection_follows_a_person_through_assimilation_until_it_leaves():
    model = PopperModel(**SETTING, max_growth=1, random_seed=1)
    node = min(person.unique_id for person in model.outsiders)
    choose(model, node)
    told = []
    for _ in range(300):
        told.append(inspector.heading(model)["sentence"])
        model.step()
    assert told[0].startswith("An outsider since step 0")
    assert any("until it assimilated at step" in words for words in told)
    left = next(step for step, words in enumerate(told) if "left" in words)
    assert told[-1].startswith(f"It left the society at step {left}.")
    assert list(view_of(model).selection.observations) == list(range(left))


def test_sliding_over_a_departure_names_no_step_that_was_not_seen(session):
    act(session, "edit", "max_growth", "1")
    act(session, "reset")
    press(session, "step", 60)
    act(session, "go_to", 0)
    model = PopperModel(**SETTING, max_growth=1, random_seed=1)
    founders, last_seen = set(model.grid.G), {}
    while model.steps < 40:
        last_seen |= dict.fromkeys(founders.intersection(model.grid.G), model.steps)
        model.step()
    node = next(node for node, step in last_seen.items() if 20 < step < 39)
    choose(session.timeline.model, node)

    def told_at(step):
        act(session, "go_to", step)
        return inspector.heading(session.timeline.model)["sentence"]

    assert told_at(55).startswith("It left the society between steps 1 and 50.")
    assert told_at(39).startswith(f"It left the society at step {last_seen[node] + 1}.")
    assert told_at(60).startswith(f"It left the society at step {last_seen[node] + 1}.")


def test_play_stops_where_a_loaded_scenario_ends(session):
    upload(session, "load_scenario", "file", "steps = 3\nseed = 1\n[parameters]\nn_agents = 60")
    act(session, "save_scenario")
    assert "steps = 3" in session.download["text"]
    for beat in range(1, 6):
        act(session, "play", beat, beat == 1)
    assert session.timeline.model.steps == 3
    assert "planned to step 3" in sidebar.status_line(session)
    act(session, "play", 6, True)
    act(session, "play", 7, False)
    assert session.timeline.model.steps == 5


def test_going_back_keeps_the_history_since_selection(session):
    press(session, "step", 5)
    model = session.timeline.model
    choose(model, "next")
    press(session, "step", 3)
    press(session, "back")
    assert list(session.timeline.selection.observations) == [5, 6, 7]
    node = session.timeline.selection.selected
    assert (
        session.timeline.selection.observations[7].share
        == person_at(session.timeline.model, node).circle.outsider_share
    )


def patched(old, patch):
    if isinstance(patch, list):
        return patch[0]
    if isinstance(old, list):
        return list(patched(dict(zip(map(str, range(len(old))), old, strict=True)), patch).values())
    return old | {key: patched(old.get(key), each) for key, each in patch.items()}


def test_patches_add_up_to_the_whole_frame(session):
    feed, frame = Feed(session), None
    requests = [
        ("look", 0),
        *(("play", n, True) for n in range(60)),
        ("show", "view", "By tolerance"),
    ]
    requests += [
        ("stage",),
        ("select", "next"),
        ("go_to", 9),
        ("preset", "Small society"),
        ("step",),
    ]
    for action, *arguments in requests:
        answer = json.loads(feed.answer(action, arguments, ["time"]), parse_constant=pytest.fail)
        frame = patched(frame, answer["patch"])
        assert frame == json.loads(json.dumps(for_json(feed._patches.frame)))


def test_the_address_holds_the_whole_moment(session):
    press(session, "step", 7)
    for request in [
        ("edit", "herd_threshold", "0.9"),
        ("apply_now",),
        ("step",),
        ("select", "next"),
    ]:
        act(session, *request)
    act(session, "edit", "reconcile", "false")
    other = started_session()
    act(other, "open", f"?{address_of(session)}&utm_source=mail")
    assert rows(other).equals(rows(session))
    assert (other.error, other.edits) == ("", {"reconcile": False})
    assert other.timeline.selection.selected == session.timeline.selection.selected


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("step=2001", "from 0 to 2,000"),
        ("n_agents=90000", "This page takes at most"),
        (f"network={__file__}", "Unknown network"),
        ("model=mine.py", "Unknown name 'model'"),
        ("collect_agents=true", "Unknown name"),
        ("seed=1&seed=2", "given twice"),
        ("changes=[1]", "changes must be"),
    ],
    ids=lambda value: value[:12],
)
def test_an_address_is_checked_like_any_input(session, query, message):
    act(session, "open", query)
    assert message in session.error
    assert session.refused_address


def test_the_page_follows_another_when_its_own_choice_leaves():
    session = started_session()
    act(session, "preset", "Small society")
    selection, first = session.timeline.selection, session.timeline.selection.selected
    while first in session.timeline.model.grid.G:
        act(session, "step")
    heading = inspector.heading(session.timeline.model)
    assert selection.selected in session.timeline.model.grid.G
    assert heading["handover"].startswith(
        f"Person {first} left the society at step {len(rows(session)) - 1}"
    )


def test_a_click_on_someone_who_has_just_left_is_answered_even_in_play():
    session = started_session()
    act(session, "preset", "Small society")
    founders = set(session.timeline.model.grid.G)
    while not (gone := founders - set(session.timeline.model.grid.G)):
        act(session, "play", 1, True)
    act(session, "select", min(gone))
    act(session, "play", 2, False)
    assert session.person_error.startswith(f"Person {min(gone)} has left the society.")
    act(session, "select", 10_000)
    assert session.person_error.startswith("Person 10000 is not in the society.")
    act(session, "select", "next")
    assert session.person_error == ""


def test_the_gauge_reads_the_rows_support(session):
    press(session, "step", 9)
    assert gauge(session.timeline.model)["support"] == pytest.approx(rows(session).support[9])


def frame_of(session):
    return json.loads(Feed(session).answer("look", [0], ()))["patch"][0]


def test_a_wrong_id_leaves_the_sentence_and_goes_away_in_play(session):
    act(session, "select", "Ada")
    act(session, "play", 1, True)
    person = frame_of(session)["person"]
    assert "not 'Ada'" in person["error"]
    assert "acquaintances" in person["sentence"]
    for beat in (100, 101):
        act(session, "play", beat, True)
    assert session.person_error == ""


def test_the_address_keeps_the_view(session):
    assert "show." not in address_of(session)
    act(session, "show", "view", "By tolerance")
    other = started_session()
    act(other, "open", address_of(session))
    assert frame_of(other)["pictures"]["society"]["x"]["label"] == "Tolerance"


def test_an_upload_outlasts_reset_and_a_preset(session):
    upload_ring(session, 12)
    act(session, "reset")
    assert "12 people and 12 links" in frame_of(session)["sidebar"]["network"]
    act(session, "preset", "Antagonism")
    assert "To go back to ring.txt" in session.notice
    act(session, "edit", "network", "file: ring.txt")
    act(session, "reset")
    assert session.timeline.model.population == 12


def test_an_upload_that_is_too_large_is_not_kept_and_a_lost_one_does_not_lose_the_run(session):
    upload_ring(session, 6000)
    assert ("more than 5,000 people" in session.upload.problem, session.edits) == (True, {})
    act(session, "step")
    upload_ring(session, 12)
    reloaded = started_session()
    act(reloaded, "open", address_of(session))
    assert (reloaded.error, reloaded.timeline.model.steps) == ("", 1)


def test_between_stages_the_banner_describes_the_step_under_way(session):
    act(session, "stage")
    banner = frame_of(session)["banner"]
    assert banner["headline"] == "Step 1 is under way"
    assert f"({session.timeline.shown.population} people)" in banner["detail"]


def test_the_command_has_only_quotes_that_every_shell_reads(session):
    act(session, "wave", "5")
    assert command_of(session).text.endswith('--changes "step=1,influx=0.05"')
    upload_ring(session, 12)
    act(session, "reset")
    assert (command_of(session).text, command_of(session).needs_scenario) == (
        "popper run scenario.toml",
        True,
    )
