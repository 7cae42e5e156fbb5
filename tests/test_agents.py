"""Each rule on a network small enough to check by hand."""

import pytest
from helpers import SMALL, check_bookkeeping, hand_built, has_mean

from popper_model import Insider, PopperModel, Stance
from popper_model.rules.payoffs import Links


def ann_knows_two_of_each(tolerance, **parameters):
    links = [("ann", other) for other in ("bo", "cy", "x", "y")] + [("bo", "x"), ("x", "y")]
    return hand_built(links, ["x", "y"], {"ann": tolerance, "bo": 1, "cy": 1}, **parameters)


def friends(model, people, name):
    return {
        other
        for other, p in people.items()
        if model.grid.G.has_edge(p.unique_id, people[name].unique_id)
    }


def test_a_share_equal_to_the_tolerance_is_tolerated():
    model, people = ann_knows_two_of_each(0.5)
    model.review()
    assert people["ann"].stance is Stance.BENEVOLENT
    assert model.friendships.count_links() == Links(2, 3, 1)


def test_a_radical_severs_only_its_own_links_to_outsiders_and_stays_radical():
    model, people = ann_knows_two_of_each(0.49)
    for _ in range(2):
        model.review()
        assert people["ann"].stance is Stance.RADICAL
        assert friends(model, people, "ann") == {"bo", "cy"}
        assert friends(model, people, "x") == {"bo", "y"}
        assert people["ann"].circle.outsider_share == 0.5


@pytest.mark.parametrize(
    ("reconcile", "stance", "known"),
    [(True, Stance.BENEVOLENT, {"bo", "cy", "y"}), (False, Stance.RADICAL, {"bo", "cy"})],
)
def test_when_an_outsider_leaves_only_a_reconciling_radical_relents(reconcile, stance, known):
    model, people = ann_knows_two_of_each(0.4, reconcile=reconcile)
    model.review()
    people["x"].remove()
    model.review()
    assert people["ann"].stance is stance
    assert friends(model, people, "ann") == known


def test_a_radical_severs_an_outsider_newcomer_at_once():
    model, people = ann_knows_two_of_each(0.1)
    model.review()
    newcomer = model.add_outsider()
    newcomer.befriend(people["bo"])
    people["ann"].befriend(newcomer)
    assert list(model.grid.G[newcomer.pos]) == [people["bo"].unique_id]
    assert people["ann"].circle.outsider_share == 3 / 5


def test_a_friendless_insider_is_never_radical():
    model, people = hand_built([], ["x"], {"ann": 0})
    model.review()
    assert people["ann"].stance is Stance.BENEVOLENT


def test_tacit_support_is_drawn_afresh_with_chance_f_and_keeps_links():
    model, people = ann_knows_two_of_each(1)
    tacit = []
    for _ in range(2000):
        model.gather_support()
        tacit.append(people["ann"].stance is Stance.TACIT)
    assert has_mean(tacit, 2 / 5)
    assert model.grid.G.number_of_edges() == 6


def test_a_student_overrides_the_decision_and_the_links_follow():
    class Counter(Insider):
        def tolerates_circle(self):
            return self.circle.outsiders < 3

    model = PopperModel(**SMALL, insider_class=Counter, herd_threshold=1, random_seed=1)
    for _ in range(20):
        model.step()
        check_bookkeeping(model)
    assert {type(each) for each in model.insiders} == {Counter}
    assert {(p.stance == "radical", p.circle.outsiders >= 3) for p in model.insiders} == {
        (True, True),
        (False, False),
    }
