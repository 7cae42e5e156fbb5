"""A wave of arrivals, and a union of societies."""

import numpy as np
import pytest
from helpers import SMALL, check_bookkeeping, has_mean, started_session

from popper_model import InputError, PopperModel, Scenario, simulate
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.pictures.charts import time_chart
from popper_model.rules.run_table import collapse_step

FRAGILE = {"tolerance_range": 0.3, "assimilation_rate": 0.15, "max_growth": 1}


def wave(influx, step=100):
    return {"changes": [{"step": step, "influx": influx}]}


def test_the_reference_waves():
    f = simulate("theory", max_growth=1, **wave(0.5)).outsider_fraction
    assert (f.max(), f.iloc[-1]) == pytest.approx((0.5427, 0.3307), abs=5e-5)
    falls = [collapse_step(simulate("theory", **FRAGILE, **wave(x))) for x in (0.03, 0.04)]
    assert falls == [None, 100]


@pytest.mark.long
@pytest.mark.slow
def test_many_agents_converge_on_them():
    size = 40_000
    f = simulate("fast", 140, 1, n_agents=size, max_growth=1, **wave(0.5)).outsider_fraction
    assert abs(f.max() - 0.5427) < 4 * 0.5 / np.sqrt(size)
    runs = [simulate("fast", 140, 1, n_agents=5 * size, **FRAGILE, **wave(x)) for x in (0.03, 0.04)]
    assert list(map(collapse_step, runs)) == [None, 100]


@pytest.mark.parametrize("engine", ["mesa", "fast"])
@pytest.mark.parametrize(
    "setting", [{"max_growth": 5}, {"max_growth": 1}, {"network": "scale_free"}], ids=str
)
def test_a_wave_follows_its_formula_and_acts_once(engine, setting):
    gaps = []
    for seed in range(30):
        rows = simulate(engine, 4, seed, **SMALL, **setting, **wave(0.3, 3), herd_threshold=1)
        f, ratio = rows.outsider_fraction, rows.fitness_ratio
        expected = [(ratio[t] * f[t] + x) / (1 + x) - 0.1 * f[t] for t, x in ((2, 0.3), (3, 0))]
        gaps.append(f[3:].to_numpy() - expected)
    assert all(has_mean(each, 0) for each in np.transpose(gaps))
    assert rows[:3].equals(simulate(engine, 2, seed, **SMALL, **setting, herd_threshold=1))


@pytest.mark.parametrize("engine", ["mesa", "fast", "theory"])
def test_a_run_waits_for_its_wave(engine):
    rows = simulate(engine, 9, 1, **SMALL, initial_outsider_fraction=0, **wave(0.25, 5))
    assert (rows.outsider_fraction[4], rows.outsider_fraction[5], rows.population[5]) == (
        0,
        0.2,
        125,
    )
    assert set(rows.ending) == {""}


def test_the_largest_wave_keeps_the_books():
    model = PopperModel(**SMALL, **wave(10, 1), random_seed=1)
    model.step()
    check_bookkeeping(model)
    with pytest.raises(InputError, match="influx in changes must be a number from 0 to 10"):
        PopperModel(**wave(11))


def test_a_scenario_sweeps_waves(tmp_path):
    scenario = Scenario(sweep={"changes": [wave(x)["changes"] for x in (0, 0.1)]})
    scenario.save(tmp_path / "waves.toml")
    assert Scenario.load(tmp_path / "waves.toml") == scenario


def test_the_page_sends_a_wave_and_its_preset_falls_only_to_one():
    session = started_session()
    act(session, "wave", "20%")
    act(session, "step")
    assert session.timeline.model.outsider_fraction > 0.15
    assert " Wave of 20% " in [
        each.get("text") for each in time_chart(session.timeline.model)["layers"]
    ]
    act(session, "preset", "A small wave")
    session.timeline.run_to(59)
    assert session.timeline.model.settled
    session.timeline.run_to(70)
    assert session.timeline.model.ending == "herd"
    act(session, "remove_change", 60)
    session.timeline.run_to(100)
    assert session.timeline.model.running
