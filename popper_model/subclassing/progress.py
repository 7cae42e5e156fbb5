"""What the machinery remembers about one model, apart from the model's own attributes."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..inputs.user_code import ModelWarning


@dataclass
class Progress:
    """It is kept as `model._progress`."""

    in_init: bool = True  # the subclass's `__init__` has not ended yet
    in_step: bool = False
    open_stages: list[str] = field(default_factory=list)  # those that are running, outermost first
    after_stage: Callable[[str], None] | None = None  # lets the dashboard stop after each stage
    rows: int = 0  # that `record` has added
    people_at_row_0: list[Any] | None = None
    reused_names: set[str] = field(default_factory=set)  # see `Declared`
    warnings: list[str] = field(default_factory=list)
    run_by_tool: bool = False  # so nobody else calls its methods, and every step needs a row


def warn(model: Any, message: str) -> None:
    """Warn once for each model. The text is kept, so that the dashboard and sweeps can show it."""
    if message not in model._progress.warnings:
        model._progress.warnings.append(message)
        warnings.warn(message, ModelWarning, stacklevel=1)
