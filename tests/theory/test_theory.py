"""The theory against reference values that were computed independently, and against itself."""

import math

import numpy as np
import pytest
from scipy import stats

from popper_model import InputError, simulate, theory
from popper_model.rules.run_table import collapse_step

FOUR_PLACES = 5e-5


@pytest.mark.parametrize(
    ("f", "paper", "network", "g", "equation_2"),
    [
        (0, 1.2778, 1.2778, 0, 0),
        (0.1, 1.2207, 1.2199, 0.0741, 0.0844),
        (0.3, 1.1156, 1.1141, 0.3571, 0.3611),
        (0.5, 1.0389, 1.0378, 0.6429, 0.6389),
    ],
)
def test_reference_curves(f, paper, network, g, equation_2):
    computed = (
        theory.fitness_ratio(f, "paper"),
        theory.fitness_ratio(f, "network"),
        theory.radical_fraction(f),
        theory.radical_probability(f),
    )
    assert computed == pytest.approx((paper, network, g, equation_2), abs=FOUR_PLACES)


@pytest.mark.parametrize(
    ("spread", "rate", "more", "outcome", "collapse", "f"),
    [
        (0.7, 0.1, {}, "mutualism", None, 0.3307),
        (0.7, 0.1, {"assimilation_delay": 10}, "mutualism", None, 0.3307),
        (0.9, 0.01, {}, "outsider_dominance", None, 0.7175),
        (0.2, 0.01, {}, "antagonism", 11, 0.1767),
        (0.3, 0.12, {}, "antagonism", 30, None),
        (0.3, 0.12, {"assimilated_tolerance": "uniform"}, "mutualism", None, 0.2967),
        (0.3, 0.15, {}, "mutualism", None, 0.1882),
        (0.3, 0.15, {"assimilation_delay": 10}, "antagonism", 12, None),
    ],
)
def test_reference_runs(spread, rate, more, outcome, collapse, f):
    setting = {"tolerance_range": spread, "assimilation_rate": rate, **more}
    rows = simulate("theory", **setting)
    assert (rows.outcome.iloc[-1], collapse_step(rows)) == (outcome, collapse)
    if f:
        assert rows.outsider_fraction.iloc[-1] == pytest.approx(f, abs=FOUR_PLACES)
    if collapse is None:
        assert theory.equilibrium(**setting) == pytest.approx(f, abs=2 * FOUR_PLACES)


def test_reference_radicals_peak_and_limit():
    assert simulate("theory").radical_fraction.iloc[-1] == pytest.approx(0.4009, abs=FOUR_PLACES)
    peak = simulate("theory", assimilation_delay=10).outsider_fraction.max()
    assert peak == pytest.approx(0.4406, abs=FOUR_PLACES)
    assert theory.antagonism_limit() == pytest.approx(0.3375, abs=FOUR_PLACES)


@pytest.mark.parametrize(("delay", "value"), [(0, 0.248), (5, 0.263), (10, 0.291), (20, 0.292)])
def test_reference_critical_tolerance(delay, value):
    assert theory.critical_tolerance(assimilation_delay=delay) == pytest.approx(value, abs=5e-4)


def test_there_is_no_border_when_outsiders_never_grow():
    assert math.isnan(theory.critical_tolerance(assimilation_rate=0.5))
    assert theory.equilibrium(assimilation_rate=0.5) == 0


def test_the_ceilings_of_equation_2_survive_floating_point():
    by_hand = np.mean([stats.binom.sf(fewest - 1, 50, 0.5) for fewest in range(3, 31)])
    assert theory.radical_probability(0.5, tolerance_range=0.55) == pytest.approx(by_hand)


def test_everyone_may_have_the_same_tolerance():
    same = {"min_tolerance": 0.3, "tolerance_range": 0}
    assert list(theory.radical_fraction([0.29, 0.3, 0.31], "paper", **same)) == [0, 0, 1]
    assert theory.radical_probability(0.3, **same) == pytest.approx(stats.binom.sf(14, 50, 0.3))
    assert simulate("theory", assimilation_rate=0.01, **same).outcome.iloc[-1] == "antagonism"


def test_herd_probability_is_a_poisson_tail_that_the_normal_curve_follows():
    g = theory.radical_probability(0.4, tolerance_range=0.5)
    tail = stats.poisson.sf(math.ceil(500 - 600 * g) - 1, 600 * (1 - g) * 0.4)
    assert theory.herd_probability(0.4, tolerance_range=0.5) == pytest.approx(tail)
    f = np.linspace(0, 1, 51)
    exact, normal = (
        theory.herd_probability(f, m, tolerance_range=0.5) for m in ("poisson", "normal")
    )
    assert exact.max() > 0.05
    assert np.abs(exact - normal).max() < 0.03  # half of one count's probability, at most


def test_the_race_ends_where_the_lines_cross():
    assert theory.race_threshold(0.3, 0.1, 0.01, 0.03) == pytest.approx(0.4)  # after 10 steps
    assert theory.race_threshold(0.3, 0.1, 0.03, 0.03) == math.inf


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"assimilation_delay": 8},
        {"assimilation_delay": 30},
        {"assimilated_tolerance": "uniform"},
    ],
)
def test_the_map_agrees_with_single_trajectories(more):
    grid = theory.outcome_map(np.linspace(0, 1.2, 7), np.linspace(0, 0.25, 6), **more).stack()
    assert grid.nunique() == 3
    for (rate, spread), outcome in grid.items():
        rows = theory.trajectory(tolerance_range=spread, assimilation_rate=rate, **more)
        assert outcome == rows.outcome.iloc[-1], (rate, spread)


def test_the_equilibrium_is_the_one_after_the_last_change():
    changed = theory.equilibrium(changes=[{"step": 2, "assimilation_rate": 0.2}])
    assert changed == theory.equilibrium(assimilation_rate=0.2)


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="f must be a number from 0 to 1"):
        theory.fitness_ratio([0.5, 1.5])
    with pytest.raises(InputError, match="Did you mean 'paper'"):
        theory.trajectory(closure="papre")
