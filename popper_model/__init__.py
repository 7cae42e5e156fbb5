"""The agent-based model of "How fear of future outcomes affects social dynamics".

Podobnik, Jusup, Wang and Stanley, arXiv:1607.05354. Start reading at `model.py`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .agents import Insider, Outsider, Stance
    from .experiments.analysis.results import load_results
    from .experiments.planning.scenario import Scenario
    from .experiments.sweep import sweep
    from .experiments.union import union
    from .extending.decorators import column, hook, stage
    from .inputs.checks import InputError
    from .networks.reading import read_network
    from .rules.declarations import Parameter
    from .signatures import PopperModel, simulate  # with each parameter spelled out, for editors

__version__ = "1.2.0"
__all__ = [
    "InputError", "Insider", "Outsider", "Parameter", "PopperModel", "Scenario", "Stance", "column",
    "hook", "load_results", "read_network", "simulate", "stage", "sweep", "union",
]  # fmt: skip

# Names are imported on first use, so that `popper --help` does not wait for Mesa and pandas.
_HOMES = {
    **dict.fromkeys(("Insider", "Outsider", "Stance"), ".agents"),
    **dict.fromkeys(("column", "hook", "stage"), ".extending.decorators"),
    "InputError": ".inputs.checks",
    "Parameter": ".rules.declarations",
    "PopperModel": ".model",
    "Scenario": ".experiments.planning.scenario",
    "load_results": ".experiments.analysis.results",
    "read_network": ".networks.reading",
    "simulate": ".experiments.simulation",
    "sweep": ".experiments.sweep",
    "union": ".experiments.union",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module(".theory", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "theory"]
