import linecache
from pathlib import Path

import pandas as pd
import pytest
from helpers import SMALL, edit

from popper_model import (
    InputError,
    Insider,
    Scenario,
    load_results,
    sweep,
)
from popper_model.experiments.user_models import fingerprint
from popper_model.experiments.user_models.loading import load_model

TINY = {"steps": 4, "seed": 1, "parameters": SMALL}


def test_a_folder_keeps_the_source_and_never_runs_it(file, tmp_path):
    out, mark = tmp_path / "out", tmp_path / "ran"
    edit(file, "class Patient", f"open({str(mark)!r}, 'w').close()\nclass Patient")
    scenario = Scenario(model=load_model(str(file)), **TINY, sweep={"grace": [0, 3]})
    runs = sweep(scenario, out, workers=2, series=True).runs
    mark.unlink()
    assert (out / "model" / "my_model.py").read_text() == file.read_text()
    opened = load_results(out)
    pd.testing.assert_frame_equal(opened.runs, runs)
    assert list(opened.summary.severed_ties_mean) == list(runs.severed_ties)
    assert "severed_ties" in opened.series
    for source in (opened.scenario, out / "scenario.toml"):
        with pytest.raises(InputError, match=r"'Contact'.*--model FILE\.py"):
            sweep(source, out)
    assert not mark.exists()

    assert sweep(opened.scenario, out, model=load_model(str(file))).runs.equals(runs)
    edit(file, "self.warmth *", "2 * self.warmth *")
    with pytest.raises(InputError, match="source of Contact has changed"):
        sweep(out / "scenario.toml", out, model=load_model(str(file)))


def test_a_class_without_a_file_runs_on_several_cores_and_its_changes_are_seen(tmp_path):
    def make(limit):
        class Counter(Insider):
            def tolerates_circle(self):
                return self.circle.outsiders < limit

        return Scenario(model=Counter, **TINY, replicates=2)

    runs = sweep(make(1), tmp_path, workers=2).runs
    assert runs.radical_fraction.min() > 0.1
    assert sweep(make(1), tmp_path).runs.equals(runs)
    with pytest.raises(InputError, match="has changed"):
        sweep(make(2), tmp_path)


def test_only_what_a_users_code_reads_is_its_data(tmp_path):
    data, source, cache = (tmp_path / name for name in ("a.txt", "b.py", "fontlist-v390.json"))
    for file in (data, source, cache):
        file.write_text("1\n")

    def users_code():
        for file in (data, cache, Path(pd.__file__)):
            file.read_bytes()
        linecache.getline(str(source), 1)  # as for a traceback

    with fingerprint.watching() as read:
        users_code()
        source.read_bytes()  # a tool's own reading
    assert read == {str(data)}
