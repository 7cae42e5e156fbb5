"""Reading an uploaded scenario, network or roster."""

import base64
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...experiments.planning import toml_text
from ...experiments.planning.scenario import from_dict
from ...inputs.checks import InputError, check_names
from ...inputs.files import within_limit
from ...networks.network import CHOICES, Network
from ...networks.reading import Undecided, parse_network
from ...settings.declarations import label_for
from ...settings.parameters import clean_seed
from .timeline import LIMITS

if TYPE_CHECKING:
    from .session import Session

LARGEST_UPLOAD = 5_000_000  # bytes
_MENUS = [key for key in CHOICES if key != "people"]  # a roster is uploaded, and never named
_MOST_OPTIONS = 200


class Upload:
    """A network's files, kept so that the user can choose how they are read."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.chosen: dict[str, Any] = {}
        self.offers: dict[str, list[str]] = {}

    def add_roster(self, name: str, data: bytes) -> None:
        self.chosen["people"] = name, data

    def read(self, key: str | None = None, value: str = "") -> Network:
        """Read the file, after one more choice if that is given."""
        if key is not None:
            check_names([key], _MENUS, "choice")
            self.chosen[key] = str(value)
        try:
            network = parse_network(
                self.data,
                self.name,
                limit=LARGEST_UPLOAD,
                most_people=int(LIMITS.people),
                **self.chosen,
            )
        except Undecided as error:
            self.offers |= error.offers
            raise InputError(
                f"{error.reason} Choose in the menus under the upload button."
            ) from None
        self.offers |= network.offers
        return network

    def menus(self) -> list[dict[str, Any]]:
        return [
            {
                "name": key,
                "label": label_for(key),
                "help": CHOICES[key],
                "options": self.offers[key][:_MOST_OPTIONS],
                "value": self.chosen.get(key, ""),
            }
            for key in _MENUS
            if key in self.offers
        ]


def load_scenario(session: "Session", name: str, encoded: str) -> None:
    blueprint = session.read_model()
    data = toml_text.read(_uploaded(name, encoded), name, blueprint.settings)
    if data.get("sweep"):
        raise InputError(f"{name} is a sweep, and this page shows one run. Use popper sweep.")
    scenario = from_dict(data, folder=None, model=blueprint)
    values = {n: value for n, value in scenario.parameters.items() if n != "collect_agents"}
    session.start(blueprint, values, clean_seed(scenario.seed), scenario.steps)
    session.notice = f"Loaded {name}. Its run goes to step {scenario.steps:,}."
    if scenario.engine != "mesa" and scenario.seed is not None:
        session.notice += f' Its seed gives other draws here than on engine "{scenario.engine}".'


def load_network(session: "Session", name: str, encoded: str) -> None:
    session.upload = None
    session.upload = Upload(Path(name).name, _uploaded(name, encoded))
    read_upload(session)


def load_roster(session: "Session", name: str, encoded: str) -> None:
    if not session.upload:
        raise InputError("Upload the network's links first, and then its roster.")
    session.upload.add_roster(Path(name).name, _uploaded(name, encoded))
    read_upload(session)


def read_upload(session: "Session", *choice: str) -> None:
    if session.upload:
        if isinstance(session.edits.get("network"), Network):
            del session.edits["network"]  # or Reset would start a reading that was turned down
        network = session.upload.read(*choice)
        # Refuse a network that is too large now, or it would wait as an edit.
        LIMITS.check(session.blueprint.settings.of(network=network))
        session.notice = " ".join([f"Read {network}.", *network.doubts])
        session.edit("network", network)


def _uploaded(name: str, encoded: str) -> bytes:
    return within_limit(base64.b64decode(encoded), name, LARGEST_UPLOAD)
