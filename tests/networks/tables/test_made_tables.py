"""Many tables whose networks are known. A change to a guess shows here which files it affects.

`verdicts.txt` has a letter for each. After a change that is meant, run this file to write it anew.
"""

from pathlib import Path

import pytest
from made_tables import KINDS, made_table

from popper_model import InputError
from popper_model.networks.listing import Undecided
from popper_model.networks.reading import parse_network

RECORD = Path(__file__).with_name("verdicts.txt")
BATCHES = [(kind, start) for kind in KINDS for start in range(0, 500, 50)]
RIGHT, RIGHT_WITH_A_DOUBT, WRONG_WITH_A_DOUBT, WRONG, REFUSED = "+~?!-"


def verdict(text, people, pairs):
    """One of those signs, or the first letter of the choice that is asked for."""
    try:
        network = parse_network(text.encode(), "file")
    except Undecided as question:
        return next(iter(question.offers))[0]
    except InputError:
        return REFUSED
    names = network.labels if set(network.labels) == set(people) else list(people)
    if pairs is not None and network.people == len(people):
        links = {frozenset((names[one], names[other])) for one, other in network.pairs()}
        if links == set(map(frozenset, pairs)):
            return RIGHT_WITH_A_DOUBT if network.doubts else RIGHT
    return WRONG_WITH_A_DOUBT if network.doubts else WRONG


def verdicts(kind, start):
    return "".join(verdict(*made_table(kind, seed)) for seed in range(start, start + 50))


@pytest.mark.parametrize(("kind", "start"), BATCHES)
def test_each_table_is_read_or_asked_about_as_before(kind, start):
    recorded = RECORD.read_text().split()[BATCHES.index((kind, start))]
    found = verdicts(kind, start)
    changed = [start + at for at in range(50) if found[at] != recorded[at]]
    assert [(made_table(kind, seed)[0], found[seed - start]) for seed in changed] == []


def test_only_numbered_people_are_misread_in_silence():
    """The manual names that limit."""
    for (kind, start), line in zip(BATCHES, RECORD.read_text().split(), strict=True):
        for seed in (start + at for at, sign in enumerate(line) if sign == WRONG):
            text, people, _ = made_table(kind, seed)
            assert all(map(str.isdigit, people)), text


if __name__ == "__main__":
    RECORD.write_text("".join(verdicts(*batch) + "\n" for batch in BATCHES))
