"""A guided start: one person, a prediction, its stages, and then the crowd.

Each sentence takes its facts from the run, so it stays true whatever the viewer does meanwhile.
"""

from collections.abc import Callable
from typing import Any

from ..history.view import choose, person_at, view_of
from ..pictures.inspector import sentence
from ..pictures.marks import Mark
from ..run_description import RunDescription
from .address import Tour
from .presets import PRESETS
from .session import Session
from .sharing import address_of, open_address

STEP, PERSON = 1, 13  # in the next step, this person meets one more outsider and turns radical
_SMALL_SOCIETY = RunDescription(values=PRESETS["Small society"].values)
_CROWD = RunDescription(values=PRESETS["On the edge"].values)
_KEEP, _SEVER = "Keep its links", "Sever them"
_NEXT_STAGE = {
    0: "First, some people arrive and others leave.",
    1: "Next, some outsiders become insiders.",
    2: "Now each insider reviews its circle.",
}


def tour_state(session: Session) -> Mark | None:
    """Return the tour's text, its buttons with their requests, and the part that it points at."""
    if (tour := session.tour) is None:
        return None
    if tour.at_crowd:
        title, text, buttons = "3 of 3.", _about_the_crowd(session), {"Done": ["tour_end"]}
    else:
        title, text, buttons = _about_the_person(session, tour)
    if tour.earlier_run:
        buttons["Back to your run"] = ["tour_return"]
    elif not tour.at_crowd:
        buttons["Skip"] = ["tour_end"]
    points_at = "gauge" if tour.at_crowd else "society"
    return {"title": title, "text": text, "buttons": list(buttons.items()), "pointsAt": points_at}


def _about_the_person(session: Session, tour: Tour) -> tuple[str, str, dict[str, Any]]:
    timeline = session.timeline
    model = timeline.shown
    if not session.running.starts_like(_SMALL_SOCIETY) or PERSON not in view_of(model).kinds:
        text = f"The tour follows person {PERSON} of the small society, who is not on the page now."
        return "The tour.", text, {"Find that person": ["tour"]}
    person = person_at(model, PERSON)
    next_step = model.steps == STEP + 1
    has_decided = model.steps > STEP and not (next_step and "review" in timeline.stages_to_come())
    if has_decided:
        is_radical = person.stance == "radical"
        text = f"Person {PERSON} is {'a' if is_radical else 'not a'} radical: {sentence(person)}"
        if next_step and tour.guess == (_SEVER if is_radical else _KEEP):
            text += " That is what you predicted."
        return "2 of 3.", text, {"Now the crowd": ["tour_crowd"]}
    if tour.guess:
        coming = _NEXT_STAGE.get(timeline.stage, "This step has more stages.")
        text = f"A step has six stages. {coming} Watch the circle of person {PERSON}."
        return "2 of 3.", text, {"Next stage": ["stage"]}
    text = (
        f"Person {PERSON} knows {len(person.circle)} people. Outsiders among them: "
        f"{person.circle.outsiders}. It tolerates up to {person.tolerance:.0%}. Predict: what will "
        "it do if it gets to know one more outsider?"
    )
    return "1 of 3.", text, {guess: ["tour_guess", guess] for guess in (_KEEP, _SEVER)}


def _about_the_crowd(session: Session) -> str:
    return (
        f"Now {len(session.timeline.shown.insiders):,} insiders follow that rule. Press Play, and "
        "watch whether support reaches the herd's mark. Would it happen again? "
        "Press Run many seeds."
    )


def _begin(session: Session) -> None:
    """Start the tour. It keeps the address of any run of the viewer's, to return to it."""
    has_own_run = session.running != RunDescription() or session.timeline.furthest or session.edits
    if session.tour:
        earlier_run = session.tour.earlier_run
    else:
        earlier_run = address_of(session) if has_own_run else ""
    session.start(_SMALL_SOCIETY)
    if earlier_run and not session.tour:
        session.notice = 'The tour has its own run. "Back to your run" brings yours back.'
    session.tour = Tour(earlier_run=earlier_run)
    session.experiment.open_as(None)
    session.menu_choices, session.timeline.selection.previous_run = {}, {}
    session.timeline.run_to(STEP)
    choose(session.timeline.model, PERSON)


def _guess(session: Session, guess: str) -> None:
    if session.tour:
        session.tour = session.tour._replace(guess=str(guess))


def _show_crowd(session: Session) -> None:
    if session.tour:
        session.start(_CROWD)
        session.tour = session.tour._replace(at_crowd=True)


def _return(session: Session) -> None:
    if session.tour:
        open_address(session, session.tour.earlier_run)


ACTIONS: dict[str, Callable[..., None]] = {
    "tour": _begin,
    "tour_guess": _guess,
    "tour_crowd": _show_crowd,
    "tour_return": _return,
    "tour_end": lambda session: setattr(session, "tour", None),
}
