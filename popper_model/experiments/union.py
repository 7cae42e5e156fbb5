"""`union`: several societies side by side. The rule that links them is ours, not the paper's."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.checks import InputError, Number, brief
from ..rules.changes import INFLUX
from ..rules.parameters import DEFAULT_STEPS, STEPS, clean_seed
from ..rules.run_table import collapse_step
from .simulation import simulate
from .user_models.model_spec import spec_of


def union(
    societies: Iterable[Mapping[str, Any]],
    share: float,
    engine: str = "mesa",
    steps: int = DEFAULT_STEPS,
    random_seed: int | None = None,
    *,
    model: Any = None,
) -> list[pd.DataFrame]:
    """Run several societies side by side. When the herd is set off in one, outsiders relocate.

    Args:
        societies: A dictionary of parameters for each society. It may hold a `random_seed`.
        share: The share of a fallen society's outsiders who relocate. They arrive in the next step
            in the societies that are still open, in proportion to their sizes.
        engine: "mesa", "fast" or "theory".
        steps: The length of a run.
        random_seed: Each society's seed follows from this and from its place in the list.
        model: A class of your own, for every society.

    Returns:
        Each society's rows, as from `simulate`. `attrs["influx"]` has the waves that it took in, by
        step.

    Example:
        >>> from popper_model import union
        >>> runs = union([{"tolerance_range": 0.2}, {"tolerance_range": 0.9}], 0.1, "theory")
        >>> [rows.outcome.iloc[-1] for rows in runs]
        ['antagonism', 'mutualism']
    """
    share, steps = Number(0, 1).clean("share", share), STEPS.clean("steps", steps)
    listed = list(societies) if isinstance(societies, Iterable) else []
    if not listed or not all(isinstance(each, Mapping) for each in listed):
        raise InputError(f"societies must be a list of settings, as dicts, not {brief(societies)}.")
    seeds = np.random.SeedSequence(clean_seed(random_seed)).generate_state(len(listed)).tolist()
    settings = [{"random_seed": seed, **each} for seed, each in zip(seeds, listed, strict=True)]
    planned = [_checked(number, each, model) for number, each in enumerate(settings, start=1)]
    waves: list[dict[int, float]] = [{} for _ in settings]

    def run(place: int) -> pd.DataFrame:
        """Run one society from the start. Its seed repeats the run up to the newest wave."""
        own, values = planned[place], dict(settings[place])
        if waves[place]:
            more = [
                {"step": n, "influx": _capped(x + own.influx_at(n))}
                for n, x in waves[place].items()
            ]
            values["changes"] = [*own.changes, *more]
        rows = simulate(engine, steps, model=model, **values)
        settings[place]["random_seed"] = rows.attrs.get("random_seed")
        rows.attrs["influx"] = dict(waves[place])
        return rows

    runs, now = [run(place) for place in range(len(settings))], -1
    while share:
        falls = [collapse_step(rows) for rows in runs]
        now = min((step for step in falls if step is not None and step > now), default=steps)
        still_open = [at for at, rows in enumerate(runs) if rows.ending.get(now) == ""]
        if now == steps or not still_open:
            break
        fallen = [rows.loc[now] for rows, step in zip(runs, falls, strict=True) if step == now]
        leaving = share * sum(row.population * row.outsider_fraction for row in fallen)
        influx = leaving / sum(runs[place].population[now] for place in still_open)
        for place in still_open:
            waves[place][now + 1] = float(influx)
            runs[place] = run(place)
    return runs


def _checked(number: int, setting: dict[str, Any], model: Any) -> Any:
    try:
        return spec_of(model).settings.of(**setting)
    except InputError as error:
        raise InputError(f"In society {number}: {error}") from None


def _capped(influx: float) -> float:
    if influx > (most := INFLUX.high or 0):
        warnings.warn(f"A wave of {influx:.3g} times a population is cut to {most}.", stacklevel=1)
    return min(influx, most)
