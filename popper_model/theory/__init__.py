"""The model's mathematics. Functions take the model's parameters as keywords.

Where a function takes `closure`, "network" is the limit of the agents' rules for a large
population, and "paper" is the paper's mean-field approximation.
"""

from .borders import critical_tolerance, outcome_map
from .closures import equilibrium, fitness_ratio, radical_fraction, support
from .dynamics import trajectory
from .equations import (
    antagonism_bound,
    antagonism_limit,
    herd_probability,
    race_threshold,
    radical_probability,
)

__all__ = [
    "antagonism_bound", "antagonism_limit", "critical_tolerance", "equilibrium", "fitness_ratio",
    "herd_probability", "outcome_map", "race_threshold", "radical_fraction", "radical_probability",
    "support", "trajectory",
]  # fmt: skip
