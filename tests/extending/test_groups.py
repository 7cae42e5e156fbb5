"""Someone who has left never acts, whether or not something still refers to them."""

import copy

import pytest
from helpers import SMALL

from popper_model import Insider, PopperModel

GROUPS = {
    "insiders": lambda model: model.insiders,
    "agents": lambda model: model.agents,
    "by type": lambda model: model.agents_by_type[Insider],
    "selected": lambda model: model.agents.select(lambda each: not each.is_outsider),
    "selected twice": lambda model: model.insiders.select().select(at_most=0.9),
    "shuffled": lambda model: model.agents.shuffle(),
    "sorted": lambda model: model.insiders.sort("tolerance"),
    "grouped": lambda model: model.agents.groupby("is_outsider").groups[False],
    "copied": lambda model: copy.copy(model.insiders),
    "joined": lambda model: model.insiders | model.outsiders,
}


@pytest.mark.parametrize("method", ["do", "shuffle_do", "map"])
@pytest.mark.parametrize("made", GROUPS)
def test_a_leaver_is_skipped_and_not_counted(made, method):
    model = PopperModel(**SMALL, random_seed=1)
    everyone, group, acted = list(model.agents), GROUPS[made](model), []

    def remove_the_others(person):
        acted.append(person)
        for other in everyone:
            other.remove() if other is not person else None

    getattr(group, method)(remove_the_others)
    assert len(acted) == len(group) == 1
    assert list(group) == acted == [group[0]]
    assert group.get("unique_id") == [acted[0].unique_id]


def test_a_selection_still_knows_that_it_had_a_leaver():
    """An assimilation hook may ask this about its outsider."""
    model = PopperModel(**SMALL, random_seed=1)
    chosen = model.insiders.select(at_most=3)
    (leaver := chosen[0]).remove()
    assert (leaver in chosen, leaver in model.insiders, len(chosen)) == (True, False, 2)
    chosen.discard(leaver)
    assert len(chosen) == 2
