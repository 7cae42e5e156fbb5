"""Text as Excel saves it outside Western Europe."""

import pytest

from popper_model import InputError
from popper_model.networks.reading import parse_network

SURVEY = "name,{0},friend1,friend2\n{2},{1},Bo,Cy\nBo,x,Cy,\nCy,{1},,\n"
WORDS = [
    ("cp1250", "původ", "přistěhovalý", "Řehoř"),
    ("cp1251", "группа", "приезжий", "Дарья"),
    ("cp949", "출신", "국외", "민준"),
    ("cp932", "出身", "海外", "さくら"),
    ("cp1252", "Größe", "groß", "Œdipe"),
]


@pytest.mark.parametrize(("encoding", "column", "value", "name"), WORDS)
def test_a_code_page_is_chosen_or_shown_by_the_words_that_were_typed(encoding, column, value, name):
    data, group = SURVEY.format(column, value, name).encode(encoding), f"{column}={value}"
    chosen = parse_network(data, "a", outsiders=group, encoding=encoding)
    assert (chosen.labels, chosen.outsiders, chosen.doubts) == ((name, "Bo", "Cy"), (0, 2), ())
    found = parse_network(data, "a", outsiders=group)
    assert (found.labels, found.outsiders) == (chosen.labels, chosen.outsiders)
    assert f"read as {encoding}" in found.doubts[0]


@pytest.mark.parametrize(("encoding", "column", "value", "name"), WORDS)
def test_no_code_page_is_assumed_in_silence(encoding, column, value, name):
    network = parse_network(SURVEY.format(column, value, name).encode(encoding), "a")
    assert "choose encoding" in network.doubts[0]
    assert encoding in network.offers["encoding"]


def test_a_wrong_code_page_is_named():
    with pytest.raises(InputError, match="a is not in cp949"):
        parse_network("from,to\nZoë,Bo\n".encode("cp1252"), "a", encoding="cp949")


def test_a_file_in_two_encodings_gets_the_warning():
    network = parse_network("Zoë,Bo\nBo,Zoë\n".encode() + b"Zo\xeb,Cy\n", "a", header=False)
    assert "not in UTF-8" in network.doubts[0]


def test_bytes_that_no_western_letter_has_keep_different_names_different():
    network = parse_network(b"from,to\nA\x81,Bo\nA\x8d,Bo\n", "a")
    assert network.people == 3
