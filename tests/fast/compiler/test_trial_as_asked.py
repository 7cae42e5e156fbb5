"""The trial of the run that was asked for, and its test of the order of friends."""

import warnings
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from scipy import stats

from popper_model import simulate
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.fast.compiler import trial
from popper_model.fast.compiler.program import Request
from popper_model.fast.compiler.trial import friend_order

MODEL = """
class Copying(Insider):
    seen = 0.0

class Mine(PopperModel):
    insider_class = Copying
    by_order = Parameter(False)

    @stage(after="review")
    def look(self):
        for each in self.insiders:
            each.seen = 0.0
            for friend in each.acquaintances():
                if not friend.is_outsider:
                    each.seen += friend.tolerance
                    if self.by_order:
                        break
        if self.steps == 9:
            self.insiders.set("tolerance", 0.9)
        if self.steps == 10**6:
            self.insiders.set("tolerance", 0.1)
"""


def test_it_finds_a_rule_that_depends_on_order_and_names_only_the_untried_line(load, monkeypatch):
    for module in (trial, friend_order):
        monkeypatch.setattr(module, "_SECONDS", 60)  # a slow machine must get as far
    model = load(MODEL)

    def said(**values):
        with warnings.catch_warnings(record=True, action="always") as caught:
            simulate("fast", 12, 1, model=model, n_agents=60, mean_degree=8, **values)
        return [str(each.message) for each in caught]

    [untried] = said()
    assert "has not reached mine.py, line 33." in untried
    order, _ = said(by_order=True)
    assert order.startswith("mine.py, line 25: A rule depends on the order of friends")
    assert "the mean of insiders' seen was" in order


@pytest.fixture
def tries(monkeypatch):
    """The values and steps of each run that the trial would make. None of them is made."""
    made = []
    monkeypatch.setattr(trial, "_try", lambda found, _, *asked: made.append(asked[:2]))
    monkeypatch.setattr(trial, "warning_about_order", lambda *given: [])
    monkeypatch.setattr(trial.machine_code, "folder", lambda: None)
    return made


@pytest.mark.parametrize(("people", "tried"), [(200, 200), (201, 40)])
def test_it_keeps_a_small_society_and_goes_past_the_last_change(load, tries, people, tried):
    changes = [{"step": 20, "influx": 0.1}]
    spec_of(load(MODEL)).checked_program(
        ({"n_agents": people, "max_growth": 1, "changes": changes}, 100)
    )
    values, steps = tries[3]
    assert (values["n_agents"], steps) == (tried, 21)


def test_new_settings_are_tried_only_until_the_time_is_used_up(load, tries, monkeypatch):
    clock = iter(range(100, 200, 4))  # so each trial takes four seconds
    monkeypatch.setattr(trial, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    spec_of(load(MODEL)).checked_program(*(({"n_agents": n}, 5) for n in (60, 61, 62, 63)))
    assert {values["n_agents"] for values, _ in tries} == {40, 60, 61}


@pytest.mark.parametrize(
    ("gap", "spread", "is_found"), [(1.01, 1, True), (0.99, 1, False), (1.01, 1000, False)]
)
def test_an_effect_of_order_must_be_beyond_chance_and_not_tiny(monkeypatch, gap, spread, is_found):
    """The gap is given as a multiple of the least one that chance would not explain."""
    noise, level = np.random.default_rng(0).normal(size=(2, 24))
    least = stats.t.isf(1e-6 / 2, 23) * stats.sem(noise)
    sides = {1: spread * level + noise - noise.mean() + gap * least, -1: spread * level}
    monkeypatch.setattr(friend_order, "with_large_enough_arrays", lambda run, *_: run(None))
    monkeypatch.setattr(
        friend_order, "_measure", lambda *given: {"size": 50 + sides[given[4].way][given[3]]}
    )
    program = SimpleNamespace(requests=[Request("friends", "mine.py, line 3: ")])
    assert bool(friend_order.warning_about_order(program, None, 5)) == is_found


def test_an_attribute_is_measured_in_its_own_group_among_those_who_are_present(monkeypatch):
    arrays = {"outsider": np.array([0, 0, 1, 0], bool), "position": np.array([0, 1, 2, -1])}
    model = Mock(arrays=arrays | {"traits": np.array([[1.0, 3, 50, 70]])}, table={}, columns=dict)
    monkeypatch.setattr(friend_order, "_Sorting", lambda *given: model)
    program = SimpleNamespace(traits={("insider", "seen"): (0, None)})
    assert friend_order._measure(program, None, 1, 1, None, None) == {
        "the mean of insiders' seen": 2,
        "the spread of insiders' seen": 1,
    }
