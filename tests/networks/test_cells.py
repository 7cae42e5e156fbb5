"""What one cell says."""

import pytest

from popper_model.networks.cells import plain_id, tie_value


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("0,5", 0.5),
        ("1E5", 1e5),
        ("1e-120", 1e-120),
        ("−2", -2),
        ("Yes", 1),
        ("NA", 0),
        ("-", 0),
        ("Ann", None),
    ],
)
def test_a_tie_may_be_spelled_in_many_ways(cell, value):
    assert tie_value(cell) == value


@pytest.mark.parametrize(
    ("cell", "person"),
    [("7.0", "7"), ("7.00E+00", "7"), ("007", "007"), ("1E5", "1E5"), ("1.5", "1.5")],
)
def test_an_id_is_a_number_only_as_a_spreadsheet_writes_one(cell, person):
    assert plain_id(cell) == person
