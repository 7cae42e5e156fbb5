"""What each release gave, it still gives."""

import json
import shutil

import mesa
import numba
import pandas as pd
import pytest
import released
from helpers import ROOT, popper

from popper_model import load_results

# Some of the recorded subclasses do what now earns a warning. Their runs must stay as they were.
pytestmark = pytest.mark.filterwarnings("ignore:.*row 0")
RELEASES = ("release_1", "release_2", "release_3", "release_4")
RECORDED = {
    release: pd.read_csv(ROOT / "tests" / release / "runs.csv", index_col=["run", "step"])
    for release in RELEASES
}
RUNS = [(release, name) for release in RELEASES for name in RECORDED[release].index.unique("run")]


def corrected(rows):
    """Release 1 wrote 0 for what was undefined, and let `settled` flicker."""
    gone = rows.outsider_fraction.isin([0, 1]) | (rows.mixed_links == 0)
    rows.loc[gone & (rows.segregation == 0), "segregation"] = None
    for group in ("insider_fitness", "outsider_fitness"):
        rows.loc[gone & (rows[group] == 0), group] = None
    rows.loc[rows.outsider_fraction == 1, ["radical_fraction", "tacit_fraction"]] = None
    return rows.assign(settled=rows.settled.cummax())


@pytest.mark.parametrize(("release", "name"), RUNS)
def test_a_seed_keeps_its_run(release, name):
    if name == "fast wave" and numba.version_info.short < (0, 68):
        pytest.skip("An older Numba draws a binomial here differently, in the release too.")
    expected, found = RECORDED[release].loc[name].copy(), released.runs()[name]()
    if release == "release_1":
        expected = corrected(expected)
    else:  # the table also has the columns of the other runs' models
        expected["ending"] = expected.ending.fillna("")
        expected = expected.loc[:, expected.notna().any()]
    pd.testing.assert_frame_equal(
        found[list(expected)], expected, check_dtype=False, rtol=1e-10, atol=1e-12
    )


@pytest.mark.parametrize("release", RELEASES)
def test_every_public_name_argument_column_and_flag_is_still_there(release, tmp_path):
    promised = json.loads((ROOT / "tests" / release / "surface.json").read_text())
    assert set(promised) - set(released.surface(tmp_path)) == set()


def test_a_stored_sweep_with_a_control_opens_whole_and_is_made_again_the_same(tmp_path):
    stored = load_results(shutil.copytree(ROOT / "tests/release_3/sweep", tmp_path / "stored"))
    again = released.controlled_sweep(tmp_path / "again")
    assert len(stored.runs) == len(stored.control.runs) == 6
    for old, new in ((stored, again), (stored.control, again.control)):
        pd.testing.assert_frame_equal(new.runs[list(old.runs)], old.runs)
    pd.testing.assert_frame_equal(again.comparison[list(stored.comparison)], stored.comparison)


def test_no_name_is_refused_that_a_students_model_could_once_declare():
    """A new public name on `PopperModel` or on `Parameters` would be refused here."""
    refused_then = json.loads((ROOT / "tests/release_4/refused_names.json").read_text())
    assert set(released.refused_names()) - set(dir(mesa.Model())) <= set(refused_then)


@pytest.mark.slow
def test_a_stored_sweep_that_read_files_resumes_and_passes_the_check(tmp_path):
    results = shutil.copytree(ROOT / "tests/release_4/results", tmp_path / "results")
    record, stored = json.loads((results / "record.json").read_text()), load_results(results).runs
    assert record["files"].keys() == {"<model>/limits.py", "<model>/pace.txt"}

    assert released.sweep_of_project(tmp_path).returncode == 0
    files_now = json.loads((results / "record.json").read_text())["files"]
    assert files_now.items() >= record["files"].items()
    pd.testing.assert_frame_equal(load_results(results).runs, stored)
    checked = popper("check", ".", "--model", "my_model.py", "--workers", 1, cwd=tmp_path)
    assert "agrees. 8 of 8" in checked.stdout
    assert "changed" not in checked.stdout

    (tmp_path / "pace.txt").write_text("0.5")
    again = popper("sweep", "scenario.toml", "--model=my_model.py", "--out=results", cwd=tmp_path)
    assert "reads pace.txt, which has changed" in again.stderr
