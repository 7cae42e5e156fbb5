"""The values of one parameter at which the theory's outcome changes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ... import theory
from ...experiments.planning.scenario import Scenario
from ...rules.engines import for_theory
from ...rules.parameters import DECLARATIONS

_HALVINGS = 6  # of the gap between two points, which leaves about a pixel


def theory_borders(scenario: Scenario) -> Iterator[list[float]]:
    """For each gap between two swept values, its border if it has one."""
    if not scenario.sweep.keys() & DECLARATIONS.keys():  # the theory knows only stock parameters
        return
    [(name, points)] = scenario.sweep.items()
    setting = scenario.setting()

    def outcome_at(value: Any) -> str | None:
        if (values := for_theory(replace(setting, **{name: value}))) is None:
            return None
        return theory.trajectory(scenario.steps, **values).outcome.iloc[-1]

    for (low, before), (high, after) in pairwise((each, outcome_at(each)) for each in points):
        if not (before and after) or before == after:
            yield []
            continue
        for _ in range(_HALVINGS):
            middle = (low + high) // 2 if isinstance(low, int) else (low + high) / 2
            low, high = (middle, high) if outcome_at(middle) == before else (low, middle)
        yield [(low + high) / 2]
