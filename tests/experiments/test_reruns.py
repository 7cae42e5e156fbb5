"""Results that have gone stale, and models that do not repeat their seeds."""

import os
import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL

from popper_model import InputError, PopperModel, Scenario, column, stage, sweep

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
    with pytest.raises(InputError, match=r"has changed.*total was 1, and is now 2"):
        sweep(replace(scenario, replicates=5), "out", workers=workers)
    assert (tmp_path / "out" / "record.json").read_text() == record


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


@pytest.mark.slow
def test_an_unchanged_class_without_a_file_resumes_after_a_restart(tmp_path):
    (tmp_path / "study.py").write_text(SCRIPT)
    for hash_seed in "123":
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        subprocess.run([sys.executable, "study.py"], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "out" / "journal.jsonl").read_text().count("\n") == 1
