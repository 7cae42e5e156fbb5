"""`popper check`, on a hand-in with two sweeps and a data file."""

import contextlib
import json
import random
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, SMALL, edit
from typer.testing import CliRunner

from popper_model import InputError, Scenario, load_results, sweep
from popper_model.cli import app
from popper_model.experiments.analysis import export
from popper_model.experiments.checking.results import about_own_scenario, activity
from popper_model.experiments.checking.results import check as check_folder
from popper_model.experiments.running.executor import Executor
from popper_model.experiments.user_models.loading import load_model

MODEL = """
from pathlib import Path
from popper_model import Parameter, PopperModel, column

class First(PopperModel):
    weight = Parameter(1.0, (0, 2))

    @column
    def score(self):
        return self.weight * float(Path("data.txt").read_text()) * self.outsider_fraction

class Second(First):
    pass
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hand_in")
    (folder / "my_model.py").write_text(MODEL)
    (folder / "data.txt").write_text("3")
    keys = {"steps": 3, "seed": 1, "replicates": 3, "parameters": SMALL}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for name, control in (("First", {"weight": 0}), ("Second", None)):
            model = load_model(f"my_model.py:{name}")
            sweep(Scenario(model=model, control=control, **keys), name.lower(), workers=1)
    return folder


@pytest.fixture
def hand_in(original, tmp_path):
    return shutil.copytree(original, tmp_path / "hand_in")


def check(folder, *more):
    words = ["check", folder, "--workers", 1, *more]
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    return done.exit_code, done.stdout


def scale_first_run(hand_in, factor):
    journal = hand_in / "second" / "journal.jsonl"
    first, *others = journal.read_text().splitlines(keepends=True)
    entry = json.loads(first)
    entry["mean_tolerance"] *= factor
    journal.write_text("".join([json.dumps(entry) + "\n", *others]))


@pytest.mark.long
@pytest.mark.slow
def test_an_honest_hand_in_agrees_from_any_folder_and_despite_rounding(hand_in):
    scale_first_run(hand_in, 1 + 1e-14)
    code, text = check(hand_in, "--model", hand_in / "my_model.py", "--all")
    assert (code, text.count(": agrees.")) == (0, 2)
    assert "6 of 6 stored runs" in text
    assert check(hand_in / "first", "--model", hand_in / "first/model/my_model.py")[0] == 0


@pytest.mark.slow
@pytest.mark.long
def test_an_edited_run_is_named(hand_in):
    scale_first_run(hand_in, 1.01)
    code, text = check(hand_in, "--model", hand_in / "my_model.py")
    assert code == 1
    assert "first: agrees" in text
    assert "setting 0, replicate 0" in text
    assert "mean_tolerance was" in text


@pytest.mark.slow
@pytest.mark.long
def test_an_edited_table_is_named(hand_in):
    table = hand_in / "first" / "runs.csv"
    table.write_text(table.read_text().replace("mutualism", "antagonism", 1))
    code, text = check(hand_in, "--model", hand_in / "my_model.py")
    assert (code, "outcome in line 2 is antagonism" in text) == (1, True)


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize(
    ("file", "text", "reason"),
    [
        ("data.txt", "4", "data.txt has changed"),
        ("my_model.py", MODEL.replace("self.weight *", "2 *"), "source is not the same"),
    ],
)
def test_the_likely_reason_is_given(hand_in, file, text, reason):
    (hand_in / file).write_text(text)
    code, printed = check(hand_in, "--model", hand_in / "my_model.py")
    assert (code, reason in printed) == (1, True)


def drop_journals(folder):
    for journal in folder.rglob("journal.jsonl"):
        journal.unlink()


def edit_table(file, change):
    change(pd.read_csv(file)).to_csv(file, index=False)


def repeat_the_first_run(folder):
    """Its tables are then written afresh, so they agree with the journal."""
    first = json.loads((folder / "journal.jsonl").read_text().splitlines()[0])
    lines = [json.dumps(first | {"replicate": replicate}) + "\n" for replicate in range(3)]
    (folder / "journal.jsonl").write_text("".join(lines))
    results = load_results(folder)
    export.write_tables(folder, results.scenario, results.journal())


FORGERIES = {
    "antagonism in line 2 is 0.5": lambda folder: (
        drop_journals(folder),
        edit_table(folder / "summary.csv", lambda table: table.assign(antagonism=0.5)),
    ),
    "n_agents in line 2 is 5000": lambda folder: (
        drop_journals(folder),
        edit_table(folder / "runs.csv", lambda table: table.assign(n_agents=5000)),
    ),
    "it lacks ending": lambda folder: edit_table(
        folder / "runs.csv", lambda table: table.assign(score=1).drop(columns="ending")
    ),
    "no run gives its bonus": lambda folder: edit_table(
        folder / "summary.csv", lambda table: table.assign(bonus=1)
    ),
    "2 runs have another seed": repeat_the_first_run,
    "settled was True": lambda folder: (
        (folder / "runs.csv").unlink(),
        edit(folder / "journal.jsonl", '"settled": false', '"settled": true'),
    ),
}


def findings(folder, sample=None):
    with contextlib.chdir(folder.parent):
        chosen = load_model(f"my_model.py:{folder.name.title()}")
        return check_folder(folder, chosen, sample, Executor(1, None).run_all)


@pytest.mark.parametrize("message", FORGERIES)
def test_what_can_be_worked_out_again_is_not_trusted(hand_in, message):
    FORGERIES[message](hand_in / "second")
    assert message in " ".join(findings(hand_in / "second").problems)


def test_honest_tables_agree_without_their_journals(hand_in):
    drop_journals(hand_in)
    found = findings(hand_in / "first")
    assert (found.problems, found.rerun) == ([], 6)


def test_sobol_indices_and_drawn_values_are_worked_out_again(tmp_path):
    ranges = {name: {"low": 0.1, "high": 0.5} for name in ("tolerance_range", "assimilation_rate")}
    with pytest.warns(UserWarning, match="too few"):
        sweep(
            Scenario(engine="theory", design="sobol", samples=4, steps=5, seed=1, sweep=ranges),
            tmp_path,
            workers=1,
        )

    def problems():
        return " ".join(check_folder(tmp_path, None, 1, Executor(1, None).run_all).problems)

    assert problems() == ""
    edit_table(tmp_path / "sensitivity.csv", lambda table: table.assign(total=0.99))
    assert "sensitivity.csv does not agree" in problems()
    edit(tmp_path / "journal.jsonl", '{"tolerance_range": 0.', '{"tolerance_range": 0.0')
    assert "another seed or setting" in problems()


def test_the_sample_cannot_be_foreseen_and_an_edit_makes_it_whole(hand_in):
    samples = set()

    def execute(runs):
        samples.add(runs[0].replicate)
        return iter(())

    with contextlib.chdir(hand_in):
        chosen = load_model("my_model.py:Second")
        for _ in range(40):  # all forty are alike once in 10**18 times
            random.seed(1)
            check_folder(hand_in / "second", chosen, 1, execute)
    assert len(samples) > 1
    assert findings(hand_in / "second", 1).rerun == 1
    (hand_in / "data.txt").write_text("3.0")
    found = findings(hand_in / "second", 1)
    assert (found.rerun, found.problems) == (3, [])


def test_no_code_runs_unless_it_is_named(hand_in, tmp_path_factory):
    code, text = check(hand_in)
    assert (code, "made by the model First, and no file was named" in text) == (2, True)
    with pytest.raises(InputError, match="holds no results"):
        check(tmp_path_factory.mktemp("empty"))


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("has_journal", [True, False])
def test_a_stored_folder_of_each_format_agrees(version, has_journal, tmp_path):
    folder = shutil.copytree(ROOT / "tests" / f"format_{version}", tmp_path / "out")
    if not has_journal:
        drop_journals(folder)
    found = check_folder(folder, None, None, Executor(1, None).run_all)
    assert (found.problems, found.rerun > 0) == ([], True)


def test_a_scenario_that_claims_more_than_was_run_differs(hand_in):
    own = shutil.copy(hand_in / "second" / "scenario.toml", hand_in / "mine.toml")
    assert about_own_scenario(hand_in / "second", [own]) == []
    edit(own, "steps = 3", "steps = 300")
    assert "It differs in steps" in about_own_scenario(hand_in / "second", [own])[0]
    edit(hand_in / "second" / "scenario.toml", "replicates = 3", "replicates = 200")
    assert "replicates (200, but 3 were run)" in findings(hand_in / "second").problems[0]


def test_runs_from_other_software_are_not_confirmed_and_not_accused(hand_in):
    (hand_in / "second" / "runs.csv").unlink()
    (hand_in / "second" / "summary.csv").unlink()
    edit(hand_in / "second" / "record.json", f'"numpy": "{np.__version__}"', '"numpy": "1.2.3"')
    found = findings(hand_in / "second")
    assert (found.problems, found.doubts) == ([], [])
    scale_first_run(hand_in, 1.01)
    found = findings(hand_in / "second")
    assert (found.problems, found.notes) == ([], [])
    assert "pip install numpy==1.2.3" in found.doubts[0].replace('"', "")


def test_our_launcher_and_the_font_cache_of_an_old_record_have_not_changed(hand_in):
    record = json.loads((file := hand_in / "second" / "record.json").read_text())
    gone = ["/gone/.venv/bin/popper", "/gone/matplotlib/fontlist-v390.json", "/gone/data.csv"]
    file.write_text(json.dumps(record | {"files": record["files"] | dict.fromkeys(gone, "0")}))
    notes = findings(hand_in / "second").notes
    assert notes == ["Since the sweep, /gone/data.csv has changed, or is missing."]


def test_it_says_what_a_users_code_did(hand_in, monkeypatch):
    monkeypatch.chdir(hand_in)
    title, *lines = activity(hand_in / "second", load_model("my_model.py:Second"))
    assert "in up to 3 steps" in title
    assert "  First.score ran 4 times." in lines
    assert activity(hand_in / "second", None) == []
