"""The install on other machines: Windows' limit on a path, and an environment under ~/.local."""

import http.client
import re
import sys
from importlib.metadata import distributions
from pathlib import Path

import pytest
from browser import serving
from helpers import ROOT

from popper_model.dashboard.vue_files import ASSETS, VUE_LIBRARY

LIMIT = 259  # characters in a path on Windows, unless an administrator has lifted it
README = (ROOT / "README.md").read_text("utf-8")


def test_solaras_assets_can_be_unpacked_in_the_folder_that_the_readme_names():
    longest = max(len(str(each.relative_to(ASSETS.parent))) for each in ASSETS.rglob("*"))
    inside = len(rf"\pip-install-12345678\solara-assets_{'0' * 32}\ ".strip()) + longest
    assert len(r"C:\Users\a\AppData\Local\Temp") + inside > LIMIT  # or the README's step can go
    assert len(r"C:\Users\Public") + inside <= LIMIT
    assert README.count("set TMPDIR=%PUBLIC%&&") == README.count("py -m venv") == 2


def test_every_installed_file_fits_in_a_clone_as_deep_as_the_readme_allows():
    paths = (str(file) for each in distributions() for file in each.files or ())
    in_venv = (p.lstrip("./") if p.startswith("..") else f"Lib/site-packages/{p}" for p in paths)
    clone = int(re.search(r"at most (\d+) characters", README)[1])
    assert clone + len("/.venv/") + max(map(len, in_venv)) <= LIMIT


@pytest.mark.slow
def test_the_page_gets_its_scripts_in_an_environment_under_the_users_own_folder(monkeypatch):
    monkeypatch.setenv("PYTHONUSERBASE", str(Path(sys.prefix).parent))
    with serving() as server:
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
        connection.request("GET", f"/_solara/cdn/{VUE_LIBRARY.relative_to(ASSETS).as_posix()}")
        assert connection.getresponse().status == 200


def test_a_missing_script_is_named(capsys):
    from solara.server import cdn_helper

    from popper_model.dashboard.offline import stay_offline

    stay_offline()
    with pytest.raises(FileNotFoundError):
        cdn_helper.get_path(ASSETS, "missing@1/index.js")
    assert "The page needs missing@1/index.js" in capsys.readouterr().err
