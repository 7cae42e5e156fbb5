"""Which row is the header."""

import pytest
from network_texts import offers, read

from popper_model.inputs.tables import split
from popper_model.networks.headers import Headed, header_of_people


def test_the_caller_says_whether_unknown_words_are_a_header():
    text = "wer,wen\nAnn,Bo\nBo,Cy\n"
    assert offers(text) == {"header": ["true", "false"]}
    assert [read(text, header=header).links for header in (True, False)] == [2, 3]


def test_a_first_row_that_may_hold_the_counts_is_asked_about():
    assert "header" in offers("12 11\n" + "".join(f"{n} {n + 1}\n" for n in range(11)))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("name,origin\nAda,here\nBen,here\n", 1),
        ("Class 4b,\nname,origin\nAda,here\nBen,here\n", 2),
        ("name,outsider\nAda,\nBen,outsider\n", 1),
        ("Vorname,Jahre\nAda,14\nBen,15\n", 1),
        ("Ada,here\nBen,here\n", 0),
        ("1,14\n2,15\n", 0),
        ("Vorname,Ort\nAda,Ulm\nBen,Rom\n", None),
    ],
)
def test_the_header_of_a_table_of_people(text, start):
    assert header_of_people(split(text).rows) == start


def test_columns_that_are_headed_by_people_go_by_their_numbers():
    matrix = Headed.of(split("id,Ada,Ben,Cai\nAda,0,1,0\nBen,1,0,0\nCai,0,0,0\n"), 1)
    assert (matrix.labels, matrix.find("ben")) == (["1", "2", "3", "4"], 2)
