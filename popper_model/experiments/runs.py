"""One run of a sweep, as a worker gets it and reports it."""

import json
from typing import Any, NamedTuple

from ..custom.source import Parcel
from ..inputs.user_code import FAULTS
from ..networks.network import Network
from ..settings.parameters import DECLARATIONS
from .scenario import plain


class Run(NamedTuple):
    """All that a worker needs to know."""

    setting: int
    replicate: int
    engine: str
    steps: int
    seed: int
    values: dict[str, Any]
    series: bool = False
    model: Parcel | None = None


class Report(NamedTuple):
    """A run's final values or its error, and its time series as Parquet if that was asked for."""

    values: dict[str, Any]
    series: bytes | None = None


def perform(run: Run) -> Report:
    try:
        return _perform(run)
    except FAULTS as error:
        return failure(run.model.fault(error) if run.model else f"{type(error).__name__}: {error}")


def failure(message: str) -> Report:
    return Report({"error": " ".join(message.split())})


def _perform(run: Run) -> Report:
    from ..rules.tables import collapse_step
    from ..simulation import run_to, simulate

    values: dict[str, Any] = {}
    if run.model is None:
        rows = simulate(run.engine, run.steps, run.seed, **run.values)
    else:
        model = run.model.open().build(run.seed, run.values)
        asked, used = run.model.open().settings(**run.values), model.initial_params
        if decided := [n for n in DECLARATIONS if getattr(used, n) != getattr(asked, n)]:
            values["decided"] = {name: as_cell(getattr(used, name)) for name in decided}
        rows = run_to(run.steps, model)
    values |= {"collapse_step": collapse_step(rows), "last_step": len(rows) - 1}
    last = map(as_cell, rows.iloc[-1:].to_numpy(object)[0].tolist())
    values |= dict(zip(rows.columns, last, strict=True))
    if not run.series:
        return Report(values)
    rows = rows.reset_index().assign(setting=run.setting, replicate=run.replicate)
    return Report(values, rows.to_parquet(index=False))


def as_cell(value: Any) -> Any:
    """A value as a table holds it: a number, text or nothing."""
    if isinstance(value, Network):
        return f"{value.name} ({value.fingerprint})"
    value = value.item() if getattr(value, "shape", None) == () else value
    if isinstance(value, int | float | str | None):
        return value
    return json.dumps(plain(value), default=str)
