"""Changes in mid-run, homophily, peer assimilation and fixed networks."""

import pytest
from helpers import SMALL

from popper_model import InputError, PopperModel, simulate
from popper_model.rules.engines import ENGINES
from popper_model.rules.parameters import Parameters

NEW_VALUES = {
    "min_tolerance": 0.4,
    "assimilation_rate": 0.3,
    "assimilation_delay": 4,
    "benefit_differential": 0.6,
    "herd_threshold": 0.01,
    "homophily": 0.9,
}


@pytest.mark.parametrize(
    ("engine", "name"),
    [(e, n) for e in ENGINES for n in Parameters.changeable() if n not in ENGINES[e].lacks],
)
def test_a_change_acts_from_its_step_and_not_before(engine, name):
    plain = simulate(engine, 12, 1)
    changed = simulate(engine, 12, 1, changes=[{"step": 10, name: NEW_VALUES[name]}])
    assert changed.loc[:9].equals(plain.loc[:9])
    assert not changed.loc[10].equals(plain.loc[10])


@pytest.mark.parametrize("engine", ENGINES)
def test_a_change_to_the_same_values_changes_nothing(engine):
    idle = [{"step": 5, "assimilation_rate": 0.1, "min_tolerance": 0.05, "homophily": 0}]
    assert simulate(engine, 20, 1, **SMALL, changes=idle).equals(simulate(engine, 20, 1, **SMALL))


def test_raising_the_minimum_shifts_every_tolerance():
    model = PopperModel(**SMALL, changes=[{"step": 1, "min_tolerance": 0.25}], random_seed=1)
    before = {insider: insider.tolerance for insider in model.insiders}
    model.step()
    assert [each.tolerance - old for each, old in before.items()] == pytest.approx([0.2] * 98)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            [{"step": 5, "tolerance_range": 1}],
            "'tolerance_range' in changes cannot change in mid-run. Valid",
        ),
        ([{"assimilation_rate": 0.2}], "needs a step"),
        ([{"step": 0, "homophily": 0.2}], "step in changes must be a whole number, at least 1"),
        ([{"step": 5, "assimilation_rate": 2}], "assimilation_rate in changes must be"),
        ([{"step": 5, "benefit_differential": 20}], "In the change at step 5: cost_benefit_ratio"),
    ],
)
def test_a_bad_change_is_refused_before_the_run(changes, message):
    with pytest.raises(InputError, match=message):
        PopperModel(changes=changes)
