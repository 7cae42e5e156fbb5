"""`popper check`, on a hand-in with two sweeps and a data file."""

import json
import shutil

import pytest
from helpers import ROOT, SMALL
from typer.testing import CliRunner

from popper_model import InputError, Scenario, sweep
from popper_model.blueprints.loading import load_model
from popper_model.cli import app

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


def test_an_honest_hand_in_agrees_from_any_folder_and_despite_rounding(hand_in):
    scale_first_run(hand_in, 1 + 1e-14)
    code, text = check(hand_in, "--model", hand_in / "my_model.py", "--all")
    assert (code, text.count(": agrees.")) == (0, 2)
    assert "6 of 6 stored runs" in text
    assert check(hand_in / "first", "--model", hand_in / "first/model/my_model.py")[0] == 0


def test_an_edited_run_is_named(hand_in):
    scale_first_run(hand_in, 1.01)
    code, text = check(hand_in, "--model", hand_in / "my_model.py")
    assert code == 1
    assert "first: agrees" in text
    assert "setting 0, replicate 0" in text
    assert "mean_tolerance was" in text


def test_an_edited_table_is_named(hand_in):
    table = hand_in / "first" / "runs.csv"
    table.write_text(table.read_text().replace("mutualism", "antagonism", 1))
    code, text = check(hand_in, "--model", hand_in / "my_model.py")
    assert (code, "outcome in line 2 is antagonism" in text) == (1, True)


@pytest.mark.parametrize(
    ("file", "text", "reason"),
    [
        ("data.txt", "4", "A data file"),
        ("my_model.py", MODEL.replace("self.weight *", "2 *"), "source is not the same"),
    ],
)
def test_the_likely_reason_is_given(hand_in, file, text, reason):
    (hand_in / file).write_text(text)
    code, printed = check(hand_in, "--model", hand_in / "my_model.py")
    assert (code, reason in printed) == (1, True)


def test_no_code_runs_unless_it_is_named(hand_in, tmp_path_factory):
    with pytest.raises(InputError, match="made by the model First, and no file was named"):
        check(hand_in)
    with pytest.raises(InputError, match="holds no results"):
        check(tmp_path_factory.mktemp("empty"))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_folder_of_each_format_agrees(version):
    assert check(ROOT / "tests" / f"format_{version}")[0] == 0
