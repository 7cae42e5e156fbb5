"""`popper sweep` and `popper reproduce`: the commands that run for long and can be resumed."""

import contextlib
import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..custom.loading import load_model
from ..inputs.files import user_path
from ..rules.outcomes import OUTCOMES
from .flags import ModelFile

if TYPE_CHECKING:
    pass

_Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
_Workers = Annotated[int | None, typer.Option(help="Processes to use. [default: every core]")]
_Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler instead.")
]


def sweep(
    file: Annotated[Path, typer.Argument(help="A scenario file.", metavar="FILE")],
    out: _Out,
    model: ModelFile = None,
    workers: _Workers = None,
    scheduler: _Scheduler = None,
    series: Annotated[bool, typer.Option("--series", help="Keep every step, in Parquet.")] = False,
) -> None:
    """Run every setting of a scenario file. Repeat it to resume."""
    import pandas as pd

    from ..experiments.scenario import Scenario
    from ..experiments.sensitivity import ranking
    from ..experiments.store import SENSITIVITY
    from ..experiments.sweep import sweep as run_sweep

    scenario, out = Scenario.load(file, model and load_model(model)), user_path(out)
    with _resumable(out) as tell_warnings:
        results = run_sweep(scenario, out, workers=workers, scheduler=scheduler, series=series)
        done, summary = results.scenario, results.summary
        print(f"Runs: {done.n_runs:,}, of {done.steps:,} steps, on engine {done.engine}.")
        counts = [f"{(summary[name] * summary.runs).sum():,.0f} {name}" for name in OUTCOMES]
        print(f"Outcomes: {', '.join(counts)}.")
        if emptied := (summary.no_outsiders * summary.runs).sum():
            print(f"No outsider was left in {emptied:,.0f} of the runs that count as mutualism.")
        print(f"Seed: {done.seed}")
        print(f"Wrote {out}: {', '.join(sorted(path.name for path in out.glob('[!.]*')))}")
        tell_warnings()
        if done.design == "sobol" and (out / SENSITIVITY).exists():
            with (out / SENSITIVITY).open(encoding="utf-8") as indices:
                print(*ranking(pd.read_csv(indices)), sep="\n")


def reproduce(
    out: _Out,
    figures: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FIGURE...",
            help="1 to 5 and S1 to S3 are the paper's; X1 to X6 go beyond it. [default: all]",
        ),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Coarse grids and few runs.")] = False,
    thorough: Annotated[
        bool, typer.Option("--thorough", help="Repeat the claims over seeds and our own choices.")
    ] = False,
    workers: _Workers = None,
    scheduler: _Scheduler = None,
) -> None:
    """Redraw the paper's figures and check its claims."""
    from ..paper.replication import replicate

    with _resumable(out := user_path(out)):
        for claim in replicate(figures or [], out, quick, workers, scheduler, thorough):
            print(f"{claim.verdict:<14} {claim.says}")
            if claim.depends_on:
                print(f"{'':<14} Not firm: {claim.depends_on}.")
        print(f"Wrote {out / 'index.html'}" + (" (coarse: made with --quick)" if quick else ""))


@contextlib.contextmanager
def _resumable(out: Path) -> Iterator[Callable[[], None]]:
    """Say in one line how to carry on after a stop, and exit non-zero if any run failed."""
    from ..experiments.sweep import FailedRunsWarning

    logging.getLogger("distributed.client").disabled = True  # it logs a lost scheduler at length
    kept = f"Finished runs are kept in {out}, and the same command carries on."
    told: set[str] = set()

    def tell_warnings() -> None:
        for message in dict.fromkeys(str(each.message) for each in caught):
            if message not in told:
                print(message, file=sys.stderr)
                told.add(message)

    try:
        with warnings.catch_warnings(record=True) as caught:
            yield tell_warnings
    except KeyboardInterrupt:
        print(f"Stopped. {kept}", file=sys.stderr)
        raise typer.Exit(130) from None
    except OSError as error:
        raise OSError(f"{error}. {kept}") from None
    tell_warnings()
    if any(warning.category is FailedRunsWarning for warning in caught):
        raise typer.Exit(1)
