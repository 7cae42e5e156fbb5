"""Several relations or classes in one file."""

import pytest
from network_texts import offers, read, size

LAYERS = "from,to,type\na,b,likes\nb,c,avoids\nc,d,avoids\n"
CLASSES = ",from,to\nx,1,2\nx,2,3\ny,1,3\ny,3,4\n"


def test_merged_relations_are_named_and_one_can_be_kept():
    assert "merges the values of type: 'likes', 'avoids'" in read(LAYERS).doubts[0]
    assert size(LAYERS, relation="avoids") == (4, 2)
    assert offers(LAYERS, relation="loves") == {"relation": ["likes", "avoids"]}


@pytest.mark.parametrize("heading", ["class", "School ID", "trieda"])
def test_ids_that_restart_in_each_class_are_doubted(heading):
    network = read(heading + CLASSES)
    assert f"merges the classes or groups in column {heading}" in network.doubts[0]
    assert network.offers["relation"] == ["x", "y"]


def test_one_class_has_only_its_own_people():
    assert read("class" + CLASSES, relation="y").labels == ("1", "3", "4")


def test_classes_that_share_no_ids_raise_no_doubt():
    assert read("class,from,to\nx,1,2\nx,2,3\ny,4,5\n").doubts == ()


def test_names_are_never_offered_as_relations():
    text = (
        "from,to,via,place\nAda,Ben,Cai,yard\nBen,Cai,Ada,yard\nCai,Dee,Ada,bus\nDee,Ada,Cai,bus\n"
    )
    assert offers(text, relation="pool") == {"relation": ["yard", "bus"]}


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        ("from,to,type\nA,B,work\nB,C,play\n", ["work", "play"]),
        ("from,to,type\nA,B,work\nB,C,work\n", None),
        ("from,to,type\nA,B,Directed\nB,C,Undirected\n", None),
        ("from,to,note\nA,B,x\nB,C,x\nC,D,y\nD,A,y\n", None),
        (",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0\n", ["1", "2", "3"]),
        (",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0\n", None),
    ],
)
def test_when_relations_are_offered(text, offered):
    assert read(text).offers.get("relation") == offered
