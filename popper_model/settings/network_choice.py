"""The values of the `network` parameter: a named shape, or a friendship network of one's own."""

import os
from collections.abc import Mapping
from typing import Any

from ..inputs.checks import Kind, check_names, spelled, suggestion
from ..inputs.files import user_path
from ..networks.network import CHOICES, Network
from ..networks.reading import read_network

SHAPES = ("random", "small_world", "scale_free")


class NetworkChoice(Kind):
    """A shape's name, a networkx graph, a `Network`, or a file's path with any choices."""

    def describe(self) -> str:
        return ", ".join(f'"{shape}"' for shape in SHAPES) + ", a networkx graph or a file"

    def clean(self, name: str, value: Any) -> str | Network:
        if isinstance(value, Network):
            return value
        if shape := spelled(value, SHAPES):
            return shape
        value = {"file": value} if isinstance(value, str | os.PathLike) else value
        if isinstance(value, Mapping) and not value.keys().isdisjoint(["file", *CHOICES]):
            check_names(value, ["file", *CHOICES], "key in network:")
            choices = dict(value)
            if not user_path(file := str(choices.pop("file", ""))).is_file():
                self.refuse(name, file, " No such file." + suggestion(file, SHAPES))
            return read_network(file, **choices)
        if isinstance(value, Mapping):
            return Network.from_dict(value)
        if not (hasattr(value, "edges") and hasattr(value, "nodes")):
            swept = isinstance(value, int)  # batch_run takes a bare graph for a list of its nodes
            self.refuse(name, value, " For batch_run, put a graph in a list." if swept else "")
        return Network.from_graph(value)

    @staticmethod
    def dictates(network: str | Network) -> dict[str, float]:
        """The parameters that this network sets, whatever was asked for."""
        if isinstance(network, Network):
            degree = 2 * network.links / network.people
            return {"n_agents": network.people, "mean_degree": degree, "max_growth": 1.0}
        return {} if network == "random" else {"max_growth": 1.0}
