"""`popper site`: the dashboard as static files, for students who install nothing."""

from pathlib import Path
from typing import Annotated

import typer

from ..inputs.commands import command_line
from ..inputs.files import user_path


def site(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the site.")],
    model: Annotated[
        str | None, typer.Option(metavar="FILE.py", help="The model that its editor opens with.")
    ] = None,
    downloads: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A folder with Pyodide and NumPy, so nothing is fetched."),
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
