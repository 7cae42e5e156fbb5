"""Reading a network from a text."""

import pytest

from popper_model.networks.listing import Undecided
from popper_model.networks.reading import parse_network


def read(text, **choices):
    return parse_network(text.encode(), "file", **choices)


def size(text, **choices):
    network = read(text, **choices)
    return network.people, network.links


def offers(text, **choices):
    with pytest.raises(Undecided) as asked:
        read(text, **choices)
    return asked.value.offers
