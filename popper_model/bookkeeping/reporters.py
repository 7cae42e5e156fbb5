"""What is read off the Mesa model: its `DataCollector`'s rows, and its network."""

import numbers
import warnings
from functools import partial
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import pandas as pd
from mesa import DataCollector

from ..inputs.checks import InputError, brief
from ..rules.columns import COLUMNS

if TYPE_CHECKING:
    from ..agents import Person
    from ..model import PopperModel


class Collector(DataCollector):
    """Keeps row t at step t, whatever a subclass adds or collects. It can be pickled."""

    def __init__(self, model: "PopperModel") -> None:
        stock = {name: partial(_stock_column, name) for name in COLUMNS}
        own = {name: partial(_own_column, name) for name in model._columns}
        people = {name: partial(_trait, name) for name in _TRAITS}
        super().__init__(stock | own, people if model.params.collect_agents else None)
        self._rows = 0
        self._last: dict[str, Any] = {}

    def collect(self, model: "PopperModel") -> None:
        if self._rows == len(model.history):
            return  # `record` has collected this step, or is about to
        if strays := self._last.keys() - self.model_reporters.keys():
            warnings.warn(f"{min(strays)} in row is not recorded. Use @column.", stacklevel=1)
        self._rows, self._last = len(model.history), model.row
        length = max(map(len, self.model_vars.values()))
        for name in self.model_reporters:  # one that was added late has empty rows so far
            rows = self.model_vars.setdefault(name, [])
            rows += [None] * (length - len(rows))
        super().collect(model)

    def get_agent_vars_dataframe(self) -> pd.DataFrame:
        table = super().get_agent_vars_dataframe()  # Mesa 3.5 counts steps in floats
        return table.rename(index=int, level="Step")


def recorded_rows(model: "PopperModel") -> pd.DataFrame:
    columns = model.datacollector.model_vars
    if not COLUMNS.keys() <= columns.keys():
        name = type(model).__name__
        raise InputError(f"{name} replaces its datacollector. Keep it, and add a @column.")
    return pd.DataFrame({name: rows for name, rows in columns.items() if rows}).rename_axis("step")


def free_graph(model: "PopperModel") -> nx.Graph:
    graph = nx.Graph()
    for person in model.agents:
        traits = {name: _trait(name, person) for name in _TRAITS}
        graph.add_node(person.unique_id, **{n: v for n, v in traits.items() if v is not None})
    for one, other in model.friendships.ties():
        graph.add_edge(one, other, severed=other in model.friendships.circles[one].severed)
    return graph


def _stock_column(name: str, model: "PopperModel") -> Any:
    return model.row[name]


def _own_column(name: str, model: "PopperModel") -> Any:
    value = getattr(model, name)
    value = value() if callable(value) else value
    if not isinstance(value, numbers.Real | np.bool_ | str | None):
        raise InputError(f"The column {name} must be a number, text or None, not {brief(value)}.")
    return value.item() if isinstance(value, np.generic) else value


_TRAITS = {
    "group": lambda person: "outsider" if person.is_outsider else "insider",
    "stance": lambda person: None if person.is_outsider else str(person.stance),
    "tolerance": lambda person: None if person.is_outsider else float(person.tolerance),
    "outsider_share": lambda person: person.circle.outsider_share,
}


def _trait(name: str, person: "Person") -> Any:
    return _TRAITS[name](person)
