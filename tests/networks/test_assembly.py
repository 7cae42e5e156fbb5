"""Counts that are too odd to pass in silence."""

import pytest
from network_texts import read

EVERY_PAIR = "i,j,said\n" + "".join(f"{a},{b},never\n" for a in range(5) for b in range(a))


@pytest.mark.parametrize(
    ("text", "links", "doubt"),
    [
        ("1 1\n2 2\n", 0, "It has no links"),
        ("1 2\n2 1\n1 2\n", 1, "3 rows give only 1"),
        (EVERY_PAIR, 10, "Everyone is linked"),
    ],
)
def test_an_odd_count_is_doubted(text, links, doubt):
    network = read(text)
    assert (network.links, [doubt in each for each in network.doubts]) == (links, [True])
