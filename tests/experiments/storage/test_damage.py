"""A folder that has lost a file, or has a damaged one, never gives wrong results in silence."""

import json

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
