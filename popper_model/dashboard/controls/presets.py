"""The presets: settings that one click starts."""

from typing import Any, NamedTuple

from ...experiments.planning.scenario import plain
from ..run_description import RunDescription


class Preset(NamedTuple):
    about: str
    values: dict[str, Any]


_SLOW = {"assimilation_rate": 0.01}
PRESETS = {
    "Mutualism": Preset("Outsiders assimilate as fast as they come, and the society settles.", {}),
    "Outsider dominance": Preset(
        "High tolerance and little assimilation.", {"tolerance_range": 0.9} | _SLOW
    ),
    "Antagonism": Preset(
        "Low tolerance and little assimilation.", {"tolerance_range": 0.2} | _SLOW
    ),
    "Delayed overshoot": Preset(
        "Newcomers can assimilate only after ten steps.", {"assimilation_delay": 10}
    ),
    "On the edge": Preset(
        "About half of all seeds set off the herd within 300 steps.", {"tolerance_range": 0.47}
    ),
    "A small wave": Preset(
        "At rest, until a wave of 5% arrives at step 60. Remove the wave, and it lasts.",
        {
            "initial_outsider_fraction": 0.1,
            "tolerance_range": 0.2,
            "assimilation_rate": 0.18,
            "changes": [{"step": 60, "influx": 0.05}],
        },
    ),
    "Small society": Preset(
        "Thirty people, with every link drawn. Go by stages.",
        {
            "n_agents": 30,
            "max_growth": 1,
            "mean_degree": 5,
            "initial_outsider_fraction": 0.2,
            "min_tolerance": 0.15,
            "tolerance_range": 1,
            "assimilation_rate": 0.13,
        },
    ),
}


def preset_of(run: RunDescription) -> str | None:
    """Return the name of the preset that has this run's setting, if one has."""
    setting = plain(run.params.departures())
    return next((name for name, preset in PRESETS.items() if preset.values == setting), None)
