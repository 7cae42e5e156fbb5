"""What Solara's server looks for: a `Page`, and a `Layout` around it."""

import gc
import warnings
from typing import Any

import solara
import solara.server.settings

from . import serving
from .offline import accept_only_events
from .served_page import ServedPage

accept_only_events()
serving.lighten_messages()
solara.server.settings.theme.show_banner = False  # it covers a chart; About credits Solara
warnings.filterwarnings("ignore", "Cookies with samesite=none")  # about embedding over HTTPS
gc.freeze()  # Play stutters if each full collection walks all that the libraries imported


@solara.component
def Page() -> Any:
    return ServedPage.element(model_file=serving.model_file)


@solara.component
def Layout(children: Any = ()) -> Any:
    """The page brings its own bar and sidebar."""
    return solara.Div(children=list(children))
