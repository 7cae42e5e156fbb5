"""The values of the `network` parameter: a named shape, or a friendship network of one's own."""

import os
from collections.abc import Mapping
from typing import Any

from ..inputs.checks import InputError, Kind, brief, check_names, in_words, spelled, suggestion
from ..inputs.files import user_path
from ..networks.network import CHOICES, Network, is_graph

SHAPES = ("random", "small_world", "scale_free")


class NetworkChoice(Kind):
    """A shape's name, a networkx graph, a `Network` or a file's path.

    With choices, it is a mapping such as `{"file": path, "outsiders": "origin=abroad"}` or
    `{"network": graph, "placement": "random"}`. A mapping may also be a `Network.as_dict()`.
    """

    def describe(self) -> str:
        return ", ".join(f'"{shape}"' for shape in SHAPES) + ", a networkx graph or a file"

    def clean(self, name: str, value: Any) -> str | Network:
        if isinstance(value, Network):
            return value
        if shape := spelled(value, SHAPES):
            return shape
        if isinstance(value, str | os.PathLike):
            return self._read_file(name, {"file": value})
        if is_graph(value):
            return _read(value)
        if not isinstance(value, Mapping):
            swept = isinstance(value, int)  # batch_run takes a bare graph for a list of its nodes
            self.refuse(name, value, " For batch_run, put a graph in a list." if swept else "")
        if "network" in value:
            return _with_choices(value)
        return (
            Network.from_dict(value) if _carries_a_network(value) else self._read_file(name, value)
        )

    def _read_file(self, name: str, table: Mapping[str, Any]) -> Network:
        check_names(table, ["file", *CHOICES], "key in network:")
        choices = dict(table)
        file = str(choices.pop("file", ""))
        if not user_path(file).is_file():
            self.refuse(name, file, " No such file." + suggestion(file, SHAPES))
        return _read(file, **choices)

    @staticmethod
    def dictates(network: str | Network) -> dict[str, float]:
        """Return the parameters that this network sets itself, with their values."""
        if not isinstance(network, Network):
            return {} if network == "random" else {"max_growth": 1.0}
        degree = 2 * network.links / network.people
        dictated = {"n_agents": network.people, "mean_degree": degree, "max_growth": 1.0}
        if network.outsiders is not None:
            dictated["initial_outsider_fraction"] = len(network.outsiders) / network.people
        return dictated

    @staticmethod
    def idle(network: str | Network) -> set[str]:
        """The parameters whose starting value has no effect on this network."""
        unused = (
            {"min_tolerance", "tolerance_range"} if tolerances_for_newcomers(network) else set()
        )
        return unused | NetworkChoice.dictates(network).keys()


def tolerances_for_newcomers(network: str | Network) -> list[float]:
    """Return the measured tolerances that new insiders draw from, if they use any."""
    if isinstance(network, str) or network.newcomers != "measured":
        return []
    return [each for each in network.tolerances or () if each is not None]


def remaining(network: str | Network, count: int) -> str:
    """Say how many of a given network's own people are still there."""
    if isinstance(network, str):
        return ""
    return f"{count:,} of the {network.people:,} people of {network.name} remain."


def real_outsiders(network: str | Network) -> list[bool] | None:
    """Whether each founder is an outsider, or None if they are to be placed at random."""
    if isinstance(network, str) or network.outsiders is None or network.placement == "random":
        return None
    outsiders = set(network.outsiders)
    return [person in outsiders for person in range(network.people)]


def measured_tolerance(network: str | Network, person: int) -> float | None:
    """A founder's tolerance, if the network gives one. Later people have higher numbers."""
    if isinstance(network, str) or not network.tolerances or person >= network.people:
        return None
    return network.tolerances[person]


def _read(file_or_graph: Any, **choices: Any) -> Network:
    from ..networks.reading import read_network  # most runs need none of the readers

    return read_network(file_or_graph, **choices)


def _carries_a_network(table: Mapping[str, Any]) -> bool:
    """Whether a table holds a whole network, and not choices about a file."""
    if "file" in table:
        return False
    counts_people = isinstance(table.get("people"), int)
    return "links" in table or counts_people or table.keys().isdisjoint(CHOICES)


def _with_choices(table: Mapping[str, Any]) -> Network:
    """Apply choices to a graph, or to a `Network`, which takes only two of them."""
    check_names(table, ["network", *CHOICES], "key in network:")
    choices = {key: value for key, value in table.items() if value is not None}
    network = choices.pop("network", None)
    if is_graph(network):
        return _read(network, **choices)
    if not isinstance(network, Network):
        fact = f'The key "network" takes a Network or a networkx graph, not {brief(network)}.'
        raise InputError(f'{fact} Give a path under the key "file".')
    placement = choices.pop("placement", network.placement)
    newcomers = choices.pop("newcomers", network.newcomers)
    if choices:
        raise InputError(
            f"{network.name} has been read already, so only its placement and its newcomers can "
            f"change. Give {in_words(list(choices))} to read_network, or name the file again."
        )
    return network.with_placement(placement).with_newcomers(newcomers)
