"""Pajek."""

import pytest
from network_texts import read

from popper_model import InputError


def test_people_with_one_label_stay_apart_and_lists_are_read():
    network = read('*Vertices 4\n1 "a"\n2 "a"\n*Arcslist\n1 2 3\n*Edges\n3 4 0.5\n')
    assert (network.labels, network.pairs()) == (tuple("1234"), [(0, 1), (0, 2), (2, 3)])


def test_a_partition_is_an_attribute():
    text = "*Vertices 3\n*Edge\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n"
    network = read(text, outsiders="p=2")
    assert (network.people, network.links, network.outsiders) == (3, 1, (2,))


def test_two_modes_are_doubted():
    network = read("*Vertices 3 1\n*Matrix\n1 1\n")
    assert (network.pairs(), "two modes" in network.doubts[0]) == ([(0, 1), (0, 2)], True)


def test_one_relation_is_kept():
    text = '*Vertices 3\n*Arcs :1 "x"\n1 2\n*Arcs :2 "y"\n2 3\n'
    assert read(text, relation="y").pairs() == [(1, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n*Ties\n1 2\n", "line 2.*section"),
        ("*Vertices 999999999999\n", "too large"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3.*not declared"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_links_may_go_on_after_a_partition_and_attributes_follow_the_shape():
    text = '*Vertices 3\n1 "a" 0 0 ellipse new x\n2 "b"\n3\n*Edges\n1 2\n'
    text += "*Partition team\n*Vertices 3\n1\n2\n2\n*Edges\n2 3\n*Vector nothing\n"
    assert read(text, outsiders="team=2").outsiders == (1, 2)
    network = read(text, outsiders="new")
    assert (network.outsiders, network.links) == ((0,), 2)
