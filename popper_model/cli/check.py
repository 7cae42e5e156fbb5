"""`popper check`: rerun what a student has handed in."""

import contextlib
from pathlib import Path
from typing import Annotated

import typer

from ..blueprints.loading import NoSuchClass, load_model, split_argument
from ..inputs.checks import InputError
from ..inputs.files import user_path
from .flags import Workers

_SAMPLE = 20


def check(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="A sweep's results, or a hand-in with several.")
    ],
    model: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE.py", help="The model's file. Repeat this for several files."),
    ] = None,
    sample: Annotated[int, typer.Option(min=1, help="Runs to rerun, for each sweep.")] = _SAMPLE,
    everything: Annotated[bool, typer.Option("--all", help="Rerun every run.")] = False,
    workers: Workers = None,
) -> None:
    """Rerun stored runs, and say whether they come out the same. Exits with 1 if not."""
    from ..experiments import check as checking
    from ..experiments.running.executor import Executor

    executor, all_agree = Executor(workers, None), True
    folders = checking.results_folders(user_path(folder))
    models = [_find_model(each, model or []) for each in folders]
    for results, (chosen, home) in zip(folders, models, strict=True):
        path = results.resolve()
        with contextlib.chdir(home):
            verdict = checking.check(path, chosen, None if everything else sample, executor.run_all)
        tried = f"{verdict.rerun:,} of {verdict.stored:,} stored runs were rerun"
        if verdict.problems:
            print(f"{results}: DIFFERS. {tried}.")
        else:
            print(f"{results}: agrees. {tried}, and came out the same.")
        for line in (*verdict.problems, *verdict.notes):
            print(f"  {line}")
        all_agree = all_agree and not verdict.problems
    if not all_agree:
        raise typer.Exit(1)


def _find_model(results: Path, arguments: list[str]) -> tuple[type | None, Path]:
    """The class that made some results, and the folder in which it looks for its data files."""
    from ..experiments.storage.store import RECORD, read_record

    name = read_record(results).scenario.blueprint.name
    if not name:
        return None, Path()
    for argument in arguments:
        file = user_path(split_argument(argument)[0]).resolve()
        is_stored_copy = (file.parent.parent / RECORD).exists()
        home = file.parents[2] if is_stored_copy else file.parent
        with contextlib.chdir(home if home.is_dir() else Path()), contextlib.suppress(NoSuchClass):
            return load_model(f"{file}:{name}"), home
    which = "none of the files that you named defines it" if arguments else "no file was named"
    raise InputError(
        f"{results} was made by the model {name}, and {which}. Read the student's file, and then "
        "name it with --model FILE.py."
    )
