"""What each engine can run. An engine never ignores a setting: it refuses it, and names it."""

from dataclasses import dataclass
from math import inf
from typing import Any

from ..inputs.checks import Choice, InputError, in_words
from .parameters import DECLARATIONS, Parameters


class Unsupported(InputError):
    """The fast engine cannot run this model."""


@dataclass(frozen=True)
class Limits:
    """The largest society that an engine or a page can run, and the parameters that it lacks."""

    owner: str
    people: float = inf
    acquaintances: float = inf  # capacity × mean degree
    degree: float = inf
    lacks: tuple[str, ...] = ()
    has_ids: bool = True  # whether a `unique_id` names a person there

    def objection(self, params: Parameters) -> str | None:
        """Return the reason why this setting cannot be run, or None if it can."""
        used = {n for n, each in DECLARATIONS.items() if getattr(params, n) != each.default}
        for change in params.changes:
            used |= {name for name, value in change.values.items() if value}
        if missing := [name for name in self.lacks if name in used]:
            advice = 'Leave out what it lacks, or use engine "mesa".'
            return f"{self.owner} does not model {in_words(missing)}. {advice}"
        if params.edits and not self.has_ids:
            return (
                f"{self.owner} cannot change person {params.edits[0].person}: that id means "
                'nothing there. Leave out the changes to people, or use engine "mesa".'
            )
        acquaintances = params.capacity * params.mean_degree
        sizes = {
            "n_agents × max_growth": (params.capacity, self.people),
            "n_agents × max_growth × mean_degree": (acquaintances, self.acquaintances),
            "mean_degree": (params.mean_degree, self.degree),
        }
        for name, (size, limit) in sizes.items():
            if size > limit:
                return f"{name} is {size:,.0f}. {self.owner} takes at most {limit:,}."
        return None

    def check(self, params: Parameters) -> None:
        if objection := self.objection(params):
            raise InputError(objection)


ENGINES = {
    "mesa": Limits('Engine "mesa"', people=500_000, acquaintances=12_500_000),
    "fast": Limits(
        'Engine "fast"', 5_000_000, 250_000_000, lacks=("collect_agents",), has_ids=False
    ),
    "theory": Limits(
        'Engine "theory"',
        degree=1_000,
        lacks=("reconcile", "homophily", "peer_assimilation", "network", "collect_agents"),
        has_ids=False,
    ),
}
ENGINE = Choice(tuple(ENGINES))


def for_theory(params: Parameters) -> dict[str, Any] | None:
    """The keywords that give the theory of an agents' run, or None if it has none."""
    params = stock_part(params)
    return None if ENGINES["theory"].objection(params) else params.as_dict()


def stock_part(params: Parameters) -> Parameters:
    """The setting without a user's own parameters, and without recording agents."""
    if type(params) is Parameters and not params.collect_agents:
        return params
    values = {name: getattr(params, name) for name in DECLARATIONS}
    stock = {*DECLARATIONS, "step", "influx"}
    changes = [
        {name: value for name, value in change.as_dict().items() if change.edit or name in stock}
        for change in params.changes
    ]
    changes = [change for change in changes if len(change) > 1]
    return Parameters.of(**values | {"changes": changes, "collect_agents": False})


def for_theory_map(params: Parameters) -> dict[str, Any]:
    """Return the keywords for the theory's outcome map, without those that it lacks."""
    left_out = (*ENGINES["theory"].lacks, "changes", "tolerance_range", "assimilation_rate")
    return {n: value for n, value in stock_part(params).departures().items() if n not in left_out}


def default_engine(params: Parameters) -> str:
    """Choose the engine of a scenario that names none. Seeds depend on this rule."""
    needs_mesa = params.network != "random" or params.collect_agents or params.edits
    return "mesa" if needs_mesa else "fast"
