"""`popper run`: one run, told in a few plain lines."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..display.palette import SERIES, SUPPORT, outcome_label
from ..inputs.checks import InputError, in_words
from ..inputs.files import replacing
from ..networks.network import Network
from ..settings.engines import ENGINE, for_theory
from ..settings.parameters import DEFAULT_STEPS, Parameters, clean_seed, flag_for
from .experiments import warn_of_late_changes
from .flags import with_parameter_flags

if TYPE_CHECKING:
    from pandas import DataFrame

    from ..experiments.scenario import Scenario

_PICTURES = (".png", ".pdf", ".svg")
_SHOWN = {
    "outsider_fraction": SERIES["outsider_fraction"][0],
    "radical_fraction": SERIES["radical_fraction"][0],
    "support": SUPPORT[0],
    "fitness_ratio": "Fitness ratio R",
}


@with_parameter_flags
def run(
    file: Annotated[
        Path | None, typer.Argument(help="A scenario file. Flags override it.", metavar="FILE")
    ] = None,
    engine: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=f"{ENGINE.describe()}. [default: the file's, or mesa without a file]",
        ),
    ] = None,
    steps: Annotated[
        str | None, typer.Option(metavar="NUMBER", help=f"Length. [default: {DEFAULT_STEPS}]")
    ] = None,
    seed: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Repeats a run. [default: drawn]")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Save every step.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Draw the run.")] = None,
    **parameters: Any,
) -> None:
    """Run the model once, and compare it with the theory."""
    given = {"engine": engine, "steps": steps, "seed": seed, **parameters}
    scenario = _scenario(file, {name: value for name, value in given.items() if value is not None})
    params, random_seed = scenario.setting(), clean_seed(scenario.seed)
    _check_outputs(out, plot, params)
    if isinstance(params.network, Network):
        print(f"Read {params.network}.")
    warn_of_late_changes(scenario)

    rows, agents = _simulate(scenario, random_seed)
    theory = _theory(scenario)
    tables = {out: rows, out.with_suffix(".agents.csv"): agents} if out else {}
    written = {path: table for path, table in tables.items() if table is not None}
    for path, table in written.items():  # before any printing, which a closed pipe would end
        with replacing(path) as draft:
            table.to_csv(draft)
    if plot:
        from ..display.plots import plot_run

        plot_run(plot, rows, theory, params.herd_threshold, _headline(rows))
    _report(rows, theory, scenario, random_seed)
    for saved in filter(None, [*written, plot]):
        print(f"Wrote {saved}")


def _scenario(file: Path | None, given: dict[str, Any]) -> "Scenario":
    from ..experiments.scenario import from_dict, load

    scenario = load(file, given) if file else from_dict({"engine": "mesa"}, None, given)
    if scenario.sweep:
        flags = in_words([flag_for(name) for name in scenario.sweep])
        raise InputError(f"{file} is a sweep. Pick one run with {flags}, or use popper sweep.")
    return scenario


def _check_outputs(out: Path | None, plot: Path | None, params: Parameters) -> None:
    """Before the run, so that none is lost to a mistyped path."""
    if plot and plot.suffix.lower() not in _PICTURES:
        raise InputError(f"--plot must end in {in_words(list(_PICTURES), 'or')}, unlike {plot}.")
    if params.collect_agents and not out:
        raise InputError("--collect-agents needs --out FILE.csv. It writes FILE.agents.csv too.")
    for flag, path in (("--out", out), ("--plot", plot)):
        if path and (
            path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK)
        ):
            raise InputError(f"{flag} must be a file in a folder you can write to, unlike {path}.")


def _simulate(scenario: "Scenario", seed: int) -> tuple["DataFrame", "DataFrame | None"]:
    from ..display.progress import progress_bar
    from ..simulation import run_agents, simulate

    values, steps = scenario.setting().as_dict(), scenario.steps
    with progress_bar("Steps", steps) as show:
        if not values["collect_agents"]:
            return simulate(str(scenario.engine), steps, seed, on_step=show, **values), None
        model, rows = run_agents(steps, show, random_seed=seed, **values)
    return rows, model.datacollector.get_agent_vars_dataframe()


def _theory(scenario: "Scenario") -> "DataFrame | None":
    from ..theory import trajectory

    values = None if scenario.engine == "theory" else for_theory(scenario.setting())
    return None if values is None else trajectory(scenario.steps, **values)


def _ending(rows: "DataFrame") -> str:
    from ..rules.tables import collapse_step

    collapse = collapse_step(rows)
    when = f"after {len(rows) - 1:,} steps" if collapse is None else f"at step {collapse:,}"
    return f"{outcome_label(rows.outcome.iloc[-1])} {when}"


def _headline(rows: "DataFrame") -> str:
    return f"{_ending(rows)}, with {rows.population.iloc[-1]:,.0f} agents"


def _report(rows: "DataFrame", theory: "DataFrame | None", scenario: "Scenario", seed: int) -> None:
    print(f"Outcome: {_headline(rows)}.")
    print("Settled: " + ("yes." if rows.settled.iloc[-1] else "not yet. Try more --steps."))
    finals = (
        {scenario.engine: rows} if theory is None else {scenario.engine: rows, "theory": theory}
    )
    print(f"{'Final state':<26}" + "".join(f"{name:>8}" for name in finals))
    for column, label in _SHOWN.items():
        print(f"  {label:<24}" + "".join(f"{t[column].iloc[-1]:>8.3f}" for t in finals.values()))
    if theory is not None:
        print(f"Theory: {_ending(theory)}.")
    if scenario.engine != "theory":
        if theory is None:
            print("Theory: it does not describe this setting.")
        print(f"Seed: {seed}")
