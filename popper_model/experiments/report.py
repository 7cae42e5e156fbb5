"""What a finished sweep leaves for a reader: its plot, and a Sobol design's indices."""

import contextlib
import warnings
from pathlib import Path

from ..display import design_plots, plots
from ..inputs.checks import InputError
from ..inputs.files import as_text
from .export import saving
from .results import Results
from .sensitivity import SensitivityWarning
from .store import PLOT, SENSITIVITY
from .summary import AVERAGED


def write_report(results: Results) -> None:
    scenario, plot = results.scenario, results.folder / PLOT
    declared = scenario.blueprint.settings.declarations
    titles = {name: declared[name].title for name in scenario.varied}
    count = f"{scenario.replicates:,} per setting"
    if scenario.samples and scenario.plan.drawn:
        count = f"{scenario.samples:,} samples"
    size = max(params.capacity for params in scenario.extreme_settings())
    heading = f"Up to {size:,} agents, {scenario.steps:,} steps, {count}, engine {scenario.engine}"
    if scenario.blueprint.name:  # it may choose its own size
        heading = f"{scenario.blueprint.name}: {scenario.steps:,} steps, {count}"
        heading += f", up to {results.runs.population.fillna(0).max():,.0f} agents"
    if scenario.design == "sobol":
        _write_indices(results, plot, titles, heading)
        return
    summary = results.summary
    own = [each.removesuffix("_mean") for each in summary if each.endswith("_mean")]
    own = [name for name in own if name not in AVERAGED and summary[f"{name}_mean"].notna().any()]
    with saving(plot) as draft:
        if scenario.design == "grid":
            plots.plot_sweep(draft, summary, titles, heading, own)
        elif scenario.design == "one_at_a_time":
            design_plots.plot_one_at_a_time(draft, summary, titles, heading, own)
        else:
            design_plots.plot_scatter(draft, results.runs, titles, heading, own)


def _write_indices(results: Results, plot: Path, titles: dict[str, str], heading: str) -> None:
    path = results.folder / SENSITIVITY
    for stale in (path, plot):  # from fewer samples
        with contextlib.suppress(PermissionError):
            stale.unlink(missing_ok=True)
    try:
        table = results.sensitivity
    except InputError as error:
        warnings.warn(str(error), SensitivityWarning, stacklevel=1)
        return
    with saving(path) as draft:
        as_text(table).to_csv(draft, index=False)
    if len(table):
        with saving(plot) as draft:
            design_plots.plot_indices(draft, table, titles, heading)
