"""A table of people beside a table of links."""

import pytest
from network_texts import read

from popper_model import InputError
from popper_model.networks.listing import Undecided
from popper_model.networks.reading import parse_network

LINKS = "from,to\nAda,Ben\nBen,Cai\nCai,Ada\nDee,Ben\n"
ROWS = "Eli,here\nDee,abroad\nAda,here\nBen,abroad\nCai,here\n"


def joined(roster, links=LINKS, **choices):
    return parse_network(links.encode(), "links", people=("roster", roster.encode()), **choices)


@pytest.mark.parametrize(
    ("roster", "column"),
    [
        ("name,origin\n" + ROWS, "origin"),
        ("Class 4b\nname;origin\n" + ROWS.replace(",", ";") + "Total;5\n", "origin"),
        ("Vorname,Herkunft\n" + ROWS, "Herkunft"),
        (ROWS, "2"),
        ("origin\n" + ROWS, "origin"),
        (
            "id,name,origin\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS.split())),
            "origin",
        ),
    ],
)
def test_people_without_a_link_count_and_nobody_is_renumbered(roster, column):
    network = joined(roster, outsiders=f"{column}=abroad")
    assert network.labels == ("Ada", "Ben", "Cai", "Dee", "Eli")
    assert (network.outsiders, network.pairs()) == ((1, 3), read(LINKS).pairs())
    assert network.doubts == ()


def test_a_roster_of_nothing_but_full_names():
    network = joined("name\nAnn Lee\nBo Ray\nCy Kim\n", "from,to\nAnn Lee,Bo Ray\n")
    assert network.labels == ("Ann Lee", "Bo Ray", "Cy Kim")


def test_row_numbers_are_not_taken_for_the_ids():
    network = joined("row,id,new\n1,3,yes\n2,1,no\n3,2,no\n", "1 2\n2 3\n", outsiders="new")
    assert network.outsiders == (2,)


def test_two_columns_that_fit_are_asked_about():
    roster, links = "seat,locker,new\n1,3,yes\n2,1,no\n3,2,no\n", "1 2\n2 3\n"
    with pytest.raises(Undecided, match="people_id from 'seat', 'locker'"):
        joined(roster, links)
    assert joined(roster, links, people_id="locker", outsiders="new").outsiders == (2,)


def test_a_graphs_people_are_found_by_their_name_attribute():
    graph = '{"nodes": [{"id": 0, "name": "Ada"}, {"id": 1, "name": "Ben"}], "links": []}'
    assert joined("name,new\nBen,1\nAda,0\n", graph, outsiders="new").outsiders == (1,)


def test_a_matrix_without_labels_is_joined_by_order_with_a_doubt():
    network = joined("sex,smokes\n1,0\n2,1\n1,1\n", "0 1 0\n1 0 1\n0 1 0\n", outsiders="sex=2")
    assert (network.outsiders, "order of rows" in network.doubts[0]) == ((1,), True)


def test_one_class_takes_its_own_part_of_the_roster():
    roster = "class,id,new\nx,1,1\nx,2,0\ny,1,0\ny,2,1\ny,3,0\n"
    network = joined(roster, "class,from,to\nx,1,2\ny,1,2\n", relation="y", outsiders="new")
    assert (network.people, network.outsiders) == (3, (1,))


def test_a_first_row_that_may_be_a_person_is_doubted_and_not_shown():
    network = joined("Eli\nAda\nBen\nCai\nDee\n")
    assert "taken for a header" in network.doubts[0]
    assert "Eli" not in f"{network} {network.offers}"


@pytest.mark.parametrize(
    ("roster", "message"),
    [
        ("name\nada\nBen\nCai\n", "lacks 2 of the network's people: 'Ada', 'Dee'.*'ada'"),
        ("name,origin\n" + ROWS + "Ada,abroad\n", "'Ada' has two rows: lines 4 and 7"),
        ("name,origin\n" + ROWS + "ELI,here\n", "'Eli' .line 2. and 'ELI' .line 7."),
        ("name,origin\n" + ROWS + ",here\n", "line 7.*no id"),
        ("name,origin\n" + ROWS + "Lee, Flo,here\n", "line 7.*more cells"),
        ("id,age\n1,14\n2,15\n", "none of its columns holds the ids"),
        ("name,origin\n", "nobody below its header"),
        (LINKS, "looks like a table of links"),
    ],
)
def test_what_is_wrong_with_a_roster_is_named(roster, message):
    with pytest.raises(InputError, match=f"Cannot read roster roster: .*{message}"):
        joined(roster)


@pytest.mark.parametrize(("absent", "size"), [("keep", (4, 3)), ("drop", (3, 2))])
def test_a_roster_of_only_those_who_answered(absent, size):
    roster = ("r", b"name,origin,t\nA,here,0.5\nB,abroad,\nC,here,0.25\n")
    choices = {"people": roster, "outsiders": "origin=abroad", "tolerance": "t", "absent": absent}
    network = parse_network(b"from,to\nA,B\nB,C\nC,D\n", "a", **choices)
    assert ((network.people, network.links), network.outsiders) == (size, (1,))
    assert network.tolerances == (0.5, None, 0.25, None)[: network.people]


def test_a_roster_may_spell_ids_in_other_capitals_and_list_someone_twice():
    roster = ("r", b"name,origin\nADA,here\nben,here\nBen,abroad\n")
    choices = {"people": roster, "outsiders": "origin=abroad", "spelling": "same"}
    for repeats, outsiders in [("last", (1,)), ("all", (1,))]:
        network = parse_network(b"from,to\nAda,Ben\n", "a", repeats=repeats, **choices)
        assert (network.people, network.outsiders) == (2, outsiders)
    with pytest.raises(InputError, match="nobody has 'abroad'"):
        parse_network(b"from,to\nAda,Ben\n", "a", repeats="first", **choices)


def test_short_rows_under_a_wide_header_are_refused_and_not_filled_out():
    header = ",".join(["name", *(f"c{n}" for n in range(40_000))])
    roster = "\n".join([header, *(f"p{n},x" for n in range(4500))]).encode()
    with pytest.raises(InputError, match="The limit is 50,000,000 cells"):
        parse_network(b"from,to\np1,p2\n", "a", people=("r", roster))
