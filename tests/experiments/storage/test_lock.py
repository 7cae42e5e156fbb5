import errno
import os

import pytest
from helpers import SMALL, popper

from popper_model import InputError, Scenario, sweep
from popper_model.experiments.storage.store import claim

GRID = {"tolerance_range": [0.1, 0.5, 1.5], "assimilation_rate": [0.01, 0.1, 0.2]}


SCENARIO = Scenario(steps=60, seed=1, replicates=3, parameters=SMALL, sweep=GRID)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_folder_in_use_is_refused(tmp_path):
    with claim(tmp_path, SCENARIO):
        before = contents(tmp_path)
        second = popper("sweep", tmp_path / "scenario.toml", "--out", tmp_path)
        assert (second.returncode, contents(tmp_path)) == (2, before)
    assert "Another sweep is writing" in second.stderr


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_without_the_systems_locks_there_is_still_one_writer(code, tmp_path, monkeypatch):
    def no_flock(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", no_flock)  # Windows has none
    with claim(tmp_path, SCENARIO), pytest.raises(InputError, match="Another sweep"):
        sweep(SCENARIO, tmp_path)
    assert len(sweep(SCENARIO, tmp_path, workers=1).runs) == 27
