"""`popper run`: one run, told in a few plain lines."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..experiments import palette
from ..experiments.palette import SERIES
from ..experiments.user_models.fingerprint import paths_at_start, watching
from ..inputs import files
from ..inputs.checks import InputError, in_words
from ..inputs.commands import flag_for
from ..inputs.files import check_outputs, inputs_so_far, write_table
from ..networks.network import CHOICES
from ..rules.declarations import label_for
from ..rules.engines import ENGINE, for_theory
from ..rules.network_choice import remaining
from ..rules.parameters import DEFAULT_STEPS, Parameters, clean_seed
from .flags import ModelFile, option, running_code_of, with_parameter_flags

if TYPE_CHECKING:
    from pandas import DataFrame

    from ..experiments.planning.scenario import Scenario
    from ..experiments.simulation import FinishedRun

_ENGINES = f"{ENGINE.describe()}. [default: the file's, or mesa without a file]"
_AGENTS = "--collect-agents"
_PICTURES = (".png", ".pdf", ".svg")
_SHOWN = {
    "outsider_fraction": SERIES["outsider_fraction"][0],
    "radical_fraction": SERIES["radical_fraction"][0],
    "support": palette.SUPPORT[0],
    "fitness_ratio": "Fitness ratio R",
    "segregation": "Segregation",
}


@with_parameter_flags
def run(
    context: typer.Context,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="A scenario file. Flags override it.")
    ] = None,
    model: ModelFile = None,
    engine: Annotated[str | None, option("NAME", _ENGINES)] = None,
    steps: Annotated[str | None, option("NUMBER", f"Length. [default: {DEFAULT_STEPS}]")] = None,
    seed: Annotated[str | None, option("NUMBER", "Repeats a run. [default: drawn]")] = None,
    out: Annotated[Path | None, option("FILE.csv", "Save every step.")] = None,
    plot: Annotated[Path | None, option("FILE.png", "Draw the run.")] = None,
    page: Annotated[Path | None, option("FILE.html", "Save the run as one web page.")] = None,
    **parameters: Any,
) -> None:
    """Run the model once, and compare it with the theory."""
    from ..experiments.sweep import tell_remarks

    chosen, own = context.obj
    choices = {key: value for key in CHOICES if (value := parameters.pop(f"network_{key}"))}
    if choices:
        name = parameters["network"]
        parameters["network"] = choices | ({"file": name} if name else {})
    given = {"engine": engine, "steps": steps, "seed": seed, **parameters, **own}
    given = {name: value for name, value in given.items() if value is not None}
    scenario = _scenario(file, given, chosen)
    random_seed = clean_seed(scenario.seed)
    out, plot, page = (path and files.user_path(path) for path in (out, plot, page))
    outputs = _outputs(out, plot, page, scenario)
    check_outputs(outputs, [*inputs_so_far(), *paths_at_start(chosen)])
    tell_remarks(scenario)

    with running_code_of(model), watching(is_needed=bool(chosen)) as read_by_model:
        html = page and _as_page(scenario, model, random_seed)  # first, because it may be refused
        done, activity = _simulate(scenario, random_seed)
    check_outputs(outputs, read_by_model)
    rows, params, agents = done.rows, done.params, done.model
    theory = _theory(scenario, params)
    about = palette.THEORY_LABELS[agents.has_stock_rules() if agents else chosen is None]
    if out:  # before any printing, which a closed pipe would end
        write_table(out, rows.reset_index())
    if out and agents and params.collect_agents:  # the model itself may have asked for that
        outputs |= {_AGENTS: _agents_path(out)}
        check_outputs(outputs, [*inputs_so_far(), *read_by_model])
        write_table(outputs[_AGENTS], agents.datacollector.get_agent_vars_dataframe().reset_index())
    if page:
        files.write_text(page, str(html))
    if plot:
        from ..experiments.plots import plot_run

        title = f"{_headline(rows)}\n{palette.TOO_SHORT}" if _is_short(rows) else _headline(rows)
        plot_run(plot, rows, theory, about, params.herd_threshold, title)
    if activity:
        print("What your code did:", *activity, sep="\n  ")
    _report(rows, theory, about, scenario, random_seed)
    if sentence := remaining(params.network, done.remaining_founders):
        print(sentence)
    if note := scenario.spec.note_on_changes(scenario.given(), params, done.assigned):
        print(f"Note: {note}")
    for saved in outputs.values():
        print(f"Wrote {saved}")


def _scenario(file: Path | None, given: dict[str, Any], model: Any) -> "Scenario":
    from ..experiments.planning.scenario import from_dict, load

    if not file:
        return from_dict({"engine": "mesa"}, None, given, model)
    scenario = load(file, given, model)
    if scenario.sweep:
        flags = in_words([flag_for(name) for name in scenario.varied])
        raise InputError(f"{file} is a sweep. Pick one run with {flags}, or use popper sweep.")
    return scenario


def _outputs(
    out: Path | None, plot: Path | None, page: Path | None, scenario: "Scenario"
) -> dict[str, Path]:
    """Return each file to write, by its flag. They are checked first, so a slip costs no run."""
    if out:
        files.check_table_format("--out", out)
    if plot and plot.suffix.lower() not in _PICTURES:
        raise InputError(f"--plot must end in {in_words(list(_PICTURES), 'or')}, unlike {plot}.")
    if page and page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--page must end in .html, unlike {page}.")
    if page and scenario.engine != "mesa":
        raise InputError("--page shows each person, so it needs --engine mesa.")
    if page and scenario.start:
        raise InputError("--page shows the run of one seed, so it cannot show a future from start.")
    if scenario.setting().collect_agents and not out:
        raise InputError("--collect-agents needs --out FILE.csv. It writes FILE.agents.csv too.")
    agents = _agents_path(out) if out and out.name and scenario.setting().collect_agents else None
    paths = {"--out": out, _AGENTS: agents, "--plot": plot, "--page": page}
    return {flag: path for flag, path in paths.items() if path}


def _agents_path(out: Path) -> Path:
    """Beside run.csv is run.agents.csv. In a name such as tol_0.3, the end is no suffix."""
    stem = out.stem if out.suffix[1:].isalpha() else out.name
    return out.with_name(f"{stem}.agents{out.suffix if out.suffix in files.FORMATS else '.csv'}")


def _as_page(scenario: "Scenario", model_file: str | None, seed: int) -> str:
    from ..dashboard.run_description import RunDescription
    from ..dashboard.saved_page import saved_page

    run = RunDescription(scenario.spec, scenario.given(), seed)
    return saved_page(run, model_file, scenario.steps)


def _simulate(scenario: "Scenario", seed: int) -> tuple["FinishedRun", list[str]]:
    from ..experiments.progress_bar import progress_bar
    from ..experiments.simulation import run_and_report, run_once

    spec, engine, steps = scenario.spec, str(scenario.engine), scenario.steps
    with progress_bar("Steps", steps) as show:
        if spec.name and engine == "mesa":
            return run_and_report(spec, steps, seed, scenario.given(), show, scenario.past)
        done = run_once(spec, engine, steps, seed, scenario.given(), show, scenario.past)
    not_counted = "Compiled code is not counted. To see it, use --engine mesa."
    return done, [not_counted] if spec.name else []


def _theory(scenario: "Scenario", params: Parameters) -> "DataFrame | None":
    from ..theory import trajectory

    values = None if scenario.engine == "theory" else for_theory(params)
    return None if values is None else trajectory(scenario.steps, **values)


def _ending(rows: "DataFrame") -> str:
    from ..rules.run_table import collapse_step

    collapse = collapse_step(rows)
    when = f"after {len(rows) - 1:,} steps" if collapse is None else f"at step {collapse:,}"
    return f"{palette.verdict_label(rows.outcome.iloc[-1], rows.ending.iloc[-1])} {when}"


def _headline(rows: "DataFrame") -> str:
    return f"{_ending(rows)}, with {rows.population.iloc[-1]:,.0f} agents"


def _is_short(rows: "DataFrame") -> bool:
    from ..rules.outcomes import is_too_short

    return is_too_short(len(rows) - 1, rows.ending.iloc[-1])


def _report(
    rows: "DataFrame", theory: "DataFrame | None", about: str, scenario: "Scenario", seed: int
) -> None:
    from ..rules.columns import COLUMNS

    print(f"Outcome: {_headline(rows)}.")
    if _is_short(rows):
        print(palette.too_short_note("This run is"))
    settled = "yes." if rows.ending.iloc[-1] else "yes, but a longer run may still end otherwise."
    print("Settled: " + (settled if rows.settled.iloc[-1] else "not yet. Try more --steps."))
    finals = {scenario.spec.name or str(scenario.engine): rows.iloc[-1]}
    if theory is not None:
        finals[about.lower()] = theory.iloc[-1]
    labels = _SHOWN | {name: label_for(name) for name in rows if name not in COLUMNS}
    table = [["Final state", *finals]]
    for name, label in labels.items():
        table.append([f"  {label}", *(_figure(final.get(name)) for final in finals.values())])
    first, *widths = (max(map(len, cells)) + 2 for cells in zip(*table, strict=True))
    for label, *cells in table:
        print((label.ljust(first) + "".join(map(str.rjust, cells, widths))).rstrip())
    if theory is not None:
        print(f"{about}: {_ending(theory)}.")
    if scenario.engine != "theory":
        if theory is None:
            print("Theory: it does not describe this setting.")
        print(f"Seed: {seed}" + (f", going on from {scenario.start}" if scenario.start else ""))


def _figure(value: Any) -> str:
    if value is None or value != value:
        return ""
    return f"{value:.3f}" if isinstance(value, float) else str(value)
