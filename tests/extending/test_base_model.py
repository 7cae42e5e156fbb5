"""Changes as students write them. Each takes effect."""

import warnings

import pandas as pd
import pytest
from helpers import SMALL, check_bookkeeping
from mesa import Agent, batch_run

from popper_model import (
    InputError,
    Insider,
    Outsider,
    Parameter,
    PopperModel,
    Scenario,
    column,
    hook,
    simulate,
    stage,
)

pytestmark = pytest.mark.filterwarnings("error::popper_model.inputs.user_code.ModelWarning")
MIXED = SMALL | {"initial_outsider_fraction": 0.2}


def run(model=None, steps=8, **values):
    return simulate("mesa", steps, 1, model=model, **MIXED | values)


class Narrow(PopperModel):
    tolerance_range = 0.1
    changes = ({"step": 2, "assimilation_rate": 0.3},)


class Dosed(PopperModel):
    dose = Parameter(0.5, (0, 1), changeable=True)

    @column
    def taken(self):
        return self.dose


def test_a_value_in_the_class_body_is_the_default():
    same = {"tolerance_range": 0.1, "changes": Narrow.changes}
    assert run(Narrow).equals(run(**same))
    assert run(Narrow, tolerance_range=0.7, changes=()).equals(run())
    assert Scenario(model=Narrow).setting().tolerance_range == 0.1
    assert Narrow(**SMALL).has_stock_rules()
    row = batch_run(Narrow, SMALL, max_steps=1, display_progress=False)[0]
    assert row["mean_tolerance"] < 0.15


def test_a_parents_own_parameter_takes_a_new_default_too():
    class Stronger(Dosed):
        dose = 0.9

    assert (Stronger(**SMALL).dose, Stronger(dose=0.2, **SMALL).dose) == (0.9, 0.2)
    assert Dosed(**SMALL).dose == 0.5
    Stronger.dose = 0.8
    assert set(run(Stronger).taken) == {0.8}
    with pytest.raises(InputError, match="dose must be a number from 0 to 1"):
        type("TooStrong", (Dosed,), {"dose": 2})


@pytest.mark.parametrize("name", ["assimilation_rate", "min_tolerance", "dose"])
def test_assigning_a_changeable_parameter_is_like_a_scheduled_change(name):
    class Policy(Dosed):
        @stage(before="replicate")
        def act(self):
            if self.steps == 3:
                setattr(self, name, 0.3)

    assert run(Policy).equals(run(Dosed, changes={"step": 3, name: 0.3}))


def test_other_assignments_leave_the_parameter_as_it_is():
    model = PopperModel(**SMALL)
    model.n_agents = 100
    with pytest.warns(UserWarning, match="does not change that parameter, which stays 0.7"):
        model.tolerance_range = 0.1
    with pytest.raises(InputError, match="assimilation_rate must be a number from 0 to 1"):
        model.assimilation_rate = 2
    assert (model.params.tolerance_range, model.assimilation_rate) == (0.7, 0.1)


class Learner(Outsider):
    language = 0.0

    @column
    def skill(self):
        return self.language


class Speaker(Insider):
    language = 1.0

    @column
    def skill(self):
        return self.language + 0 * self.random.random()


class School(PopperModel):
    insider_class, outsider_class = Speaker, Learner

    @stage(before="assimilate")
    def teach(self):
        for outsider in self.outsiders:
            outsider.language += 0.01

    @hook("assimilation")
    def keep_language(self, outsider, insider):
        insider.language = outsider.language


def test_a_person_carries_its_state_through_assimilation_and_into_the_data():
    model = School(**MIXED, collect_agents=True, random_seed=1)
    for _ in range(5):
        model.step()
    assert {type(each) for each in [*model.outsiders, model.add_outsider()]} == {Learner}
    former = [each for each in model.insiders if each.assimilated_at]
    assert former
    assert all(0 < each.language < 0.051 for each in former)
    table, graph = model.datacollector.get_agent_vars_dataframe(), model.to_networkx()
    for each in former:
        assert table.skill[5, each.unique_id] == graph.nodes[each.unique_id]["skill"]
        assert table.skill[5, each.unique_id] == each.language


def test_recording_people_does_not_change_the_run():
    assert run(School, collect_agents=True).equals(run(School))


def test_hooks_that_change_nothing_give_the_stock_run():
    class Idle(PopperModel):
        @hook("tolerance")
        def same_tolerance(self, tolerance):
            return tolerance

        @hook("payoffs")
        def same_payoffs(self, gifts, insiders, outsiders):
            return insiders, outsiders

    assert run(Idle).equals(run())
    assert not Idle(**SMALL).has_stock_rules()


def test_a_hook_changes_the_payoffs():
    class Tax(PopperModel):
        @hook("payoffs")
        def halve(self, gifts, insiders, outsiders):
            return insiders, outsiders / 2

    taxed, stock = run(Tax, 0).iloc[0], run(steps=0).iloc[0]
    assert taxed.outsider_fitness == stock.outsider_fitness / 2
    assert taxed.insider_fitness == stock.insider_fitness


def test_a_hook_draws_every_tolerance_but_not_a_given_one():
    class Alike(PopperModel):
        @hook("tolerance")
        def half(self, tolerance):
            return 0.5

    assert set(run(Alike).mean_tolerance) == {0.5}
    assert Alike(**SMALL).add_insider(0.2).tolerance == 0.2


def test_row_0_describes_the_founders_that_a_hook_set_up_with_or_without_a_column():
    class Strict(PopperModel):
        @hook("founders")
        def set_up(self):
            self.insiders.set("tolerance", 0.25)

    class Watched(Strict):
        @column
        def one(self):
            return 1

    assert run(Strict).mean_tolerance[0] == 0.25
    assert run(Watched).drop(columns="one").equals(run(Strict))


class StopsInAStage(PopperModel):
    @stage(after="assimilate")
    def stop(self):
        self.running = self.steps < 3


class StopsAfterTheRow(PopperModel):
    def step(self):
        super().step()
        self.running = self.steps < 3


@pytest.mark.parametrize("kind", [StopsInAStage, StopsAfterTheRow])
def test_running_false_ends_the_run(kind):
    rows = run(kind)
    assert rows.ending.tolist() == ["", "", "", "stopped"]
    assert rows.support.equals(run().support[:4])
    model = kind(**MIXED, random_seed=1)
    for _ in range(5):
        model.step()
    assert (model.steps, model.ending) == (3, "stopped")


def test_stages_run_in_the_order_written_and_may_call_a_stock_stage():
    calls = []

    class Twice(PopperModel):
        @stage(before="review")
        def first(self):
            calls.append("first")

        @stage(before="review")
        def second(self):
            calls.append("second")
            self.review()

        def review(self):
            calls.append("review")
            super().review()

    run(Twice, 1)
    assert calls == ["review", "first", "second", "review", "review"]


def test_a_row_agrees_with_itself_after_an_override_has_removed_people():
    class Exodus(PopperModel):
        def interact(self):
            super().interact()
            for outsider in self.outsiders if self.steps else ():
                outsider.remove()

    last = run(Exodus).iloc[-1]
    assert (last.ending, last.outsider_fraction, last.mixed_links) == ("no_outsiders", 0, 0)


def test_a_loop_skips_those_who_left_during_it_and_those_who_came():
    model, seen = PopperModel(**SMALL), []
    everyone = list(model.insiders)
    for insider in model.insiders:
        seen.append(insider)
        everyone[-1].remove()
        model.add_insider()
    assert seen == everyone[:-1]


def test_agents_by_type_finds_subclasses():
    model = School(**MIXED)
    assert list(model.agents_by_type[Insider]) == list(model.insiders)
    assert list(model.agents_by_type[Outsider]) == list(model.outsiders)


def test_links_can_be_changed_with_networkx():
    model = PopperModel(**MIXED, tolerance_range=0, min_tolerance=1, random_seed=1)
    graph, outsider = model.grid.G, next(iter(model.outsiders)).pos
    graph.remove_edges_from(graph.edges(outsider))
    graph.add_edges_from((outsider, each.pos) for each in model.insiders)
    check_bookkeeping(model, stepped=False)
    assert graph.degree(outsider) == len(model.insiders)
    copy = graph.copy()
    copy.remove_edges_from(list(copy.edges))
    assert (len(copy.edges), graph.degree(outsider)) == (0, len(model.insiders))


def test_a_plain_mesa_agent_can_live_beside_the_people():
    model = PopperModel(**SMALL, collect_agents=True, random_seed=1)
    Agent(model)
    model.step()
    assert len(model.to_networkx()) == model.population
    assert isinstance(model.datacollector.get_agent_vars_dataframe(), pd.DataFrame)


def test_a_method_of_any_name_is_left_alone():
    def fail(self, *arguments):
        raise AssertionError

    names = "setup founders draw_tolerance payoffs assimilation stages hooks network reconcile"
    kind = type("Any", (PopperModel,), dict.fromkeys(names.split(), fail))
    with warnings.catch_warnings(action="ignore"):
        assert run(kind).equals(run())
    assert kind(**SMALL).reconcile.__func__ is fail
