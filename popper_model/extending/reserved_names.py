"""The names that the stock model uses for itself. The checks and the compiler read them here."""

import numbers
from typing import Any

import numpy as np
from mesa.agent import AgentSet

from ..rules.columns import COLUMNS, Census
from ..rules.outcomes import Verdict
from ..rules.parameters import DECLARATIONS, Parameters
from ..rules.payoffs import Fitness, Links

FLAG = numbers.Integral | np.bool_
# The attributes of a model. A subclass may replace one by a value of the type that stands here.
# One with None is set once, and cannot be replaced.
MODEL_STATE: dict[str, Any] = {
    **{"census": Census, "herd": FLAG, "links": Links, "row": dict},
    **{"fitness": Fitness, "verdict": Verdict, "params": Parameters, "initial_params": Parameters},
    **{"insiders": AgentSet, "outsiders": AgentSet},
    **dict.fromkeys(("friendships", "grid", "history", "turnover")),
}
SET_IN_EACH_STEP = ("census", "herd", "links", "row")  # before the step reads them
FIRST_STEP = ("review", "gather_support", "check_herd", "interact", "record")  # these make row 0
SEED_NAMES = ("random_seed", "rng", "seed")

# The attributes and the methods of a person.
PERSON_STATE = ("tolerance", "stance", "assimilated_at", "arrived", "circle")
STANCES = ("benevolent", "tacit", "radical")
DECISIONS = ("tolerates_circle", "sides_with_radicals")  # each returns True or False
ACTIONS = ("review", "choose_side")  # each asks for a decision, and acts on it
NEVER_CALLED = ("step", "advance")  # Mesa's agents have these, but this model does not call them

# The names that a command, a scenario or a table of results already uses. This list must not grow,
# because a model that once ran must keep running. A newer flag or key gives way to a model's name.
_USED_BY_TOOLS = """agents capacity chance collapse_step datacollector decided design drawn engine
error failed following format help influx last_step model out parameters person plot random
replicate replicates running runs samples scenario setting step steps sweep time varied
network_header network_relation network_source network_target network_tie"""
# A user's model cannot declare a parameter, a stage, a column or a hook with one of these names.
TAKEN = {*_USED_BY_TOOLS.split(), *SEED_NAMES, *MODEL_STATE, *DECLARATIONS, *COLUMNS}
TAKEN |= set(dir(Parameters))
