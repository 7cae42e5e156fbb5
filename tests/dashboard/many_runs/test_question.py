"""The form of many runs, and the scenario that each answer gives."""

import pytest
from helpers import started_session

from popper_model import InputError
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.experiment_form import form_state
from popper_model.dashboard.many_runs import question
from popper_model.dashboard.many_runs.question import WHEN, Question
from popper_model.dashboard.run_description import RunDescription
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.model import PopperModel

RUN = RunDescription(values={"n_agents": 100, "max_growth": 1})
EDITS = {"assimilation_rate": 0.2}


class Mine(PopperModel):
    pass


def page(query, *requests, model=None):
    session = started_session(model)
    for request in [("open", f"?n_agents=60&max_growth=1&herd_threshold=1&{query}"), *requests]:
        act(session, *request)
        session.plan_experiment()
    return session


def test_the_step_of_an_edit_varies_over_whole_steps_after_the_start():
    when = Question(steps=25, start=4, vary=WHEN)
    assert when.points(RUN, EDITS) == (list(range(5, 26, 2)), "")
    points, note = when.changed(low=4, high=14).points(RUN, EDITS)
    assert points == list(range(5, 15))
    assert note == "Left out: 4. A change must come after step 4."


def test_a_step_is_left_out_only_if_the_run_changes_the_same_control_then():
    run = RUN.edited({"changes": [{"step": 7, **EDITS}, {"step": 9, "min_tolerance": 0.1}]})
    points, note = Question(steps=25, start=4, vary=WHEN).points(run, EDITS)
    assert (7 in points, 9 in points) == (False, True)
    assert note.startswith("Left out: 7. The run changes the same control")


def test_futures_vary_a_parameter_over_its_slider_and_new_runs_cannot_vary_the_step():
    assert Question(start=4, vary="assimilation_delay").points(RUN, {})[0] == [*range(0, 31, 3)]
    with pytest.raises(InputError, match="Unknown parameter to vary"):
        Question(vary=WHEN).span(RUN.params)


@pytest.mark.parametrize(
    ("asked", "runs"),
    [({}, 50), ({"control": True}, 25), ({"control": True, "vary": "min_tolerance"}, 2)],
)
def test_a_browser_starts_with_as_many_runs_as_three_million_person_steps(monkeypatch, asked, runs):
    monkeypatch.setattr(question, "IN_BROWSER", True)
    run = RunDescription(spec_of(Mine), RUN.values)
    assert Question(steps=600, **asked).scenario(run, "mesa", {}).replicates == runs


def test_a_search_tries_only_as_many_seeds_as_the_page_may_run():
    large = RunDescription(values={"n_agents": 3000, "max_growth": 1})
    seeds = Question(steps=700).search(large).replicates
    assert seeds * 3000 * 700 <= question.MOST_WORK["mesa"] < (seeds + 1) * 3000 * 700


@pytest.mark.parametrize(("start", "engine"), [("", "mesa"), (1, "mesa"), (2, "fast")])
def test_only_a_change_to_a_person_after_the_start_needs_mesa(start, engine):
    changes = "changes=step=2,person=1,tolerance=0.5;step=9,influx=0.1"
    session = page(f"{changes}&step=2&many.steps=20&many.start={start}")
    assert session.experiment.engine == engine


def test_the_answers_are_kept_until_the_form_turns_to_futures_or_back():
    session = page("step=3&many.steps=20&many.runs=7", ("many_ask", "steps", 30))
    assert session.experiment.question == Question(30, runs=7)
    act(session, "many_ask", "start", 3)
    assert session.experiment.question == Question(30, start=3)
    for name, word in ("runs", 5), ("start", 2):
        act(session, "many_ask", name, word)
    assert session.experiment.question == Question(30, runs=5, start=2)


def test_no_seed_is_searched_for_a_future():
    assert page("many.steps=20", ("many_find", "mutualism")).experiment.search
    assert not page("many.steps=20&many.start=0", ("many_find", "mutualism")).experiment.search


@pytest.mark.parametrize(
    ("query", "has_hint"),
    [
        ("many.start=0", True),
        ("many.steps=20", False),
        ("many.start=0&next.assimilation_rate=0.2", False),
        ("many.start=0&many.vary=assimilation_rate", False),
    ],
)
def test_the_hint_is_for_futures_with_nothing_to_compare(query, has_hint):
    assert bool(form_state(page(query))["hint"]) == has_hint


def test_the_stock_model_is_offered_only_beside_new_runs_of_a_users_model():
    assert form_state(page("many.steps=20", model=Mine))["control"] is False
    assert form_state(page("many.start=0", model=Mine))["control"] is None
    assert form_state(page("many.steps=20"))["control"] is None


def test_a_refused_form_keeps_its_number_of_runs():
    state = form_state(page("many.runs=7&many.vary=min_tolerance&many.low=0.5&many.high=0.1"))
    assert (bool(state["refusal"]), state["runs"]) == (True, 7)


def test_the_page_marks_its_own_run_among_futures_and_its_own_value_along_a_slider():
    assert "support" in form_state(page("many.start=0"))["marks"]
    assert "shares" in form_state(page("many.vary=assimilation_rate"))["marks"]
    assert form_state(page("many.start=0&many.vary=assimilation_rate"))["marks"] == {}
