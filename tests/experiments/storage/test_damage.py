"""A folder that has lost a file, or has a damaged one, never gives wrong results in silence."""

import json
from dataclasses import replace

import pytest
from helpers import SMALL

from popper_model import InputError, Scenario, load_results, sweep

SCENARIO = Scenario(engine="mesa", steps=4, seed=1, replicates=3, parameters=SMALL)


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@pytest.fixture
def folder(tmp_path):
    sweep(SCENARIO, tmp_path, workers=1, series=True)
    return tmp_path


@pytest.mark.parametrize("lose", [lambda file: file.unlink(), lambda file: file.write_text("")])
def test_tables_without_a_journal_are_kept(folder, lose):
    before = tables(folder)
    lose(folder / "journal.jsonl")
    with pytest.raises(InputError, match="has its tables, but no journal"):
        sweep(SCENARIO, folder, workers=1)
    assert tables(folder) == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry: entry | {"outsider_fraction": 0.987},
        lambda entry: entry | {"outsider_fraction": "much"},
        lambda entry: entry | {"outcome": "mutualisn"},
        lambda entry: entry | {"replicate": 1},
        lambda entry: {"setting": 0, "replicate": 0},
        lambda entry: [entry],
    ],
)
def test_a_damaged_line_that_is_still_json_is_made_again(folder, damage):
    before, journal = tables(folder), folder / "journal.jsonl"
    first, *others = map(json.loads, journal.read_text().splitlines())
    journal.write_text("".join(json.dumps(each) + "\n" for each in [*others, damage(first)]))
    sweep(SCENARIO, folder, workers=1)
    assert tables(folder) == before


def test_a_finished_sweep_that_is_whole_runs_nothing(folder):
    before = (folder / "journal.jsonl").read_bytes()
    sweep(SCENARIO, folder, workers=1, series=True)
    assert (folder / "journal.jsonl").read_bytes() == before


def test_a_parquet_file_that_is_damaged_inside_is_named_and_made_again(folder):
    before, file = load_results(folder).series, folder / "series" / "0-1.parquet"
    data = file.read_bytes()
    file.write_bytes(data[:30] + bytes(200) + data[230:])
    with pytest.raises(InputError, match=r"0-1\.parquet is damaged"):
        _ = load_results(folder).series
    assert sweep(SCENARIO, folder, workers=1, series=True).series.equals(before)


@pytest.mark.parametrize(
    "damage", [{"outcome": "mutualisn"}, {"support": "much"}, {"replicate": 3}, {"setting": 1}]
)
def test_a_damaged_line_does_not_count_even_without_the_tables(folder, damage):
    journal = folder / "journal.jsonl"
    first, *others = map(json.loads, journal.read_text().splitlines())
    journal.write_text("".join(json.dumps(each) + "\n" for each in [first | damage, *others]))
    assert [each["replicate"] for each in load_results(folder).journal().entries()] == [1, 2]


def test_a_sweep_that_was_stopped_before_its_first_run_goes_on(folder):
    before = tables(folder)
    (folder / "journal.jsonl").unlink()
    (folder / "runs.csv").write_bytes(before["runs.csv"].splitlines(keepends=True)[0])
    assert list(sweep(SCENARIO, folder, workers=1).runs.last_step) == [4, 4, 4]
    assert tables(folder) == before


def test_a_control_can_be_added_and_stays_when_the_scenario_leaves_it_out(folder):
    sweep(replace(SCENARIO, control={"assimilation_rate": 0.2}), folder, workers=1)
    assert len(sweep(replace(SCENARIO, replicates=4), folder, workers=1).control.runs) == 4
