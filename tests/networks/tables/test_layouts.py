"""Telling links, matrices and nominations apart."""

import pytest
from network_texts import offers, read, size

from popper_model import InputError


def test_numbers_that_may_be_friends_or_weights_are_asked_about():
    text = "1,2,3\n2,1,4\n3,4,1\n4,2,3\n"
    assert offers(text)["layout"] == ["nominations", "links"]
    assert [read(text, layout=each).links for each in ("nominations", "links")] == [4, 3]


def test_an_id_beside_two_friends_may_number_the_links():
    rows = "".join(f"{n},{1 + n % 4},{1 + (n + 1) % 4}\n" for n in range(1, 13))
    assert "layout" in offers("id,friend1,friend2\n" + rows)
    assert size("id,friend1,friend2\n" + rows, source="friend1", target="friend2") == (4, 4)


def test_a_matrix_whose_columns_are_headed_as_friends_is_a_matrix():
    network = read("id,friend1,friend2,friend3\n1,0,0,1\n2,0,0,1\n3,0,0,0\n")
    assert network.pairs() == [(0, 2), (1, 2)]


def test_a_list_in_which_everyone_names_everyone_is_no_matrix():
    assert size("Jo Dan Xan Gus\nDan Jo Gus Xan\nXan Jo Dan Gus\nGus Xan Jo Dan\n") == (4, 6)


def test_a_table_that_is_said_to_be_a_matrix_must_be_square():
    with pytest.raises(InputError, match="2 rows and 3 columns"):
        read("0 1 0\n1 0 1\n", layout="matrix")


def test_konect_numbers_each_of_two_modes_from_one():
    network = read("% bip unweighted\n1 1\n1 2\n2 1\n3 2\n")
    assert (network.people, network.links) == (5, 4)
    assert network.doubts == ("It has two modes, and both count as people.",)
