import pytest
from helpers import SMALL

from popper_model import InputError, simulate, union
from popper_model.rules.run_table import collapse_step

FRAGILE = {"tolerance_range": 0.3, "assimilation_rate": 0.15, "max_growth": 1}


def wave(influx, step=100):
    return {"changes": [{"step": step, "influx": influx}]}


def societies(first=0.2, **more):
    return [FRAGILE | more | {"tolerance_range": each} for each in (first, 0.25, 0.3, 0.35, 0.7)]


@pytest.mark.parametrize(
    ("first", "share", "falls"),
    [(0.2, 0, [32]), (0.2, 0.3, [32]), (0.2, 0.5, [32, 33, 34, 35]), (0.15, 1, [25])],
)
def test_the_reference_unions(first, share, falls):
    found = list(map(collapse_step, union(societies(first), share, "theory")))
    assert found == falls + [None] * (5 - len(falls))


@pytest.mark.parametrize("engine", ["mesa", "fast"])
def test_a_union_is_its_societies_own_runs_until_one_falls(engine):
    settings = [{"tolerance_range": 0.1}, {"tolerance_range": 2} | wave(0.1, 2)]
    settings = [SMALL | {"initial_outsider_fraction": 0.1} | each for each in settings]
    alone, coupled = (union(settings, share, engine, 30, 1) for share in (0, 0.5))
    fall, seed = collapse_step(alone[0]), alone[1].attrs["random_seed"]
    assert alone[1].equals(simulate(engine, 30, seed, **settings[1]))
    assert coupled[1][: fall + 1].equals(alone[1][: fall + 1])
    leaving = 0.5 * alone[0].outsider_fraction[fall] * alone[0].population[fall]
    assert coupled[1].attrs["influx"] == {
        fall + 1: pytest.approx(leaving / alone[1].population[fall])
    }


def test_a_union_names_the_society_that_is_wrong():
    with pytest.raises(InputError, match="In society 2: tolerance_range"):
        union([{}, {"tolerance_range": 9}], 0.5)
