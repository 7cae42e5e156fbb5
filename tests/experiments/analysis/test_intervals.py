"""The paired intervals cover the true difference at least 95 times in 100."""

import numpy as np
import pytest
from helpers import Z
from scipy.stats import binomtest, multinomial, ttest_1samp

from popper_model import simulate
from popper_model.experiments.analysis.estimates import (
    paired_interval,
    pairs_to_halve,
    wilson_interval,
)

REPEATS = 4000


MARGIN = Z * np.sqrt(0.95 * 0.05 / REPEATS)


def coverage(samples, truth, yes_or_no):
    intervals = [paired_interval(each.tolist(), yes_or_no) for each in samples]
    return np.mean([low <= truth <= high for low, high in intervals])


@pytest.mark.parametrize("pairs", [10, 30])
@pytest.mark.parametrize(
    ("gain", "loss"), [(0.01, 0), (0.05, 0.01), (0.15, 0), (0.3, 0.1), (0.45, 0.45), (0.95, 0)]
)
def test_for_an_outcome_however_rare(pairs, gain, loss):
    """Exactly, over every result that so many pairs can have."""
    results = [
        (up, down, pairs - up - down) for up in range(pairs + 1) for down in range(pairs + 1)
    ]
    covered = 0
    for up, down, same in (each for each in results if each[2] >= 0):
        low, high = paired_interval([1] * up + [-1] * down + [0] * same, yes_or_no=True)
        chance = multinomial.pmf([up, down, same], pairs, [gain, loss, 1 - gain - loss])
        covered += chance * (low <= gain - loss <= high)
    assert covered >= 0.95


def test_for_a_number_with_ten_pairs():
    samples = np.random.default_rng(1).normal(0.3, 2, (REPEATS, 10))
    assert abs(coverage(samples, 0.3, yes_or_no=False) - 0.95) <= MARGIN


@pytest.mark.slow
def test_on_the_models_own_runs_with_ten_pairs():
    """Samples of ten are drawn from 400 pairs, whose mean difference is then the truth."""

    def finals(**values):
        setting = {"n_agents": 150, "mean_degree": 20, "initial_outsider_fraction": 0.1} | values
        return [simulate("fast", 60, seed, **setting).iloc[-1] for seed in range(400)]

    changed, control = finals(tolerance_range=0.58), finals(tolerance_range=0.7)
    pairs = list(zip(changed, control, strict=True))
    herd = np.array([int(a.ending == "herd") - int(b.ending == "herd") for a, b in pairs])
    share = np.array([a.outsider_fraction - b.outsider_fraction for a, b in pairs])
    assert 0 < herd.mean() < 0.2
    picks = np.random.default_rng(1).integers(400, size=(REPEATS, 10))
    assert coverage(herd[picks], herd.mean(), yes_or_no=True) >= 0.95 - MARGIN
    assert coverage(share[picks], share.mean(), yes_or_no=False) >= 0.95 - MARGIN


def test_the_runs_that_halve_an_interval():
    differences = np.random.default_rng(1).normal(size=200).tolist()
    assert pairs_to_halve(differences, yes_or_no=False) == 800
    needed = pairs_to_halve([0] * 20, yes_or_no=True)
    before, after = (paired_interval([0] * n, yes_or_no=True)[1] for n in (20, needed))
    assert 0.45 * before < after <= 0.5 * before


@pytest.mark.parametrize("differences", [[1.0, 3.0], [0.5, -1.0, 2.0, 4.5]])
def test_the_t_interval_is_scipys(differences):
    expected = ttest_1samp(differences, 0).confidence_interval()
    assert paired_interval(differences, yes_or_no=False) == pytest.approx(expected)
    assert np.isnan(paired_interval(differences[:1], yes_or_no=False)).all()


@pytest.mark.parametrize("successes", [0, 1, 7, 10])
def test_wilsons_interval_is_scipys(successes):
    expected = binomtest(successes, 10).proportion_ci(method="wilson")
    assert wilson_interval(successes, 10) == pytest.approx(expected, abs=1e-7)


def test_the_interval_of_two_shares_worked_by_hand():
    """With one of each added, 4 of 10 gain and 2 lose. The variance is (0.6 − 0.2²) / 10."""
    reach = 1.959964 * 0.056**0.5 + 0.05
    interval = paired_interval([1, 1, 1, -1, 0, 0, 0, 0], yes_or_no=True)
    assert interval == pytest.approx((0.2 - reach, 0.2 + reach))
    assert paired_interval([1] * 8, True)[1] == -paired_interval([-1] * 8, True)[0] == 1
