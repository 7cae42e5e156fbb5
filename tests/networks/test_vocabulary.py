"""Headings that belong together."""

from popper_model.networks.headers import stem


def test_a_series_of_headings_has_one_stem():
    assert set(map(stem, ["Friend 1", "friend_2", "3rd friend", "First friend", "friend b"])) == {
        "friend"
    }
    assert list(map(stem, ["Q3_1", "Q3_2", "Q4_1"])) == ["q3", "q3", "q4"]
