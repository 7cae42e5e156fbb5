"""What Solara's server looks for: a `Page`, and a `Layout` around it."""

import gc
import warnings
from typing import Any

import solara
import solara.server.settings

from .offline import accept_only_events
from .serving import server
from .serving.origins import guard_websockets
from .serving.served_page import ServedPage

accept_only_events()
server.lighten_messages()
server.allow_many_open_files()
guard_websockets(server.options.allowed_origins, server.options.is_private)
solara.server.settings.theme.show_banner = False  # it covers a chart; About credits Solara
warnings.filterwarnings("ignore", "Cookies with samesite=none")  # about embedding over HTTPS
gc.freeze()  # Play stutters if each full collection walks all that the libraries imported


@solara.component
def Page() -> Any:
    options = server.options
    return ServedPage.element(
        model_file=options.model_file, time_limit=options.time_limit, hides_code=options.hides_code
    )


@solara.component
def Layout(children: Any = ()) -> Any:
    """The page brings its own bar and sidebar."""
    return solara.Div(children=list(children))
