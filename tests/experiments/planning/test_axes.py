"""From a number between 0 and 1 to a parameter's value."""

import pytest

from popper_model import InputError
from popper_model.experiments.planning.designs import Span, clean_axis, pick
from popper_model.inputs.checks import Number


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        (("a", "b", "c"), ["a", "a", "b", "c", "c"]),
        (Span(4, 6), [4, 4, 5, 6, 6]),
        (Span(4.0, 6.0), [4, 4.66, 4.68, 5.34, 6]),
    ],
)
def test_each_value_gets_an_equal_part(axis, values):
    assert [pick(axis, unit) for unit in (0, 0.33, 0.34, 0.67, 1)] == pytest.approx(values)


def test_a_span_needs_a_width():
    assert clean_axis("x", Number(), {"low": 1, "high": 2}) == Span(1.0, 2.0)
    with pytest.raises(InputError, match="low below high"):
        clean_axis("x", Number(), {"low": 1, "high": 1})
