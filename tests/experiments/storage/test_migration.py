"""A row of a folder of format 1, as it is read today."""

import math

import pytest

from popper_model.experiments.storage.journal import migrated


@pytest.mark.parametrize(
    ("f", "stored", "outcome", "ending"),
    [
        (0.3, "mutualism", "mutualism", ""),
        (0.6, "outsider_dominance", "outsider_dominance", ""),
        (0.4, "antagonism", "antagonism", "herd"),
        (0, "outsider_dominance", "mutualism", "no_outsiders"),
        (1, "outsider_dominance", "outsider_dominance", "no_insiders"),
    ],
)
def test_a_row_gains_its_ending(f, stored, outcome, ending):
    row = migrated({"outsider_fraction": f, "outcome": stored, "segregation": 0.0})
    assert (row["outcome"], row["ending"]) == (outcome, ending)
    assert math.isnan(row["segregation"]) == (f in (0, 1))


@pytest.mark.parametrize("row", [{"error": "it failed"}, {"outcome": "mutualism", "ending": "x"}])
def test_other_rows_stay_as_they_are(row):
    assert migrated(row) == row
