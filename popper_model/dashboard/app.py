"""What Solara's server looks for: a `Page`, whose run is in a worker process, and a `Layout`."""

import gc
import tempfile
import warnings
from pathlib import Path
from typing import Any

import solara
import solara.server.settings

from .offline import accept_only_events
from .page import PageWidget
from .serving import experiment_queue, server, workers
from .serving.server import guard_websockets

_COPIES = tempfile.TemporaryDirectory(prefix="popper-")  # of each version of a served model


class ServedPage(PageWidget):
    def __init__(self, model_file: str | None, time_limit: float, hides_code: bool) -> None:
        super().__init__(None, height="100dvh", served=True)
        self._browsers = self.comm.kernel.session.websockets
        self._connection = workers.connect(
            self, model_file, time_limit, hides_code, Path(_COPIES.name)
        )

    def vue_ask(self, request: list[Any]) -> None:
        if isinstance(request, list) and len(request) >= 2:
            self._connection.ask(request)

    def answer(self, text: str) -> None:
        super().answer(text)
        experiment_queue.warm_up()

    def progress(self, progress: Any) -> None:
        self.send({"method": "progress", "args": [progress]})

    def lost(self, reason: str) -> None:
        self.send({"method": "lost", "args": [reason]})

    def is_connected(self) -> bool:
        return bool(self._browsers)

    def close(self) -> None:
        """Stop its work, and free its run at once."""
        if hasattr(self, "_connection"):
            self._connection.leave()
        super().close()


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
    """Replace Solara's layout by an empty one, because the page has its own bar and sidebar."""
    return solara.Div(children=list(children))
