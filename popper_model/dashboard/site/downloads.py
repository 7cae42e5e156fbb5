"""Getting the two files that a site needs from elsewhere: Pyodide, and NumPy's wheel for it."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import platformdirs

from ...inputs.checks import InputError

PYODIDE_VERSION, _NUMPY_VERSION, _PLATFORM = "314.0.8", "2.6.0", "pyemscripten_2026_0_wasm32"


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
