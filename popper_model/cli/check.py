"""`popper check`: rerun what a student, or a whole class, has handed in."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..experiments.user_models.loading import split_argument
from ..inputs.checks import InputError
from ..inputs.files import check_outputs, check_table_format, is_same_file, user_path, write_table
from .flags import Workers, option

if TYPE_CHECKING:
    from ..experiments.checking.judging import CheckResult, Options

_SAMPLE = 20
_SECONDS, _MEGABYTES = 120, 2_000  # for each hand-in of a class
_TABLE = "check.csv"


def check(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="A sweep's results, a hand-in, or a class.")
    ],
    model: Annotated[
        list[str] | None, option("FILE.py", "The model's file. Repeat this for several files.")
    ] = None,
    each: Annotated[
        str | None, option("FILE.py", "Each folder or zip in it is a hand-in, with this file.")
    ] = None,
    tests: Annotated[bool, typer.Option("--tests", help="With --each, run its tests too.")] = False,
    out: Annotated[
        Path | None, option("FILE.csv", f"With --each. [default: FOLDER/{_TABLE}]")
    ] = None,
    time_limit: Annotated[
        float | None, option("SECONDS", f"For each hand-in. [with --each: {_SECONDS}]", min=1)
    ] = None,
    sample: Annotated[int, typer.Option(min=1, help="Runs to rerun, for each sweep.")] = _SAMPLE,
    everything: Annotated[bool, typer.Option("--all", help="Rerun every run.")] = False,
    workers: Workers = None,
) -> None:
    """Rerun stored runs, and say whether they come out the same. Exits with 1 if not."""
    from ..experiments.checking.judging import Options
    from ..experiments.running.executor import Executor

    folder, cores = user_path(folder), Executor(workers, None).cores
    count = None if everything else sample
    if each is None:
        if tests or out:
            raise InputError("--tests and --out need --each FILE.py.")
        return _check_one(
            folder, model or [], Options(count, cores, time_limit or math.inf, math.inf)
        )
    if model or not each.endswith(".py") or Path(each).is_absolute():
        raise InputError("--each takes a file's name, such as my_model.py, in place of --model.")
    if tests and not find_spec("pytest"):
        raise InputError("--tests needs pytest: pip install pytest")
    options = Options(count, 1, time_limit or _SECONDS, _MEGABYTES, tests)
    _check_class(folder, each, options, cores, user_path(out or folder / _TABLE))


def _check_one(folder: Path, arguments: list[str], options: "Options") -> None:
    from ..experiments.checking.hand_ins import paired
    from ..experiments.checking.judging import AGREES, COULD_NOT_RUN, DIFFERS, NOT_CONFIRMED, judge

    files = [user_path(split_argument(each)[0]).resolve() for each in arguments]
    statuses = set()
    for hand_in in paired(folder, files):
        print(f"Checking {hand_in.name}", file=sys.stderr, flush=True)
        result = judge(hand_in, options)
        tried = f"{result.rerun:,} of {result.stored:,} stored runs were rerun"
        words = {AGREES: f"agrees. {tried}, and came out the same.", DIFFERS: f"DIFFERS. {tried}."}
        words[NOT_CONFIRMED] = f"{NOT_CONFIRMED}. {tried}."
        print(f"{result.name}: {words.get(result.status, f'{result.status}. {result.cause}')}")
        print(*(f"  {line}\n" for line in result.details), sep="", end="")
        statuses.add(result.status)
    if COULD_NOT_RUN in statuses and not files:
        print("Read the student's file, and then name it with --model FILE.py.")
    if statuses != {AGREES}:
        raise typer.Exit(2 if COULD_NOT_RUN in statuses else 1)


def _check_class(folder: Path, file_name: str, options: "Options", cores: int, out: Path) -> None:
    from ..experiments.analysis.export import Table, as_frame, saving
    from ..experiments.checking.hand_ins import entries_of
    from ..experiments.checking.judging import judge_entry

    check_table_format("--out", out)
    check_outputs({"--out": out}, [*folder.glob("*/**/*"), *folder.glob("*.[zZ][iI][pP]")])
    tables = out, folder / _TABLE
    entries = [e for e in entries_of(folder) if not any(is_same_file(e, t) for t in tables)]
    if not entries:
        raise InputError(f"{folder} holds no hand-in.")
    pool = ThreadPoolExecutor(cores)
    try:
        futures = [pool.submit(judge_entry, entry, file_name, options) for entry in entries]
        for done, future in enumerate(as_completed(futures), start=1):
            print(f"Checked {done} of {len(futures)}: {future.result().name}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    results = [future.result() for future in futures]
    _print_table(results)
    headings = ["hand_in", "verdict", "rerun", "stored", *["tests"] * options.tests, "cause"]
    rows = [vars(each) | {"hand_in": each.name, "verdict": each.status} for each in results]
    with saving(out) as draft:
        write_table(draft, as_frame(Table(headings, rows)))
    print(f"\nWrote {out}")
    if not all(each.is_good for each in results):
        raise typer.Exit(1)


def _print_table(results: list["CheckResult"]) -> None:
    rows = [["Hand-in", "Verdict", "Runs made again", "Tests" if results[0].tests else "", "Cause"]]
    for each in results:
        tried = f"{each.rerun:,} of {each.stored:,}" if each.stored else ""
        rows.append([each.name, each.status, tried, each.tests, each.cause])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(n) for cell, n in zip(row, widths, strict=True) if n).rstrip())
    for each in results:
        if each.details:
            print(f"\n{each.name}", *(f"  {line}" for line in each.details), sep="\n")
