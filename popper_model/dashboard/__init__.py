"""The dashboard, and its panels.

`Dashboard()` shows the whole page in a notebook. Each panel takes a model, and works in Mesa's own
`SolaraViz(model, components=[...])`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .page import Dashboard
    from .panels import Banner, FitnessChart, HerdGauge, Inspector, LinksChart  # isort: skip
    from .panels import OutcomeMap, Society, SupportChart, TimeChart, ToleranceHistogram  # isort: skip

__all__ = [
    "Banner", "Dashboard", "FitnessChart", "HerdGauge", "Inspector", "LinksChart", "OutcomeMap",
    "Society", "SupportChart", "TimeChart", "ToleranceHistogram",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Names are imported on first use, because a server's workers need no Solara."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".page" if name == "Dashboard" else ".panels", __name__), name)


def __dir__() -> list[str]:
    return __all__
