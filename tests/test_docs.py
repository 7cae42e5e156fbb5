"""The manual's examples run, and its tables and links are true."""

import json
import pkgutil
import re
import shlex
import shutil

import pytest
from helpers import ROOT
from typer.testing import CliRunner

from popper_model import Scenario, dashboard
from popper_model.cli import app
from popper_model.dashboard.controls.uploaded_network import LARGEST_UPLOAD
from popper_model.dashboard.run_description import LIMITS, MOST_STEPS
from popper_model.paper.replication import CHECKS
from popper_model.rules.columns import COLUMNS
from popper_model.rules.engines import ENGINES
from popper_model.rules.parameters import DECLARATIONS, Parameters

pytestmark = pytest.mark.slow
MADE_BY_USERS = {"mine.py", "agents/", "series/"}
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def read(name):
    return PAGES[name].read_text(encoding="utf-8")


def flowing(name):
    return " ".join(read(name).split())


@pytest.mark.parametrize("name", PAGES)
def test_examples_run(name, tmp_path, monkeypatch):
    """Blocks run in order, apart from `sh` blocks, which take long and are only parsed."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "batch", "batch")
    names = {"__name__": "example"}
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", read(name), re.M | re.S):
        assert language in (
            "python",
            "toml",
            "console",
            "sh",
            "bat",
            "pycon",
        )  # see test_reference.py
        if language == "python":
            file = tmp_path / f"example_{len(names)}.py"  # a model needs its source, to be compiled
            file.write_text(code)
            exec(compile(code, file, "exec"), names)
        elif language == "toml":
            (tmp_path / "example.toml").write_text(code)
            Scenario.load("example.toml")
        for command in re.findall(r"^(?:\$ )?popper (.*)", code, re.M):
            words = shlex.split(command) + ["--help"] * (language == "sh")
            assert CliRunner().invoke(app, words, catch_exceptions=False).exit_code == 0, command


@pytest.mark.parametrize("name", PAGES)
def test_links_and_paths_lead_somewhere(name):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(name)):
        target = PAGES[name].parent / path if path else PAGES[name]
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    for path in re.findall(r"\b(?:batch|benchmarks|tests)/[\w./]*\w", read(name)):
        assert (ROOT / path).exists(), path


@pytest.mark.parametrize("name", PAGES)
def test_each_file_or_folder_of_source_that_a_page_names_is_real(name):
    """A path may be written from any folder on, as `runtime/lists.py` is in the compiler's page."""
    real = [
        f"/{path.relative_to(ROOT).as_posix()}{'/' * path.is_dir()}"
        for folder in ("popper_model", "tests", "docs", "batch", "benchmarks")
        for path in [ROOT / folder, *(ROOT / folder).rglob("*")]
    ]
    named = re.findall(r"`(\w[\w/.]*(?:\.py|\.vue|\.js|/))`", read(name))
    missing = {path for path in named if not any(each.endswith(f"/{path}") for each in real)}
    assert missing - MADE_BY_USERS == set()


def test_the_reference_tables_are_the_declarations():
    expected = []
    for name, each in DECLARATIONS.items():
        default = (
            json.dumps(each.default) if isinstance(each.default, str | tuple) else each.default
        )
        cells = f"`{name}`", each.symbol, f"`{default}`", each.kind.describe(), each.help
        expected.append(f"| {' | '.join(cells)} |")
    expected += [f"| `{name}` | {meaning} |" for name, meaning in COLUMNS.items()]
    rows = {re.match(r"\| `(\w+)`|", row)[1]: row for row in read("parameters.md").splitlines()}
    assert [row for name, row in rows.items() if name and name not in ENGINES] == expected
    for name, limits in ENGINES.items():
        assert ", ".join(f"`{each}`" for each in limits.lacks) in rows[name]
        sizes = (limits.people, limits.acquaintances, limits.degree)
        assert all(f"{size:,}" in rows[name] for size in sizes if size < float("inf"))


def test_lists_in_the_prose_are_complete():
    caps = (
        f"{LIMITS.people:,} people, {LIMITS.acquaintances:,} acquaintances and {MOST_STEPS:,} steps"
    )
    assert f"{caps}, and uploads of {LARGEST_UPLOAD // 10**6} MB" in flowing("dashboard.md")
    assert all(name in read("dashboard.md") for name in dashboard.__all__)
    listed = re.search(r"These can change: (.*?)\.", flowing("extensions.md"))[1]
    assert tuple(re.findall(r"`(\w+)`", listed)) == tuple(Parameters.changeable())


def test_each_equation_maps_to_a_function():
    table = read("model.md").partition("| In the paper |")[2]
    names = re.findall(r"`((?:theory|rules)\.[\w.]+)`", table)
    assert names
    assert all(callable(pkgutil.resolve_name(f"popper_model.{name}")) for name in names)


def test_the_readme_counts_the_replications_verdicts():
    headline = re.search(
        r"Of \d+ claims about the model.*?seen the result\.", flowing("replication.md")
    )
    assert headline[0] in flowing("README.md")
    assert all(f"| {each.says} | {each.criterion}" in read("replication.md") for each in CHECKS)
