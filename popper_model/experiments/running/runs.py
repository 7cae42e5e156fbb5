"""One run of a sweep, as a worker gets it and reports it, and whether its seed repeats it."""

import json
import numbers
import random
import warnings
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...extending.description import functions_in
from ...extending.syntax import globals_read
from ...inputs.files import digest
from ...inputs.user_code import FAULTS, ModelWarning, fault, our_source_digest
from ...networks.network import Network
from ...rules.run_table import Columns, as_csv, collapse_step
from ..planning.scenario import plain
from ..planning.start import Past
from ..user_models import fingerprint
from ..user_models.fingerprint import classes_of
from ..user_models.portable import PortableModel

if TYPE_CHECKING:
    from pandas import DataFrame

_TEST_RUN: Any = {"n_agents": 60, "mean_degree": 8, "initial_outsider_fraction": 0.2}
_TEST_RUN |= {"herd_threshold": 1}
_OWN_GENERATORS = "Draw from self.random or self.rng instead"
_OWN_STATE = "Create it in __init__, as an attribute of self, so that each run starts afresh"
OTHER_CAUSES = (
    "The usual causes are a generator of your own without a seed, the clock, a loop over a set of "
    f"people, or a file that the model writes. {_OWN_GENERATORS}, and keep all state on the model"
)


class Observer(NamedTuple):
    """Something in this process that follows the runs as they are made, such as the page."""

    on_step: Callable[[int], object] | None = None
    columns: tuple[str, ...] = ()  # those whose every step it wants in the report


NO_OBSERVER = Observer()


class Run(NamedTuple):
    """All that a worker needs to know."""

    setting: int
    replicate: int
    engine: str
    steps: int
    seed: int
    values: dict[str, Any]
    series: bool = False
    model: PortableModel | None = None
    twice: bool = False  # make it twice, to see whether the seed repeats it
    past: Past | None = None  # from which it goes on, if it is a future


class Report(NamedTuple):
    """A run's final values or its error, and as Parquet whatever else was asked for."""

    values: dict[str, Any]
    series: bytes | None = None
    agents: bytes | None = None
    warnings: tuple[str, ...] = ()
    unrepeatable: str = ""  # the likely cause, if the two runs differed
    files: tuple[tuple[str, str], ...] = ()  # those of the user's that it has read, with digests
    columns: tuple[list[Any], ...] = ()  # for an `Observer`


def perform(run: Run, observer: Observer = NO_OBSERVER) -> Report:
    try:
        # The sweep tells each warning once, from the reports.
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            return _perform_twice(run, observer) if run.twice else _perform(run, observer)[0]
    except FAULTS as error:
        is_ours = not (run.model or isinstance(error, MemoryError))
        return failure(f"{type(error).__name__}: {error}" if is_ours else fault(error))
    finally:
        if run.model:
            print(end="", flush=True)  # a worker may be ended before it writes the model's prints


def failure(message: str) -> Report:
    return Report({"error": " ".join(message.split())})


def _perform_twice(run: Run, observer: Observer) -> Report:
    user_class = run.model and run.model.spec().user_class
    assert user_class
    before = shared_state(user_class)
    second = run._replace(past=run.past and Past(run.past.start, run.past.values))  # a new one
    (report, rows), (_, again) = _perform(run, observer), _perform(second, observer)
    if as_csv(rows) == as_csv(again):
        return report
    return report._replace(unrepeatable=likely_cause(before, shared_state(user_class)))


def _perform(run: Run, observer: Observer) -> tuple[Report, Columns]:
    from ..simulation import run_once
    from ..user_models.model_spec import STOCK

    spec = run.model.spec() if run.model else STOCK
    with fingerprint.watching(is_needed=run.model is not None) as opened:
        done = run_once(
            spec, run.engine, run.steps, run.seed, run.values, observer.on_step, run.past
        )
    columns, values = done.columns, {}
    if run.model:
        asked, used = spec.settings(**run.values).as_dict(), done.params.as_dict()
        if decided := {name: as_cell(used[name]) for name in used if used[name] != asked[name]}:
            values["decided"] = decided
    final = {"collapse_step": collapse_step(columns), "last_step": len(columns["outcome"]) - 1}
    last_row = {name: as_cell(column[-1]) for name, column in columns.items()}
    observed = tuple(list(map(float, columns[name])) for name in observer.columns)
    report = Report(values | final | last_row, columns=observed)
    if run.series:
        report = report._replace(series=_parquet(done.rows, run))
    if done.model and done.params.collect_agents:
        people = done.model.datacollector.get_agent_vars_dataframe()
        report = report._replace(agents=_parquet(people.rename_axis(["step", "person"]), run))
    if run.model:
        files = tuple(fingerprint.digests(opened, run.model.home).items())
        report = report._replace(warnings=tuple(done.warnings), files=files)
    return report, columns


def _parquet(table: "DataFrame", run: Run) -> bytes:
    table = table.reset_index().assign(setting=run.setting, replicate=run.replicate)
    return table.to_parquet(index=False, write_page_checksum=True)


def as_cell(value: Any) -> Any:
    """A value as a table holds it: a number, text or nothing."""
    if isinstance(value, Network):
        return f"{value.title} ({value.fingerprint})"
    value = value.item() if getattr(value, "shape", None) == () else value
    if isinstance(value, int | float | str | None):
        return value
    return json.dumps(plain(value), default=str)


@cache
def rules_digest(engine: str) -> str:
    """Return a digest of our source and of one test run, to compare two machines.

    The test run also shows if a library there draws other random numbers.
    """
    from ..simulation import simulate

    rows = simulate(engine, 20, 1, **_TEST_RUN).to_csv(float_format="%.7f", lineterminator="\n")
    return digest((our_source_digest() + rows).encode())


def shared_state(user_class: type) -> dict[str, Any]:
    """Sample each thing that all runs share. Its key is the message to give if it changes."""
    numpy_state: Any = np.random.get_state()
    state = {
        f"It draws from Python's global random. {_OWN_GENERATORS}": random.getstate(),
        f"It draws from np.random. {_OWN_GENERATORS}": (numpy_state[1].tobytes(), numpy_state[2:]),
    }
    classes = classes_of(user_class)
    for owner in classes:
        for name, value in vars(owner).items():
            if not name.startswith("__"):
                blame = f"It changes {owner.__name__}.{name}, which all runs share. {_OWN_STATE}"
                state[blame] = _glimpse(value)
    for function in functions_in(*classes):
        for name, value in globals_read(function).items():
            blame = f"It changes the global {name}, which all runs share. {_OWN_STATE}"
            state[blame] = _glimpse(value)
    return state


def likely_cause(before: dict[str, Any], after: dict[str, Any]) -> str:
    return next((blame for blame in after if before.get(blame) != after[blame]), OTHER_CAUSES)


def _glimpse(value: Any) -> Any:
    """Summarise a value. It may miss a change, because only a message depends on it."""
    if isinstance(value, random.Random):
        return value.getstate()
    if isinstance(value, np.random.Generator):
        return repr(value.bit_generator.state)
    if isinstance(value, list | dict | set | deque | np.ndarray | numbers.Real):
        return repr(value)
    return None
