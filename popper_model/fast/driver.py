"""A whole run: the compiled loop over steps, and the Python that feeds it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..rules import columns, outcomes, payoffs
from ..rules.changes import shifted
from ..rules.network_choice import real_outsiders, tolerances_for_newcomers
from ..rules.parameters import Parameters
from ..rules.run_table import Columns, as_columns
from . import stages
from .moment import Moment, society_at
from .numba_setup import cached
from .shapes import link_ends
from .society import INSIDERS, OUTSIDERS, RowFull, Society, empty_society, row_width

# Compiled code returns to Python after this many agent-steps, so that Ctrl-C works.
_STRETCH = 2_000_000
_F = columns.MEASURES.index("outsider_fraction")
_VERDICT = len(columns.MEASURES)

_OnStep = Callable[[int], Any]
# What one step hands to the next.
_Carried = tuple[columns.Census, payoffs.Fitness, outcomes.Verdict]
_NOTHING = columns.Census(0, 0, 0, 0, 0.0), payoffs.Fitness(0.0, 0.0, False), outcomes.NOT_STARTED


def run(
    params: Parameters, steps: int, seed: int, on_step: _OnStep, moment: Moment | None = None
) -> tuple[Columns, int]:
    """Make one run, from step 0 or from a moment. Return its rows, and the founders left."""
    width = row_width(params) if params.network == "random" else 0
    while True:
        try:
            rng = np.random.default_rng(seed)
            if moment:
                ends, society = moment.friends[:0], society_at(moment, params, width)
            else:
                ends = link_ends(params, rng)
                society = with_measured(empty_society(params.capacity, width, ends), params)
            rows = _run(society, ends, rng, params, steps, on_step, moment)
            return rows, count_remaining_founders(society)
        except RowFull:
            society = None  # type: ignore[assignment]  # frees its memory
            width *= 2


def _run(
    society: Society, ends: Any, rng: Any, params: Parameters, steps: int, on_step: Any, moment: Any
) -> Columns:
    rows = np.zeros((steps + 1, _VERDICT + len(columns.VERDICTS)))
    stretch = max(1, _STRETCH // params.capacity)
    stops = {*range(stretch, steps + 1, stretch), *(each.step for each in params.changes)}
    step, carried, founders = 0, _NOTHING, founders_of(params, ends)
    if moment:
        step, carried = len(moment.rows["outcome"]), moment.carried
        rows[:step, _F], params = moment.rows["outsider_fraction"], params.in_force(step - 1)
    for stop in sorted({min(stop, steps + 1) for stop in stops if stop > step} | {steps + 1}):
        old, params = params, params.entering(step)
        shift_tolerances(society, old, params)
        step, carried = _advance(
            society, founders, rng, rules_at(params, step), rows, step, stop, carried
        )
        on_step(step - 1)
        if not carried[2].running:
            break
    table = as_columns(rows[:step], counts=int)
    for name, past in moment.rows.items() if moment else ():
        table[name][: len(past)] = past
    return table


def founders_of(params: Parameters, ends: np.ndarray) -> stages.Founders:
    is_outsider = np.array(real_outsiders(params.network) or [], bool)
    tolerances = np.array(getattr(params.network, "tolerances", None) or [], float)
    return stages.Founders(ends, is_outsider, tolerances)


def with_measured(society: Society, params: Parameters) -> Society:
    return society._replace(to_draw_from=np.array(tolerances_for_newcomers(params.network), float))


def count_remaining_founders(society: Society) -> int:
    groups = (society.members[group, : society.size[group]] for group in (INSIDERS, OUTSIDERS))
    return sum(int((society.arrived[seats] == 0).sum()) for seats in groups)


def shift_tolerances(society: Society, old: Parameters, new: Parameters) -> None:
    if new.min_tolerance != old.min_tolerance:
        seats = society.members[INSIDERS, : society.size[INSIDERS]]
        tolerances = society.tolerance[seats]
        society.tolerance[seats] = shifted(tolerances, old.min_tolerance, new.min_tolerance)
        measured = society.to_draw_from
        measured[:] = shifted(measured, old.min_tolerance, new.min_tolerance)


def rules_at(params: Parameters, step: int) -> stages.Rules:
    own = {"uniform": params.assimilated_tolerance == "uniform", "influx": params.influx_at(step)}
    values: Any = {name: getattr(params, name) for name in stages.Rules._fields if name not in own}
    return stages.Rules(**values | own)


@cached
def _advance(
    society: Society,
    founders: stages.Founders,
    rng: np.random.Generator,
    rules: stages.Rules,
    rows: np.ndarray,
    start: int,
    stop: int,
    carried: _Carried,
) -> tuple[int, _Carried]:
    """Fill the rows from `start` up to `stop`, or until the run ends. Return the next step."""
    census, phi, verdict = carried
    history: Any = rows[:, _F]
    step, herd = start, False
    while step < stop and verdict.running:
        if verdict.ending:
            census = stages.follow_herd(society, census)
        else:
            if step == 0:
                stages.found(society, rng, rules, founders)
            else:
                stages.replicate(society, rng, rules, phi, step, rules.influx * (step == start))
                stages.assimilate(society, rng, rules, history[:step])
            stages.review(society, rules)
            census = stages.gather_support(society, rng)
            herd = stages.check_herd(census, rules)
        links, phi = stages.interact(society, rng, rules)
        for column, value in enumerate(columns.measure(census, links, phi)):
            rows[step, column] = value
        population = census.insiders + census.outsiders
        verdict = outcomes.judge(history[: step + 1], population, herd, verdict, rules.last_influx)
        rows[step, _VERDICT], rows[step, _VERDICT + 1] = verdict.outcome, verdict.settled
        rows[step, _VERDICT + 2] = verdict.ending
        step += 1
    return step, (census, phi, verdict)
