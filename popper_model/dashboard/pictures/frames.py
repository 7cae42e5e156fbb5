"""The whole page as one tree of plain data, and what has changed in it since it was last sent."""

import json
from collections.abc import Callable, Container, Mapping
from functools import lru_cache, partial
from typing import Any

from ...model import PopperModel
from ...networks.network import Network
from ..state import patience
from ..state.session import Session
from . import charts, controls, inspector, society, verdict
from .marks import Mark, for_json
from .outcome_map import outcome_map


def pictures(
    model: PopperModel, wishes: Mapping[str, str]
) -> dict[str, Callable[[PopperModel], Mark]]:
    """Every picture of the page, in order. The first four are on its first screen."""
    own = {f"column-{n}": partial(charts.own_chart, name=n) for n in charts.own_columns(model)}
    return {
        "society": partial(society.society, wishes=wishes),
        "time": charts.time_chart,
        "circle": inspector.circle_picture,
        "history": partial(inspector.history_picture, wishes=wishes),
        **own,
        "support": charts.support_chart,
        "map": partial(outcome_map, clickable=True),
        "fitness": charts.fitness_chart,
        "histogram": charts.tolerance_histogram,
        "links": charts.links_chart,
        "segregation": charts.segregation_chart,
    }


class Feed:
    """Answers one browser's requests, each with a patch on the frame that it had."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._frame: Mark = {}
        self._number = 0

    def answer(self, action: str, arguments: list[Any], in_view: Container[str]) -> str:
        """In Play, only what is `in_view` keeps up. After "look", the whole frame is sent."""
        session = self.session
        if action not in ("pause", "stop"):
            session.act(action, *arguments)
        patience.checkpoint()  # drawing runs a user's code too
        in_play = action == "play" and session.playing and session.timeline.can_advance
        return self._send(self._describe(in_view if in_play else None), whole=action == "look")

    def answer_with_error(self, error: BaseException) -> str:
        """The pictures could not be drawn, so the last ones stay."""
        self.session.note_error(error)
        frame = self._frame | self._messages()
        if "toolbar" in frame:
            frame["toolbar"] = controls.toolbar_state(self.session)
        return self._send(frame, whole=True)

    def _messages(self) -> Mark:
        session = self.session
        return {"error": session.error, "notice": session.notice, "isStuck": session.is_stuck}

    def _send(self, frame: Mark, whole: bool) -> str:
        base = None if whole or not self._number else self._number
        patch = difference(None if base is None else self._frame, frame)
        self._frame, self._number = frame, self._number + 1
        message = {"base": base, "number": self._number, "patch": patch}
        return json.dumps(message, separators=(",", ":"), ensure_ascii=False)

    def _describe(self, in_view: Container[str] | None) -> Mark:
        session, last = self.session, self._frame
        frame = self._messages()
        if not session.started:
            return frame
        frame["warnings"] = list(session.timeline.model._progress.warnings)
        model, drawn = session.timeline.shown, last.get("pictures", {})
        # In Play, the controls move only when a change in mid-run falls due.
        still = in_view is not None and not model.params.changes and "sidebar" in last
        return frame | {
            "toolbar": controls.toolbar_state(session),
            "sidebar": last["sidebar"] if still else controls.sidebar_state(session),
            "command": session.command(),
            "needsScenario": session.needs_scenario(),
            "address": None if session.refused_address else session.address(),
            "uploads": _as_json(*session.uploads()),
            "download": session.download,
            "banner": verdict.banner(model) | {"line": controls.status_line(session)},
            "gauge": verdict.gauge(model),
            "person": inspector.heading(model) | {"error": session.person_error},
            "pictures": {
                name: describe(model)
                if in_view is None or name in in_view or name not in drawn
                else drawn[name]
                for name, describe in pictures(model, session.wishes).items()
            },
        }


def difference(old: Any, new: Any) -> Any:
    """A patch: `[value]` replaces what was there, and `{key or index: patch}` changes parts."""
    if type(old) is type(new) is dict and old.keys() == new.keys():
        return {
            key: difference(old[key], each)
            for key, each in new.items()
            if each is not old[key] and each != old[key]
        }
    if type(old) is type(new) is list and 0 < len(old) <= len(new):
        same_start = old == new[: len(old)]
        pairs = () if same_start else enumerate(zip(old, new, strict=False))
        changed = [at for at, (a, b) in pairs if a is not b and a != b]
        if type(new[0]) is dict or 3 * (len(changed) + len(new) - len(old)) <= len(new):
            added = {at: [for_json(new[at])] for at in range(len(old), len(new))}
            return {at: difference(old[at], new[at]) for at in changed} | added
    return [for_json(new)]


@lru_cache(maxsize=4)
def _as_json(*networks: Network) -> str:
    return json.dumps([each.as_dict() for each in networks])
