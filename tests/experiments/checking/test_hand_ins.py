"""Finding the work in a hand-in, before any of its code runs."""

import zipfile

import pytest

from popper_model import InputError
from popper_model.experiments.checking import hand_ins
from popper_model.experiments.checking.hand_ins import hand_in_at


def folder_with(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def zip_with(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def pairs(entry, scratch):
    found = hand_in_at(entry, "m.py", scratch)
    return {
        results.relative_to(found.folder).as_posix(): [f.read_text() for f in files]
        for results, files in found.results.items()
    }


WORK = {"m.py": "new", "r/record.json": "", "r/model/m.py": "new"}
OLD = {"old/m.py": "old", "old/r/record.json": "", "v1/m.py": "first"}


def test_each_results_folder_goes_with_the_nearest_file(tmp_path):
    folder = folder_with(tmp_path / "ann", WORK | OLD)
    assert pairs(folder, tmp_path) == {"r": ["new"], "old/r": ["old"]}


def test_of_two_files_that_are_as_near_the_one_that_was_run_is_taken(tmp_path):
    files = {"a/m.py": "old", "b/m.py": "new", "r/record.json": "", "r/model/m.py": "new"}
    assert pairs(folder_with(tmp_path / "ann", files), tmp_path) == {"r": ["new"]}


def test_a_near_miss_is_named_and_not_taken(tmp_path):
    folder_with(tmp_path, {"my_model (1).py": "", "r/record.json": "", "r/model/my_model.py": ""})
    found = hand_in_at(tmp_path, "my_model.py", tmp_path)
    assert (list(found.results.values()), "my_model (1).py" in found.missing) == ([[]], True)


def test_a_zip_file_is_a_hand_in_also_inside_a_folder(tmp_path):
    (tmp_path / "ann").mkdir()
    files = {name.replace("/", "\\"): text for name, text in WORK.items()}
    archive = zip_with(tmp_path / "ann" / "work.zip", files | {"__MACOSX/r/record.json": ""})
    assert pairs(archive, tmp_path / "one") == {"r": ["new"]}
    assert pairs(tmp_path / "ann", tmp_path / "two") == {"work/r": ["new"]}


def test_a_zip_file_writes_nothing_outside_the_scratch_folder(tmp_path):
    names = ["../out.txt", "..\\out.txt", str(tmp_path / "out.txt")]
    pairs(zip_with(tmp_path / "a.zip", dict.fromkeys(names, "")), tmp_path / "scratch")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.zip", "scratch"]


@pytest.mark.parametrize(("limit", "most"), [("_MOST_BYTES", 6), ("_MOST_FILES", 3)])
def test_the_limits_of_a_zip_file(tmp_path, monkeypatch, limit, most):
    archive = zip_with(tmp_path / "a.zip", WORK)
    monkeypatch.setattr(hand_ins, limit, most)
    assert pairs(archive, tmp_path / "one")
    monkeypatch.setattr(hand_ins, limit, most - 1)
    with pytest.raises(InputError, match="the limits are"):
        pairs(archive, tmp_path / "two")
    assert not (tmp_path / "two").exists()


def test_named_files_go_with_the_results_below_them(tmp_path):
    folder_with(tmp_path, {f"{who}/{name}": "" for who in "ab" for name in WORK})
    files = [tmp_path / who / "m.py" for who in "ab"]
    found = [each.results for each in hand_ins.paired(tmp_path, files)]
    assert found == [{file.with_name("r"): [file]} for file in files]


def test_a_scenario_is_the_students_own_unless_a_sweep_wrote_it(tmp_path):
    folder_with(tmp_path, WORK | dict.fromkeys(["a.toml", "pyproject.toml", "r/scenario.toml"], ""))
    assert hand_ins.scenarios_in(tmp_path) == [tmp_path / "a.toml"]


def test_a_hand_in_is_the_folder_around_its_results_unless_the_results_are_named(tmp_path):
    folder_with(tmp_path, WORK)
    assert [each.folder for each in hand_ins.paired(tmp_path, [])] == [tmp_path]
    assert [each.folder for each in hand_ins.paired(tmp_path / "r", [])] == [tmp_path / "r"]
