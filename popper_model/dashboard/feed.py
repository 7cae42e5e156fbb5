"""The whole page as one tree of plain data, and the answers to one browser's requests."""

import contextlib
import json
from collections.abc import Container, Mapping
from functools import lru_cache
from typing import Any

from ..inputs.user_code import FAULTS
from ..networks.network import Network
from .controls import experiment_form, sharing, sidebar, tour
from .controls.actions import act
from .controls.session import Session
from .controls.uploaded_network import preview_state
from .history import timeouts
from .many_runs.orders import Order
from .pictures import banner
from .pictures.frames import FIRST_SCREEN, Patches, pictures
from .pictures.marks import Mark


class Feed:
    """Answers one browser's requests, each with a patch on the frame that it had."""

    def __init__(self, session: Session, more_controls: Mapping[str, Any] | None = None) -> None:
        """A site has `more_controls`, which a server must not have."""
        self.session, self._more_controls = session, more_controls
        self._patches = Patches()

    @property
    def time_limit(self) -> float:
        return self.session.time_limit

    @property
    def orders(self) -> list[Order]:
        """The experiments whose results this page waits for."""
        return self.session.experiment.orders()

    def answer(self, action: str, arguments: list[Any], in_view: Container[str]) -> str:
        """In Play, only what is `in_view` keeps up. After "look", the whole frame is sent."""
        session = self.session
        if action not in ("pause", "stop"):
            act(session, action, *arguments, more_controls=self._more_controls)
        timeouts.restart_clock()  # drawing runs a user's code too
        session.plan_experiment()
        in_play = action == "play" and session.playing and session.timeline.can_advance
        frame = self._describe(in_view if in_play else None)
        return self._patches.next(frame, whole=action == "look")

    def answer_with_error(self, error: BaseException) -> str:
        """The run could not be drawn. The last pictures go, since they may be of another step."""
        self.session.note_error(error)
        frame = self._messages()
        with contextlib.suppress(*FAULTS):
            frame |= self._controls(None) if self.session.started else {}
        return self._patches.next(frame, whole=True)

    def _messages(self) -> Mark:
        session = self.session
        return {"error": session.error, "notice": session.notice, "isStuck": session.is_stuck}

    def _controls(self, in_view: Container[str] | None) -> Mark:
        session, last = self.session, self._patches.frame
        command = sharing.command_of(session)
        # In Play, the controls move only when a change in mid-run falls due.
        still = in_view is not None and not session.timeline.params.changes and "sidebar" in last
        return {
            "toolbar": sidebar.toolbar_state(session),
            "sidebar": last["sidebar"] if still else sidebar.sidebar_state(session),
            "command": command.text,
            "needsScenario": command.needs_scenario,
            "address": None if session.refused_address else sharing.address_of(session),
            "uploads": _as_json(*session.networks()),
            "download": session.download,
        }

    def _describe(self, in_view: Container[str] | None) -> Mark:
        session, last = self.session, self._patches.frame
        frame = self._messages()
        if not session.started:
            return frame
        frame |= session.timeline.messages | self._controls(in_view)
        model, drawn = session.timeline.shown, last.get("pictures", {})
        upload = session.upload if session.shows_upload else None
        return frame | {
            "experiment": experiment_form.form_state(session),
            # With the count of edits, a menu goes back if its choice has changed nothing.
            "upload": preview_state(upload) | {"edits": session.edits_made} if upload else None,
            "banner": banner.banner(model) | {"line": sidebar.status_line(session)},
            "gauge": banner.gauge(model),
            "person": sidebar.person_state(session),
            "changedFiles": session.changed_files(),
            "hasGuide": not session.spec.name,
            "tour": tour.tour_state(session),
            "pictures": {
                name: describe(model)
                if in_view is None or name in in_view or name not in drawn
                else drawn[name]
                for name, describe in pictures(model, session.menu_choices).items()
                if name in FIRST_SCREEN or "charts" in session.unfolded
            },
        }


@lru_cache(maxsize=4)
def _as_json(*networks: Network) -> str:
    return json.dumps([each.as_dict() for each in networks])
