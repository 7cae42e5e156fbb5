"""What the machinery remembers about one model, apart from the model's own attributes."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..inputs.user_code import ModelWarning

KEY = "popper_model run state"  # among the model's attributes. No name of a user's has a space.


@dataclass
class RunState:
    in_init: bool = True  # the subclass's `__init__` has not ended yet
    in_step: bool = False
    open_stages: list[str] = field(default_factory=list)  # those that are running, outermost first
    after_stage: Callable[[str], None] | None = None  # lets the dashboard stop after each stage
    view: Any = None  # what the dashboard shows of the model
    rows: int = 0  # that `record` has added
    people_at_row_0: list[Any] | None = None
    reused_names: set[str] = field(default_factory=set)  # see `Description`
    assigned: dict[str, Any] = field(default_factory=dict)  # parameters that its code has set
    measured: list[float] = field(default_factory=list)  # tolerances that new insiders draw from
    warnings: list[str] = field(default_factory=list)
    bookings: set[Any] = field(default_factory=set)  # see `Booking`
    calls: Counter[Any] = field(default_factory=Counter)  # of a user's methods, if they are counted


def state_of(model: Any) -> RunState:
    return model.__dict__[KEY]


def warn(model: Any, message: str) -> None:
    """Warn once for each model. The text is kept, so that the dashboard and sweeps can show it."""
    if message not in (said := state_of(model).warnings):
        said.append(message)
        warnings.warn(message, ModelWarning, stacklevel=1)
