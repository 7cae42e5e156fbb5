"""Results that have gone stale, and models that do not repeat their seeds."""

import os
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL

from popper_model import InputError, PopperModel, Scenario, column, stage, sweep
from popper_model.experiments.storage.store import read_record
from popper_model.experiments.user_models.fingerprint import files_at_start
from popper_model.experiments.user_models.loading import load_model

TINY = {"steps": 2, "seed": 1, "replicates": 3, "parameters": SMALL}
SERIES = pd.Series(np.zeros(100))
CALLS = []


class ReadsData(PopperModel):
    @column
    def total(self):
        with open("data.txt") as file:
            return float(file.read()) + SERIES.sum()


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("edited", ["file", "series"])
def test_a_change_outside_the_source_is_found(edited, workers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(globals(), "SERIES", SERIES.copy())
    (tmp_path / "data.txt").write_text("1")
    scenario = Scenario(model=ReadsData, **TINY)
    before = sweep(scenario, "out", workers=workers).runs
    assert sweep(scenario, "out", workers=workers).runs.equals(before)
    if edited == "file":
        (tmp_path / "data.txt").write_text("2")
    else:
        SERIES[50] = 1
    record = (tmp_path / "out" / "record.json").read_text()
    message = (
        "reads data.txt, which has changed" if edited == "file" else "total was 1, and is now 2"
    )
    with pytest.raises(InputError, match=message):
        sweep(replace(scenario, replicates=5), "out", workers=workers)
    assert (tmp_path / "out" / "record.json").read_text() == record


MODEL = """
from pathlib import Path
from popper_model import *
from table import LIFT
BASE = float((Path(__file__).parent / "base.txt").read_text())

KEPT = []
def once():
    KEPT[:] = KEPT or [float(Path("once.txt").read_text())]
    return KEPT[0]

class Mine(PopperModel):
    case = Parameter(0, (0, 9))
    @column
    def value(self):
        Path("log.txt").write_text(str(self.case))
        if self.case == 3:
            import late
            return late.VALUE + float(Path("rare.txt").read_text()) + LIFT
        return BASE + once() * 0
"""
FILES = {"table.py": "from deep import LIFT", "deep.py": "LIFT = 1", "late.py": "VALUE = 1"}
FILES |= {"base.txt": "1", "once.txt": "1", "rare.txt": "1\n"}


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_each_file_that_the_model_uses_is_compared(workers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (FILES | {"mine.py": MODEL, "unused.txt": ""}).items():
        (tmp_path / name).write_text(text)

    def run(out="out"):
        keys = TINY | {"replicates": 1, "sweep": {"case": list(range(10))}}
        return sweep(Scenario(model=load_model("mine.py"), **keys), out, workers=workers).runs

    assert run().value[3] == 3
    assert len(read_record(tmp_path / "out").files) == len(FILES)
    for name, text in FILES.items():
        (tmp_path / name).write_text(f"{text}\n\n")
        with pytest.raises(InputError, match=f"reads {name}, which has changed"):
            run()
        (tmp_path / name).write_text(text, newline="\r\n")
    assert run().value[3] == 3
    (tmp_path / "late.py").write_text("VALUE = 10")
    assert run("new").value[3] == 12  # no worker has kept the old module


def test_a_notebooks_imported_value_leads_to_its_file(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "lift_table.py").write_text("LIFT = 0.25")
    cell = "from popper_model import *\nfrom lift_table import LIFT\nclass Cell(PopperModel):\n"
    cell += "    @column\n    def lift(self): return LIFT\n"
    names = {"__name__": "__main__", "__file__": "cell", "__source__": cell}
    exec(compile(cell, "cell", "exec"), names)
    assert [Path(name).name for name in files_at_start(names["Cell"])] == ["lift_table.py"]


class ClassList(PopperModel):
    seen = []  # noqa: RUF012

    @stage(after="review")
    def note(self):
        self.seen.append(1)

    @column
    def value(self):
        return len(self.seen)


def drawing(draw):
    return type("Loose", (PopperModel,), {"value": column(lambda self: draw())})


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (ClassList, "changes ClassList.seen, which all runs share"),
        (drawing(lambda: CALLS.append(1) or len(CALLS)), "changes the global CALLS"),
        (drawing(lambda: random.random()), "Python's global random"),
        (drawing(lambda: np.random.rand()), "np.random"),
        (drawing(lambda: np.random.default_rng().random()), "generator of your own without a seed"),
    ],
)
def test_a_model_that_does_not_repeat_its_seed_is_stopped(model, cause, tmp_path):
    with pytest.raises(InputError, match=f"two different runs from one seed.*{cause}"):
        sweep(Scenario(model=model, **TINY), tmp_path, workers=1)
    assert not (tmp_path / "record.json").exists()


SCRIPT = """
from popper_model import *
WORDS = {"a", "b", "c"}
class Cell(PopperModel):
    @column
    def words(self):
        return len(WORDS & {"a", "b", "x"}) if "a" in {"a", "y", "z"} else 0
sweep(Scenario(model=Cell, steps=1, seed=1, parameters={"n_agents": 60}), "out", workers=1)
"""


@pytest.mark.long
@pytest.mark.slow
def test_an_unchanged_class_without_a_file_resumes_after_a_restart(tmp_path):
    (tmp_path / "study.py").write_text(SCRIPT)
    for hash_seed in "123":
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        subprocess.run([sys.executable, "study.py"], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "out" / "journal.jsonl").read_text().count("\n") == 1
