"""The run as an address, a scenario, a table or a web page. All follow from its description."""

import contextlib
import json
from collections.abc import Callable
from functools import partial

from ...experiments.simulation import run_once
from ...extending.recording import recorded_columns
from ...inputs.checks import InputError
from ...inputs.files import within_limit
from ...inputs.user_code import fault
from ...networks.network import Network
from ...rules.run_table import as_csv
from ..history import menus, timeouts
from ..run_description import Command, RunDescription, command_for
from ..saved_page import saved_page
from . import address
from .session import Session, editable
from .uploaded_network import LARGEST_UPLOAD


def address_of(session: Session) -> str:
    run, timeline = session.running, session.timeline
    usual = {menu: options[0] for menu, options in menus.options(timeline.model).items()}
    moment = address.Moment(
        values=run.parameters,
        seed=run.seed,
        last_step=run.last_step,
        version=run.spec.version,
        edits=session.edits,
        step=timeline.model.steps,
        stage=timeline.stage,
        person=timeline.selection.selected,
        by_user=timeline.selection.by_user,
        menu_choices={m: each for m, each in session.menu_choices.items() if each != usual[m]},
        question=session.experiment.question if session.experiment.is_open else None,
        tour=session.tour,
    )
    return address.write(moment)


def open_address(session: Session, query: str, uploads: str = "", resumes: bool = False) -> None:
    """Show the moment that an address holds.

    `uploads` are the networks that the browser has kept through a reload. A page `resumes` if its
    worker process has died. It then gets the version of the model that it had.
    """
    session.unopened = query, uploads
    spec = session.read_model(address.version_in(query) if resumes else "")
    try:
        tables = json.loads(within_limit(uploads.encode() or b"[]", "It", 2 * LARGEST_UPLOAD))
        session.kept_networks = session.kept_networks or list(map(Network.from_dict, tables))
        networks = session.networks() if session.started else session.kept_networks
        moment = address.read(query, [*editable(spec), "changes"], networks)
        session.start(RunDescription(spec, moment.values, moment.seed, moment.last_step))
    except InputError as error:
        session.refused_address, session.unopened = True, ()
        if not session.started:
            session.start(RunDescription(spec))
        raise InputError(f"This is not the run of that address. {fault(error)}") from None
    if moment.version not in ("", spec.version):
        session.tell("The model was edited after this address was made. Its run may differ.")
    _go_to(session, moment)


def _go_to(session: Session, moment: address.Moment) -> None:
    timeline = session.timeline
    session.menu_choices, session.tour = moment.menu_choices, moment.tour
    session.experiment.open_as(moment.question)
    if moment.person is not None:
        timeline.selection.select(moment.person, moment.by_user)
    try:
        timeline.run_to(moment.step)
        for _ in range(moment.stage):
            timeline.next_stage()
    finally:
        for name, value in moment.edits.items():
            with contextlib.suppress(InputError):  # Reset says what is wrong with them together
                session.edit(name, value)
    if timeline.model.steps < moment.step:
        session.tell(f"That run ends at step {timeline.model.steps}, before {moment.step}.")


def length_of(session: Session) -> int:
    return session.running.length(session.timeline.model.steps)


def command_of(session: Session) -> Command:
    return command_for(session.running, session.model_file, length_of(session))


def _csv(session: Session) -> str:
    run, model, steps = session.running, session.timeline.model, length_of(session)
    if model.steps:
        return as_csv(recorded_columns(model))
    on_step = partial(timeouts.restart_clock, goal=steps)  # the run is still to be made
    return as_csv(run_once(run.spec, "mesa", steps, run.seed, run.values, on_step).columns)


def _page(session: Session) -> str:
    return saved_page(session.running, session.model_file, length_of(session))


def _scenario(session: Session) -> str:
    return session.running.scenario(length_of(session)).as_toml()


def _save(name: str, make_text: Callable[[Session], str], session: Session) -> None:
    """Save the run on the page. If the sidebar shows a new upload, that is started first."""
    if isinstance(network := session.edits.get("network"), Network):
        session.start(session.draft)
        session.tell(f"The run on {network.name} was started, and {name} holds that run.")
    elif session.edits:
        session.tell(f"{name} holds the run on the page, without what waits for Reset.")
    session.offer(name, make_text(session))


ACTIONS: dict[str, Callable[..., None]] = {
    "open": open_address,
    "save_csv": partial(_save, "run.csv", _csv),
    "save_page": partial(_save, "run.html", _page),
    "save_scenario": partial(_save, "scenario.toml", _scenario),
}
