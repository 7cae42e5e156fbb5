"""`popper check --each`, on a class with honest, broken and awkward hand-ins."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from helpers import add_bystanders, popper

from popper_model import Scenario, sweep
from popper_model.experiments.checking.hand_ins import HandIn, paired
from popper_model.experiments.checking.judging import Options, judge, judge_entry
from popper_model.experiments.user_models.loading import load_model

pytestmark = [pytest.mark.slow, pytest.mark.long]
MODEL = """
from popper_model import *
from helper import LIFT
class Contact(PopperModel):
    @column
    def lift(self):
        return LIFT * self.outsider_fraction
"""
TEST = "from my_model import LIFT\ndef test_lift():\n    assert LIFT == 1\n"


@pytest.fixture(scope="module")
def students(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    for name, lift in (("ann", 1), ("=ben", 2)):
        (folder / name).mkdir()
        for file, text in (("my_model", MODEL), ("helper", f"LIFT = {lift}"), ("test_it", TEST)):
            (folder / name / f"{file}.py").write_text(text)
        keys = {"steps": 3, "seed": 1, "replicates": 3, "parameters": {"n_agents": 60}}
        model = load_model(str(folder / name / "my_model.py"))
        sweep(Scenario(model=model, **keys), folder / name / "results", workers=1)
    changes = {
        "raises": ("my_model.py", "raise RuntimeError('not done')"),
        "exits": ("my_model.py", "import os; os._exit(0)"),
        "damaged": ("results/record.json", "{"),
        "edited": ("helper.py", "LIFT = 3"),
    }
    for name, (file, text) in changes.items():
        (shutil.copytree(folder / "ann", folder / name) / file).write_text(text)
    shutil.rmtree(shutil.copytree(folder / "ann", folder / "late") / "results")
    shutil.make_archive(str(folder / "zipped"), "zip", folder, "ann")
    (folder / "essay.pdf").write_text("%PDF")
    near_miss = shutil.copytree(folder / "ann", folder / "renamed") / "my_model.py"
    near_miss.rename(near_miss.with_name("my_model (1).py"))
    shutil.copytree(folder / "=ben", shutil.copytree(folder / "ann", folder / "tidy") / "old")
    sweep(Scenario(engine="mesa", **keys), folder / "stock" / "results", workers=1)
    add_bystanders(folder / "ann")
    return folder


def test_each_hand_in_gets_its_own_verdict(students):
    done = popper("check", students, "--each", "my_model.py", "--tests")
    table = pd.read_csv(students / "check.csv", index_col="hand_in").fillna("")
    assert done.returncode == 1
    assert table.verdict.to_dict() == {
        "'=ben": "agrees",
        "ann": "agrees",
        "damaged": "could not run",
        "edited": "differs",
        "essay.pdf": "could not run",
        "exits": "could not run",
        "late": "no results",
        "raises": "could not run",
        "renamed": "could not run",
        "stock": "agrees",
        "tidy": "agrees",
        "zipped.zip": "agrees",
    }
    assert list(table.tests[["'=ben", "ann", "late", "stock"]]) == ["fail", "pass", "pass", "none"]
    assert "my_model (1).py" in table.cause["renamed"]
    assert "old/results: What its code did" in done.stdout
    assert "my_model.py, line 1: RuntimeError: not done" in table.cause["raises"]
    assert "record.json" in table.cause["damaged"]
    assert (table.rerun["ann"], table.stored["ann"]) == (3, 3)
    assert "helper.py has changed" in done.stdout
    assert "Checked 12 of 12" in done.stderr
    assert not (students / "ann" / "ran").exists()


def test_a_results_folder_goes_with_the_named_file_beside_it(students):
    files = [students / name / "my_model.py" for name in ("ann", "=ben", "late")]
    pairs = {each.name: [*each.results.values()] for each in paired(students, files)}
    assert pairs[str(students / "=ben" / "results")] == [[files[1]]]
    assert pairs[str(students / "ann" / "results")] == [[files[0]]]
    assert pairs[str(students / "raises" / "results")] == [[]]
    assert pairs[str(students / "late")] == []


@pytest.mark.parametrize(
    ("code", "limits", "cause"),
    [
        ("while True: pass", (5, 2000), "longer than 5 seconds"),
        ("import time; data = b'x' * 600_000_000; time.sleep(60)", (100, 500), "more than 500 MB"),
    ],
)
def test_the_limits(students, tmp_path, code, limits, cause):
    (tmp_path / "my_model.py").write_text(code)
    hand_in = HandIn("slow", students, {students / "ann" / "results": [tmp_path / "my_model.py"]})
    verdict = judge(hand_in, Options(1, 1, *limits))
    assert verdict.status == "could not run"
    assert cause in verdict.cause


def test_a_file_that_nothing_imports_does_not_run_in_workers(students, tmp_path):
    folder = shutil.copytree(students / "=ben", tmp_path / "ben")
    add_bystanders(folder)

    command = [Path(sys.executable).with_name("popper")]
    for words in ("sweep results/scenario.toml --out new", "check ."):
        arguments = [*words.split(), "--model", "my_model.py", "--workers", "2"]
        subprocess.run([*command, *arguments], check=True, cwd=folder)
    assert not (folder / "ran").exists()


def test_a_model_may_print_any_letter(students, tmp_path, monkeypatch):
    folder = shutil.copytree(students / "=ben", tmp_path / "ben")
    (folder / "helper.py").write_text("LIFT = 2\nprint('σ')", encoding="utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert judge_entry(folder, "my_model.py", Options(1, 1, 100, 2000)).status == "agrees"
