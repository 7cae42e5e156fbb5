"""What a user says about a file is cleaned once."""

from dataclasses import fields

import pytest

from popper_model import InputError
from popper_model.networks.choices import Choices
from popper_model.networks.network import CHOICES


def test_there_is_a_field_for_each_choice():
    assert [field.name for field in fields(Choices)] == [*CHOICES, "most_cells", "preview"]


def test_choices_come_as_python_values_or_as_the_text_of_flags_and_menus():
    given = {"header": "False", "source": 2, "tie": "", "nominations": ["a", 3]}
    expected = Choices(header=False, source="2", nominations="a,3", layout="nominations")
    assert Choices.clean(given | {"layout": "Adjacency list"}) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"layout": "matrx"}, "Did you mean 'matrix'"),
        ({"negative": True}, '"keep" or "drop"'),
        ({"outsider": "a=b"}, "Did you mean 'outsiders'"),
    ],
)
def test_a_slip_is_named(given, message):
    with pytest.raises(InputError, match=message):
        Choices.clean(given)
