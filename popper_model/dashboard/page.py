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

import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import ipyvuetify
import solara
import traitlets

from .pictures.frames import Feed
from .state.session import Session
from .widgets import components

_PARTS = ("about", "banner", "gauge", "inspector", "picture", "sidebar", "toolbar")
# Python runs one thread at a time anyway. If a room's steps queue here, its clicks need not wait.
_PLAYER = ThreadPoolExecutor(1, "play")


class PageWidget(ipyvuetify.VuetifyTemplate):
    template_file = (__file__, "vue/page.vue")
    first = traitlets.Unicode().tag(sync=True)  # an answer to show at once
    height = traitlets.Unicode().tag(sync=True)
    served = traitlets.Bool().tag(sync=True)  # it has the window and its address to itself
    feed = traitlets.Any()

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._requests: deque[list[Any]] = deque()
        self._answering = threading.Lock()

    def vue_ask(self, request: list[Any]) -> None:
        """A request is what is in view, an action, and its arguments."""
        self._requests.append(request)
        if self.served and request[1] == "play":
            _PLAYER.submit(self._answer_all)
        else:
            self._answer_all()

    def _answer_all(self) -> None:
        if not self._requests:  # a click has overtaken the queue, and taken its own step along
            return
        with self._answering:
            while self._requests:
                in_view, action, *arguments = self._requests.popleft()
                answer = self.feed.answer(action, arguments, in_view)
                self.send({"method": "receive", "args": [answer]})


def page(model: Any, model_file: str | None, **traits: Any) -> Any:
    def start() -> tuple[Feed, str]:
        feed = Feed(Session(model, model_file))
        return feed, feed.answer("look", [0], ())

    feed, first = solara.use_memo(start, [model, model_file])
    parts = components(*_PARTS)
    return PageWidget.element(feed=feed, first=first, components=parts, **traits).key(str(id(feed)))


@solara.component
def Dashboard(height: str = "760px", model: Any = None) -> Any:
    """The dashboard. Each time it is shown, it has a run of its own.

    `model` is a subclass of `PopperModel` or of `Insider`.
    """
    return page(model, None, height=height, served=False)
