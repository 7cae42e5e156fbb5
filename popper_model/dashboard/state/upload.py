"""An uploaded network's file, kept so that the user can choose how it is read."""

from typing import Any

from ...inputs.checks import InputError, check_names
from ...networks.listing import Undecided
from ...networks.network import CHOICES, Network
from ...networks.reading import parse_network

LARGEST_UPLOAD = 5_000_000  # bytes


class Upload:
    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.chosen: dict[str, str] = {}
        self.offers: dict[str, list[str]] = {}

    def read(self, key: str | None = None, value: str = "") -> Network:
        """Read the file, after one more choice if that is given."""
        if key is not None:
            check_names([key], CHOICES, "choice")
            self.chosen[key] = value
        try:
            network = parse_network(self.data, self.name, limit=LARGEST_UPLOAD, **self.chosen)
        except Undecided as error:
            self.offers |= error.offers
            raise InputError(
                f"{error.reason} Choose in the menus under the upload button."
            ) from None
        self.offers |= network.offers
        return network

    def menus(self) -> list[dict[str, Any]]:
        return [
            {"name": key, "help": about, "options": self.offers[key][:200]}
            | {"value": self.chosen.get(key, "")}
            for key, about in CHOICES.items()
            if key in self.offers
        ]
