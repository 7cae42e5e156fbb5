"""The experiment's form, and what marks the page's own run among the results."""

from ...rules.parameters import DECLARATIONS
from ..many_runs.question import WHEN
from ..pictures.ensembles import COLUMNS
from ..pictures.marks import INK, Mark, in_brief, key, line, points
from ..run_description import sweep_command
from .experiment import SCENARIO_FILE
from .session import Session

_HINT = "To compare acting now with doing nothing, edit a control under Settings."


def form_state(session: Session) -> Mark | None:
    experiment, spec = session.experiment, session.spec
    if not experiment.is_open:
        return None
    question, scenario, params = experiment.question, experiment.scenario, session.timeline.params
    numeric, are_futures = question.variable(params), question.start is not None
    when = [{"name": WHEN, "title": "the step at which my edit acts"}] if are_futures else []
    ends = experiment.span or ("", "")
    command = sweep_command(spec, session.model_file, SCENARIO_FILE, experiment.name)
    names = sorted(numeric, key=DECLARATIONS.__contains__)  # a user's parameters come first
    return {
        "options": when + [{"name": name, "title": numeric[name].title} for name in names],
        "vary": question.vary or "",
        "low": in_brief(ends[0]),
        "high": in_brief(ends[1]),
        "runs": scenario.replicates if scenario else question.runs or "",
        "steps": question.steps,
        "start": question.start if are_futures else "",
        "shownStep": session.timeline.model.steps,
        "hint": _HINT if are_futures and not (experiment.edits or question.vary) else "",
        "control": bool(question.control) if spec.name and not are_futures else None,
        "edits": session.edits_made,  # so that a refused choice goes back to what it was
        "refusal": experiment.refusal,
        "key": experiment.order.key if experiment.order else "",
        "total": scenario.n_runs_with_control if scenario else 0,
        "isStopped": experiment.is_stopped,
        "search": _search(session),
        "aboutEngine": _about_engine(session),
        "command": command if scenario else "",
        "leftOut": experiment.left_out,
        "marks": _own_run(session),
    }


def _search(session: Session) -> Mark | None:
    if (order := session.experiment.search) is None:
        return None
    return {"key": order.key, "outcome": order.wanted, "total": order.data["replicates"]}


def _about_engine(session: Session) -> str:
    if why := session.experiment.why_not_fast:
        return f"These runs use the page's slow Mesa engine, so there are fewer at first. {why}"
    if session.experiment.question.start is not None:
        return "The past is that of the run on the page. The fast engine makes the futures."
    return (
        "These runs use the fast engine. It has the same rules as the page's Mesa engine, but a "
        "seed gives another run on it. So the run on the page is not one of these."
    )


def _own_run(session: Session) -> dict[str, Mark]:
    """For each picture of the results: more layers, with their entries in its legend."""
    question, model = session.experiment.question, session.timeline.model
    if question.vary and question.start is not None:
        return {}
    if question.vary:
        now = getattr(session.timeline.params, question.vary, None)
        mark = line([session.edits.get(question.vary, now)] * 2, [0, 1], INK, width=4, alpha=0.25)
        legend = [key("The setting on the page", INK, alpha=0.25)]
        return {"shares": {"layers": [mark], "legend": legend}}
    if question.start is None and session.edits.keys() - {"random_seed"}:  # another setting
        return {}
    marks = {}
    for column in COLUMNS:
        rows = model.datacollector.model_vars[column][: question.steps + 1]
        layers = [line(1, rows, INK), points([len(rows) - 1], rows[-1:], INK, size=5)]
        marks[column] = {"layers": layers, "legend": [key("The run on the page, so far", INK)]}
    return marks
