"""Slips that would turn one person into two."""

import pytest
from network_texts import read, size

from popper_model import InputError


def test_all_clashes_of_spelling_are_reported_at_once():
    with pytest.raises(InputError) as refused:
        read("from,to\nAnn,Bo\nBo,Cy\nann,Cy.\nBO,Di\n")
    assert (
        "'Ann' (line 2) and 'ann' (line 4); 'Bo' (line 2) and 'BO' (line 5); "
        "'Cy' (line 3) and 'Cy.' (line 4)"
    ) in str(refused.value)


@pytest.mark.parametrize("text", ["from,to\n7,8\n8,007\n", "from,to\nZoë,Bo\nBo,Zoe\n"])
def test_ids_that_differ_in_accents_or_zeros_are_doubted(text):
    network = read(text)
    assert (network.people, "accents or leading zeros" in network.doubts[0]) == (3, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n2,3\n3,4\n4,5\n5,1\nTotal,5\n", "line 6.*word"),
        ("1,2\n1.23E+15,2\n", "line 2.*rounded"),
        ('from,to\n"Ann\nBo",Cy\n', "line 2.*line break"),
    ],
)
def test_what_is_no_id_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("cell", "is_rounded"),
    [
        ("1E+11", True),
        ("9.9E+10", False),
        ("1234567890123450", True),
        ("1234567890123451", False),
        ("123456789012340", False),
        ("abcdefghijklmno0", False),
    ],
)
def test_which_long_ids_have_been_rounded(cell, is_rounded):
    text = f"from,to\n{cell},1\n{cell},2\n"
    if is_rounded:
        with pytest.raises(InputError, match="has rounded"):
            read(text)
    else:
        assert size(text) == (3, 2)


def test_a_word_in_up_to_one_row_of_five_is_a_slip():
    with pytest.raises(InputError, match="has a word where"):
        read("from,to\n1,2\n2,3\n3,4\n4,5\n5,x\n")
    assert size("from,to\n1,2\n2,3\n3,4\n4,x\n") == (5, 4)


@pytest.mark.parametrize(("rows", "is_doubted"), [(2, False), (3, True)])
def test_three_people_who_are_never_named_back_are_doubted(rows, is_doubted):
    text = "mail,friend1\n" + "".join(f"m{n},P{n}\n" for n in range(rows))
    doubts = read(text, source="mail", nominations="friend1").doubts
    assert any("is ever named" in each for each in doubts) == is_doubted
