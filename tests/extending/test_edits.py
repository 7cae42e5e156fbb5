"""Changes in mid-run to one person."""

import shlex

import pandas as pd
import pytest
from helpers import SMALL, check_bookkeeping, popper, recorded_rows, started_session

from popper_model import InputError, Parameter, PopperModel, Scenario, simulate, sweep
from popper_model.dashboard.controls import sharing
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.history.view import person_at

SETTING = SMALL | {"initial_outsider_fraction": 0.2}


def after(steps, *changes, kind=PopperModel):
    model = kind(random_seed=1, changes=changes, **SETTING)
    for _ in range(steps):
        model.step()
    return model


def calm_insider(model):
    return next(p for p in model.insiders if p.stance != "radical" and p.circle.outsiders > 1)


def test_a_tolerance_acts_from_its_step_and_outlasts_a_new_minimum_in_that_step():
    node = calm_insider(after(3)).unique_id
    change = {"step": 3, "person": node, "tolerance": 0.0}
    assert person_at(after(2, change), node).tolerance > 0
    model = after(3, change, {"step": 3, "min_tolerance": 0.06})
    assert (person_at(model, node).tolerance, person_at(model, node).stance) == (0, "radical")
    assert recorded_rows(model)[:3].equals(recorded_rows(after(2)))


def test_ties_are_made_and_dropped_and_the_later_change_to_a_tie_wins():
    person = calm_insider(after(0))
    node, friend = person.unique_id, min(person.circle)
    stranger = min(set(range(100)) - {node, *person.circle})
    model = after(
        1,
        {"step": 1, "person": friend, "befriend": node},
        {"step": 1, "person": node, "unfriend": friend, "befriend": stranger},
    )
    circle = person_at(model, node).circle
    assert (stranger in circle, friend in circle) == (True, False)
    check_bookkeeping(model)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"person": 9999, "tolerance": 0}, "step 1: Person 9999 is not in the society.*id is 99"),
        ({"person": 1, "befriend": 500}, "Person 500 is not in the society"),
        ({"person": 1, "befriend": 1}, "two different people"),
        ({"person": 1, "tolerence": 0}, "Did you mean 'tolerance'"),
        ({"person": 1}, "needs a step and one of tolerance, befriend, unfriend"),
        ({"person": 1, "tolerance": -0.1}, "at least 0"),
        ({"tolerance": 0}, "With a person: tolerance"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(entry, message):
    with pytest.raises(InputError, match=message):
        after(1, {"step": 1, **entry})


def test_a_change_that_would_do_nothing_is_refused():
    outsider = next(iter(after(0).outsiders))
    node, friend = outsider.unique_id, min(outsider.circle)
    stranger = min(set(range(100)) - {node, *outsider.circle})
    for entry, message in [
        ({"tolerance": 0.5}, "is an outsider"),
        ({"befriend": friend}, "already"),
        ({"unfriend": stranger}, "does not know"),
    ]:
        with pytest.raises(InputError, match=message):
            after(1, {"step": 1, "person": node, **entry})


def test_a_users_parameter_may_be_called_tolerance():
    class Mine(PopperModel):
        tolerance = Parameter(0.5, (0, 1), changeable=True)

    model = after(1, {"step": 1, "tolerance": 0.1}, kind=Mine)
    assert model.tolerance == 0.1


def test_where_the_id_means_nothing_that_is_said(tmp_path):
    node = calm_insider(after(0)).unique_id
    values = SETTING | {"changes": [{"step": 1, "person": node, "tolerance": 0}]}
    for engine in ("fast", "theory"):
        with pytest.raises(InputError, match=f"cannot change person {node}: that id means nothing"):
            simulate(engine, **values)
    with pytest.raises(InputError, match="each run here has a seed of its own"):
        sweep(Scenario(parameters=values), tmp_path / "a")
    seeds = pd.DataFrame({"random_seed": [1], "homophily": [0]})
    runs = sweep(Scenario(parameters=values, sweep=seeds, steps=3), tmp_path / "b", workers=1).runs
    assert runs.mean_tolerance[0] == simulate("mesa", 3, 1, **values).mean_tolerance[3]


def test_the_pages_change_goes_into_the_address_the_scenario_and_the_command(tmp_path):
    session = started_session()
    act(session, "open", "?n_agents=100&mean_degree=10&initial_outsider_fraction=0.2&step=2")
    person = calm_insider(session.timeline.model)
    act(session, "edit_person", person.unique_id, "tolerance", "1.5 %")
    act(session, "edit_person", person.unique_id, "unfriend", str(min(person.circle)))
    act(session, "edit_person", person.unique_id, "befriend", "9999")
    assert "Person 9999 is not in the society" in session.error
    session.timeline.run_to(5)
    rows, changes = recorded_rows(session.timeline.model), session.timeline.params.changes
    assert changes[0].as_dict() == {"step": 3, "person": person.unique_id, "tolerance": 0.015}
    assert not rows.equals(recorded_rows(after(5)))

    other = started_session()
    act(other, "open", "?" + sharing.address_of(session))
    assert recorded_rows(other.timeline.model).equals(rows)
    session.running.scenario(5).save(tmp_path / "s.toml")
    assert Scenario.load(tmp_path / "s.toml").parameters["changes"] == changes
    popper(*shlex.split(sharing.command_of(session).text)[1:], "--out", tmp_path / "run.csv")
    assert (tmp_path / "run.csv").read_text() == rows.to_csv(lineterminator="\n")

    act(session, "many_open")
    session.plan_experiment()
    assert "a seed of its own" in session.experiment.refusal
    act(session, "remove_change", 3, 1)
    assert session.timeline.params.changes == changes[:1]
    act(session, "new_seed")
    assert (session.timeline.params.changes, "Removed: Person" in session.notice) == ((), True)
