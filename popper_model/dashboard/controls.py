"""What the toolbar and the sidebar show. The controls follow from the parameters' declarations."""

from typing import Any

from ..inputs.checks import Choice, Flag
from ..networks.network import Network
from ..settings.network_choice import SHAPES, NetworkChoice
from ..settings.parameters import CHANGEABLE, DECLARATIONS
from .charts import change_label
from .presets import PRESETS
from .session import EDITABLE, LARGEST_UPLOAD, Session
from .timeline import MOST_STEPS


def toolbar_state(session: Session) -> dict[str, Any]:
    timeline = session.timeline
    return {
        "step": timeline.model.steps,
        "furthest": timeline.furthest,
        "canAdvance": timeline.can_advance,
        "canGoBack": bool(timeline.model.steps or timeline.stage),
        "waiting": bool(session.edits),
        "playing": session.playing and timeline.can_advance,
        "beat": session.beat,
        "actions": session.actions,
    }


def status_line(session: Session) -> str:
    """The line under the banner."""
    timeline = session.timeline
    if timeline.caption:
        return timeline.caption
    if timeline.model.steps >= MOST_STEPS:
        return f"This page stops at {MOST_STEPS:,} steps. For a longer run, copy the command."
    if timeline.model.running and timeline.model.verdict.decided:
        return "One closing step remains. Watch the links between the groups."
    if not timeline.model.running:
        return "The run has ended. Go back to see how it came about, or press Reset."
    if timeline.model.steps == session.last_step:
        return f"The loaded scenario ends at step {session.last_step:,}. Press Play to go further."
    return (
        "Each insider accepts outsiders among its acquaintances up to its own tolerance, and past "
        "that severs those links. Click anyone, then press Stage or Play."
    )


def sidebar_state(session: Session) -> dict[str, Any]:
    timeline = session.timeline
    values = session.in_force() | session.edits
    dictated = NetworkChoice.dictates(values["network"])
    for name in NetworkChoice.dictates(timeline.params.network).keys() - session.edits.keys():
        values[name] = session.values.get(name, DECLARATIONS[name].default)
    values |= dictated
    setting = timeline.params.departures()
    return {
        "presets": [
            {"name": name, "about": preset.about, "on": preset.values == setting}
            for name, preset in PRESETS.items()
        ],
        "controls": [
            _control(name, values[name])
            | {"waiting": name in session.edits, "fixed": name in dictated}
            for name in EDITABLE
        ],
        "seed": str(values["random_seed"]),  # JavaScript would round a long one
        "waiting": len(session.edits),
        "canApply": timeline.can_advance and any(name in CHANGEABLE for name in session.edits),
        "changes": [{"step": c.step, "text": change_label(c)} for c in timeline.params.changes],
        "error": session.error,
        "notice": session.notice,
        "edits": session.edits_made,  # so that even a refused edit ends its draft
        "largestUpload": LARGEST_UPLOAD,
    }


def _control(name: str, value: Any) -> dict[str, Any]:
    declared = DECLARATIONS[name]
    control = {"name": name, "title": declared.title, "help": declared.meaning, "value": value}
    control["common"] = declared.common
    if declared.slider:
        low, high, step = declared.slider
        return control | {
            "type": "number",
            "value": round(value, 10),
            "min": low,
            "max": high,
            "step": step,
        }
    if isinstance(declared.kind, Flag):
        return control | {"type": "flag"}
    if isinstance(declared.kind, Choice):
        return control | {"type": "choice", "options": declared.kind.options}
    own = [f"file: {value.name}"] if isinstance(value, Network) else []
    return control | {"type": "choice", "options": [*own, *SHAPES], "value": (own or [value])[0]}
