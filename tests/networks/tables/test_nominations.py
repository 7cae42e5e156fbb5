"""Class surveys and adjacency lists."""

import networkx as nx
import pytest
from network_texts import offers, read

from popper_model import InputError
from popper_model.networks.network import Network

SAME = {
    "numbers": "id,friend1,friend2\n1,2,3\n2,1,\n3,4,1\n4,,\n5,,\n",
    "traits": "id,age,friend1,friend2,sex\n1,4,2,3,1\n2,5,1,NA,2\n3,4,4,1,1\n4,5,,,1\n5,4,,,2\n",
    "zeros": "ego,alter1,alter2\n1,2,3\n2,1,0\n3,4,1\n4,0,0\n5,-9,-9\n",
    "names": "Pupil;First choice;Second choice\nA;B;C\nB;A;-\nC;D;A\nD;nobody;\nE;;\n",
    "unknown headings": "Kind,Wahl 1,Wahl 2\nAl,Bo,Cy\nBo,Al,\nCy,Di,Al\nDi,,\nEd,,\n",
    "title and total": "Class 4b,,\nid,nom_1,nom_2\n1,2,3\n2,1,\n3,4,1\n4,,\n5,,\nTotal,3,2\n",
    "id last": "friend2,friend1,id\n3,2,1\n,1,2\n1,4,3\n,,4\n,,5\n",
    "pandas": ",id,friend1,friend2\n0,1,2.0,3.0\n1,2,1.0,\n2,3,4.0,1.0\n3,4,,\n4,5,,\n",
    "one cell": 'name,friends\nAl,"Bo, Cy"\nBo,Al\nCy,Di; Al\nDi,\nEd,\n',
    "numbers in one cell": 'id,friends\n1,"2,3"\n2,1\n3,"4,1"\n4,\n5,\n',
    "short header": "id,friends\n1,2,3\n2,1\n3,4,1\n4\n5\n",
    "adjacency list": "# made by hand\n1 2 3\n2 1\n3 4 1\n4\n5\n",
    "adjacency list of names": "Al,Bo,Cy\nBo,Al\nCy,Di,Al\nDi\nEd\n",
}
TWO_QUESTIONS = "id,friend1,friend2,enemy1,enemy2\n1,2,3,4,\n2,1,,3,4\n3,4,1,,\n4,3,,1,\n"
TWO_CLASSES = "class,id,friend1,friend2\nx,1,2,3\nx,2,1,\nx,3,1,\ny,1,2,\ny,2,3,1\ny,3,,\n"


@pytest.mark.parametrize("form", SAME)
def test_forms_of_one_survey(form):
    network = read(SAME[form])
    assert (network.people, network.pairs(), network.doubts) == (5, [(0, 1), (0, 2), (2, 3)], ())


def test_the_adjacency_list_that_networkx_writes():
    graph = nx.karate_club_graph()
    assert read("\n".join(nx.generate_adjlist(graph))) == Network.from_graph(graph)


def test_the_other_columns_are_traits():
    network = read(SAME["traits"], outsiders="sex=2")
    assert network.outsiders == (1, 4)
    assert network.offers["outsiders"] == ["age=4", "age=5", "sex=1", "sex=2"]


def test_friends_and_enemies_are_not_merged_without_asking():
    assert offers(TWO_QUESTIONS)["nominations"][:2] == ["friend1,friend2", "enemy1,enemy2"]
    for choice in ("friend1,friend2", "friend", [2, 3]):
        assert read(TWO_QUESTIONS, nominations=choice).pairs() == [(0, 1), (0, 2), (2, 3)]
    assert "nominations" in offers(TWO_QUESTIONS, nominations="rival")


def test_ids_that_restart_in_each_class_are_asked_about():
    assert offers(TWO_CLASSES) == {"relation": ["x", "y"], "repeats": ["last", "first", "all"]}
    assert read(TWO_CLASSES, relation="y").pairs() == [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    ("text", "people", "doubt"),
    [
        ("id,friend1,friend2\n1,2,3\n2,1,7\n3,1,2\n", 4, "were added as people: 1 in all"),
        ("id,friend1,friend2\n1,2,3\n2,1,99\n3,1,2\n", 3, "99: taken for a missing answer"),
        ("name,age,friend1,friend2\nAl,9,Bo,Cy\nBo,9,Al,\nCy,8,,\nAsked in May\n", 4, "line 5"),
    ],
)
def test_who_may_be_nobody_is_doubted(text, people, doubt):
    network = read(text)
    assert (network.people, [doubt in each for each in network.doubts]) == (people, [True])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,friend1,friend2\nAl,Bo,Cy\nBo,al,\nCy,Al,\n", "'Al' .line 2. and 'al' .line 3."),
        (
            "name,friend1,friend2\nAl,Bo,Cy\nBo,Al,\nCy,,\nBo,Cy,\n",
            "'Bo' has two rows: lines 3 and 5",
        ),
        ("name,friend1,friend2\nAl,Bo,Cy\nBo,Al,\n,Al,Bo\n", "line 4.*whom it is about"),
    ],
)
def test_slips_in_a_survey_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def links(network):
    return {"".join(sorted(network.labels[end] for end in pair)) for pair in network.pairs()}


TWICE = "name,mood,friend1,friend2\nA,0.1,B,\nB,0.5,C,\nC,0.5,,\nD,0.5,,\nA,0.9,D,\n"


@pytest.mark.parametrize(
    ("repeats", "expected", "mood"),
    [("first", {"AB", "BC"}, 0.1), ("last", {"AD", "BC"}, 0.9), ("all", {"AB", "AD", "BC"}, 0.9)],
)
def test_someone_who_answered_twice(repeats, expected, mood):
    network = read(TWICE, repeats=repeats, tolerance="mood")
    assert (links(network), network.people, network.tolerances[0]) == (expected, 4, mood)


@pytest.mark.parametrize(
    ("spelling", "expected"), [("same", {"AB", "BC"}), ("different", {"AB", "Cb"})]
)
def test_ids_that_differ_in_capitals(spelling, expected):
    text = "name,friend1,friend2\nA,B,\nB,A,\nC,b,\n"
    assert offers(text) == {"spelling": ["same", "different"]}
    assert links(read(text, spelling=spelling)) == expected


@pytest.mark.parametrize(("absent", "expected"), [("keep", {"AB", "AZ"}), ("drop", {"AB"})])
def test_friends_who_have_not_answered(absent, expected):
    network = read("name,friend1,friend2\nA,B,Z\nB,A,\n", absent=absent)
    assert (links(network), network.doubts) == (expected, ())


def test_a_series_may_have_spaces_in_its_name():
    text = "Pupil,Best Friend 1,Best Friend 2,Desk\nA,B,C,D\nB,A,,C\nC,,,B\nD,C,,A\n"
    assert links(read(text, nominations="Best Friend")) == {"AB", "AC", "CD"}


@pytest.mark.parametrize(
    ("friends", "people"),
    [
        (("97,98", "99,100"), {"97", "98", "99", "100"}),  # they lie among the other ids
        (("97,98", "99,"), {"97", "98", "99"}),  # they follow the last of those
        (("97,99", "2,"), {"97"}),  # it lies beyond them
        (("100,97", "99,99"), {"97", "100"}),  # nobody names one friend twice
    ],
)
def test_when_99_is_a_code_for_a_missing_answer(friends, people):
    network = read("id,friend1,friend2\n1,{}\n2,1,\n3,{}\n".format(*friends), nominations="friend")
    assert set(network.labels) == {"1", "2", "3"} | people


RING = "ABCDEF"


def ring(header, row):
    """In a row, {0} answers, {1} and {2} are the next two people, and {n} counts."""
    rows = (row.format(*(RING * 2)[n : n + 3], n=n) + "\n" for n in range(6))
    return header + "\n" + "".join(rows)


NEXT = {"AB", "BC", "CD", "DE", "EF", "AF"}
NEXT_TWO = NEXT | {"AC", "BD", "CE", "DF", "AE", "BF"}


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("name,best friend,second friend", "{0},{1},{2}", NEXT_TWO),
        ("name,friends", "{0},{1} {2}", NEXT_TWO),
        ("ego,alter1,alter2", "{0},{1},{2}", NEXT_TWO),
        ("ego,alter,introduced by", "{0},{1},{2}", NEXT),
        ("friend1,friend2,friend3,name", "{1},{2},,{0}", NEXT_TWO),
        (",name,friend1,friend2", "{n},{0},{1},{2}", NEXT_TWO),
        ("when,who,pick 1,pick 2", "9:0{n},{0},{1},{2}", NEXT_TWO),
        ("Class 7a\nMarch\nname,friend1,friend2", "{0},{1},{2}", NEXT_TWO),
    ],
)
def test_ways_to_head_a_survey(header, row, expected):
    assert links(read(ring(header, row))) == expected


def test_two_kinds_of_friend_are_asked_about():
    text = ring("name,friend 1,contact 1", "{0},{1},{2}")
    assert offers(text) == {"nominations": ["friend 1", "contact 1", "friend 1,contact 1"]}


def test_a_wrong_column_is_answered_with_those_that_name_people():
    text = ring("when,name,age,friend1,friend2", "9:0{n},{0},11,{1},{2}")
    assert offers(text, nominations="pal") == {"nominations": ["friend1,friend2"]}
