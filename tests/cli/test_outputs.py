"""No command loses an input, and each output has the format that its name says."""

import os
import sys

import pandas as pd
import pytest
from helpers import SMALL
from typer.testing import CliRunner

from popper_model import InputError, simulate
from popper_model.cli import app, main

FILES = {
    "class.csv": "from,to\n" + "".join(f"p{n},p{(n + 1) % 20}\n" for n in range(20)),
    "roster.csv": "name\n" + "".join(f"p{n}\n" for n in range(20)),
    "run.agents.csv": "from,to\n" + "".join(f"p{n},p{(n + 1) % 20}\n" for n in range(20)),
    "scenario": '[parameters]\nnetwork = "class.csv"\n',
    "data.csv": "0.5",
    "model.py": "from popper_model import *\nclass Reads(PopperModel):\n"
    "    @column\n    def number(self):\n"
    "        with open('data.csv') as file:\n            return float(file.read())\n",
}
RUN = "run --n-agents 100 --mean-degree 10 --steps 3 --seed 1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "sub").mkdir()
    os.link("class.csv", "link.csv")
    return tmp_path


def command(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    "flags",
    [
        "--network class.csv --out class.csv",
        "--network class.csv --out sub/../class.csv",
        "--network class.csv --out link.csv",
        "--network class.csv --network-people roster.csv --out roster.csv",
        "--network run.agents.csv --collect-agents --out run.csv",
        "scenario --out scenario",
        "scenario --out class.csv",
        "--model model.py --n-agents 100 --out data.csv",
    ],
)
def test_no_output_replaces_an_input(folder, flags):
    with pytest.raises(InputError, match=r"would replace .*, an input"):
        command(f"run --steps 1 {flags}")
    assert {name: (folder / name).read_text() for name in FILES} == FILES


def test_two_outputs_do_not_share_a_file(folder):
    (folder / "a.csv").touch()
    os.link("a.csv", "a.png")
    with pytest.raises(InputError, match="--out and --plot would both write"):
        command(f"{RUN} --out a.csv --plot a.png")
    for name in ("tol_0.3", "tol_0.7"):
        command(f"{RUN} --collect-agents --out {name}")
    assert len(list(folder.glob("tol_0.?.agents.csv"))) == 2


@pytest.mark.parametrize(
    ("suffix", "read"),
    [
        ("xlsx", pd.read_excel),
        ("parquet", pd.read_parquet),
        ("JSON", pd.read_json),
        ("tsv", pd.read_table),
        ("txt", pd.read_csv),
    ],
)
def test_the_suffix_says_the_format(suffix, read):
    command(f"{RUN} --out a.{suffix}")
    table, rows = read(f"a.{suffix}"), simulate("mesa", 3, 1, **SMALL).reset_index()
    assert list(table) == list(rows)
    assert list(table.mean_tolerance) == pytest.approx(list(rows.mean_tolerance))


def test_another_known_format_is_refused(folder):
    with pytest.raises(InputError, match=r"must end in \.csv, .*unlike a\.graphml"):
        command(f"{RUN} --out a.graphml")
    assert not (folder / "a.graphml").exists()


def test_a_sweep_leaves_the_scenario_file_that_it_was_given(folder):
    (folder / "s.toml").write_text('engine = "theory"\nsteps = 3\nseed = 1\n')
    command("sweep s.toml --out r --workers 1")
    own = folder / "r" / "scenario.toml"
    own.write_text(text := f"# my note\n{own.read_text()}")
    command("sweep r/scenario.toml --out r --workers 1")
    assert own.read_text() == text


def test_running_out_of_memory_gets_a_message(monkeypatch):
    def too_large(*_):
        raise MemoryError

    monkeypatch.setattr(sys.modules["popper_model.cli.run"], "_simulate", too_large)
    monkeypatch.setattr(sys, "argv", ["popper", "run"])
    with pytest.raises(SystemExit, match=r"run out of memory. Use fewer people"):
        main()


def test_an_earlier_output_may_be_replaced(folder):
    (folder / "old.csv").write_text("old")
    command("run --network class.csv --steps 1 --out old.csv")
    assert (folder / "old.csv").read_text().startswith("step,")
