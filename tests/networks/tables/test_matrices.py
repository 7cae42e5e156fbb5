"""Adjacency matrices, with and without labels."""

import pytest
from network_texts import offers, read, size

from popper_model import InputError

CODES = "0 1 9 10\n1 0 0 10\n9 9 0 10\n10 10 10 0\n"


@pytest.mark.parametrize(
    "text",
    [
        "0 2 0\n2 0 3\n0 3 0\n",
        "0 1E5 0\n1E5 0 1e-120\n0 1e-120 0\n",
        ",X7,X3,X5\n3,NA,NA,NA\n5,1,0,0\n7,0,1,0\n",
        "Class 4b\nname;A;B;C\nA;;x;\nB;;;\nC;x;;\n",
        "0,11,12,13\n11,0,1,0\n12,1,0,1\n13,0,1,0\n",
        "id,sex,A,B,C,Total\nA,m,0,1,1,2\nB,w,1,0,0,1\nC,w,0,0,0,0\nTotal,,1,1,1,3\n",
    ],
)
def test_forms_of_a_matrix(text):
    assert size(text) == (3, 2)


def test_missing_ties_are_counted():
    assert read("0 NA 1\n1 0 0\n0 0 0\n").doubts == ("Missing values count as no link: it has 1.",)


def test_codes_are_asked_about():
    assert offers(CODES) == {"relation": ["1", "9", "10"]}
    assert size(CODES, relation=1) == (4, 1)


def test_a_matrix_with_ratings_of_oneself_needs_one_choice():
    text = "0,2,0,0\n1,4,3,0\n0,1,0,1\n0,0,2,0\n"
    assert offers(text)["layout"][0] == "matrix"
    network = read(text, layout="matrix")
    assert (network.pairs(), network.doubts) == ([(0, 1), (1, 2), (2, 3)], ())


def test_three_weighted_links_are_no_matrix():
    assert size("1 2 1\n2 3 1\n3 4 1\n") == (4, 3)


def test_a_trait_beside_the_matrix_can_say_who_is_an_outsider():
    network = read("id,new,A,B,C\nA,0,0,1,1\nB,1,1,0,0\nC,0,0,0,0\n", outsiders="new")
    assert (network.labels, network.outsiders, network.links) == (("A", "B", "C"), (1,), 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,A,B,C,D\nA,0,1,1,1\nB,1,0,0,0\nC,0,0,0,1\n", "column 'D' has no row"),
        ("id,A,B,C\nA,0,1,?\nB,1,0,0\nC,0,0,0\n", "holds '.', which is no number"),
        (",chess,choir,judo\nann,1,1,0\nbo,0,0,1\ncy,1,0,0\n", "different labels"),
        (",Bo,Anne,Cy\nAnn,1,0,0\nBo,0,1,1\nCy,1,0,0\n", "no column for the row 'Ann'"),
    ],
)
def test_what_is_wrong_with_a_matrix_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "labels", "pairs"),
    [
        (",a,b\na,0,1\nb,0,0\n", "ab", [(0, 1)]),
        ("Class 7a\nMarch\n,c,a,b\na,0,0,1\nb,1,0,0\nc,0,0,0\n", "abc", [(0, 1), (1, 2)]),
        ("c,a,b,name\n0,0,1,a\n1,0,0,b\n0,0,0,c\n", "abc", [(0, 1), (1, 2)]),
        ("a,b,c\n0,1,0\n0,0,0\n0,0,0\n", "abc", [(0, 1)]),
        ("V1,V2,V3\n0,1,0\n0,0,0\n0,0,0\n", "123", [(0, 1)]),
        (",a,b,c,score\na,0,1,0,1\nb,0,0,0,5\nc,0,0,0,7\n", "abc", [(0, 1)]),
        (",a,b,x\na,0,1,0\nb,0,0,0\nc,0,1,0\n", "abc", [(0, 1), (1, 2)]),
    ],
)
def test_ways_to_label_a_matrix(text, labels, pairs):
    network = read(text, layout="matrix")
    assert (network.labels, network.pairs()) == (tuple(labels), pairs)


def test_a_matrix_in_which_half_of_the_cells_are_words_is_refused_as_a_matrix():
    with pytest.raises(InputError, match="its matrix holds 'often'"):
        read(",a,b\na,0,often\nb,seldom,0\n")
