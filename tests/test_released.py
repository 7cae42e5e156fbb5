"""What release 1 gave, it still gives."""

import json

import pandas as pd
import pytest
import released
from helpers import ROOT

FOLDER = ROOT / "tests" / "release_1"
RECORDED = pd.read_csv(FOLDER / "runs.csv", index_col=["run", "step"])


@pytest.mark.parametrize("name", RECORDED.index.unique("run"))
def test_a_seed_keeps_its_run(name):
    expected = RECORDED.loc[name].copy()
    # The corrected results: release 1 wrote 0 for what was undefined, and let `settled` flicker.
    gone = expected.outsider_fraction.isin([0, 1]) | (expected.mixed_links == 0)
    expected.loc[gone & (expected.segregation == 0), "segregation"] = None
    for group in ("insider_fitness", "outsider_fitness"):
        expected.loc[gone & (expected[group] == 0), group] = None
    expected.loc[expected.outsider_fraction == 1, ["radical_fraction", "tacit_fraction"]] = None
    expected["settled"] = expected.settled.cummax()
    found = released.runs()[name]()[list(expected)]
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-10, atol=1e-12)


def test_every_public_name_argument_column_and_flag_is_still_there(tmp_path):
    promised = json.loads((FOLDER / "surface.json").read_text())
    assert set(promised) - set(released.surface(tmp_path)) == set()
