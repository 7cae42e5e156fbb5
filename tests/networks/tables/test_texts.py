"""Dialects of plain text, and the limit on people."""

import pytest
from network_texts import read, size

from popper_model import InputError


@pytest.mark.parametrize(("top", "row"), [("", "{a} {b}"), ("from,to\n", "p{a},p{b}")])
def test_too_many_people_are_refused(top, row):
    text = top + "\n".join(row.format(a=n, b=n + 1) for n in range(150))
    assert size(text, most_people=151) == (151, 150)
    with pytest.raises(InputError, match="more than 150 people"):
        read(text, most_people=150)


def test_a_long_table_that_may_start_with_times_is_asked_about():
    rows = (f"{10**6 + n} {n % 200} {(n + 1) % 200} x y" for n in range(6000))
    with pytest.raises(InputError, match="Choose source and target"):
        read("\n".join(rows), most_people=150)


def test_many_times_are_not_many_people():
    rows = "".join(f"{1000 + n},{n % 9},{(n + 1) % 9}\n" for n in range(3000))
    assert size("time,from,to\n" + rows, most_people=9) == (9, 9)
    sparse = "".join(f"{10**6 + n} {n * 7 % 4001} {5000 + n * 11 % 4001}\n" for n in range(9000))
    assert size(sparse, source=2, target=3, most_people=8002)[0] == 8002


@pytest.mark.parametrize(
    "text", ["1: 2 3\n2: 1\n3:\n4:\n", "A Lee: B Ray, C\nB Ray:\nC: A Lee\nD:\n"]
)
def test_a_colon_may_follow_each_person_of_an_adjacency_list(text):
    network = read(text)
    assert (network.people, network.pairs()) == (4, [(0, 1), (0, 2)])
