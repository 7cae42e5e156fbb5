"""Writing a site. Small made-up downloads stand for Pyodide and NumPy, so nothing is fetched."""

import hashlib
import io
import json
import re
import subprocess
import sys
import tarfile
import zipfile

import pytest
from helpers import ROOT

from popper_model.dashboard.site import build
from popper_model.inputs.checks import InputError

MODEL = "from popper_model import Insider\nimport extra\n\nclass Mine(Insider):\n    pass  # {}\n"


@pytest.fixture
def downloaded(tmp_path, monkeypatch):
    (folder := tmp_path / "downloads").mkdir()
    with tarfile.open(folder / build.PYODIDE.file, "w:gz") as archive:
        for name in build._OF_PYODIDE:
            archive.addfile(tarfile.TarInfo(f"package/{name}"), io.BytesIO())
    with zipfile.ZipFile(folder / build.NUMPY.file, "w") as wheel:
        wheel.writestr("numpy-2.dist-info/licenses/LICENSE.txt", "The licence of NumPy")
    for name in ("PYODIDE", "NUMPY"):
        download = getattr(build, name)
        digest = hashlib.sha256((folder / download.file).read_bytes()).hexdigest()
        monkeypatch.setattr(build, name, download._replace(sha256=digest))
    return folder


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(build, "_python_files", lambda: iter(()))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def teachers(tmp_path, remark):
    (tmp_path / "extra.py").write_text("LIMIT = 3\n")
    (tmp_path / "theirs.py").write_text(MODEL.format(remark), newline="\n")
    return str(tmp_path / "theirs.py")


def test_a_site_has_the_licences_the_installed_source_and_the_teachers_files(tmp_path, downloaded):
    build.write_site(site := tmp_path / "site", teachers(tmp_path, "</script><b>"), downloaded)
    [files] = site.glob("popper-*")
    licences = (files / "licences.txt").read_text("utf-8")
    for name in ("Pyodide", "The licence of NumPy", "mesa-", "networkx-", "Vue"):
        assert name in licences
    with zipfile.ZipFile(files / "python.zip") as archive:
        ours = archive.read("lib/python3.14/site-packages/popper_model/model.py")
        assert ours == (ROOT / "popper_model/model.py").read_bytes()
        assert {"model/theirs.py", "model/extra.py"} <= set(archive.namelist())
    data = re.search(r'id="data"[^>]*>(.*?)</script>', (site / "index.html").read_text("utf-8"))
    assert json.loads(data[1])["code"] == MODEL.format("</script><b>")


def test_a_folder_that_it_did_not_write_is_left_alone(tmp_path, downloaded, quick):
    (site := tmp_path / "site").mkdir()
    (site / "index.html").write_text("My own page")
    with pytest.raises(InputError, match="did not write"):
        build.write_site(site, None, downloaded)
    assert contents(site) == {site / "index.html": b"My own page"}


def test_a_new_build_replaces_the_old_and_keeps_added_files(tmp_path, downloaded, quick):
    build.write_site(site := tmp_path / "site", None, downloaded)
    (site / "CNAME").write_text("kept")
    [old] = site.glob("popper-*")
    build.write_site(site, teachers(tmp_path, ""), downloaded)
    [new] = site.glob("popper-*")
    assert new != old
    assert new.name in (site / "index.html").read_text("utf-8")
    assert (site / "CNAME").read_text() == "kept"


@pytest.mark.parametrize("failing", ["_licences", "standalone_page", "write_text"])
def test_a_failed_build_leaves_the_old_site(tmp_path, downloaded, quick, monkeypatch, failing):
    build.write_site(site := tmp_path / "site", None, downloaded)
    before = contents(site)

    def fail(*arguments):
        raise OSError("The disk is full")

    monkeypatch.setattr(build, failing, fail)
    with pytest.raises(OSError, match="disk is full"):
        build.write_site(site, teachers(tmp_path, ""), downloaded)
    assert contents(site) == before


def test_a_download_with_another_digest_or_none_is_refused(tmp_path, downloaded):
    (downloaded / build.NUMPY.file).write_text("something else")
    with pytest.raises(InputError, match=r"wrong digest.*pip download numpy=="):
        build.write_site(tmp_path / "site", None, downloaded)
    with pytest.raises(InputError, match=r"is missing.*npm pack pyodide@"):
        build.write_site(tmp_path / "site", None, tmp_path)
    assert not (tmp_path / "site").exists()


def test_fetching_says_so_first_and_happens_once(tmp_path, downloaded, monkeypatch, capsys):
    printed_before = []

    def npm(command, cwd, **options):
        printed_before.append(capsys.readouterr().out)
        name = build.PYODIDE.file
        (tmp_path / cwd / name).write_bytes((downloaded / name).read_bytes())

    monkeypatch.setattr(build.platformdirs, "user_cache_path", lambda name: tmp_path / "cache")
    monkeypatch.setattr(build.subprocess, "run", npm)
    assert build.obtain(build.PYODIDE, None) == build.obtain(build.PYODIDE, None)
    [printed] = printed_before
    assert "from the internet, with: npm pack" in printed


def test_without_npm_it_says_how_to_bring_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(build.platformdirs, "user_cache_path", lambda name: tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"(?s)Cannot fetch.*--downloads.*npm pack.*pip download"):
        build.obtain(build.PYODIDE, None)


def test_the_editor_opens_with_the_example_of_the_manual():
    example = (ROOT / "popper_model/dashboard/site/example.txt").read_text()
    assert f"```python\n{example}```" in (ROOT / "docs/start.md").read_text("utf-8")


USES_OF_STAND_INS = """
from popper_model.dashboard.site import stand_ins
stand_ins.install()
import pandas, scipy.stats
from popper_model import PopperModel, InputError
model = PopperModel(n_agents=60, random_seed=1)
model.step()
uses = ["pandas.DataFrame()", "scipy.stats.norm.cdf(0)", "float(scipy.pi)", "bool(pandas.NA)",
        "scipy.constants.pi * 2", "scipy.pi < 4", "model.datacollector.get_model_vars_dataframe()"]
for use in uses:
    try:
        print("made up:", use, eval(use))
    except InputError as error:
        print(error)
"""


@pytest.mark.slow
def test_a_stand_in_lets_the_model_run_and_never_gives_a_value():
    script = [sys.executable, "-c", USES_OF_STAND_INS]
    lines = subprocess.run(script, check=True, capture_output=True, text=True).stdout.splitlines()
    assert len(lines) == 7
    assert all("is not available in the browser" in line for line in lines), lines
