"""Each guard of a control, from both sides."""

import json

import pytest
from helpers import started_session, upload, upload_ring

from popper_model import simulate
from popper_model.dashboard.controls import sidebar
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.sharing import address_of

SMALL = "?n_agents=30&max_growth=1&mean_degree=4&herd_threshold=1"


@pytest.fixture
def session():
    session = started_session()
    act(session, "open", SMALL)
    return session


def edits(session):
    return [(each.step, *each.edit) for each in session.running.changes]


def insider_and_stranger(session):
    one = next(iter(session.timeline.model.insiders))
    others = (n for n in session.timeline.model.grid.G if n != one.unique_id)
    return one.unique_id, next(n for n in others if n not in one.circle)


def test_a_refused_address_is_kept_only_until_the_user_does_something(session):
    act(session, "open", "step=-1")
    act(session, "look", 0)
    assert session.refused_address
    act(session, "step")
    assert not session.refused_address


def test_a_refused_edit_neither_stops_play_nor_starts_it(session):
    act(session, "edit", "n_agents", "many")
    assert session.error
    assert not session.playing
    act(session, "play", 1, True)
    act(session, "edit", "n_agents", "many")
    assert session.playing


@pytest.mark.parametrize("text", [None, ""], ids=["no file", "a refused file"])
def test_run_this_network_needs_a_network(session, text):
    if text is not None:
        upload(session, "load_network", "empty.csv", text)
    act(session, "run_upload")
    assert session.error == "Upload a network first."


def test_a_second_change_to_a_person_replaces_the_first_only_in_the_same_step(session):
    person, _ = insider_and_stranger(session)
    for percent in ("10", "20"):
        act(session, "edit_person", person, "tolerance", percent)
    assert (edits(session), session.notice) == ([(1, person, "tolerance", 0.2)], "")
    act(session, "step")
    act(session, "edit_person", person, "tolerance", "30")
    assert edits(session) == [(1, person, "tolerance", 0.2), (2, person, "tolerance", 0.3)]


def test_a_planned_tie_can_be_chosen_and_dropping_it_undoes_it(session):
    person, stranger = insider_and_stranger(session)
    act(session, "select", person)

    def offered():
        return {tie["id"] for tie in sidebar.person_state(session)["ties"]}

    assert offered() == set()
    act(session, "unfold", "change", True)
    known = offered()
    assert known == set(session.timeline.model.friendships.circles[person])
    act(session, "edit_person", person, "befriend", str(stranger))
    act(session, "wave", "1")
    assert offered() == known | {stranger}
    act(session, "edit_person", person, "unfriend", str(stranger))
    assert (offered(), [each.edit for each in session.running.changes]) == (known, [None])
    act(session, "unfold", "change", False)
    assert offered() == set()


def test_no_change_is_made_once_the_outcome_is_final():
    session = started_session()
    act(session, "open", "?n_agents=60&tolerance_range=0.01&initial_outsider_fraction=0.4")
    assert session.timeline.model.verdict.decided
    assert session.timeline.can_advance  # the closing step remains
    act(session, "wave", "5")
    assert "outcome is final" in session.error


def test_a_second_click_on_remove_finds_nothing(session):
    act(session, "wave", "5")
    for _ in range(2):
        act(session, "remove_change", 1, 0)
        assert (session.running.changes, session.error) == ((), "")


@pytest.mark.parametrize("step", [49, 50, 51])
def test_a_change_near_a_checkpoint_is_kept_when_going_back(session, step):
    act(session, "open", f"{SMALL}&initial_outsider_fraction=0.3&assimilation_rate=0.01&step=52")
    act(session, "go_to", step - 1)
    act(session, "edit", "min_tolerance", "0.5")
    act(session, "apply_now")
    assert session.timeline.furthest == step - 1
    session.timeline.run_to(53)
    act(session, "go_to", 52)
    expected = simulate("mesa", 52, 1, **session.running.values)
    assert session.timeline.model.row["mean_tolerance"] == expected.mean_tolerance[52]


def test_a_change_at_the_furthest_step_takes_that_step_again(session):
    act(session, "step")
    act(session, "back")
    act(session, "wave", "20")
    assert session.timeline.furthest == 0


def test_a_long_notice_names_three_changes_and_counts_the_others(session):
    act(session, "open", f"{SMALL}&changes=" + ";".join(f"step={n},influx=0.1" for n in "123456"))
    act(session, "preset", "Antagonism")
    assert session.notice.endswith("at step 3 and 3 more changes.")


def test_a_notice_names_the_edits_that_a_run_does_not_use(session):
    act(session, "edit", "tolerance_range", "0.2")
    act(session, "reset")
    assert session.notice == ""
    act(session, "edit", "random_seed", "7")
    act(session, "edit", "tolerance_range", "0.9")
    act(session, "preset", "Outsider dominance")  # it has this tolerance range
    assert session.notice == "This run does not use what you chose for Seed."


def test_a_network_is_chosen_in_any_capitals(session):
    act(session, "edit", "network", "Small_World")
    assert session.edits == {"network": "small_world"}


def test_the_page_keeps_three_networks_and_numbers_those_of_one_name(session):
    for size, name in (10, "a.txt"), (11, "b.txt"), (12, "a.txt"):
        upload_ring(session, size, name)
        act(session, "run_upload")
        assert "forgets" not in session.notice
    assert [*session.network_options()][:3] == ["file: a.txt", "file: b.txt", "file: a.txt (2)"]
    upload_ring(session, 13, "c.txt")
    act(session, "run_upload")
    assert "it forgets a.txt" in session.notice
    assert [each.people for each in session.networks()] == [11, 12, 13]


@pytest.mark.parametrize(
    ("keys", "is_told"),
    [('engine = "fast"\nseed = 1', True), ('engine = "mesa"\nseed = 1', False), ("", False)],
)
def test_a_loaded_seed_of_another_engine_is_said_to_give_other_draws(session, keys, is_told):
    upload(session, "load_scenario", "s.toml", f"steps = 5\n{keys}\n[parameters]\nn_agents = 60")
    assert session.notice.startswith("Loaded s.toml")
    assert ("other draws" in session.notice) == is_told


def test_the_sidebar_shows_the_preset_the_sliders_and_the_network_that_waits():
    session = started_session()
    act(session, "preset", "Small society")
    state = sidebar.sidebar_state(session)
    assert [each["name"] for each in state["presets"] if each["on"]] == ["Small society"]
    controls = {each["name"]: each for each in state["controls"]}
    assert controls["n_agents"]["slider"] == ["10", "2000", "1"]
    assert (controls["network"]["value"], state["uploaded"]) == ("random", False)
    upload_ring(session, 12)
    state = sidebar.sidebar_state(session)
    [network] = [each["value"] for each in state["controls"] if each["name"] == "network"]
    assert (network, state["uploaded"]) == ("file: ring.txt", True)


def test_a_reloaded_page_gets_its_upload_back(session):
    upload_ring(session, 12)
    act(session, "run_upload")
    reloaded = started_session()
    kept = json.dumps([session.upload.network.as_dict()])
    act(reloaded, "open", address_of(session), kept)
    assert (reloaded.error, reloaded.timeline.model.population) == ("", 12)


def test_the_tour_speaks_of_an_earlier_run_only_if_there_is_one(session):
    act(session, "tour")
    assert "Back to your run" in session.notice
    act(session, "tour")
    assert "Back to your run" not in session.notice
    fresh = started_session()
    act(fresh, "tour")
    assert fresh.notice == ""


@pytest.mark.parametrize(("count", "end"), [(4, "at step 4."), (5, "and 2 more changes.")])
def test_a_notice_names_up_to_four_lost_changes(count, end):
    session = started_session()
    for _ in range(count):
        act(session, "wave", 1)
        act(session, "step")
    act(session, "preset", "Antagonism")
    assert end in session.notice


def test_the_page_says_that_it_has_gone_back_only_if_it_has():
    session = started_session()
    act(session, "wave", 1)
    assert "gone back" not in session.notice
    for _ in range(3):
        act(session, "step")
    session.reschedule([])
    assert "The page has gone back to step 0." in session.notice


def test_an_experiment_that_is_closed_is_not_planned():
    session = started_session()
    session.plan_experiment()
    assert session.experiment.scenario is None
