"""Reading a Mesa model: its rows, the values of its people, and its network."""

import contextlib
import numbers
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from mesa import DataCollector

from ..inputs.checks import InputError, brief
from ..inputs.user_code import place_of
from ..rules.columns import COLUMNS
from ..rules.run_table import Columns, of_one_type
from .description import described
from .mesa_versions import skip_reporter_validation
from .run_state import warn

_STOCK_VALUES = {
    "group": lambda person: "outsider" if person.is_outsider else "insider",
    "stance": lambda person: None if person.is_outsider else str(person.stance),
    "tolerance": lambda person: None if person.is_outsider else float(person.tolerance),
    "outsider_share": lambda person: person.circle.outsider_share,
}
_FILE_ID = "file_id"  # a founder's id in the network's file
_TABLE_KEYS = ("Step", "AgentID", "step", "person", "setting", "replicate")


class Collector(DataCollector):
    """A `DataCollector` whose row t is always step t. Unlike Mesa's, it can be pickled."""

    def __init__(self, model: Any) -> None:
        stock = {name: partial(_stock_column, name) for name in COLUMNS}
        own = {name: partial(_own_column, name) for name in described(type(model)).columns}
        people = {name: partial(person_value, name) for name in _person_value_names(model)}
        super().__init__(stock | own, people if model.params.collect_agents else None)
        skip_reporter_validation(self)
        self._rows = 0
        self._last_row: dict[str, Any] = {}

    def collect(self, model: Any) -> None:
        if self._rows == len(model.history):
            return  # `record` has collected this step, or is about to
        if strays := self._last_row.keys() - self.model_reporters.keys():
            warn(model, f"{min(strays)} in row is not recorded. Use @column.")
        self._rows, self._last_row = len(model.history), model.row
        length = max(map(len, self.model_vars.values()))
        for name in self.model_reporters:  # one that was added late has empty rows so far
            rows = self.model_vars.setdefault(name, [])
            rows += [None] * (length - len(rows))
        super().collect(model)

    def _record_agents(self, model: Any) -> list[Any]:
        with same_draws_after(model):
            return list(super()._record_agents(model))

    def get_agent_vars_dataframe(self) -> pd.DataFrame:
        table = super().get_agent_vars_dataframe()  # Mesa 3.5 counts steps in floats
        return table.rename(index=int, level="Step")


def recorded_columns(model: Any) -> Columns:
    columns = model.datacollector.model_vars
    if not COLUMNS.keys() <= columns.keys():
        name = type(model).__name__
        raise InputError(f"{name} replaces its datacollector. Keep it, and add a @column.")
    filled = {name: rows for name, rows in columns.items() if rows}
    return {name: rows if name in COLUMNS else of_one_type(rows) for name, rows in filled.items()}


def free_graph(model: Any) -> nx.Graph:
    graph, names = nx.Graph(), _person_value_names(model)
    with same_draws_after(model):
        for person in filter(_is_person, model.agents):
            values = {name: person_value(name, person) for name in names}
            graph.add_node(person.unique_id, **{n: v for n, v in values.items() if v is not None})
    for one, other in model.friendships.ties():
        circle = model.friendships.circles[one]
        values = {**circle.values_on(other), "severed": other in circle.severed}
        graph.add_edges_from([(one, other, values)])
    _give_one_type(list(graph.nodes.values()))
    _give_one_type(list(graph.edges.values()))
    return graph


def _give_one_type(rows: list[dict[str, Any]]) -> None:
    """Give each attribute one type, which a file for Gephi needs. 0 and 0.5 become two floats."""
    for name in {name for row in rows for name in row}:
        values = [row[name] for row in rows if name in row]
        if len(set(map(type, values))) > 1:
            kind = float if all(isinstance(each, numbers.Real) for each in values) else str
            for row in (row for row in rows if name in row):
                row[name] = kind(row[name])


def person_columns(model: Any) -> dict[str, str]:
    """The `@column` methods of a model's insiders and outsiders, each with its line of help."""
    return described(model.outsider_class).columns | described(model.insider_class).columns


def person_value(name: str, person: Any) -> Any:
    """A stock value or a `@column` of one person, or None if it has no such value."""
    if name in described(type(person)).columns:
        return _own_column(name, person)
    if not _is_person(person):
        return None
    if name == _FILE_ID:
        labels = getattr(person.model.params.network, "labels", ())
        return labels[person.unique_id] if person.unique_id < len(labels) else None
    return _STOCK_VALUES[name](person) if name in _STOCK_VALUES else None


@contextlib.contextmanager
def same_draws_after(model: Any) -> Iterator[None]:
    """Undo the random draws of a block, so that looking at people cannot change the run."""
    states = model.random.getstate(), model.rng.bit_generator.state
    try:
        yield
    finally:
        model.random.setstate(states[0])
        model.rng.bit_generator.state = states[1]


def _person_value_names(model: Any) -> list[str]:
    own = person_columns(model)
    for name in own.keys() & {*_STOCK_VALUES, *_TABLE_KEYS}:
        raise InputError(f"A person's column cannot be called {name}: that name is taken.")
    has_file_ids = bool(getattr(model.params.network, "labels", ()))
    return [*_STOCK_VALUES, *own, _FILE_ID] if has_file_ids else [*_STOCK_VALUES, *own]


def _is_person(agent: Any) -> bool:
    """Whether an agent is on the network. A model may also have plain Mesa agents."""
    return hasattr(agent, "circle")


def _stock_column(name: str, model: Any) -> Any:
    return model.row[name]


def _own_column(name: str, owner: Any) -> Any:
    member = getattr(owner, name)
    value = member() if callable(member) else member
    if not isinstance(value, numbers.Real | np.bool_ | str | None):
        raise InputError(
            f"{place_of(getattr(type(owner), name))}The column {name} must be a number, text or "
            f"None, not {brief(value)}."
        )
    if isinstance(value, str):
        return str(value)  # plain text, also of a `Stance`
    return value.item() if isinstance(value, np.generic) else value
