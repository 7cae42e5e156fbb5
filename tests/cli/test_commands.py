import socket
import subprocess
import sys

import pandas as pd
import pytest
from helpers import ROOT, SMALL, popper

from popper_model import simulate
from popper_model.inputs.commands import flag_for
from popper_model.rules.parameters import DECLARATIONS

SMALL_FLAGS = ["--n-agents", 100, "--mean-degree", 10]


def test_a_run_is_told_saved_and_drawn(tmp_path):
    done = popper(
        "run",
        *SMALL_FLAGS,
        "--no-reconcile",
        "--steps",
        9,
        "--seed",
        4,
        "--out",
        "a.csv",
        "--plot",
        "a.png",
        "--collect-agents",
        cwd=tmp_path,
    )
    assert (done.returncode, done.stderr) == (0, "")
    for words in ("Outcome: Mutualism after 9 steps", "Settled: not yet", "Seed: 4"):
        assert words in done.stdout
    assert (tmp_path / "a.csv").read_text() == simulate(
        "mesa", 9, 4, **SMALL, reconcile=False
    ).to_csv(lineterminator="\n")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert pd.read_csv(tmp_path / "a.agents.csv", dtype=str).Step.iloc[-1] == "9"


def test_flags_override_a_file_and_the_theory_stands_beside_the_run():
    early = ROOT / "batch" / "early_change.toml"
    assert "Theory: Mutualism" in popper("run", early).stdout
    assert "Outcome: Antagonism at step" in popper("run", early, "--changes", "[]").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "--tolerance-range", "nan"], "tolerance_range must be a number from 0 to 2"),
        (["run", "--tolerence-range", "1"], "--tolerance-range"),
        (["run", "--n-agents", "1e9"], "at most 500,000"),
        (["run", "--out", "missing/a.csv"], "--out must be a file in a folder"),
        (["run", "--plot", "a.txt"], "--plot must end in"),
        (["run", "missing.toml"], "Cannot read missing.toml"),
        (["run", ROOT / "batch" / "delay.toml"], "Pick one run with --assimilation-delay"),
        (["sweep", ROOT / "batch" / "delay.toml", "--out", "d", "--workers", 0], "workers must be"),
        (["reproduce", "9", "--out", "d"], "Unknown figure '9'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_a_message_and_writes_nothing(arguments, message, tmp_path):
    done = popper(*arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = popper("serve", "--no-open", "--port", taken.getsockname()[1])
    assert (done.returncode, "Try another --port" in done.stderr) == (2, True)


def test_help_lists_every_parameter():
    text = popper("run", "--help").stdout
    assert [name for name in DECLARATIONS if flag_for(name) not in text] == []


def test_help_imports_nothing_heavy():
    code = "import sys, popper_model.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "mesa", "networkx", "solara"} & set(loaded)


def test_lessons_are_copied_and_nothing_is_overwritten(tmp_path):
    popper("lessons", tmp_path)
    copied = sorted(tmp_path.rglob("*.ipynb"))
    assert len(copied) == 14
    copied[0].write_text("my notes")
    copied[1].unlink()
    assert f"Kept your {copied[0]}" in popper("lessons", tmp_path).stdout
    assert (copied[0].read_text(), copied[1].exists()) == ("my notes", True)
