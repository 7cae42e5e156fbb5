"""From what a hand-in's process answers to the hand-in's row. No process is started."""

from pathlib import Path

import pytest

from popper_model.experiments.checking import judging
from popper_model.experiments.checking.hand_ins import HandIn

FINE = {"rerun": 2, "stored": 5, "problems": [], "doubts": [], "notes": []}


@pytest.fixture
def judged(monkeypatch, tmp_path):
    def judged(*answers, tests=None):
        replies = {"results": (list(answers), []), "tests": (tests, ["E assert 0"])}
        monkeypatch.setattr(judging, "_in_own_process", lambda request, _: replies[request[0]])
        folders = {Path(tmp_path, f"r{n}"): [] for n in range(len(answers))}
        options = judging.Options(None, 1, 1, 1, tests=bool(tests))
        return judging.judge(HandIn("ann", tmp_path, folders), options)

    return judged


def test_one_folder_is_not_named_and_its_error_is_told_once(judged):
    doubtful = judged(FINE | {"doubts": ["Another NumPy."], "notes": ["A note."]})
    assert (doubtful.status, doubtful.cause) == ("not confirmed", "Another NumPy.")
    assert doubtful.details == ["Another NumPy.", "A note."]
    broken = judged({"error": "No\nfile."})
    assert (broken.status, broken.cause, broken.details) == ("could not run", "No file.", [])


def test_of_several_folders_the_first_of_the_worst_is_the_cause(judged):
    result = judged(FINE, FINE | {"problems": ["Edited:"]}, FINE | {"problems": ["Also edited."]})
    assert (result.status, result.cause, result.rerun) == ("differs", "r1: Edited", 6)
    assert judged(FINE, {"error": "Broken."}).details == ["r1: Broken."]


def test_only_failing_tests_are_quoted(judged):
    assert judged(FINE, tests="pass").details == []
    assert judged(FINE, tests="fail").details == ["Its tests fail:", "  E assert 0"]
