"""Each rule on a network small enough to check by hand."""

import numpy as np
import pytest
from helpers import SMALL, check_bookkeeping, hand_built, has_mean

from popper_model import Insider, Outsider, PopperModel, Stance
from popper_model.rules import demography, outcomes, payoffs
from popper_model.rules.payoffs import Fitness, Gifts, Links


def ann_knows_two_of_each(tolerance, **parameters):
    links = [("ann", other) for other in ("bo", "cy", "x", "y")] + [("bo", "x"), ("x", "y")]
    return hand_built(links, ["x", "y"], {"ann": tolerance, "bo": 1, "cy": 1}, **parameters)


def friends(model, people, name):
    return {
        other
        for other, p in people.items()
        if model.grid.G.has_edge(p.unique_id, people[name].unique_id)
    }


def assimilate_everyone(model):
    model.history[:] = [1.0]
    model.assimilate()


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


@pytest.mark.parametrize(("reconcile", "returned"), [(True, {"x", "y"}), (False, set())])
def test_assimilation_returns_severed_ties_unless_they_are_gone_for_good(reconcile, returned):
    model, people = ann_knows_two_of_each(0.1, reconcile=reconcile, assimilation_rate=1)
    model.review()
    assimilate_everyone(model)
    assert friends(model, people, "ann") == {"bo", "cy"} | returned
    (successor,) = model.grid.get_cell_list_contents([people["x"].unique_id])
    assert isinstance(successor, Insider)
    assert successor.unique_id == people["x"].unique_id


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


@pytest.mark.parametrize(("count", "left"), [(2, {"c", "d"}), (3, {"d"}), (4, set())])
def test_those_who_served_the_delay_assimilate_first_then_the_longest_resident(count, left):
    model, people = hand_built([], list("dcba"), {}, assimilation_rate=1, assimilation_delay=5)
    model.steps, model.history = 10, [0] * 4 + [count / 4] + [0] * 5  # f(t − τ) is f(4)
    for name, arrived in {"a": 0, "b": 5, "c": 6, "d": 7}.items():
        people[name].arrived = arrived
    model.assimilate()
    assert set(model.outsiders) == {people[name] for name in left}


def test_nobody_assimilates_before_the_delay_has_passed():
    shares = [demography.assimilating_share([0.2, 0.4, 0.8], 0.5, delay) for delay in range(4)]
    assert shares == [0.4, 0.2, 0.1, 0]


def test_the_assimilated_draw_native_or_uniform_tolerances():
    drawn = {}
    for scenario in ("native", "uniform"):
        model, _ = hand_built(
            [],
            range(500),
            {},
            assimilation_rate=1,
            tolerance_range=0.1,
            assimilated_tolerance=scenario,
        )
        assimilate_everyone(model)
        drawn[scenario] = model.insiders.get("tolerance")
    assert 0.05 <= min(drawn["native"]) < max(drawn["native"]) <= 0.15
    assert has_mean(drawn["uniform"], 0.5)


def test_tacit_support_is_drawn_afresh_with_chance_f_and_keeps_links():
    model, people = ann_knows_two_of_each(1)
    tacit = []
    for _ in range(2000):
        model.gather_support()
        tacit.append(people["ann"].stance is Stance.TACIT)
    assert has_mean(tacit, 2 / 5)
    assert model.grid.G.number_of_edges() == 6


@pytest.mark.parametrize(("threshold", "herd"), [(0.2, True), (0.21, False)])
def test_the_herd_needs_at_least_the_threshold_of_the_whole_population(threshold, herd):
    model, _ = ann_knows_two_of_each(0.1, herd_threshold=threshold)
    model.review()
    model.check_herd()
    assert model.herd is herd


def test_the_step_after_the_herd_severs_every_mixed_link_and_does_nothing_else():
    model = PopperModel(**SMALL, tolerance_range=0.1, assimilation_rate=0.01, random_seed=1)
    model.run_model()
    rows = model.datacollector.get_model_vars_dataframe()
    before, trigger, last = (rows.iloc[i] for i in (-3, -2, -1))
    assert (before.outcome, trigger.outcome, last.outcome) == ("mutualism", *["antagonism"] * 2)
    assert before.support < 0.5 <= trigger.support
    assert trigger.mixed_links > last.mixed_links == 0
    assert last.fitness_ratio == pytest.approx(1)
    unchanged = ["population", "outsider_fraction", "radical_fraction", "tacit_fraction"]
    assert list(last[unchanged]) == list(trigger[unchanged])
    check_bookkeeping(model)
    model.step()
    assert model.steps == len(rows) - 1 == len(model.history) - 1


def test_fitness_is_net_payoff_per_turn():
    phi = payoffs.fitness(Gifts(10, 4, 2, 1), cost=0.1, differential=0.25)
    assert phi.insiders == pytest.approx((10 * 0.9 + 2 - 4 * 0.125) / 26)
    assert phi.outsiders == pytest.approx((0.9 + 4 * 1.25 - 2 * 0.1) / 8)
    assert payoffs.fitness(Gifts(0, 3, 0, 0), 0.1, 0.25) == Fitness(0, 1.25, True)
    assert payoffs.fitness_ratio(payoffs.fitness(Gifts(5, 0, 0, 0), 0.1, 0.25), 0.3) == 1


def test_gifts_fall_on_links_uniformly_with_a_fair_coin():
    rng = np.random.default_rng(1)
    draws = np.array([payoffs.draw_gifts(rng, Links(5, 4, 1), 100) for _ in range(2000)])
    assert set(draws.sum(axis=1)) == {100}
    assert all(map(has_mean, draws.T, (50, 20, 20, 10)))


@pytest.mark.parametrize(
    ("phi", "capacity", "sizes"),
    [
        (Fitness(0.4, 0.8, True), 200, (80, 40)),
        (Fitness(0.8, 0.4, True), 200, (160, 20)),
        (Fitness(0.4, 0.8, True), 102, (68, 34)),
        (Fitness(0.0, 0.8, True), 200, (0, 200)),
        (Fitness(0.0, 0.0, False), 200, (80, 20)),
    ],
)
def test_the_replicator_step(phi, capacity, sizes):
    assert demography.replicated_counts(np.random.default_rng(0), 80, 20, phi, capacity) == sizes


def test_rounding_is_unbiased():
    rng = np.random.default_rng(1)
    assert has_mean([demography.round_at_random(rng, 2.3) for _ in range(5000)], 2.3)


def test_any_positive_fraction_gives_an_outsider():
    model = PopperModel(**SMALL, initial_outsider_fraction=1e-9, random_seed=1)
    assert len(model.agents_by_type[Outsider]) == 1


@pytest.mark.parametrize(
    ("history", "outcome", "settled"),
    [
        ([0.3] * 49, outcomes.MUTUALISM, False),
        ([0.5] * 50, outcomes.MUTUALISM, True),
        ([0.1] * 100 + [0.51] * 50, outcomes.OUTSIDER_DOMINANCE, True),
        ([0.1] * 40 + [0.9] * 10, outcomes.MUTUALISM, False),
        ([0.3 + 0.1 * np.sin(t / 4) for t in range(100)], outcomes.MUTUALISM, False),
        ([0.9] * 60 + [0.0], outcomes.MUTUALISM, True),
        ([0.1, 1.0], outcomes.OUTSIDER_DOMINANCE, True),
    ],
)
def test_outcome_and_settled(history, outcome, settled):
    assert outcomes.judge(history, 1000, False, outcomes.NOT_STARTED, 0)[:2] == (outcome, settled)


def test_a_settled_run_bears_noise_but_not_a_slow_swing():
    def still_settled(swing):
        history = [0.3 + swing * np.sin(t / 12) for t in range(100)]
        return outcomes.judge(history, 1000, False, outcomes.NOT_STARTED._replace(settled=True), 0)[
            1
        ]

    assert (still_settled(0.015), still_settled(0.05)) == (True, False)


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


def test_links_refuse_attributes_but_a_copy_takes_them():
    graph = PopperModel(**SMALL, random_seed=1).grid.G
    first, second = list(graph.edges)[:2]
    with pytest.raises(TypeError, match=r"G\.copy"):
        graph.edges[first]["weight"] = 2
    copy = graph.copy()
    copy.edges[first]["weight"] = 2
    assert copy.edges[second] == {}
