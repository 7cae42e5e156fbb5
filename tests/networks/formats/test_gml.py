"""GML."""

import pytest
from network_texts import read

from popper_model import InputError


@pytest.mark.parametrize(
    "text",
    [
        "graph [ node [ id 1 _x #F00 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
        'graph [ # "odd [\n node [ id 1 ] #Ann\n node [ id 2 ] # Bo Lee\n'
        " edge [ source 1# a\n target 2 ] ]",
        'graph # c\n[ node [ id 1 label "# ]" ] node [ id # b\n 2 ] '
        "edge [ Source 1 Target 2 ] ] # end",
    ],
)
def test_a_comment_may_stand_anywhere_but_in_a_value(text):
    network = read(text)
    assert (network.labels, network.links, network.doubts) == (("1", "2"), 1, ())


def test_an_open_bracket_is_named():
    with pytest.raises(InputError, match="brackets do not match"):
        read("graph [ node [ id 1 ] node [ id 2 ")
