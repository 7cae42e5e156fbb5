"""`popper lessons`, `popper new` and `popper site`: the commands that hand out files."""

import os
import shutil
from pathlib import Path
from typing import Annotated

import typer

from ..inputs.commands import command_line
from ..inputs.files import user_path
from ..inputs.user_code import PACKAGE
from .flags import option


def lessons(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the notebooks.")],
) -> None:
    """Copy the lessons and their solutions. Overwrites nothing."""
    _hand_out("lessons", user_path(folder), "*.ipynb", "*.md", "solutions/*.ipynb")
    print(f"Open them with: {command_line(['jupyter', 'lab', str(folder)])}")


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the project.")],
) -> None:
    """Start a project: a model to change, a scenario and a test. Overwrites nothing."""
    _hand_out("starter", user_path(folder), "*.py", "*.toml", "*.md")
    print(f"Next:\n  {command_line(['cd', str(folder)])}\n  popper serve --model my_model.py")


def _hand_out(name: str, folder: Path, *patterns: str) -> None:
    installed = PACKAGE / name
    source = installed if installed.is_dir() else PACKAGE.parent / "docs" / name
    for path in sorted(path for pattern in patterns for path in source.glob(pattern)):
        target = folder / path.relative_to(source)
        if os.path.lexists(target):
            print(f"Kept your {target}")
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
            print(f"Wrote {target}")


def site(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the site.")],
    model: Annotated[str | None, option("FILE.py", "The model that its editor opens with.")] = None,
    downloads: Annotated[
        Path | None, option("DIR", "A folder with Pyodide and NumPy, so nothing is fetched.")
    ] = None,
) -> None:
    """Write a web site on which the model runs in each visitor's own browser."""
    from ..dashboard.site.build import write_site

    folder = user_path(folder)
    write_site(folder, model, downloads and user_path(downloads))
    size = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    server = ["python", "-m", "http.server", "--bind", "127.0.0.1", "--directory", str(folder)]
    print(f"Wrote {folder} ({size / 10**6:.0f} MB). To look at it, run this command:")
    print(f"  {command_line(server)}")
    print("Then open http://127.0.0.1:8000. To publish it, copy the folder to any static host.")
