"""The run so far, to take away: as an address, a command, a scenario, a table or a page."""

from typing import Any

from ...experiments.planning.scenario import Scenario
from ...extending.recording import recorded_rows
from ...inputs.files import as_text
from ...rules.parameters import DEFAULT_STEPS
from ..command import Command, command_for
from ..history import menus
from ..saved_page import saved_page
from . import address
from .session import Session


def address_of(session: Session) -> str:
    model, selection = session.timeline.model, session.timeline.selection
    when = model.random_seed, model.steps, session.timeline.stage, session.spec.version
    moment = *when, selection.selected, selection.by_user
    usual = {menu: options[0] for menu, options in menus.options(model).items()}
    menu_choices = {
        menu: each for menu, each in session.menu_choices.items() if each != usual[menu]
    }
    question = session.experiment.question if session.experiment.is_open else None
    return address.write(
        address.Moment(_run(session)[0], session.edits, *moment, menu_choices, question)
    )


def command_of(session: Session) -> Command:
    return command_for(session.spec, session.model_file, *_run(session))


def scenario_of(session: Session) -> Scenario:
    keys: Any = dict(zip(("parameters", "seed", "steps"), _run(session), strict=True))
    return Scenario(model=session.spec, engine="mesa", **keys)


def _run(session: Session) -> tuple[dict[str, Any], int, int]:
    """The values, the seed and the length. Before its first step, it is the run that is planned."""
    timeline, model = session.timeline, session.timeline.model
    # A user's model may have defaults of its own, so there each given value counts.
    values = timeline.values if session.spec.name else timeline.params.departures()
    given = {name: value for name, value in values.items() if value != ()}
    return given, model.random_seed, model.steps or session.last_step or DEFAULT_STEPS


def save_csv(session: Session) -> None:
    session.offer("run.csv", as_text(recorded_rows(session.timeline.model)).to_csv())


def save_page(session: Session) -> None:
    session.offer("run.html", saved_page(session.spec, session.model_file, *_run(session)))


def save_scenario(session: Session) -> None:
    session.offer("scenario.toml", scenario_of(session).as_toml())
