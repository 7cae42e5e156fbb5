"""The dashboard, and its panels.

`Dashboard()` shows the whole page in a notebook. Each panel takes a model, and works in Mesa's own
`SolaraViz(model, components=[...])`.
"""

from .offline import stay_offline
from .page import Dashboard
from .panels import (
    Banner,
    FitnessChart,
    HerdGauge,
    Inspector,
    LinksChart,
    OutcomeMap,
    Society,
    SupportChart,
    TimeChart,
    ToleranceHistogram,
)

__all__ = [
    "Banner",
    "Dashboard",
    "FitnessChart",
    "HerdGauge",
    "Inspector",
    "LinksChart",
    "OutcomeMap",
    "Society",
    "SupportChart",
    "TimeChart",
    "ToleranceHistogram",
]

stay_offline()
