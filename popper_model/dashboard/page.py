"""The whole page: one Solara component, whose browser side asks and is answered.

It has SolaraViz's plan: a controller, a parameter form, and panels that take the model. Each of the
three parts that `SolaraViz` puts together is replaced:

- `ModelController` plays from a thread that outruns the drawing, and crashes the page at
  speed. Our toolbar asks for a step only when the last one is back, so it needs no thread. It
  also steps back and by stages, and shows a bad setting as a message, not as a traceback.
- `ModelCreator` shows no values and no help, and cannot be set by a preset or a file.
- `ComponentsView` renders and sends every panel at every step, which costs many times the step.
  We send one message, with what has changed in the pictures that are in view.
"""

from typing import Any

import ipyvuetify
import solara
import traitlets

from .many_runs.orders import Order
from .offline import stay_offline
from .serving import experiment_queue
from .vue_files import PAGE_PARTS, components, source_of

stay_offline()


class PageWidget(ipyvuetify.VuetifyTemplate):
    template = traitlets.Unicode(source_of("page.vue")).tag(sync=True)
    first = traitlets.Unicode().tag(sync=True)  # an answer to show at once
    height = traitlets.Unicode().tag(sync=True)
    served = traitlets.Bool().tag(sync=True)  # it has the window and its address to itself

    def __init__(self, feed: Any, **traits: Any) -> None:
        self.feed, self.orders = feed, list[Order]()
        first = feed.answer("look", [0], ()) if feed else ""  # a served page asks for its own
        super().__init__(first=first, components=components(*PAGE_PARTS), **traits)

    def vue_ask(self, request: list[Any]) -> None:
        """Answer a request: the pictures in view, an action, and the action's arguments."""
        in_view, action, *arguments = request
        self.answer(self.feed.answer(action, arguments, in_view))
        self.follow(self.feed.orders)

    def vue_recall(self, _: Any = None) -> None:
        """Send all results again, because the browser has lost its connection for a while."""
        experiment_queue.recall(self, self.orders)

    def vue_fetch(self, request: list[str]) -> None:
        """The browser asks for one of the files of an experiment, by its key and its name."""
        if text := experiment_queue.file_of(self, *request):
            self.send({"method": "save", "args": [request[1], text]})

    def answer(self, text: str) -> None:
        self.send({"method": "receive", "args": [text]})

    def follow(self, orders: list[Order]) -> None:
        self.orders = orders
        experiment_queue.follow(self, orders)

    def found(self, key: str, patches: list[str]) -> None:
        self.send({"method": "found", "args": [key, patches]})

    def is_connected(self) -> bool:
        return True  # a notebook's kernel cannot tell

    def close(self) -> None:
        self.follow([])
        super().close()


@solara.component
def Dashboard(height: str = "760px", model: Any = None) -> Any:
    """The dashboard, for a notebook. Each time it is shown, it has a run of its own.

    Args:
        height: Its height, in CSS units.
        model: A subclass of `PopperModel`, `Insider` or `Outsider`. By default, the stock model.

    Returns:
        A Solara element. A notebook shows it if it is the last line of a cell.

    Example:
        >>> from popper_model.dashboard import Dashboard
        >>> page = Dashboard(height="600px")
    """
    from .controls.session import Session
    from .feed import Feed  # a server shows the page too, and has no use for these

    feed = solara.use_memo(lambda: Feed(Session(model)), [model])
    return PageWidget.element(feed=feed, height=height).key(str(id(feed)))
