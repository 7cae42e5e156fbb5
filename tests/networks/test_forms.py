"""The export of a form, as it is. Each test changes one thing in a class of 28 made-up pupils."""

import base64
import csv
import io
from itertools import combinations

import pytest
from helpers import started_session
from network_texts import PUPILS, offers, read, size

from popper_model import InputError
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.uploaded_network import preview_state
from popper_model.networks.listing import Undecided
from popper_model.networks.reading import parse_network

GAPS = (1, 2, 5)
NAMES = ("Ann", "Bo", "Cy")
LINKS = {frozenset((PUPILS[n], PUPILS[(n + gap) % 28])) for n in range(28) for gap in GAPS}
NAME, FRIENDS, BORN = "What is your name?", "Who are your friends?", "Were you born here?"
MENUS = "Best friend", "Second friend", "Third friend (optional)"


def friends_of(n):
    return [PUPILS[(n + gap) % 28] for gap in GAPS]


def answers(more=lambda n: {FRIENDS: ";".join(friends_of(n))}):
    return [{"Timestamp": f"2026/10/05 9:{n:02}", NAME: PUPILS[n]} | more(n) for n in range(28)]


def export(rows):
    writer = csv.DictWriter(text := io.StringIO(), rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def with_column(heading, cell):
    return export([row | {heading: cell(n)} for n, row in enumerate(answers())])


def links(text, **choices):
    network = read(text, **choices)
    return {frozenset(network.labels[end] for end in pair) for pair in network.pairs()}


def suggestion(text, **choices):
    with pytest.raises(Undecided) as asked:
        read(text, **choices)
    return asked.value.example


def uploaded(text):
    session = started_session()
    act(session, "load_network", "class.csv", base64.b64encode(text.encode()).decode())
    return session


def test_a_clean_export_opens_on_its_counts():
    state = preview_state(uploaded(export(answers())).upload)
    assert (state["problem"], state["counts"][:22]) == ("", "People: 28. Links: 84.")
    assert (state["names"], state["doubtful"]) == (tuple(PUPILS), [])
    assert links(export(answers())) == LINKS


def test_on_the_page_yes_is_not_taken_to_mean_an_outsider():
    session = uploaded(with_column(BORN, lambda n: "Yes" if n % 4 else "No"))
    act(session, "give_role", False, 4, "group")
    state = preview_state(session.upload)
    assert (state["counts"], state["isQuestion"]) == ("", True)
    assert "mean an outsider?" in state["problem"]
    act(session, "mark_outsiders", "No", True)
    assert preview_state(session.upload)["counts"].endswith("Outsiders: 7.")


def test_groups_whose_names_have_commas_can_be_chosen_together():
    groups = ["Yes, I was", "No, nearby", "Yes, I was", "No, far away"]
    text = with_column(BORN, lambda n: groups[n % 4])
    chosen = read(text, outsiders=f"{BORN}=No, nearby,No, far away")
    assert chosen.outsiders == tuple(range(1, 28, 2))
    session = uploaded(text)
    act(session, "give_role", False, 4, "group")
    for value in groups[1::2]:
        act(session, "mark_outsiders", value, True)
    assert session.edits["network"].outsiders == chosen.outsiders
    act(session, "mark_outsiders", "No, nearby", False)
    assert session.edits["network"].outsiders == tuple(range(3, 28, 4))


def test_a_forms_own_id_is_not_taken_for_the_pupil():
    def text(pupils):
        rows = [
            {"ID": row, "Your number": n + 1}
            | {f"Friend {k}": (n + gap) % 28 + 1 for k, gap in enumerate(GAPS, start=1)}
            for row, n in enumerate(pupils, start=1)
        ]
        return export(rows)

    shuffled = text([n * 11 % 28 for n in range(28)])
    assert offers(shuffled) == {"source": ["ID", "Your number"]}
    assert suggestion(shuffled) == {}
    assert size(shuffled, source="Your number") == size(text(range(28))) == (28, 84)


@pytest.mark.parametrize(
    "rows",
    [
        [answers()[3] | {FRIENDS: PUPILS[20]}, *answers()],
        [answers()[n] | {FRIENDS: friend} for n in range(28) for friend in friends_of(n)][::-1],
        answers(lambda n: dict(zip(MENUS, friends_of(n), strict=True))),
    ],
    ids=["answered twice", "one friend a row", "three menus"],
)
def test_what_is_suggested_has_every_link(rows):
    assert links(export(rows), **suggestion(export(rows))) == LINKS


def test_nothing_is_suggested_if_one_question_may_name_no_friends():
    text = with_column("Whom do you avoid?", lambda n: PUPILS[(n + 9) % 28])
    assert suggestion(text) == {}
    assert links(text, nominations=FRIENDS) == LINKS


def test_the_name_that_a_form_adds_on_signing_in_is_no_friend():
    assert links(with_column("Name", lambda n: PUPILS[n])) == LINKS


def test_a_pupil_who_declined_is_left_out_with_a_word():
    rows = [*answers(), {"Timestamp": "2026/10/05 10:00"}]
    assert links(export(rows)) == LINKS
    assert "left out: line 30" in read(export(rows)).doubts[0]
    rows[-1][FRIENDS] = PUPILS[0]
    with pytest.raises(InputError, match=r"line 30.*does not say whom it is about"):
        read(export(rows))


def test_doubtful_people_are_named_in_the_preview_alone():
    rows = answers()
    rows[0][FRIENDS] += ";None of the above"
    rows[1][FRIENDS] = rows[1][FRIENDS].replace("Ada Voss", "Adá Voss")
    state = preview_state(uploaded(export(rows)).upload)
    assert {*state["doubtful"]} == {"None of the above", "Adá Voss", "Ada Voss"}
    assert "Voss" not in str(state["doubts"]) + str(read(export(rows)))
    assert links(export(rows), spelling="same", absent="drop") == LINKS


def test_a_curly_apostrophe_is_a_spelling():
    text = export(answers()).replace("Ben Oru", "Ben O'Ru").replace("O'Ru", "O’Ru", 1)
    assert (size(text)[0], size(text, spelling="same")) == (29, (28, 84))


def test_friends_may_be_ticked_in_a_grid():
    def grid(tick, other):
        def boxes(n):
            return {f"{FRIENDS} [{p}]": tick if p in friends_of(n) else other for p in PUPILS}

        return export(answers(boxes))

    assert links(grid("Friend", "")) == links(grid("Yes", "No")) == LINKS
    headings, _, rows = grid("Friend", "").partition("\n")
    assert links(f"Class 7a\n{headings.upper()}\n{rows}") == LINKS
    assert links(grid("Friend", "").replace(FRIENDS, FRIENDS.title(), 1)) == LINKS
    assert offers(grid("Close", "Distant")) == {"relation": ["Close", "Distant"]}
    assert links(grid("Close", "Distant"), relation="Close") == LINKS


def test_tolerance_may_be_asked_in_percent():
    text = with_column("Share", lambda n: 40 + n)
    assert offers(text, tolerance="Share")["tolerance"] == ["Share/100", "Share/10"]
    network = read(text, tolerance="Share/100", newcomers="drawn")
    assert network.tolerances == tuple((40 + n) / 100 for n in range(28))


def test_a_long_choice_is_offered_whole():
    questions = [f"{word} partner in this class - Choice" for word in ("Kind", "Helpful", "Team")]
    headings = [f"{question} {k}" for question in questions for k in (1, 2)]
    text = export(answers(lambda n: {h: PUPILS[(n + k) % 28] for k, h in enumerate(headings, 1)}))
    with pytest.raises(Undecided) as asked:
        read(text)
    assert f"'{','.join(headings)}'" in str(asked.value)
    assert size(text, nominations=",".join(headings)) == (28, 6 * 28)


def test_people_of_other_classes_are_counted_and_can_be_left_out():
    text = "from,to,class\nA,B,7a\nB,C,7a\nC,D,7b\nD,E,7b\n"
    assert "2 people only in other classes" in str(read(text, relation="7a"))
    assert size(text, relation="7a", absent="drop") == (3, 2)


def test_a_row_of_totals_under_links_is_left_out():
    text = "source,target,weight\nA,B,1\nB,C,2\nTotal,,3\n"
    assert size(text) == size(text, source="source", target="target") == (3, 2)
    assert size("source,target\nA,B\nB,C\nTotal,A\n") == (4, 3)


def test_few_answers_with_numbered_friends_are_a_nomination_list():
    assert size("id,Friend 1,Friend 2,Friend 3\n1,5,6,7\n2,8,9,1\n3,10,11,5\n") == (10, 9)


def test_a_matrix_from_r_takes_a_roster_by_its_rows():
    matrix, roster = b'"X1","X2","X3"\n0,1,0\n1,0,1\n0,1,0\n', b'"origin"\n"here"\n"far"\n"here"\n'
    network = parse_network(matrix, "r.csv", people=("r2.csv", roster), outsiders="origin=far")
    assert (network.links, network.outsiders) == (2, (1,))


def test_a_column_headed_friend_after_another_is_a_nomination_if_each_has_one_row():
    assert "a table of links" in read("name,friend\nA,B\nB,C\nC,A\n").read_as
    assert "a nomination list" in read("age,name,friend\n9,A,B\n9,B,C\n8,C,A\n").read_as


def test_lists_of_people_beside_repeated_names_are_no_nominations():
    lists = 'name,likes\nA,"B;C"\nB,"C;D"\nC,"A;D"\nD,"A;B"\n'
    assert "a nomination list" in read(lists).read_as
    with pytest.raises(InputError, match="may be a header or a link"):
        read(lists + 'A,"C;D"\nB,"A;D"\n')


def test_a_column_of_remarks_is_not_offered_as_a_class():
    rows = [row | {"Remark": f"note {n}"} for n, row in enumerate([*answers(), answers()[0]])]
    assert list(offers(export(rows))) == ["repeats"]


def test_a_grid_of_two_columns_is_a_grid():
    text = "name,Friends [Ann],Friends [Bo]\nAnn,,x\nBo,x,\nCy,x,x\n"
    assert links(text, layout="nominations") == {frozenset(p) for p in combinations(NAMES, 2)}


def test_all_rows_are_suggested_only_if_most_people_have_several():
    twice = [*answers(), answers()[0] | {FRIENDS: PUPILS[9]}]
    assert offers(export(twice))["repeats"][0] == "last"
    pairs = [{NAME: PUPILS[n], FRIENDS: friend} for n in range(28) for friend in friends_of(n)]
    assert offers(export(pairs), layout="nominations")["repeats"][0] == "all"


def test_a_heading_with_a_comma_is_offered_by_its_number():
    def two_questions(n):
        return {"Friends, at school": ";".join(friends_of(n)), "Whom do you ask?": PUPILS[n - 9]}

    assert offers(export(answers(two_questions)))["nominations"][0] == "3"


def test_only_the_names_that_clash_are_listed():
    rows = answers()
    rows[0][FRIENDS] = rows[0][FRIENDS].replace("Ada Oru", "ada oru")
    with pytest.raises(Undecided, match="ada oru") as asked:
        read(export(rows))
    assert "Ada Lind" not in asked.value.reason


def test_a_percent_sign_is_not_scaled_twice():
    text = with_column("Open", lambda n: "40%" if n else "30")
    tolerances = read(text, tolerance="Open/100", newcomers="drawn").tolerances
    assert tolerances[:2] == (0.3, 0.4)


def test_a_few_who_name_only_themselves_do_not_hide_the_column_of_friends():
    rows = answers(lambda n: {"Who sits beside you?": PUPILS[n if n < 3 else n - 1]})
    assert len(links(export(rows), layout="nominations")) == 25
