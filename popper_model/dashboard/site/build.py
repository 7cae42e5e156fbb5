"""Writing a site: `index.html`, and one folder with Python, the libraries and their licences.

That folder's name follows from its content. So `index.html` switches from the old site to the new
one in a single step, and no browser mixes the files of two versions.
"""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import platformdirs

from ...experiments.user_models.fingerprint import names_beside
from ...experiments.user_models.loading import split_argument
from ...inputs.checks import InputError
from ...inputs.files import digest, write_text
from ...inputs.user_code import PACKAGE
from ..controls.served_model import ServedModel
from ..vue_files import ASSETS, PAGE_PARTS, VUE_LIBRARY, source_of, standalone_page

PYODIDE_VERSION, _NUMPY_VERSION, _PLATFORM = "314.0.8", "2.6.0", "pyemscripten_2026_0_wasm32"
_OUR_MARK = '<meta name="generator" content="popper site">'
_OUR_FOLDER = re.compile(r"popper-[0-9a-f]{16}")
# The pure-Python libraries that the page uses, by the name to import and the name to install.
_NAMES = (
    "mesa networkx cloudpickle filelock tomli_w openpyxl et_xmlfile soupsieve typing_extensions"
)
_LIBRARIES = {"bs4": "beautifulsoup4"} | {name: name for name in _NAMES.split()}
_LEFT_OUT = {"tests", "examples", "visualization", "lessons", "starter", "__pycache__"}
# Some hosts serve an .mjs file with a type that browsers refuse, so ours end in .js.
_OF_PYODIDE = {"pyodide.mjs": "pyodide.js", "pyodide.asm.mjs": "pyodide.asm.js"} | {
    name: name for name in ("pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
}
_LIBRARY_FOLDER, _MODEL_FOLDER = "lib/python3.14/site-packages", "model"  # in the browser
_NOTICE = f"""This site contains the software below. Each part keeps its own licence.

Pyodide {PYODIDE_VERSION}, unchanged, under the Mozilla Public License 2.0.
    Its source: https://github.com/pyodide/pyodide
    The licence: https://mozilla.org/MPL/2.0/
Vue 2, by Evan You, under the MIT License. Its notice is in index.html.
Python, which Pyodide contains, and the libraries. Their licences follow.
"""


class Download(NamedTuple):
    file: str
    sha256: str
    command: str  # it puts the file into the current folder


PYODIDE = Download(
    f"pyodide-{PYODIDE_VERSION}.tgz",
    "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
    f"npm pack pyodide@{PYODIDE_VERSION}",
)
NUMPY = Download(
    f"numpy-{_NUMPY_VERSION}-cp314-cp314-{_PLATFORM}.whl",
    "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc",
    f"pip download numpy=={_NUMPY_VERSION} --no-deps --only-binary :all: --python-version 3.14 "
    f"--platform {_PLATFORM}",
)


def obtain(download: Download, folder: Path | None) -> Path:
    """Return the checked file: from the user's folder, or else from our own, after fetching it."""
    path = (folder or platformdirs.user_cache_path("popper_model")) / download.file
    if folder is None and not _is_genuine(path, download):
        _fetch(download, path)
    if not _is_genuine(path, download):
        problem = "has the wrong digest" if path.exists() else "is missing"
        raise InputError(f"{path} {problem}. This command gets it: {download.command}")
    return path


def _is_genuine(path: Path, download: Download) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == download.sha256


def _fetch(download: Download, path: Path) -> None:
    program, *words = download.command.split()
    start = (
        [sys.executable, "-m", "pip"] if program == "pip" else [shutil.which(program) or program]
    )
    print(f"Fetching {download.file} from the internet, with: {download.command}", flush=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        try:
            subprocess.run([*start, *words], cwd=scratch, check=True, capture_output=True)
            Path(scratch, download.file).replace(path)
        except (OSError, subprocess.CalledProcessError) as error:
            printed = getattr(error, "stderr", b"").decode(errors="replace").strip()
            raise InputError(
                f"Cannot fetch {download.file}: {printed[-300:] or error}\nOn a machine with npm "
                f"and the internet, run these in one folder, and name it with --downloads:\n"
                f"  {PYODIDE.command}\n  {NUMPY.command}"
            ) from None
    print(f"It is kept for the next time, in {path.parent}")


def write_site(folder: Path, model_file: str | None, downloaded: Path | None) -> None:
    """Write or renew a site. Files that someone has added to its folder stay."""
    index = folder / "index.html"
    is_ours = index.is_file() and _OUR_MARK in index.read_text("utf-8", "replace")
    if not is_ours and (folder.is_file() or any(folder.glob("[!.]*"))):
        raise InputError(f"{folder} holds files that popper site did not write. Use a new folder.")
    model_name, model_files = _model_files(model_file)
    pyodide, numpy = (obtain(d, downloaded) for d in (PYODIDE, NUMPY))
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as scratch:
        draft = Path(scratch, "files")
        _write_files(draft, pyodide, numpy, model_files)
        files = sorted(draft.iterdir())
        name = f"popper-{digest(b''.join(file.read_bytes() for file in files))}"
        options = {
            "folder": name,
            "sizes": {file.name: file.stat().st_size for file in files if file.suffix != ".txt"},
            "numpy": numpy.name,
            "model": f"/{_MODEL_FOLDER}/{model_name}",
            "file": split_argument(model_name)[0],
            "code": model_files[split_argument(model_name)[0]].decode("utf-8-sig", "replace"),
            "isTeachers": model_file is not None,
        }
        parts = (*PAGE_PARTS, "page", "editor", "site")
        as_script = json.dumps(options).replace("<", "\\u003c")  # no text can end the script
        page = standalone_page("site.js", parts, "Popper model", as_script, _OUR_MARK)
        write_text(Path(scratch, index.name), page)
        if not (folder / name).exists():
            draft.rename(folder / name)
        Path(scratch, index.name).replace(index)
    for old in folder.iterdir():
        if _OUR_FOLDER.fullmatch(old.name) and old.name != name:
            shutil.rmtree(old)


def _model_files(model_file: str | None) -> tuple[str, dict[str, bytes]]:
    """Return the model's name as in FILE.py:Class, and its file with those that it uses."""
    if model_file is None:
        return "mine.py", {"mine.py": Path(__file__).with_name("example.txt").read_bytes()}
    served = ServedModel(model_file)
    names = names_beside(served.read().files)
    return served.name, {name: (served.path.parent / name).read_bytes() for name in names}


def _write_files(folder: Path, pyodide: Path, numpy: Path, model_files: dict[str, bytes]) -> None:
    folder.mkdir()
    with tarfile.open(pyodide) as archive:
        for name, our_name in _OF_PYODIDE.items():
            member = archive.extractfile(f"package/{name}")
            assert member
            (folder / our_name).write_bytes(member.read())
    shutil.copyfile(numpy, folder / numpy.name)
    write_text(folder / "worker.js", source_of("worker.js"))
    write_text(folder / "licences.txt", "\n\n".join([_NOTICE, *_licences(numpy)]))
    files = dict(_python_files()) | {
        f"{_MODEL_FOLDER}/{n}": data for n, data in model_files.items()
    }
    with zipfile.ZipFile(folder / "python.zip", "w") as archive:
        for name, data in sorted(files.items()):  # without dates, so that a build repeats
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


def _python_files() -> Iterator[tuple[str, bytes]]:
    """Yield the installed source of this package and its libraries, by its path in the browser."""
    roots = [PACKAGE]
    for name in _LIBRARIES:
        spec = find_spec(name)
        assert spec
        roots.append(Path(next(iter(spec.submodule_search_locations or ()), str(spec.origin))))
    for root in roots:
        for file in [root, *root.rglob("*")]:
            path = file.relative_to(root.parent)
            if file.is_file() and _LEFT_OUT.isdisjoint(path.parts):
                yield f"{_LIBRARY_FOLDER}/{path.as_posix()}", file.read_bytes()
    # A saved page needs Vue, and finds it in the same place as on any other machine.
    yield VUE_LIBRARY.relative_to(ASSETS.parents[2]).as_posix(), VUE_LIBRARY.read_bytes()


def _licences(numpy: Path) -> Iterator[str]:
    def is_licence(path: object) -> bool:
        return bool(re.search(r"\.dist-info/.*(LICEN[CS]E|NOTICE|COPYING)[^/]*$", str(path)))

    python = [Path(each, "LICENSE.txt") for each in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    texts = [path.read_text("utf-8") for path in python if path.exists()]
    yield "\n\n".join(["==== Python: https://docs.python.org/3/license.html", *texts[:1]])
    with zipfile.ZipFile(numpy) as wheel:
        for name in filter(is_licence, wheel.namelist()):
            yield f"==== {name}\n\n{wheel.read(name).decode(errors='replace')}"
    for installed in map(distribution, _LIBRARIES.values()):
        for file in filter(is_licence, installed.files or ()):
            yield f"==== {file}\n\n{file.read_text('utf-8')}"
