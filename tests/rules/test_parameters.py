"""Odd but valid input runs; bad input gets one message that names it."""

import numpy as np
import pytest
from helpers import SMALL

from popper_model import InputError, PopperModel, simulate, theory
from popper_model.rules.columns import COLUMNS
from popper_model.rules.engines import ENGINES
from popper_model.rules.parameters import DECLARATIONS, Parameters


@pytest.mark.parametrize("name", DECLARATIONS)
@pytest.mark.parametrize(
    "value", [float("nan"), float("inf"), -1, "many", [3], 10**400], ids=lambda v: str(v)[:6]
)
def test_every_parameter_refuses_nonsense_by_name(name, value):
    with pytest.raises(InputError, match=f"^{name} must be"):
        PopperModel(**{name: value})


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"tolerence_range": 1}, "Did you mean 'tolerance_range'"),
        ({"seed": 1, "rng": 1}, "not both"),
        ({"tolerance_range": 2.1}, "from 0 to 2, not 2.1"),
        ({"tolerance_range": "0,5"}, "decimal point"),
        ({"tolerance_range": True}, "not True"),
        ({"n_agents": 100.5}, "whole number"),
        ({"n_agents": 50}, r"above mean_degree \(50\)"),
        ({"herd_threshold": 0}, "above 0 and at most 1"),
        ({"homophily": 1}, "below 1"),
        ({"cost_benefit_ratio": 0.8}, "must be below 0.8"),
        ({"assimilated_tolerance": "unifrom"}, "Did you mean 'uniform'"),
        ({"network": "smallworld"}, "Did you mean 'small_world'"),
        ({"random_seed": -1}, "random_seed must be"),
        ({"random_seed": 1, "rng": 2}, "not both"),
        ({"insider_class": int}, "must subclass Insider"),
        ({"engine": "quick"}, '"mesa", "fast" or "theory"'),
        ({"steps": -1}, "steps must be"),
        ({"n_agents": 10**9}, "at most 500,000"),
        ({"n_agents": 100_000, "mean_degree": 5000}, "at most 12,500,000"),
        ({"n_agents": 10**9, "engine": "fast"}, "at most 5,000,000"),
        ({"engine": "fast", "collect_agents": True}, '"fast" does not model collect_agents'),
        ({"engine": "fast", "insider_class": int}, "does not take insider_class"),
        ({"engine": "theory", "reconcile": False}, '"theory" does not model reconcile'),
        ({"engine": "theory", "changes": [{"step": 3, "homophily": 0.5}]}, "not model homophily"),
    ],
)
def test_messages(setting, message):
    with pytest.raises(InputError, match=message):
        simulate(**setting)


def test_the_stated_sizes_are_within_the_limits():
    assert ENGINES["mesa"].objection(Parameters(n_agents=100_000)) is None
    assert ENGINES["fast"].objection(Parameters(n_agents=1_000_000)) is None


def test_numpy_scalars_and_numeric_strings_are_fine():
    odd = {
        "n_agents": np.int32(100),
        "mean_degree": " 10 ",
        "assimilation_delay": 2.0,
        "reconcile": np.False_,
        "max_growth": np.float32(1.5),
    }
    plain = {**SMALL, "assimilation_delay": 2, "reconcile": False, "max_growth": 1.5}
    assert simulate("mesa", "5", np.uint8(3), **odd).equals(simulate("mesa", 5, 3, **plain))


def test_capacity_survives_floating_point():
    assert Parameters(n_agents=100, max_growth=1.15).capacity == 115


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "setting",
    [
        {"initial_outsider_fraction": 0},
        {"initial_outsider_fraction": 1},
        {"mean_degree": 1e-9},
        {"mean_degree": 99.9},
        {"cost_benefit_ratio": 0},
        {"cost_benefit_ratio": 0.79, "interactions_per_agent": 1},
        {"tolerance_range": 0, "min_tolerance": 0},
        {"assimilation_rate": 1, "assimilation_delay": 3},
        {"assimilation_delay": 10**9},
    ],
    ids=str,
)
def test_edge_cases_run_and_only_what_is_undefined_is_empty(engine, setting):
    rows = simulate(engine, 30, 1, **SMALL | setting)
    assert list(rows) == list(COLUMNS)
    assert (rows.index.name, list(rows.index)) == ("step", list(range(len(rows))))
    assert rows[rows.mixed_links > 0].notna().all().all()
    assert rows[["support", "fitness_ratio", "outcome", "ending"]].notna().all().all()
    assert rows.radical_fraction.isna().equals(rows.outsider_fraction == 1)
    assert rows.outsider_fraction.between(0, 1).all()
    assert not rows.outsider_fraction.iloc[:-2].isin([0, 1]).any()


def test_letter_case_never_matters_in_a_named_choice():
    loud = simulate("Mesa", 2, 1, **SMALL, network="Small_World", assimilated_tolerance="UNIFORM")
    assert loud.equals(
        simulate("mesa", 2, 1, **SMALL, network="small_world", assimilated_tolerance="uniform")
    )
    assert theory.fitness_ratio(0.3, "Paper") == theory.fitness_ratio(0.3, "paper")
    assert theory.herd_probability(0.4, "Normal") == theory.herd_probability(0.4, "normal")
