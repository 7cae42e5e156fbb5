"""Keeping Solara to itself: no calls home, and no more power for a browser than the page needs."""

from typing import Any

import solara.checks
import solara.server.settings
from ipyvue.VueTemplateWidget import Events


def stay_offline() -> None:
    """Switch off Solara's telemetry, and the hidden frame that reports a first start."""
    solara.server.settings.telemetry.mixpanel_enable = False
    solara.checks.should_perform_solara_check = lambda: False
    solara.checks.should_perform_jupyter_check = lambda: False


def accept_only_events() -> None:
    """ipyvue lets a browser name any Python class to create. A served page needs just events."""
    handle = Events._handle_event

    def handle_events(self: Any, widget: Any, content: dict[str, Any], buffers: Any) -> None:
        if "event" in content:
            handle(self, widget, {"event": content["event"], "data": content.get("data")}, buffers)

    Events._handle_event = handle_events
