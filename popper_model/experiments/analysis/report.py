"""What a sweep's `Results` leave for a reader: the plots, and a Sobol design's indices."""

import contextlib
import warnings
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ...inputs.checks import InputError
from ...inputs.files import as_text
from .. import plots
from ..palette import TOO_SHORT
from ..planning.control import describe_control
from ..planning.scenario import Scenario
from ..planning.swept_numbers import main_number
from ..storage.store import COMPARISON_PLOT, PLOT, SENSITIVITY
from . import design_plots, export
from .design_plots import MOST_ROWS, plot_comparison
from .export import saving, swept_headings
from .findings import told_outputs
from .sensitivity import SensitivityWarning


def write_report(results: Any) -> None:
    scenario = results.scenario
    if scenario.control:
        table, control = results.comparison, describe_control(scenario.control)
        against = f"{_heading(results, results.summary)}\nDifference from the control: {control}"
        settings = [describe_control(scenario.swept(n)) for n in table.setting.unique()[:MOST_ROWS]]
        with saving(results.folder / COMPARISON_PLOT) as draft:
            told = table.output.isin(told_outputs(table.to_dict("records")))
            plot_comparison(draft, table[told], settings, against)
    if scenario.design == "sobol" and not _write_indices(results):
        return
    with contextlib.suppress(plots.NothingToDraw), saving(results.folder / PLOT) as draft:
        draw_results(results).savefig(draft)


def draw_results(results: Any) -> Figure:
    scenario, summary = results.scenario, results.summary
    heading = _heading(results, summary)
    if scenario.design == "sobol":
        titles = {name: scenario.sweepable[name].title for name in scenario.varied}
        return design_plots.plot_indices(results.sensitivity, titles, heading)
    columns = export.own_columns(scenario, results.journal())
    own = [name for name in columns if summary[f"{name}_mean"].notna().any()]
    titles = _titles(scenario, summary)
    if scenario.design == "grid":
        if (along := main_number(scenario)) and along.name == "changes":
            numbers = [along.number(scenario.swept(n)["changes"]) for n in summary.setting]
            if None not in numbers:
                summary, titles["changes"] = summary.assign(changes=numbers), along.title
        return plots.plot_sweep(summary, titles, heading, own)
    if scenario.design == "one_at_a_time":
        varied = summary.varied.map(swept_headings(summary, scenario.varied))
        return design_plots.plot_one_at_a_time(summary.assign(varied=varied), titles, heading, own)
    runs = results.runs
    return design_plots.plot_scatter(runs, _titles(scenario, runs), heading, own)


def _titles(scenario: Scenario, table: pd.DataFrame) -> dict[str, str]:
    """The title of each swept parameter, under its heading in a table."""
    headings = swept_headings(table, scenario.varied)
    return {heading: scenario.sweepable[name].title for name, heading in headings.items()}


def _heading(results: Any, summary: pd.DataFrame) -> str:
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
    if scenario.start:
        heading += f"\nFutures from {scenario.start}"
    return f"{heading}\n{TOO_SHORT}" if summary.too_short.any() else heading


def _write_indices(results: Any) -> bool:
    """Write the table of Sobol's indices. Return whether there is one."""
    for stale in (SENSITIVITY, PLOT):  # from fewer samples
        with contextlib.suppress(PermissionError):
            (results.folder / stale).unlink(missing_ok=True)
    try:
        table = results.sensitivity
    except InputError as error:
        warnings.warn(str(error), SensitivityWarning, stacklevel=1)
        return False
    with saving(results.folder / SENSITIVITY) as draft:
        as_text(table).to_csv(draft, index=False)
    return True
