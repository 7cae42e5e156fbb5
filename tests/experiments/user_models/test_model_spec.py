"""A user's model in each tool: the command line, sweeps and the page."""

import base64
import json
import shlex
import subprocess
import sys

import pytest
from helpers import SMALL, edit, popper, recorded_rows, started_session
from released import Contact as Released

from popper_model import (
    InputError,
    Insider,
    PopperModel,
    Scenario,
    column,
    load_results,
    simulate,
    sweep,
)
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.sharing import command_of
from popper_model.dashboard.feed import Feed
from popper_model.experiments.user_models.loading import load_model

TINY = {"steps": 4, "seed": 1, "parameters": SMALL}


def whole_page(session):
    session.unfolded.add("charts")
    feed = Feed(session)
    return feed.answer("look", [0], ()) + feed.answer("show", ["view", "By tolerance"], ())


def test_a_new_project_does_what_its_readme_says(tmp_path):
    popper("new", tmp_path)
    (tmp_path / "README.md").write_text("mine")
    assert "Kept your" in popper("new", tmp_path).stdout
    assert (tmp_path / "README.md").read_text() == "mine"
    subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, check=True)
    flags = ["--model", "my_model.py", "--warmth", 0.02, "--seed", 1, "--steps", 9]
    done = popper("run", *flags, "--out", "run.csv", "--plot", "run.png", cwd=tmp_path)
    assert "Theory of the unchanged model" in done.stdout
    assert "Severed ties" in done.stdout
    expected = simulate("mesa", 9, 1, model=load_model(f"{tmp_path}/my_model.py"), warmth=0.02)
    assert (tmp_path / "run.csv").read_text() == expected.to_csv(lineterminator="\n")
    assert "--grace" in popper("run", "--model=my_model.py", "--help", cwd=tmp_path).stdout


def test_stages_back_and_changes_give_the_plain_run(file):
    session, captions = started_session(model_file=str(file)), []
    act(session, "open", "?n_agents=100&mean_degree=10&grace=0")
    for _ in range(7):
        act(session, "stage")
        captions.append(session.timeline.caption)
    assert captions[2].startswith("Step 1, stage 3 of 7. Warm: Insiders grow more tolerant")
    act(session, "edit", "warmth", "0.05")
    act(session, "apply_now")
    for action in [("step",)] * 55 + [("go_to", 3), ("go_to", 53), ("back",)]:
        act(session, *action)
    setting = SMALL | {"grace": 0, "changes": [{"step": 2, "warmth": 0.05}]}
    expected = simulate("mesa", 52, 1, model=load_model(str(file)), **setting)
    assert recorded_rows(session.timeline.model).equals(expected)
    popper(*shlex.split(command_of(session).text)[1:], "--out", "run.csv", cwd=file.parent)
    assert file.with_name("run.csv").read_text() == expected.to_csv(lineterminator="\n")


class NeedsCompany(Insider):
    def tolerates_circle(self):
        return len(self.circle) - self.circle.outsiders >= 30


def test_the_page_claims_no_cause_that_it_does_not_know():
    claims = [
        "Above the line: severs its links",
        "its tolerance of",
        '"label":"Theory"',
        "theory's outcomes",
    ]
    stock, changed = whole_page(started_session()), whole_page(started_session(NeedsCompany))
    assert [each for each in claims if each in stock] == claims
    assert [each for each in claims if each in changed] == []
    assert "Theory of the unchanged model" in changed


def test_an_explanation_is_used_unless_the_decision_is_newer():
    class Explained(NeedsCompany):
        def explain(self):
            return "It needs company."

    class Newer(Explained):
        def tolerates_circle(self):
            return True

    assert "It needs company." in whole_page(started_session(Explained))
    assert "It needs company." not in whole_page(started_session(Newer))


def test_a_model_that_ignores_its_seed_is_found_out_by_back():
    draws = iter(range(10**6))

    class Fickle(Insider):
        def sides_with_radicals(self, outsider_fraction):
            return next(draws) > 1500

    session = started_session(Fickle)
    for action in ("step", "step", "back"):
        act(session, action)
    assert "does not follow its seed" in whole_page(session)


def test_the_page_finds_seats_for_people_whom_a_model_adds():
    class Crowded(PopperModel):
        def record(self):
            for _ in range(300):
                self.add_insider()
            super().record()

    session = started_session(Crowded)
    act(session, "open", "?n_agents=60&step=2")
    frame = json.loads(Feed(session).answer("look", [0], ()))["patch"][0]
    kinds = frame["pictures"]["society"]["crowd"]["kinds"]
    assert len(kinds.replace(" ", "")) == session.timeline.model.population > 120


def test_keywords_of_a_released_subclass_are_parameters(tmp_path):
    scenario = Scenario(model=Released, **TINY, sweep={"warmth": [0, "0.5"]})
    row = sweep(scenario, tmp_path, workers=2).runs.iloc[1]
    alone = simulate("mesa", 4, row.random_seed, model=Released, warmth=0.5, **SMALL).iloc[-1]
    assert (row.stubborn, row.mean_tolerance) == (0.1, alone.mean_tolerance)
    session = started_session(Released)
    for action in [
        ("edit", "stubborn", "0.3"),
        ("reset",),
        ("stage",),
        ("step",),
        ("step",),
        ("back",),
    ]:
        act(session, *action)
    expected = simulate("mesa", 1, 1, model=Released, stubborn=0.3)
    assert recorded_rows(session.timeline.model).equals(expected)


def test_results_hold_the_values_that_a_subclass_chose(tmp_path):
    class Narrow(PopperModel):
        def __init__(self, half=0.1, n_agents=60, seed=None):
            super().__init__(tolerance_range=2 * half, n_agents=n_agents, rng=seed)

    sweep(Scenario(model=Narrow, steps=1, sweep={"half": [0.2, 0.3]}), tmp_path, workers=1)
    runs = load_results(tmp_path).runs
    assert (list(runs.tolerance_range), set(runs.n_agents)) == ([0.4, 0.6], {60})
    with pytest.raises(InputError, match="does not take homophily"):
        simulate(model=Narrow, homophily=0.5)


def test_an_uploaded_scenario_names_a_model_and_runs_nothing(file):
    session = started_session()
    act(session, "load_scenario", "s.toml", base64.b64encode(f"model = '{file}'".encode()).decode())
    assert "--model FILE.py" in session.error
    assert session.spec.name == ""


def test_a_model_that_exits_fails_its_runs_and_the_sweep_says_so(file, tmp_path):
    edit(file, "self.warmth *", "exit() *")
    scenario = Scenario(model=load_model(str(file)), replicates=2, **TINY)
    with pytest.warns(UserWarning, match="2 of 2 runs failed.*in warm: SystemExit"):
        sweep(scenario, tmp_path / "out", workers=1, progress=False)


def test_a_renamed_class_and_a_forgotten_model_flag_are_told_their_fix(file):
    edit(file, "class Contact", "class Warm")
    done = popper("sweep", "scenario.toml", "--model", file, "--out", "out", cwd=file.parent)
    assert 'write model = "Warm" in the scenario' in done.stderr
    assert "needs --model FILE.py" in popper("run", "--warmth", 0.1).stderr


class Moody(Insider):
    @column
    def mood(self):
        return self.circle.outsiders

    def step(self):
        """Nothing calls this."""


@pytest.mark.filterwarnings("ignore:.*Nothing calls")
def test_the_page_shows_a_persons_column_its_history_its_colours_and_warnings():
    session = started_session(Moody)
    for action in [("show", "colour", "Mood"), ("show", "history", "Mood"), ("select", 7)]:
        act(session, *action)
    person, moods = session.timeline.model.grid.G.nodes[7]["agent"][0], []
    for _ in range(3):
        moods.append(person.mood())
        act(session, "step")
    frame = json.loads(Feed(session).answer("look", [0], ()))["patch"][0]
    assert frame["person"]["values"] == [f"Mood: {person.mood()}"]
    assert frame["pictures"]["history"]["layers"][0]["y"] == [*moods, person.mood()]
    crowd, legend = (frame["pictures"]["society"][part] for part in ("crowd", "legend"))
    low, _, high = legend[int(crowd["shades"][crowd["ids"].index(7)])]["label"].split()
    assert float(low) <= person.mood() < float(high)
    assert "Nothing calls Moody.step" in frame["warnings"][0]
