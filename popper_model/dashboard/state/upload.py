"""An uploaded network's files, kept so that the user can choose how they are read."""

from typing import Any

from ...inputs.checks import InputError, check_names
from ...networks.network import CHOICES, Network
from ...networks.reading import Undecided, parse_network
from ...settings.declarations import label_for
from .timeline import LIMITS

LARGEST_UPLOAD = 5_000_000  # bytes
_MENUS = [key for key in CHOICES if key != "people"]  # a roster is uploaded, and never named
_MOST_OPTIONS = 200


class Upload:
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
