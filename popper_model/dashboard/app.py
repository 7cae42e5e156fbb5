"""What Solara's server looks for: a `Page`, and a `Layout` around it."""

import gc
import warnings
from typing import Any

import solara
import solara.server.settings

from .offline import accept_only_events
from .page import Dashboard

accept_only_events()
solara.server.settings.theme.show_banner = False  # it covers a chart; About credits Solara
warnings.filterwarnings("ignore", "Cookies with samesite=none")  # about embedding over HTTPS
gc.freeze()  # Play stutters if each full collection walks all that the libraries imported


@solara.component
def Page() -> None:
    solara.Title("Popper model")
    Dashboard(height="100vh")


@solara.component
def Layout(children: Any = ()) -> Any:
    """The page brings its own bar and sidebar."""
    return solara.Div(children=list(children))
