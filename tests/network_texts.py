"""Reading a network from a text."""

import csv
import io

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


PUPILS = [
    f"{first} {last}"
    for first in ("Ada", "Ben", "Cai", "Dee", "Eli", "Fay", "Gus")
    for last in ("Lind", "Oru", "Voss", "Marr")
]
BORN, OPENNESS = "Where were you born? (here=this town)", "How many in 100 could be new?"


def form_export():
    """28 made-up pupils in a ring, with two friends on each side. Every fourth is from elsewhere.

    One has answered twice, and one has typed a name in small letters.
    """
    rows = [["Timestamp", "Your name", "Who are your friends?", BORN, OPENNESS]]
    for n, name in enumerate(PUPILS):
        friends = ", ".join(PUPILS[(n + gap) % 28] for gap in (1, 2))
        born, openness = ("elsewhere", "") if n % 4 == 0 else ("here", f"{60 + 2 * (n % 20)}%")
        rows.append([f"2024/03/01 9:{n:02}:00", name, friends, born, openness])
    rows.insert(1, ["2024/03/01 8:59:00", PUPILS[5], PUPILS[20], "here", "10%"])
    rows[3][2] = rows[3][2].lower()
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
