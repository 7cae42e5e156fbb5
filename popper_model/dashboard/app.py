"""What Solara's server looks for: a `Page`, and a `Layout` around it."""

import gc
import sys
import warnings
from typing import Any

import solara
import solara.server.settings

from . import serving
from .offline import accept_only_events
from .page import page

accept_only_events()
serving.send_without_waiting()
solara.server.settings.theme.show_banner = False  # it covers a chart; About credits Solara
warnings.filterwarnings("ignore", "Cookies with samesite=none")  # about embedding over HTTPS
sys.setswitchinterval(0.001)  # so that the steps of a room do not hold up its messages
gc.freeze()  # Play stutters if each full collection walks all that the libraries imported


@solara.component
def Page() -> Any:
    return page(None, serving.model_file, height="100dvh", served=True)


@solara.component
def Layout(children: Any = ()) -> Any:
    """The page brings its own bar and sidebar."""
    return solara.Div(children=list(children))
