"""A setting's summary, worked out by hand."""

import pytest
from scipy import stats

from popper_model.experiments.analysis.estimates import _students_t, summarise


def run(outcome, ending, last_step, **columns):
    return {
        "outcome": outcome,
        "ending": ending,
        "last_step": last_step,
        "settled": bool(ending),
    } | columns


def test_shares_means_and_standard_deviations():
    runs = [
        run("mutualism", "", 49, outsider_fraction=0.1, mine=2),
        run("mutualism", "stopped", 50, outsider_fraction=0.3, mine="a word"),
        run("mutualism", "no_outsiders", 7, outsider_fraction=0.0, mine=float("nan")),
        run("antagonism", "herd", 9, outsider_fraction=0.4, collapse_step=8),
        {"error": "it failed"},
    ]
    row = summarise(runs, ["mine"])
    expected = {"runs": 4, "failed": 1, "mutualism": 0.75, "no_outsiders": 0.25, "settled": 0.75}
    expected |= {"too_short": 0.25, "lasting": 0.5, "mine_mean": 2, "collapse_step_mean": 8}
    expected |= {"outsider_fraction_mean": 0.2, "outsider_fraction_sd": (0.1 / 3) ** 0.5}
    expected |= {"outsider_fraction_mean_lasting": 0.2, "outsider_fraction_sd_lasting": 0.02**0.5}
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert (row["mine_sd"], row["segregation_mean"]) == (None, None)


@pytest.mark.parametrize("freedom", [1, 1.2, 2, 3.5, 9, 99, 2499, 10**6])
def test_students_t_is_scipys(freedom):
    assert _students_t(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-8)
