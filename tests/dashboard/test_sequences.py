"""The page runs what it says, after any sequence of clicks.

A state machine presses the page's buttons at random. For a longer search, set POPPER_SEQUENCES to
the number of sequences. That also puts faults in, and requires the search to find each.
"""

import base64
import json
import os
import shlex
import tempfile
import tomllib
import warnings
from pathlib import Path

import pandas as pd
import pytest
from helpers import recorded_rows
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from typer.testing import CliRunner

from popper_model import simulate
from popper_model.cli import app
from popper_model.dashboard.controls import actions, session, sharing, sidebar
from popper_model.dashboard.controls.session import Session
from popper_model.dashboard.feed import Feed
from popper_model.dashboard.pictures.charts import change_label
from popper_model.dashboard.run_description import RunDescription
from popper_model.experiments.planning.scenario import from_dict
from popper_model.rules.changes import EDITS, pieces_of

SMALL = "n_agents=24&mean_degree=5&max_growth=1&tolerance_range=1.2&initial_outsider_fraction=0.25"
MODEL = """from popper_model import Parameter, PopperModel, stage

class Mine(PopperModel):
    {name} = Parameter(0.01, (0, 0.2), changeable=True)

    @stage(after="assimilate")
    def warm(self):
        for insider in self.insiders:
            insider.tolerance += {sign} self.{name}
"""
VALUES = {
    "assimilation_rate": ["0.1", "0.2", "0.4"],
    "min_tolerance": ["0.05", "0.2"],
    "initial_outsider_fraction": ["0", "0.3"],
    "mean_degree": ["4", "40"],
    "reconcile": ["true", "false"],
    "random_seed": ["1", "2"],
    "warmth": ["0.01", "0.1"],
}
SCENARIO = """steps = 4
seed = 5
[parameters]
n_agents = 20
mean_degree = 4
max_growth = 1
initial_outsider_fraction = 0.2
tolerance_range = 1.5
[[changes]]
step = 3
person = 500
tolerance = 0.1
"""
MOST_STEPS = 25  # keeps the runs short


def encoded(text):
    return base64.b64encode(text.encode()).decode()


def class_of(size):
    rows = (f"p{n},{'abc'[n % 3]},p{(n + 1) % size},p{(n + 3) % size}\n" for n in range(size))
    return "name,origin,friend1,friend2\n" + "".join(rows)


class Page(RuleBasedStateMachine):
    @initialize(has_own_model=st.booleans())
    def open(self, has_own_model):
        self.file = "mine.py" if has_own_model else None
        Path("mine.py").write_text(MODEL.format(name="warmth", sign=""))
        self.copies = Path(tempfile.mkdtemp(dir="."))
        self.checked = self.last_other = None
        self.reload(SMALL, "")

    def reload(self, address, uploads, resumes=False):
        self.page = Session(model_file=self.file, copies=self.copies)
        self.feed = Feed(self.page)
        self.feed.answer("open", [address, uploads, resumes], ())

    def press(self, action, *arguments, removes=False):
        """Answer a request, and check that all which the user has made is there or was named."""
        page = self.page
        old, edits, networks = page.running, dict(page.edits), page.networks()
        labels = {name: page.label_of(name) for name in edits}
        upload = page.upload and page.upload.network
        self.feed.answer(action, list(arguments), ())
        assert "Error: " not in page.error, page.error  # only bad input is refused
        new, is_tour = page.running, action.startswith("tour")
        if is_tour:  # the tour keeps the whole address instead
            return
        lost = [each for each in pieces_of(old.changes) if each not in pieces_of(new.changes)]
        if not removes and "more changes" not in page.notice:
            for change in lost:
                assert change_label(change, old.params) in page.notice
        for name, value in edits.items():
            is_kept = name in page.edits or value in (new.values.get(name), *self.in_use(name))
            is_replaced = action in ("edit", "discard", "load_network", "mark_outsiders")
            assert is_kept or is_replaced or labels[name] in page.notice, (name, page.notice)
        for network in networks:
            was_read_again = network == upload and action in ("mark_outsiders", "give_role")
            assert network in page.networks() or was_read_again or network.name in page.notice
        if not new.starts_like(old) and action not in ("load_scenario", "many_show_seed"):
            assert not [each for each in new.changes if each.edit]
            assert new.last_step is None
        for change in (each for each in new.changes if each.edit and each in old.changes):
            past = [[c for c in run.changes if c.step < change.step] for run in (old, new)]
            assert past[0] == past[1]

    def in_use(self, name):
        run = self.page.running
        declared = name == "random_seed" or name in run.spec.settings.declarations
        applied = [change.values.get(name) for change in run.changes]
        return [run.value(name), *applied] if declared else []

    def move(self, *request):
        if self.page.timeline.model.steps < MOST_STEPS or request[0] in ("back", "go_to"):
            self.page.error = ""
            self.press(*request)
            assert not self.page.error, "Play is blocked"

    # Moving.

    @rule(times=st.integers(1, 6))
    def play(self, times):
        for beat in range(times):
            self.move("play", beat, beat == 0)

    @rule(action=st.sampled_from(["step", "stage", "back"]))
    def step(self, action):
        self.move(action)

    @rule(step=st.integers(0, 6))
    def slide(self, step):
        self.move("go_to", step)

    # Controls.

    @rule(data=st.data(), then=st.sampled_from(["", "apply_now", "reset"]))
    def edit(self, data, then):
        name = data.draw(st.sampled_from(list(VALUES)))
        self.press("edit", name, data.draw(st.sampled_from(VALUES[name])))
        if then:
            self.press(then)

    @rule(action=st.sampled_from(["reset", "apply_now", "discard", "dismiss", "many_close"]))
    def button(self, action):
        self.press(action)

    @rule(request=st.sampled_from([("preset", "Small society"), ("pick", 0.9, 0.15)]))
    def start_another(self, request):
        self.press(*request)
        if request[0] == "pick" and not self.page.error:
            assert self.page.timeline.params.tolerance_range == 0.9

    @rule(percent=st.sampled_from(["10", "30"]))
    def wave(self, percent):
        self.press("wave", percent)

    @rule(place=st.integers(0, 3), names=st.lists(st.sampled_from(list(EDITS)), max_size=3))
    def change_a_person(self, place, names):
        for name in names:
            self.change_one(place, name)

    def change_one(self, place, name):
        ids = sorted(self.page.timeline.shown.friendships.circles)
        person = ids[-1 - place]  # a newcomer, whose id depends on the past
        self.press("select", person)
        self.press("unfold", "change", True)
        ties = [each["id"] for each in sidebar.person_state(self.page)["ties"]]
        others = ties if name == "unfriend" else [n for n in ids if n not in [*ties, person]]
        if others:
            other = min(others, key=lambda n: n != self.last_other)  # often undo the last change
            self.last_other = other
            word = "1" if name == "tolerance" else str(other)
            self.press("edit_person", person, name, word, removes=name != "tolerance")
            excuses = ("under way", "is final", "is an outsider")
            assert not self.page.error or any(each in self.page.error for each in excuses)
            if name != "tolerance" and not self.page.error:
                now = [each["id"] for each in sidebar.person_state(self.page)["ties"]]
                assert (other in now) == (name == "befriend")

    @precondition(lambda self: self.page.running.changes)
    @rule(last=st.booleans())
    def remove_a_change(self, last):
        change = sidebar.sidebar_state(self.page)["changes"][-1 if last else 0]
        self.press("remove_change", change["step"], change["place"], removes=True)

    # Files.

    @rule(size=st.sampled_from([12, 15]), runs=st.booleans())
    def upload(self, size, runs):
        self.press("load_network", f"class{size}.csv", encoded(class_of(size)))
        if runs:
            self.run_the_upload()

    @precondition(lambda self: self.page.upload)
    @rule(value=st.sampled_from("ab"))
    def mark_outsiders(self, value):
        self.page.upload.chosen.setdefault("outsiders", "origin")
        self.press("mark_outsiders", value, True)

    @precondition(lambda self: self.page.upload and self.page.upload.network)
    @rule()
    def run_the_upload(self):
        self.press("show_upload")
        self.press("run_upload")
        assert self.page.error or self.page.timeline.params.network == self.page.upload.network

    @rule()
    def load_a_scenario(self):
        self.press("load_scenario", "s.toml", encoded(SCENARIO))

    @rule()
    def save_a_scenario(self):
        shown = self.page.draft.own_network if "network" in self.page.edits else None
        self.press("save_scenario")
        if shown and not self.page.error:
            assert tomllib.loads(self.page.download["text"])["parameters"]["network"]["people"] == (
                shown.people
            )

    @precondition(lambda self: self.file)
    @rule(name=st.sampled_from(["warmth", "glow"]), sign=st.sampled_from(["", "-"]))
    def edit_the_served_file(self, name, sign):
        Path("mine.py").write_text(MODEL.format(name=name, sign=sign))

    @rule()
    def lose_the_worker(self):
        """The browser reloads, and gives back its address and its uploads."""
        old = self.page
        self.reload(sharing.address_of(old), self.uploads(), resumes=True)
        assert (self.page.error, self.page.edits.keys()) == ("", old.edits.keys())
        assert set(self.page.networks()) == set(old.networks())
        assert self.page.running.last_step == old.running.last_step
        assert self.rows().equals(recorded_rows(old.timeline.model))

    def uploads(self):
        return json.dumps([each.as_dict() for each in self.page.networks()])

    # Experiments and the tour.

    def ask(self, vary, start="", steps="8"):
        self.press("many_open")
        for name, word in (("start", start), ("vary", vary), ("steps", steps)):
            self.press("many_ask", name, word)
        return self.page.experiment

    @rule(picks=st.booleans())
    def ask_for_futures(self, picks):
        """Their past is the run on the page, and a picked step gives that run the change."""
        rows, step = self.rows(), self.page.timeline.model.steps
        self.press("edit", "assimilation_rate", "0.3")
        if not (scenario := self.ask("step.change", str(step), "40").scenario):
            return
        if self.page.timeline.can_advance and not self.page.timeline.model.verdict.decided:
            assert recorded_rows(scenario.past.model(scenario.spec)).equals(rows)
        if picks:
            self.press("many_show_value", 40)
            assert self.page.timeline.params.in_force(40).assimilation_rate == 0.3

    @rule(place=st.sampled_from([2, 4]), applies=st.booleans())
    def pick_a_value(self, place, applies):
        if applies:
            self.press("edit", "assimilation_rate", "0.2")
            self.press("apply_now")
        if scenario := self.ask("assimilation_rate").scenario:
            value = scenario.sweep["assimilation_rate"][place]
            self.press("many_show_value", value)
            assert self.page.timeline.params.assimilation_rate == value

    @rule(seed=st.integers(1, 3), sign=st.sampled_from(["", "-"]))
    def show_a_seed(self, seed, sign):
        """The queue has found that this seed ends in some outcome."""
        experiment = self.ask("")
        if experiment.scenario and not experiment.run.params.edits:
            self.press("many_find", "mutualism")
            scenario = from_dict(experiment.search.data, None, model=experiment.run.spec)
            found = simulate("mesa", 8, seed, model=scenario.spec, **scenario.given())
            self.edit_the_served_file("warmth", sign)
            self.press("many_show_seed", experiment.search.key, str(seed))
            assert self.rows().equals(found)
            assert self.page.running.last_step == 8

    @precondition(lambda self: not self.file and not self.page.tour)
    @rule()
    def take_the_tour_and_return(self):
        rows, run = self.rows(), self.page.running
        for request in [("tour",), ("tour_guess", "Sever them"), ("stage",), ("tour_return",)]:
            self.press(*request)
        assert self.rows().equals(rows)
        assert self.page.running.params == run.params

    # What must hold after each of them.

    def rows(self):
        return recorded_rows(self.page.timeline.model)

    @invariant()
    def the_rows_are_those_of_the_scenario_the_address_and_the_command(self):
        page, rows = self.page, self.rows()
        if self.checked == (page.running, len(rows)):
            return
        self.checked = page.running, len(rows)
        text = page.running.scenario(len(rows) - 1).as_toml()
        scenario = from_dict(tomllib.loads(text), None, model=page.spec)
        again = simulate("mesa", scenario.steps, scenario.seed, model=page.spec, **scenario.given())
        assert rows.equals(again)

        other = Session(model_file=self.file, copies=self.copies)
        actions.act(other, "open", sharing.address_of(page), self.uploads(), True)
        assert rows.equals(recorded_rows(other.timeline.model))

        if len(rows) > 1 and not page.changed_files():  # else the page says that the file differs
            Path("scenario.toml").write_text(text)
            words = shlex.split(sharing.command_of(page).text)[1:]
            assert CliRunner().invoke(app, [*words, "--out", "run.csv"]).exit_code == 0
            assert Path("run.csv").read_text() == pd.DataFrame.to_csv(rows)


def search(sequences, phases=tuple(Phase)):
    options = settings(
        max_examples=sequences,
        stateful_step_count=30,
        deadline=None,
        database=None,
        phases=phases,
        suppress_health_check=list(HealthCheck),
    )
    with warnings.catch_warnings(action="ignore"):
        run_state_machine_as_test(seed(1)(Page), settings=options)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_the_page_runs_what_it_says():
    search(int(os.environ.get("POPPER_SEQUENCES", 8)))


def _start_with_the_new_file(self, run, start=Session.start):
    start(self, run.with_model(self.read_model()) if self.started else run)


def _pick_through_the_control(page, value):
    page.edit(page.experiment.question.vary, value)
    actions.reset(page)


FAULTS = {
    "a change to a person outlasts its past": (RunDescription, "_followed_by", lambda _, new: new),
    "a change goes in silence": (Session, "_lost_changes", lambda *_: []),
    "an edit goes in silence": (Session, "_lost_values", lambda *_: []),
    "Run this network is only Reset": (actions._CONTROLS, "run_upload", actions.reset),
    "an upload is forgotten": (session, "_MOST_NETWORKS", 0),
    "Save ignores the upload": (
        actions._CONTROLS,
        "save_scenario",
        lambda page: page.offer("scenario.toml", sharing._scenario(page)),
    ),
    "a found seed opens with the edited file": (Session, "start", _start_with_the_new_file),
    "a picked value is only an edit": (
        actions._CONTROLS,
        "many_show_value",
        _pick_through_the_control,
    ),
    "Drop does not undo Make": (actions, "_remove", lambda *_: None),
    "a lost worker's page gets the new file": (sharing.address, "version_in", lambda _: ""),
}


@pytest.mark.slow
@pytest.mark.skipif("POPPER_SEQUENCES" not in os.environ, reason="only with the longer search")
@pytest.mark.parametrize("fault", FAULTS)
def test_the_search_finds_a_fault_that_is_put_in(fault, monkeypatch):
    owner, name, wrong = FAULTS[fault]
    (monkeypatch.setitem if isinstance(owner, dict) else monkeypatch.setattr)(owner, name, wrong)
    with pytest.raises((AssertionError, KeyError, ExceptionGroup)):
        search(150, phases=[Phase.generate])
