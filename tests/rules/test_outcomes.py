"""What a run's last rows say of it, on every engine and in every report."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL, popper

from popper_model import load_results, simulate, sweep
from popper_model.rules import outcomes

ENGINES = pytest.mark.parametrize("engine", ["mesa", "fast", "theory"])


SWUNG_OUT = {"assimilation_delay": 30, "tolerance_range": 1.0}


@ENGINES
def test_without_an_outsider_there_is_no_dominance(engine):
    rows = simulate(engine, 300, 1, **SMALL, **SWUNG_OUT)
    last = rows.iloc[-1]
    assert "outsider_dominance" in set(rows.outcome)
    assert (last.outcome, last.ending, last.outsider_fraction) == ("mutualism", "no_outsiders", 0)
    assert last[["segregation", "outsider_fitness"]].isna().all()
    assert set(rows.ending[rows.outsider_fraction > 0]) == {""}


@ENGINES
def test_the_other_endings(engine):
    rows = simulate(engine, 300, 1, **SMALL, tolerance_range=0.1)
    assert list(rows.ending[-3:]) == ["", "herd", "herd"]
    last = simulate(engine, 5, 1, **SMALL, initial_outsider_fraction=1).iloc[-1]
    assert (last.outcome, last.ending) == ("outsider_dominance", "no_insiders")
    assert last[["radical_fraction", "tacit_fraction", "insider_fitness"]].isna().all()


def test_settled_turns_on_once_over_a_flat_curve():
    for seed in range(10):
        settled = simulate("fast", 500, seed, assimilation_delay=10).settled
        assert settled.is_monotonic_increasing
        assert settled.iloc[-1]


def test_the_command_says_it_in_words():
    assert (
        "Mutualism with no outsider left"
        in popper("run", "--engine", "theory", "--assimilation-delay", 20).stdout
    )


def test_a_sweep_of_format_1_gains_its_endings(tmp_path):
    scenario = {"engine": "theory", "parameters": {"tolerance_range": 1.0}}
    scenario["sweep"] = {"assimilation_delay": [0, 30]}
    new = sweep(scenario, tmp_path, workers=1, series=True, progress=False)
    runs, series = new.runs, new.series
    assert list(new.summary.no_outsiders) == [0, 1]

    def as_released(rows):
        rows = rows.drop(columns="ending").fillna({"segregation": 0, "outsider_fitness": 0})
        return rows.assign(
            outcome=rows.outcome.mask(rows.outsider_fraction == 0, "outsider_dominance")
        )

    journal = tmp_path / "journal.jsonl"
    entries = as_released(pd.DataFrame(map(json.loads, journal.read_text().splitlines())))
    journal.write_text("".join(json.dumps(each) + "\n" for each in entries.to_dict("records")))
    for path in tmp_path.glob("series/*.parquet"):
        as_released(pd.read_parquet(path)).to_parquet(path)
    pd.testing.assert_frame_equal(load_results(tmp_path).runs, runs)
    pd.testing.assert_frame_equal(load_results(tmp_path).series, series)
    assert list(sweep(scenario | {"replicates": 2}, tmp_path, workers=1).summary.no_outsiders) == [
        0,
        1,
    ]


@pytest.mark.parametrize(
    ("history", "outcome", "settled"),
    [
        ([0.3] * 49, outcomes.MUTUALISM, False),
        ([0.5] * 50, outcomes.MUTUALISM, True),
        ([0.1] * 100 + [0.51] * 50, outcomes.OUTSIDER_DOMINANCE, True),
        ([0.1] * 40 + [0.9] * 10, outcomes.MUTUALISM, False),
        ([0.3 + 0.1 * np.sin(t / 4) for t in range(100)], outcomes.MUTUALISM, False),
        ([0.9] * 60 + [0.0], outcomes.MUTUALISM, True),
        ([0.1, 1.0], outcomes.OUTSIDER_DOMINANCE, True),
    ],
)
def test_outcome_and_settled(history, outcome, settled):
    assert outcomes.judge(history, 1000, False, outcomes.NOT_STARTED, 0)[:2] == (outcome, settled)


def test_a_settled_run_bears_noise_but_not_a_slow_swing():
    def still_settled(swing):
        history = [0.3 + swing * np.sin(t / 12) for t in range(100)]
        return outcomes.judge(history, 1000, False, outcomes.NOT_STARTED._replace(settled=True), 0)[
            1
        ]

    assert (still_settled(0.015), still_settled(0.05)) == (True, False)


def test_the_herd_comes_at_the_threshold_and_not_below_it():
    assert outcomes.sets_off_herd(0.5, 0.5)
    assert not outcomes.sets_off_herd(0.4999, 0.5)


def test_the_outcome_is_the_mean_of_exactly_fifty_rows():
    def outcome(history):
        return outcomes.judge(history, 1000, False, outcomes.NOT_STARTED, 0).outcome

    assert outcome([0.75] + [0.5] * 49) == outcomes.OUTSIDER_DOMINANCE
    assert outcome([0.75] + [0.5] * 50) == outcomes.MUTUALISM


@pytest.mark.parametrize(
    ("population", "was_settled", "allowed"),
    # The standard error of a half is 0.05 among 100 people. It never counts as less than 0.002.
    [(100, False, 0.05), (100, True, 0.15), (10**9, False, 0.002)],
)
def test_a_settled_run_drifts_by_at_most_one_standard_error(population, was_settled, allowed):
    def settled(drift):
        history = [0.9] + [0.5 - drift / 2] * 10 + [0.5] * 30 + [0.5 + drift / 2] * 10
        last = outcomes.NOT_STARTED._replace(settled=was_settled)
        return outcomes.judge(history, population, False, last, 0).settled

    assert (settled(0.99 * allowed), settled(1.01 * allowed)) == (True, False)


def test_a_society_without_outsiders_waits_for_its_last_wave():
    def ending(last_wave):
        return outcomes.judge([0.1, 0.0, 0.0], 10, False, outcomes.NOT_STARTED, last_wave).ending

    assert (ending(2), ending(3)) == (outcomes.NO_OUTSIDERS, outcomes.GOES_ON)


def test_an_empty_group_gets_a_closing_step_only_if_it_alters_the_outcome():
    def running(history):
        return outcomes.judge(history, 10, False, outcomes.NOT_STARTED, 0).running

    assert [running(each) for each in ([0.1, 1.0], [0.1, 0.0], [1.0])] == [True, False, False]


def test_a_run_is_too_short_below_fifty_steps_unless_it_has_ended():
    cases = [(49, ""), (49, "stopped"), (50, ""), (49, "herd")]
    assert [outcomes.is_too_short(*each) for each in cases] == [True, True, False, False]
