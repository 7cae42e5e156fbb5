"""What the translated source does with numbers and lists. Nothing is compiled."""

import sys

import pytest

from popper_model import InputError
from popper_model.experiments.user_models.model_spec import spec_of

RULE = """
WIDE = np.float64(0.5)
class Mine(Still):
    @column
    def value(self):
        own, numpys = self.steps / 2, np.sqrt(self.steps)
        either = own if self.steps else numpys
        {}
"""
SPECIAL = ("from_numpy", "finite_either", "rounded_either", "mixed_total", "careful_total")
CAREFUL = sys.version_info >= (3, 12)  # from then on, `sum` corrects its rounding errors


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("1 / own + abs(own) + round(own, 1)", []),
        ("1 / numpys + 1 / WIDE + sum([numpys])", []),
        ("round(numpys, 1)", ["from_numpy"]),
        ("1 / either", ["finite_either"]),
        ("either + 1", []),
        ("round(either, 1)", ["rounded_either"]),
        ("1 / np.abs(either)", ["from_numpy"]),
        ("1 / np.median([own])", ["from_numpy"]),
        ("sum([self.steps])", []),
        ("sum([own])", ["careful_total"] * CAREFUL),
        ("sum([either])", ["mixed_total"] * CAREFUL),
    ],
)
def test_only_a_number_that_may_be_either_needs_a_check(load, value, expected):
    source = spec_of(load(RULE.format(f"return {value}"))).program().source
    returned = source.rpartition("v_either = ")[2]
    assert [name for name in SPECIAL if f"{name}(" in returned] == expected


@pytest.mark.parametrize(("end", "fails"), [("own", True), ("own if own else 1", False)])
def test_a_float_is_no_end_of_a_range(load, end, fails):
    program = spec_of(load(RULE.format(f"return len([n for n in range({end})])"))).program()
    assert any(place.error and place.error[0] is TypeError for place in program.places) == fails


def test_a_repeated_list_is_refused_with_the_form_that_compiles(load):
    with pytest.raises(InputError, match=r"Write \[0 for _ in range\(10\)\]"):
        spec_of(load(RULE.format("return len([0] * 3)"))).program()
    spec_of(load(RULE.format("return len([0] + [3])"))).program()


def test_a_list_from_a_comprehension_can_grow(load):
    lines = "items = [n for n in range(3)]; items.append(1); return len(items)"
    assert "append(w, v_items" in spec_of(load(RULE.format(lines))).program().source


LOOP = "for n in range(3):\n            items = [n]\n        return {}"


@pytest.mark.parametrize(("result", "is_kept"), [("items[0]", True), ("0", False)])
def test_a_list_outlasts_its_turn_of_a_loop_only_if_it_is_read_later(load, result, is_kept):
    source = spec_of(load(RULE.format(LOOP.format(result)))).program().source
    assert ("if True: " in source) == is_kept


def test_lists_may_be_six_deep(load):
    def translate(depth):
        return spec_of(load(RULE.format(f"return len({'[' * depth}1{']' * depth})"))).program()

    translate(6)
    with pytest.raises(InputError, match="lists too deep within lists"):
        translate(7)
