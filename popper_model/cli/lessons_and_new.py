"""`popper lessons` and `popper new`: the commands that hand out files."""

import os
import shutil
from pathlib import Path
from typing import Annotated

import typer

from ..inputs.commands import command_line
from ..inputs.files import user_path
from ..inputs.user_code import PACKAGE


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
