"""The tour says what the run shows, whatever the viewer does meanwhile."""

import pytest
from helpers import started_session

from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.sharing import address_of
from popper_model.dashboard.controls.tour import tour_state


@pytest.fixture
def page():
    page = started_session()
    act(page, "tour")
    return page


def text_after(page, *requests):
    for request in requests:
        act(page, *request)
    return tour_state(page)["text"]


def test_the_person_meets_one_more_outsider_and_turns_radical(page):
    assert "knows 4 people. Outsiders among them: 2. It tolerates up to 58%." in text_after(page)
    assert "reviews its circle" in text_after(page, ["tour_guess", "Sever them"], *[["stage"]] * 2)
    text = text_after(page, ["stage"])
    assert text.startswith("Person 13 is a radical: 3 of 5 acquaintances (60%)")
    assert text.endswith("That is what you predicted.")
    assert text_after(page, ["step"]) == text  # the rest of that step
    assert "predicted" not in text_after(page, ["step"])


def test_it_follows_a_change_to_the_person(page):
    requests = ["tour_guess", "Sever them"], ["edit_person", 13, "tolerance", "90"], ["step"]
    text = text_after(page, *requests)
    assert text.startswith("Person 13 is not a radical")
    assert "predicted" not in text


def test_its_counts_follow_the_stages(page):
    assert "knows 5 people. Outsiders among them: 3." in text_after(page, ["stage"], ["stage"])


def test_it_survives_a_reload_and_another_preset(page):
    text = text_after(page, ["tour_guess", "Keep its links"], ["stage"])
    assert text_after(started_session(), ["open", address_of(page)]) == text
    assert "not on the page now" in text_after(page, ["preset", "Antagonism"])


def test_it_gives_a_shared_run_back():
    page = started_session()
    act(page, "open", "?seed=4&step=7&n_agents=90&person=3")
    shared = address_of(page)
    act(page, "tour")
    assert "Back to your run" in page.notice
    act(page, "tour_crowd")
    reloaded = started_session()
    act(reloaded, "open", address_of(page))
    act(reloaded, "tour_return")
    assert (address_of(reloaded), reloaded.tour) == (shared, None)


def test_only_a_run_of_the_viewers_own_is_kept(page):
    assert page.tour.earlier_run == ""
    other = started_session()
    act(other, "open", "?seed=4")
    act(other, "tour")
    assert "seed=4" in other.tour.earlier_run
