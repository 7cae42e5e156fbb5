"""Reading an uploaded scenario, network or roster."""

import base64
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ...experiments.planning import scenario_file
from ...experiments.planning.scenario import from_dict
from ...inputs.checks import InputError
from ...inputs.files import within_limit
from ...networks.network import Network
from ...rules.parameters import clean_seed
from ..run_description import LIMITS, RunDescription
from .session import Session
from .uploaded_network import LARGEST_UPLOAD, UploadedNetwork


def load_scenario(session: Session, name: str, encoded: str) -> None:
    spec = session.read_model()
    data = scenario_file.read_toml(_uploaded(name, encoded), name, spec.settings)
    if data.get("sweep"):
        raise InputError(f"{name} is a sweep, and this page shows one run. Use popper sweep.")
    scenario = from_dict(data, folder=None, model=spec)
    seed = scenario.start.seed if scenario.start else clean_seed(scenario.seed)
    session.start(RunDescription(spec, scenario.parameters, seed, scenario.steps))
    session.tell(f"Loaded {name}. Its run goes to step {scenario.steps:,}.")
    if scenario.start:
        session.timeline.run_to(scenario.start.step)
        session.tell("This is the moment from which its futures start. Run many seeds makes them.")
    elif scenario.engine != "mesa" and scenario.seed is not None:
        session.tell(f'Its seed gives other draws here than on engine "{scenario.engine}".')


def load_network(session: Session, name: str, encoded: str) -> None:
    upload = UploadedNetwork(Path(name).name, _uploaded(name, encoded))
    session.keep_network(session.upload.network if session.upload else None)
    session.upload = upload
    _read_after(lambda _: None, session)


def _add_roster(upload: UploadedNetwork, name: str, encoded: str) -> None:
    upload.chosen["people"] = Path(name).name, _uploaded(name, encoded)


def _read_after(change: Callable[..., None], session: Session, *arguments: Any) -> None:
    """Change how the upload is read, and read it again. Its network then waits for Reset."""
    upload = session.upload
    if upload is None:
        raise InputError("Upload a network first.")
    _show(session)
    change(upload, *arguments)
    if isinstance(session.edits.get("network"), Network):
        del session.edits["network"]  # or Reset would start a reading that was turned down
    upload.read()
    if upload.network:
        try:
            LIMITS.check(session.spec.settings.of(network=upload.network))
        except InputError as error:
            upload.network, upload.problem = None, str(error)
        else:
            session.edit("network", upload.network)


def _show(session: Session) -> None:
    session.shows_upload, session.playing = True, False
    session.experiment.open_as(None)


def _uploaded(name: str, encoded: str) -> bytes:
    return within_limit(base64.b64decode(encoded), name, LARGEST_UPLOAD)


ACTIONS: dict[str, Callable[..., None]] = {
    "load_scenario": load_scenario,
    "load_network": load_network,
    "load_roster": partial(_read_after, _add_roster),
    "choose": partial(_read_after, UploadedNetwork.choose),
    "give_role": partial(_read_after, UploadedNetwork.give_role),
    "mark_outsiders": partial(_read_after, UploadedNetwork.mark_outsiders),
    "accept_roles": partial(_read_after, UploadedNetwork.accept),
    "show_upload": _show,
    "close_upload": lambda session: None,  # every action that is not about the upload closes it
}
