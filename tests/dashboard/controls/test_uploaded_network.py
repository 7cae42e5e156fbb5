"""The table of an upload, and the roles that a user gives to its columns."""

import base64

import pytest
from helpers import started_session
from network_texts import PUPILS, form_export

from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.uploaded_network import preview_state
from popper_model.dashboard.feed import Feed

TALK = "from,to,to whom\nA,B,C\nA,C,D\nB,C,D\n"


def encoded(text):
    return base64.b64encode(text.encode()).decode()


def uploaded(text):
    session = started_session()
    act(session, "load_network", "class.csv", encoded(text))
    return session


def shown(session, key):
    assert (session.error, session.shows_upload) == ("", True)
    return preview_state(session.upload)[key]


def roles(session, table=0):
    return [column["role"] for column in shown(session, "tables")[table]["columns"]]


@pytest.fixture
def form():
    session = uploaded(form_export())
    act(session, "give_role", False, 2, "who answers")
    act(session, "give_role", False, 3, "names friends")
    assert [m["name"] for m in shown(session, "menus") if m["asked"]] == ["repeats", "spelling"]
    act(session, "accept_roles")
    act(session, "give_role", False, 4, "group")
    act(session, "mark_outsiders", "elsewhere", True)
    act(session, "give_role", False, 5, "tolerance")
    act(session, "choose", "newcomers", "measured")
    return session


def test_the_counts_follow_the_roles(form):
    assert roles(form) == ["ignored", "who answers", "names friends", "group", "tolerance"]
    assert shown(form, "counts") == "People: 28. Links: 56. Outsiders: 7."
    act(form, "mark_outsiders", "elsewhere", False)
    act(form, "mark_outsiders", "here", True)
    assert [group["on"] for group in shown(form, "tables")[0]["groups"]] == [False, True]
    act(form, "give_role", False, 5, "ignored")  # and with it goes the choice of newcomers
    assert shown(form, "counts") == "People: 28. Links: 56. Outsiders: 21."
    act(form, "give_role", False, 4, "ignored")
    assert shown(form, "counts").endswith("Outsiders are placed at random.")


def test_a_reading_that_is_refused_leaves_no_network_waiting(form):
    act(form, "give_role", False, 1, "tolerance")
    assert "A tolerance must be a number" in shown(form, "problem")
    assert (shown(form, "counts"), form.edits) == ("", {})


def test_a_table_of_links_has_one_column_of_friends():
    session = uploaded(TALK)
    act(session, "give_role", False, 3, "names friends")
    assert roles(session) == ["who answers", "ignored", "names friends"]
    assert session.edits["network"].labels == ("A", "C", "D", "B")


def test_a_roster_is_shown_with_roles_of_its_own():
    session = uploaded(TALK)
    act(session, "load_roster", "roster.csv", encoded("name,origin\nA,x\nB,y\nC,y\nE,x\n"))
    act(session, "give_role", True, 2, "group")
    act(session, "mark_outsiders", "x", True)
    assert roles(session, 1) == ["who answers", "group"]
    assert shown(session, "counts") == "People: 4. Links: 3. Outsiders: 2."


def test_names_are_in_the_table_and_nowhere_else(form):
    def names_in(frame):
        return [name for name in PUPILS if name in frame]

    feed = Feed(form)
    assert names_in(feed.answer("look", [0], ()))
    act(form, "close_upload")
    assert not names_in(feed.answer("look", [0], ()))
    for action in ("reset", "step", "save_scenario", "save_page", "save_csv", "look"):
        assert not names_in(feed.answer(action, [0] if action == "look" else [], ()))
    assert form.timeline.model.population == 28
