"""What a finished sweep leaves for a reader: its plots, and a Sobol design's indices."""

import contextlib
import warnings
from pathlib import Path

import pandas as pd

from ...inputs.checks import InputError
from ...inputs.files import as_text
from .. import plots
from ..palette import TOO_SHORT
from ..planning.control import describe_control
from ..planning.scenario import Scenario
from ..storage.store import COMPARISON_PLOT, PLOT, SENSITIVITY
from . import design_plots, export
from .design_plots import MOST_ROWS, plot_comparison
from .export import saving
from .findings import told_outputs
from .results import Results, swept_headings
from .sensitivity import SensitivityWarning


def write_report(results: Results) -> None:
    scenario, summary = results.scenario, results.summary
    heading = _heading(results, summary)
    if scenario.control:
        table = results.comparison
        against = f"{heading}\nDifference from the control: {describe_control(scenario.control)}"
        settings = [describe_control(scenario.swept(n)) for n in table.setting.unique()[:MOST_ROWS]]
        with saving(results.folder / COMPARISON_PLOT) as draft:
            told = table.output.isin(told_outputs(table.to_dict("records")))
            plot_comparison(draft, table[told], settings, against)
    if scenario.design == "sobol":
        titles = {name: scenario.sweepable[name].title for name in scenario.varied}
        _write_indices(results, results.folder / PLOT, titles, heading)
        return
    columns = export.own_columns(scenario, results.journal())
    own = [name for name in columns if summary[f"{name}_mean"].notna().any()]
    with saving(results.folder / PLOT) as draft:
        if scenario.design == "grid":
            plots.plot_sweep(draft, summary, _titles(scenario, summary), heading, own)
        elif scenario.design == "one_at_a_time":
            varied = summary.varied.map(swept_headings(summary, scenario.varied))
            summary = summary.assign(varied=varied)
            design_plots.plot_one_at_a_time(
                draft, summary, _titles(scenario, summary), heading, own
            )
        else:
            runs = results.runs
            design_plots.plot_scatter(draft, runs, _titles(scenario, runs), heading, own)


def _titles(scenario: Scenario, table: pd.DataFrame) -> dict[str, str]:
    """The title of each swept parameter, under its heading in a table."""
    headings = swept_headings(table, scenario.varied)
    return {heading: scenario.sweepable[name].title for name, heading in headings.items()}


def _heading(results: Results, summary: pd.DataFrame) -> str:
    scenario = results.scenario
    count = f"{scenario.replicates:,} per setting"
    if scenario.samples and scenario.plan.drawn:
        count = f"{scenario.samples:,} samples"
    if name := scenario.spec.name:  # it may choose its own size
        size = results.runs.population.fillna(0).max()
        heading = f"{name}: {scenario.length()}, {count}, up to {size:,.0f} agents"
    else:
        size = max(params.capacity for params in scenario.extreme_settings())
        heading = f"Up to {size:,} agents, {scenario.length()}, {count}, engine {scenario.engine}"
    return f"{heading}\n{TOO_SHORT}" if summary.too_short.any() else heading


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
