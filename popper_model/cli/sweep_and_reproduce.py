"""`popper sweep` and `popper reproduce`: the commands that run for long and can be resumed."""

import contextlib
import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from ..experiments.user_models.loading import load_model
from ..inputs.files import user_path
from .flags import ModelFile, Workers, option

_FIGURES = "1 to 5 and S1 to S3 are the paper's; X1 to X6 go beyond it. [default: all]"
_Out = Annotated[Path, option("DIR", "The folder for the results.")]
_Scheduler = Annotated[str | None, option("ADDRESS", "Run on this Dask scheduler instead.")]


def sweep(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A scenario file.")],
    out: _Out,
    model: ModelFile = None,
    workers: Workers = None,
    scheduler: _Scheduler = None,
    series: Annotated[bool, typer.Option("--series", help="Keep every step, in Parquet.")] = False,
) -> None:
    """Run every setting of a scenario file. Repeat it to resume."""
    from ..experiments.analysis import findings
    from ..experiments.analysis.sensitivity import ranking
    from ..experiments.planning.scenario import Scenario
    from ..experiments.storage.store import SENSITIVITY
    from ..experiments.sweep import sweep as run_sweep

    scenario, out = Scenario.load(file, model and load_model(model)), user_path(out)
    with _resumable(out) as tell_warnings:
        results = run_sweep(scenario, out, workers=workers, scheduler=scheduler, series=series)
        tell_warnings()  # they bear on what follows
        scenario = results.scenario
        if scenario.control:
            comparison = results.comparison.to_dict("records")
            print(*findings.comparison_lines(scenario, comparison), sep="\n")
        summary = results.summary.to_dict("records")
        tipping = findings.tipping_lines(scenario, summary)
        print(*tipping, *findings.outcome_lines(scenario, summary), sep="\n")
        print(f"Wrote {out}: {', '.join(sorted(path.name for path in out.glob('[!.]*')))}")
        if (out / SENSITIVITY).exists():
            print(*ranking(results.read_csv(SENSITIVITY)), sep="\n")


def reproduce(
    out: _Out,
    figures: Annotated[list[str] | None, typer.Argument(metavar="FIGURE...", help=_FIGURES)] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Coarse grids and few runs.")] = False,
    thorough: Annotated[
        bool, typer.Option("--thorough", help="Repeat the claims over seeds and our own choices.")
    ] = False,
    workers: Workers = None,
    scheduler: _Scheduler = None,
) -> None:
    """Redraw the paper's figures and check its claims."""
    from ..paper.replication import replicate

    with _resumable(out := user_path(out)):
        for claim in replicate(figures or [], out, quick, workers, scheduler, thorough):
            print(f"{claim.verdict:<14} {claim.says}")
            if claim.depends_on:
                print(f"{'':<14} Not firm: {claim.depends_on}.")
            if claim.untested_with:
                print(f"{'':<14} Cannot be tested with: {claim.untested_with}.")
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
                told.add(message)
                print(f"Warning: {message}", file=sys.stderr)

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
