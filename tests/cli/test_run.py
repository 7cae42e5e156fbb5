"""What `popper run` tells, and the commands that hand out files. They run in this process."""

import pytest
from typer.testing import CliRunner

from popper_model import InputError
from popper_model.cli import app
from popper_model.dashboard.site import build

RUN = "run --n-agents 60 --mean-degree 6 --tolerance-range 2 --seed 1"
MODEL = """from popper_model import Insider
class Mine(Insider):
    def tolerates_circle(self):
        return True
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MODEL)
    return tmp_path


def told(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False).stdout


def test_only_a_users_model_is_told_what_its_code_did():
    own, stock = told(f"{RUN} --steps 3 --model mine.py"), told(f"{RUN} --steps 3")
    assert "Mine.tolerates_circle was asked" in own
    assert ("Mine" in own.split("Settled")[1], "mesa" in stock) == (True, True)
    assert "What your code did" not in stock


def test_the_engine_that_is_named_makes_the_run():
    assert "Compiled code is not counted" in told(f"{RUN} --steps 3 --model mine.py --engine fast")


@pytest.mark.parametrize(("steps", "is_short"), [(49, True), (50, False)])
def test_a_run_is_too_short_below_50_steps(steps, is_short):
    text = told(f"{RUN} --steps {steps} --assimilation-rate 0.01 --initial-outsider-fraction 0.3")
    assert f"after {steps} steps" in text
    assert ("This run is" in text) == is_short


def test_a_page_is_saved_of_a_run_but_not_of_a_future(folder):
    told(f"{RUN} --steps 2 --page run.html")
    assert (folder / "run.html").read_text("utf-8").startswith("<!doctype html>")
    (folder / "future.toml").write_text('engine = "mesa"\nstart = { seed = 1, step = 1 }')
    assert "going on from step 1 of seed 1" in told(f"{RUN} future.toml --steps 2")
    with pytest.raises(InputError, match="cannot show a future"):
        told(f"{RUN} future.toml --steps 2 --page future.html")


def test_a_new_project_has_its_files(folder):
    assert "cd project" in told("new project")
    assert (folder / "project/my_model.py").exists()


@pytest.mark.parametrize(("flag", "downloads"), [("", "None"), ("--downloads here", "here")])
def test_a_site_takes_its_downloads_from_the_folder_that_is_named(monkeypatch, flag, downloads):
    monkeypatch.setattr(build, "write_site", lambda *arguments: print(*arguments))
    assert told(f"site out {flag}").startswith(f"out None {downloads}\n")


@pytest.mark.parametrize(("flag", "table"), [("", "class/check.csv"), ("--out t.csv", "t.csv")])
def test_the_table_of_a_class_is_no_hand_in(folder, flag, table):
    (folder / "class/ann").mkdir(parents=True)
    for _ in range(2):
        told(f"check class --each mine.py {flag}")
        assert [row[:14] for row in (folder / table).read_text().split("\n")[1:-1]] == [
            "ann,no results"
        ]
