"""A sweep's results, and its care for the folder that it writes to."""

import errno
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from helpers import ROOT, SMALL, popper
from scipy import stats

from popper_model import InputError, Scenario, load_results, simulate, sweep
from popper_model.experiments import simulation
from popper_model.experiments.running import workers
from popper_model.experiments.storage import store
from popper_model.networks.network import Network
from popper_model.rules.columns import COLUMNS

GRID = {"tolerance_range": [0.1, 0.5, 1.5], "assimilation_rate": [0.01, 0.1, 0.2]}


SCENARIO = Scenario(steps=60, seed=1, replicates=3, parameters=SMALL, sweep=GRID)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def performed(monkeypatch):
    runs, perform = [], workers.perform
    monkeypatch.setattr(workers, "perform", lambda run, _: runs.append(run) or perform(run))
    return runs


def test_each_row_is_the_run_of_its_seed_and_the_summary_adds_them_up(tmp_path):
    results = sweep(SCENARIO, tmp_path, workers=1, series=True)
    runs, summary, series = results.runs, results.summary, results.series
    assert (len(runs), runs.outcome.nunique()) == (27, 3)
    for row in runs.to_dict("records"):
        alone = simulate("fast", 60, row["random_seed"], **SMALL, **{n: row[n] for n in GRID})
        assert pd.Series(row)[list(COLUMNS)].equals(alone.iloc[-1])
        kept = series[(series.setting == row["setting"]) & (series.replicate == row["replicate"])]
        assert list(kept.support) == list(alone.support)
    assert list(runs.collapse_step.notna()) == list(runs.outcome == "antagonism")
    for row, (_, group) in zip(summary.itertuples(), runs.groupby("setting"), strict=True):
        test = stats.binomtest(sum(group.outcome == "antagonism"), 3)
        expected = (
            test.statistic,
            *test.proportion_ci(method="wilson"),
            group.outsider_fraction.std(),
        )
        found = (row.antagonism, row.antagonism_low, row.antagonism_high, row.outsider_fraction_sd)
        assert found == pytest.approx(expected)
    assert json.loads((tmp_path / "record.json").read_text())["versions"][0]["mesa"]


def test_a_row_can_be_repeated_from_the_command_line(tmp_path):
    row = sweep(SCENARIO, tmp_path, workers=1).runs.iloc[13]
    flags = ["--tolerance-range", row.tolerance_range, "--assimilation-rate", row.assimilation_rate]
    popper(
        "run", "scenario.toml", "--seed", row.random_seed, *flags, "--out", "one.csv", cwd=tmp_path
    )
    assert pd.read_csv(tmp_path / "one.csv").mean_tolerance.iloc[-1] == pytest.approx(
        row.mean_tolerance
    )


def test_the_number_of_workers_makes_no_difference(tmp_path):
    for count in (1, 3):
        sweep(SCENARIO, tmp_path / str(count), workers=count)
    for name in ("runs.csv", "summary.csv"):
        assert contents(tmp_path / "1")[name] == contents(tmp_path / "3")[name]


@pytest.mark.parametrize(
    "grid",
    [
        {},
        {"reconcile": [True, False]},
        GRID | {"homophily": [0, 0.5]},
        {"changes": [[], [{"step": 2, "homophily": 0.1}]]},
    ],
    ids=str,
)
def test_any_shape_of_grid_gets_a_plot(tmp_path, grid):
    sweep(replace(SCENARIO, sweep=grid, replicates=1), tmp_path, workers=1)
    assert contents(tmp_path)["plot.png"].startswith(b"\x89PNG")


def test_more_replicates_run_only_the_new_ones_and_fewer_lose_nothing(tmp_path, performed):
    unseeded = replace(SCENARIO, seed=None)
    sweep(replace(unseeded, replicates=2), tmp_path / "a", workers=1)
    performed.clear()
    raised = sweep(unseeded, tmp_path / "a", workers=1)
    assert len(sweep(replace(unseeded, replicates=1), tmp_path / "a", workers=1).runs) == 27
    assert [run.replicate for run in performed] == [2] * 9
    assert raised.runs.equals(sweep(raised.scenario, tmp_path / "b", workers=1).runs)


def test_a_torn_journal_and_a_mangled_table_are_mended(tmp_path, performed):
    expected = sweep(SCENARIO, tmp_path, workers=1).runs
    journal = tmp_path / "journal.jsonl"
    journal.write_bytes(journal.read_bytes()[:-10])
    (tmp_path / "runs.csv").write_text("saved;by;a;spreadsheet")
    assert sweep(SCENARIO, tmp_path, workers=1).runs.equals(expected)
    assert len(performed) == 27 + 1


@pytest.mark.parametrize(
    "other",
    [{"steps": 61}, {"seed": 2}, {"engine": "mesa"}, {"parameters": {}}, {"sweep": {}}],
    ids=str,
)
def test_another_experiments_folder_is_left_untouched(tmp_path, other):
    sweep(SCENARIO, tmp_path, workers=1)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="holds another experiment"):
        sweep(replace(SCENARIO, **other), tmp_path)
    assert contents(tmp_path) == before


def test_a_folder_of_other_files_is_left_untouched(tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(InputError, match="not a sweep's"):
        sweep(SCENARIO, tmp_path)
    assert contents(tmp_path) == {"runs.csv": b"mine"}


def test_a_failed_run_is_recorded_and_retried_next_time(tmp_path, monkeypatch):
    run_once = simulation.run_once

    def flaky(spec, engine, steps, seed, values, *more):
        if seed == SCENARIO.run_seed(4, 1):
            raise MemoryError("no room")
        return run_once(spec, engine, steps, seed, values)

    with monkeypatch.context() as patch:
        patch.setattr(simulation, "run_once", flaky)
        with pytest.warns(UserWarning, match="1 of 27 runs failed"):
            results = sweep(SCENARIO, tmp_path, workers=1)
    assert list(results.runs.error.dropna().index) == [13]
    assert "has run out of memory" in results.runs.error[13]
    assert list(results.summary.loc[4, ["runs", "failed"]]) == [2, 1]
    assert sweep(SCENARIO, tmp_path, workers=1).runs.error.isna().all()


def test_only_the_run_that_kills_its_worker_fails():
    def work(run):
        return os._exit(1) if run.replicate == 3 else workers.Report({"fine": True})

    runs = (workers.Run(0, n, "fast", 1, 1, {}) for n in range(40))
    reports = [
        (run.replicate, "error" in report.values) for run, report in workers.on_cores(runs, 2, work)
    ]
    assert sorted(reports) == [(n, n == 3) for n in range(40)]


def test_a_files_name_stays_text_in_the_tables(tmp_path):
    network = Network.from_graph(nx.cycle_graph(12), "=SUM(A1)$^$.csv")
    results = sweep(
        {"steps": 3, "sweep": {"network": [network, "scale_free"]}}, tmp_path, workers=1
    )
    assert results.runs.network[0].startswith("=SUM(A1)")
    assert ",'=SUM(A1)" in (tmp_path / "runs.csv").read_text()


@pytest.mark.parametrize("version", range(1, store.FORMAT + 1))
def test_a_folder_of_each_format_opens_and_carries_on(version, tmp_path, performed):
    folder = shutil.copytree(ROOT / "tests" / f"format_{version}", tmp_path / "old")
    old = load_results(folder)
    stored = old.runs
    assert (len(stored), len(old.summary)) == (4, 2)
    assert Scenario.load(folder / "scenario.toml").spelled_out() == old.scenario
    runs = sweep(replace(old.scenario, replicates=3), folder, workers=1).runs
    assert len(performed) == (4 if old.scenario.control else 2)
    pd.testing.assert_frame_equal(
        runs[runs.replicate < 2][list(stored)].reset_index(drop=True), stored
    )


@pytest.mark.parametrize("out", ["~/results", "run 1" if os.name == "nt" else "run:1"])
def test_any_path_serves(out, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    (tmp_path / "home").mkdir()
    nx.write_edgelist(nx.cycle_graph(12), tmp_path / "home" / "ring.txt", data=False)
    Scenario(steps=2, parameters={"network": "~/ring.txt"}).save("~/s.toml")
    sweep("~/s.toml", out, series=True, workers=1)
    results = load_results(out)  # twelve people may end their run early
    assert list(results.series.step) == list(range(results.runs.last_step[0] + 1))
    assert not (tmp_path / "~").exists()


def test_a_series_that_a_power_cut_emptied_is_run_again(tmp_path, performed):
    expected = sweep(SCENARIO, tmp_path, workers=1, series=True).series
    (tmp_path / "series" / "4-1.parquet").write_bytes(b"")
    with pytest.raises(InputError, match="damaged"):
        len(load_results(tmp_path).series)
    assert sweep(SCENARIO, tmp_path, workers=1).series.equals(expected)
    assert len(performed) == 27 + 1


def test_a_file_is_on_disk_before_it_gets_its_name(tmp_path, monkeypatch):
    named = []
    monkeypatch.setattr(os, "fsync", lambda file: named.append((tmp_path / "s.toml").exists()))
    SCENARIO.save(tmp_path / "s.toml")
    assert named == [False]


def test_a_table_that_excel_holds_open_loses_nothing(tmp_path, monkeypatch, performed):
    def held(method, place):
        def refuse(*arguments, **options):
            if Path(arguments[place]).name == "runs.csv":
                raise PermissionError(errno.EACCES, "used by another process")
            return method(*arguments, **options)

        return refuse

    sweep(replace(SCENARIO, replicates=1), tmp_path, workers=1)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", held(Path.replace, 1))
        patch.setattr(Path, "open", held(Path.open, 0))
        with pytest.warns(UserWarning, match="another program has it open"):
            assert len(sweep(SCENARIO, tmp_path, workers=1).runs) == 27
    sweep(SCENARIO, tmp_path, workers=1)
    assert len(pd.read_csv(tmp_path / "runs.csv")) == len(performed) == 27
