"""What a subclass declares in its body, and Mesa's habits."""

import pickle

import pytest
from diary import Diary
from helpers import SMALL

from popper_model import InputError, Insider, Parameter, PopperModel, column, simulate, stage


def test_parameters_are_there_for_the_first_agent_and_change_in_mid_run():
    model = Diary(**SMALL, dose="0.25", mood="wary", changes=[{"step": 2, "dose": 1}])
    assert set(model.insiders.get("first_dose")) == {0.25}
    assert (model.mood, model.params.count, model.loud) == ("Wary", 2, False)
    model.step()
    model = pickle.loads(pickle.dumps(model))
    model.step()
    assert model.datacollector.model_vars["dose_times_step"] == [0, 0.25, 2]
    with pytest.raises(InputError, match="count is a parameter that cannot change"):
        model.count = 3


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"dose": 2}, "dose must be a number from 0 to 1"),
        ({"count": 1.5}, "count must be a whole number"),
        ({"mood": "glad"}, '"calm" or "Wary"'),
        ({"dos": 1}, "Did you mean 'dose'"),
        ({"changes": [{"step": 1, "count": 3}]}, "cannot change in mid-run"),
        ({"engine": "fast"}, 'Engine "fast" does not support a list in `diary`'),
        ({"engine": "theory"}, 'Engine "theory" cannot run Diary'),
    ],
)
def test_they_are_checked_like_ours(values, message):
    with pytest.raises(InputError, match=message):
        simulate(model=Diary, **values)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (lambda: {"tolerance_range": Parameter(0.1, (0, 1))}, "name is taken"),
        (lambda: {"steps": Parameter(1, (0, 9))}, "name is taken"),
        (lambda: {"population": column(lambda self: 1)}, "name is taken"),
        (lambda: {"a": Parameter(2, (0, 1))}, "default must be"),
        (lambda: {"a": Parameter(2, "help in the wrong place")}, "lowest, highest"),
        (lambda: {"a": stage(after="reveiw")(lambda self: None)}, "Did you mean 'review'"),
        (lambda: {"a": stage(lambda self: None)}, "Give a a place"),
        (lambda: {"a": column(lambda self: [1])}, "must be a number, text or None"),
        (
            lambda: {"insider_class": type("I", (Insider,), {"a": Parameter(1)})},
            "Declare a in a model",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_in_a_class_body_is_named(body, message):
    with pytest.raises(InputError, match=message):
        type("Slip", (PopperModel,), body())(**SMALL)


def test_a_class_that_declares_nothing_is_told_what_came_too_late():
    class Late(PopperModel):
        def __init__(self):
            super().__init__(**SMALL)
            self.bonus = 1

        def review(self):
            return self.bonus

    with pytest.raises(AttributeError, match="before super"):
        Late()


def test_a_misspelt_override_is_pointed_out():
    class Typo(Insider):
        def tolerate_circle(self):
            return True

    with pytest.warns(UserWarning, match="overrides nothing. Did you mean 'tolerates_circle'"):
        PopperModel(**SMALL, insider_class=Typo)
