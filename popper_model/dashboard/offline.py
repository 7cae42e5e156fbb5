"""Stopping Solara from calling the internet, and from doing more than the page needs."""

import sys
from typing import Any, NoReturn

import solara.checks
import solara.server.cdn_helper
import solara.server.settings
import solara.server.telemetry
from ipyvue.VueTemplateWidget import Events


def stay_offline() -> None:
    """Switch off telemetry, the reports of a first start, and the fetching of missing assets."""
    solara.server.telemetry.jupyter_start = lambda: None  # it ignores the setting below
    solara.server.cdn_helper.get_cdn_url = _no_such_asset
    solara.server.settings.telemetry.mixpanel_enable = False
    solara.checks.should_perform_solara_check = lambda: False
    solara.checks.should_perform_jupyter_check = lambda: False


def _no_such_asset(path: Any) -> NoReturn:
    if str(path).endswith(".js"):
        folder = solara.server.settings.assets.proxy_cache_dir
        message = f"The page needs {path}, which is not in {folder}. Install solara-assets again."
        print(message, file=sys.stderr)
    raise FileNotFoundError(path)


def accept_only_events() -> None:
    """Let a browser send only events. ipyvue would also let it create any Python class."""
    handle = Events._handle_event

    def handle_events(self: Any, widget: Any, content: dict[str, Any], buffers: Any) -> None:
        if "event" in content:
            handle(self, widget, {"event": content["event"], "data": content.get("data")}, buffers)

    Events._handle_event = handle_events
