"""The small table of a refusal."""

import pytest

from popper_model.networks.preview import Preview, short
from popper_model.networks.reading import parse_network


def previewed(text, **choices):
    parse_network(text.encode(), "a", preview=(preview := Preview()), **choices)
    return preview


@pytest.mark.parametrize(("top", "has_header"), [("", False), ("from,to\n", True)])
def test_it_shows_six_rows_with_the_header(top, has_header):
    text = top + "".join(f"{n},{n + 1}\n" for n in range(9))
    preview = previewed(text)
    assert preview.first_rows() == [line.split(",") for line in text.split()[:6]]
    assert preview.has_header == has_header


@pytest.mark.parametrize(("columns", "is_cut"), [(8, False), (9, True)])
def test_the_text_shows_eight_columns(columns, is_cut):
    text = previewed("1,2" + ",x" * (columns - 2), source=1, target=2, header=False).as_text({})
    assert (text.count("column"), text.endswith("| ...")) == (8, is_cut)


def test_a_cell_is_cut_short_and_cannot_drive_a_terminal():
    assert [short(each, 6) for each in ("abcdef", "abcdefg", "a\x1b[2J")] == [
        "abcdef",
        "abc...",
        "a [2J",
    ]
