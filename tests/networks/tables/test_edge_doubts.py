"""Each guess about the first two columns, on a table where it holds and on plain links."""

import pytest
from network_texts import read

from popper_model.inputs.tables import split
from popper_model.networks.listing import Undecided
from popper_model.networks.tables import edge_doubts


def shape(text, headings=""):
    return edge_doubts.Shape(split(text).rows, headings.split())


LINKS = shape("1 2 1\n1 3 2\n2 3 1\n3 4 2\n4 1 1\n4 5 1\n", "who whom weight")
HOLDS = {
    "is_headed_by_a_trait": shape("1 2\n2 3\n3 3\n", "id age"),
    "has_ids_beside_words": shape("1 Ann\n2 Bo\n3 Cy\n"),
    "sorts_people_into_groups": shape("Ann hier\nBo dort\nCy hier\n", "Vorname Herkunft"),
    "has_traits_later": shape("1 7 m\n2 3 f\n3 1 f\n", "nr bus sex"),
    "has_codes_that_pass_for_ids": shape("1 1\n2 0\n3 1\n", "nr smokes"),
    "has_numbers_beside_each_id": shape("1 2\n2 3\n3 1\n", "id bus"),
    "begins_like_a_matrix": shape("0 1 0 1\n1 0 0 0\n0 0 0 1\n"),
    "looks_like_an_adjacency_list": shape("a b c\nb c a\nc a\n"),
    "starts_with_row_numbers": shape("1 2 3\n2 2 4\n3 2 1\n4 3 4\n"),
    "fits_better_one_column_on": shape("100 a b\n120 b c\n140 c a\n"),
    "has_likelier_ends_later": shape("10 11 a b\n12 13 b c\n14 15 c a\n"),
    "starts_with_fractions": shape("0.5 1 2\n1.5 2 3\n"),
    "starts_with_equal_cells": shape("1 1 7\n2 2 8\n"),
    "is_headed_by_two_modes": shape("1 1\n1 2\n2 1\n", "person club"),
    "nobody_is_in_both_columns": shape("a x\na y\nb x\nc y\nc z\n"),
}


@pytest.mark.parametrize("name", HOLDS)
def test_a_rule_holds_for_its_kind_of_table_and_not_for_links(name):
    rule = getattr(edge_doubts, name)
    assert (rule(HOLDS[name]), rule(LINKS)) == (True, False)


@pytest.mark.parametrize(
    "text",
    [
        "name,origin,age\nAda,here,14\nBen,abroad,15\nCai,here,14\n",
        "name,origin\nAda,here\nBen,abroad\nCai,here\n",
        "id,name\n1,Ada\n2,Ben\n3,Cai\n",
        "class,name\n4b,Ada\n4b,Ben\n4c,Cai\n",
        "id,sex\n" + "".join(f"{n},{1 + n % 2}\n" for n in range(1, 13)),
        "650 2BIO F\n498 2BIO M\n627 MP M\n",
    ],
)
def test_a_table_of_people_is_not_read_as_links(text):
    with pytest.raises(Undecided, match="table of people"):
        read(text)


def test_links_that_look_like_a_table_of_people_are_read_once_that_is_said():
    network = read("id,age\n" + "".join(f"{n},{20 + n}\n" for n in range(6)), layout="links")
    assert (network.people, network.links) == (12, 6)
    assert "Nobody is in both columns" in network.doubts[0]


def test_a_tree_with_a_row_for_each_person_is_a_table_of_links():
    network = read("id,parent\n2,1\n3,1\n4,1\n5,2\n6,2\n7,2\n")
    assert (network.people, network.links, network.doubts) == (7, 6, ())
