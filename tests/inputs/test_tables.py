"""Text becomes rows of cells."""

import pytest

from popper_model import InputError
from popper_model.inputs.tables import Row, Table, split


def cells(text):
    return [row.cells for row in split(text).rows]


def test_a_line_inside_quotation_marks_is_no_comment_and_no_row():
    rows = split('from,to,note\nA,B,"see you\n\n#later"\n# a "comment\nB,C,x\n').rows
    assert rows[1:] == [Row(2, ["A", "B", "see you\n\n#later"]), Row(6, ["B", "C", "x"])]


@pytest.mark.parametrize("text", ['a,b\n"b,c\nc,a\n', 'a,b,x\nb,c,"so\nc,d,x\nd,e,"long\n'])
def test_a_stray_quotation_mark_swallows_no_rows(text):
    with pytest.raises(InputError, match=r"line 2.*quotation mark"):
        split(text)


def test_columns_keep_their_numbers_when_empty_ones_are_left_out():
    assert split("a,,b,,\n,,,\nc,,d\n") == Table([Row(1, ["a", "b"]), Row(3, ["c", "d"])], [1, 3])


@pytest.mark.parametrize(
    ("text", "last_row"),
    [
        ("id,friends\n1,2;3;4\n2,1;3;4\n", ["2", "1;3;4"]),
        ("Lee, Ann;Ray, Bo\nRay, Bo;Kim, Cy\n", ["Ray, Bo", "Kim, Cy"]),
        ("Ann Lee\nBo Ray\nCy Kim,Bo Ray\n", ["Cy Kim", "Bo Ray"]),
        ("a b 0,5\nb c 1,5 # twice\n", ["b", "c", "1,5"]),
    ],
)
def test_the_separator_is_told_from_marks_inside_cells(text, last_row):
    assert cells(text)[-1] == last_row


def test_a_column_headed_by_a_number_sign_is_no_comment():
    assert cells("#,name\n1,Ann\n# note\n") == [["#", "name"], ["1", "Ann"]]
