"""What the toolbar and the sidebar show. The controls follow from the parameters' declarations."""

from typing import Any

from ...inputs.checks import Choice, Flag
from ...networks.network import Network
from ...rules.declarations import Parameter
from ...rules.network_choice import NetworkChoice
from ...rules.parameters import DECLARATIONS
from ..history.view import view_of
from ..pictures import inspector
from ..pictures.charts import change_label
from ..run_description import MOST_STEPS, as_word
from . import code_listing
from .presets import PRESETS, preset_of
from .session import Session, editable
from .uploaded_network import LARGEST_UPLOAD

_STILL_TO_COME = {
    "review": "Its review is still to come in this step, so its stance is that of the last one.",
    "gather_support": "In this step, it has yet to choose whether to support the radicals.",
}


def toolbar_state(session: Session) -> dict[str, Any]:
    timeline = session.timeline
    return {
        "step": timeline.model.steps,
        "stage": timeline.stage,  # of the step after that one, if it is under way
        "furthest": timeline.furthest,
        "canAdvance": timeline.can_advance,
        "canGoBack": bool(timeline.model.steps or timeline.stage),
        "waiting": bool(session.edits),
        "playing": session.playing and timeline.can_advance,
        "inExperiment": session.experiment.is_open,
        "beat": session.beat,
        "actions": session.actions,
    }


def status_line(session: Session) -> str:
    """The line under the banner."""
    timeline = session.timeline
    if not timeline.repeats:
        return (
            "Replaying gave another run, so this model does not follow its seed. Draw from "
            "self.random or self.rng, and keep all state on the model and its agents."
        )
    if timeline.caption:
        return timeline.caption
    if timeline.model.steps >= MOST_STEPS:
        return f"This page stops at {MOST_STEPS:,} steps. For a longer run, copy the command."
    if timeline.model.running and timeline.model.verdict.decided:
        return "One closing step remains. Watch the links between the groups."
    if not timeline.model.running:
        return "The run has ended. Go back to see how it came about, or press Reset."
    if timeline.model.steps == session.running.last_step:
        return f"This run was planned to step {timeline.model.steps:,}. Press Play to go further."
    if not timeline.model.has_stock_rules():
        fact = f"This is {session.spec.name}, with rules of its own."
        return f"{fact} The presets' names, the theory and About describe the unchanged model."
    fact = "An insider who knows too many outsiders turns radical, and severs those links."
    return f"{fact} If enough others side with the radicals, the herd severs them all."


def person_state(session: Session) -> dict[str, Any]:
    """The inspector's heading, with what only a live page can add."""
    timeline = session.timeline
    view, to_come = view_of(timeline.shown), timeline.stages_to_come()
    node = view.selection.selected
    is_insider = node in view.kinds and view.kinds[node] != "outsider"
    if view.kinds.get(node) == "radical":  # type: ignore[arg-type]
        to_come = [stage for stage in to_come if stage != "gather_support"]  # it does not choose
    waits = [hint for stage, hint in _STILL_TO_COME.items() if is_insider and stage in to_come]
    planned = [
        f"From step {change.step}: {change_label(change, timeline.params)}."
        for change in timeline.params.changes
        if change.edit and node in change.edit.ids and change.step > timeline.shown.steps
    ]
    return inspector.heading(timeline.shown) | {
        "error": session.person_error,
        "hints": [*waits[:1], *planned],
        "editable": {"id": node, "isInsider": is_insider} if node in view.kinds else None,
        "rule": code_listing.listings(session) if "rule" in session.unfolded else None,
        "ties": _ties_to_drop(session) if "change" in session.unfolded else [],
    }


def _ties_to_drop(session: Session) -> list[dict[str, Any]]:
    """List the selected person's acquaintances, after the changes planned for the next step."""
    model = session.timeline.shown
    view = view_of(model)
    if (node := view.selection.selected) is None or node not in view.kinds:
        return []
    known = set(model.friendships.circles[node])
    for change in session.timeline.params.changes:
        if change.step == model.steps + 1 and change.edit and node in change.edit.ids:
            known ^= change.edit.ids - {node}  # a new tie is added, and a dropped one is removed
    others = sorted(known & view.kinds.keys())
    return [{"id": other, "label": f"{other} ({view.kinds[other]})"} for other in others]


def sidebar_state(session: Session) -> dict[str, Any]:
    timeline = session.timeline
    values, declared = session.in_force() | session.edits, timeline.params.declarations
    dictated = NetworkChoice.dictates(values["network"])
    for name in NetworkChoice.dictates(timeline.params.network).keys() - session.edits.keys():
        values[name] = session.running.value(name)
    values |= dictated
    idle = NetworkChoice.idle(values["network"])
    chosen, changes = preset_of(session.running), timeline.params.changes
    names = sorted(editable(session.spec), key=DECLARATIONS.__contains__)  # a user's come first
    return {
        "presets": [
            {"name": name, "about": preset.about, "on": name == chosen}
            for name, preset in PRESETS.items()
        ],
        "controls": [
            _control(name, declared[name], values[name], session)
            | {"waiting": name in session.edits, "fixed": name in idle}
            for name in names
        ],
        "isOwnModel": bool(session.spec.name),
        "seed": str(values["random_seed"]),  # JavaScript would round a long one
        "waiting": len(session.edits),
        "canApply": timeline.can_advance
        and any(declared[name].changeable for name in session.edits.keys() - {"random_seed"}),
        "changes": [
            {"step": c.step, "lasts": c.influx is None, "text": change_label(c, timeline.params)}
            | {"place": sum(earlier.step == c.step for earlier in changes[:number])}
            for number, c in enumerate(changes)
        ],
        "hasUpload": bool(session.upload),
        "network": _reading(values["network"]),
        "uploaded": bool(session.running.own_network or session.draft.own_network),
        "edits": session.edits_made,  # so that a refused choice goes back to what it was
        "largestUpload": LARGEST_UPLOAD,
    }


def _reading(network: str | Network) -> str:
    """What was read from the file of the network that the controls show."""
    return " ".join([f"Read {network}.", *network.doubts]) if isinstance(network, Network) else ""


def _control(name: str, declared: Parameter, value: Any, session: Session) -> dict[str, Any]:
    control = {"name": name, "title": declared.title, "help": declared.help, "value": value}
    control["common"] = not declared.folded
    if isinstance(declared.kind, Flag):
        return control | {"type": "flag"}
    if isinstance(declared.kind, Choice):
        return control | {"type": "choice", "options": declared.kind.options}
    if not isinstance(declared.kind, NetworkChoice):
        word = f"{value:.10g}" if isinstance(value, float) else as_word(value)
        slider = [*map(str, declared.slider or ())]
        return control | {"type": "text", "value": word, "slider": slider}
    options = session.network_options()
    shown = next(option for option, network in options.items() if network == value)
    return control | {"type": "choice", "options": list(options), "value": shown}
