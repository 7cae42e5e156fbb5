"""One run of a translated model. It follows `PopperModel`, method for method."""

import ctypes
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..fast.driver import founders_of, rules_at, shift_tolerances
from ..fast.shapes import link_ends
from ..fast.society import RowFull, empty_society, row_width
from ..inputs.checks import InputError, brief
from ..rules import columns, outcomes
from ..rules.tables import as_table
from ..settings.parameters import Parameters
from . import engine
from . import values as v
from .engine import Job
from .layout import ARRAYS, ERRORS, NUMBERS, Failure, Place, Slot
from .runtime import compile_source
from .runtime.memory import Stopped
from .translator import Program

_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64)
_STEPS, _RUNNING, _DECIDED = (NUMBERS[name] for name in ("steps", "running", "verdict.decided"))
_ORDINARY_STEP = (
    "replicate",
    "assimilate",
    "review",
    "gather_support",
    "check_herd",
    "interact",
    "record",
)
_CLOSING_STEP = ("follow_herd", "interact", "record")
_FIRST_ARENA = 32  # floats for each seat. A run that needs more starts again with four times that.
_LEAST_ARENA, _LARGEST_ARENA = 2**20, 2**29
_SPARE_TIES = 16  # in each row of a fixed network, if the model makes ties


class _ArenaFull(Exception):
    pass


def run(
    program: Program, params: Parameters, steps: int, seed: int, on_step: Callable[[int], Any]
) -> tuple[pd.DataFrame, Parameters]:
    """The rows, and the parameters of step 0. Neither depends on the room that the run had."""
    room = row_width(params) if params.network == "random" else _SPARE_TIES * program.changes_ties
    arena = max(_LEAST_ARENA, _FIRST_ARENA * params.capacity)
    while True:
        try:
            model = CompiledModel(program, params, steps, seed, room, arena)
            return model.run(steps, on_step), model.initial_params
        except RowFull:
            room *= 2
        except _ArenaFull:
            if (arena := 4 * arena) > _LARGEST_ARENA:
                raise InputError("One stage of this model makes lists of over 4 GB.") from None


class CompiledModel:
    def __init__(
        self, program: Program, params: Parameters, steps: int, seed: int, room: int, arena: int
    ) -> None:
        self.program, self.words = program, v.Words(program.words)
        self.params = self.initial_params = params
        self._compiled = compile_source(program.source)
        self._open_stages: list[str] = []
        self._is_ordinary = False  # whether the step under way is neither row 0 nor the closing one
        self._was_running = True  # when the last row was recorded
        self._error: BaseException = KeyboardInterrupt()  # what a callback raised
        self._allocate(seed, steps + 1, room, arena)
        self._show_parameters()
        self._stock: dict[str, Callable[[], None]] = {
            "__init__": self._found,
            "step": self._step,
            "replicate": partial(self._bring_people, Job.REPLICATE, "welcome"),
            "assimilate": partial(self._bring_people, Job.ASSIMILATE, "welcome assimilated"),
            "review": partial(self.enter, "each reviews"),
            "gather_support": self._gather_support,
            "check_herd": partial(self._work, Job.CHECK_HERD),
            "follow_herd": self._follow_herd,
            "interact": self._interact,
            "record": self._record,
        }

    def run(self, steps: int, on_step: Callable[[int], Any]) -> pd.DataFrame:
        numbers, callback = self.numbers, _CALLBACK(self._answer)
        self.table[Slot.CALLBACK] = _address_of(callback)
        try:
            self._method("__init__")
            if self.program.begins_after_init:
                self._begin()
            self.initial_params, step = self.params, 0
            while numbers[_RUNNING] and step < steps:
                numbers[_STEPS] = step = step + 1
                self._method("step")
                self._check_row(step)
                on_step(step)
        finally:
            self._stock.clear()  # it refers to this model, whose arrays should go at once
        return self._table()

    # The stock methods.

    def _found(self) -> None:
        self._bring_people(Job.FOUND, "welcome")
        self.arrays["measured"][:] = False  # later people on those seats draw their own
        if not self.program.begins_after_init:
            self._begin()

    def _begin(self) -> None:
        self.enter("founders")
        for name in ("review", "gather_support", "check_herd", "interact", "record"):
            self.call(name)

    def _step(self) -> None:
        if not self.numbers[_RUNNING]:
            return
        if self.params.changes:
            step = int(self.numbers[_STEPS])
            self._put_in_force(self.params.entering(step))
            self.numbers[NUMBERS["influx"]] = self.params.influx_at(step)
        for name in _CLOSING_STEP if self.numbers[_DECIDED] else _ORDINARY_STEP:
            self.call(name)

    def _bring_people(self, job: Job, entry: str) -> None:
        self._work(job)
        self.enter(entry)

    def _gather_support(self) -> None:
        if "each chooses" in self.program.entries:
            self.enter("each chooses")
        else:
            self._work(Job.GATHER_SUPPORT)

    def _follow_herd(self) -> None:
        self.enter("each severs")
        self._work(Job.TAKE_CENSUS)

    def _interact(self) -> None:
        self._work(Job.GIVE_GIFTS)
        self.enter("payoffs")
        self._work(Job.SET_FITNESS)

    def _record(self) -> None:
        if self.table[Slot.ROWS] > self.numbers[_STEPS]:
            raise InputError(
                'Engine "fast" does not support two rows in a step. Use engine "mesa".'
            )
        self._work(Job.RECORD)
        self._is_ordinary, self._was_running = not self.numbers[_DECIDED], self.numbers[_RUNNING]
        self.enter("columns")

    # Calling compiled code, and being called by it.

    def call(self, name: str) -> None:
        """Run a method. If it is a stage, run those that are placed beside it too."""
        for each in self.program.stages.names_to_run(name, self._is_ordinary, self._open_stages):
            self._open_stages.append(each)
            self._method(each)
            self._open_stages.pop()

    def enter(self, entry: str) -> None:
        """Run one of the program's entries, if it has that one."""
        if (number := self.program.entries.get(entry)) is None:
            return
        top = self._slots[Slot.TOP]
        try:
            self._compiled(self._address, number)
        except Stopped:
            raise self._failure() from None
        self._slots[Slot.TOP] = top

    def _method(self, name: str) -> None:
        if name in self.program.entries:
            self.enter(name)
        else:
            self._stock[name]()

    def _work(self, job: Job) -> None:
        if not engine.work(self._state, int(job)):
            raise InputError("Nobody is left in the society. A step needs at least one person.")

    def _answer(self, request: int) -> float:
        """An exception cannot pass through compiled code, so it is kept and raised again later."""
        try:
            action, name = self.program.callbacks[request]
            if action == "call":
                self.call(name)
            elif action == "stock":
                self._stock[name]()
            elif action == "assign":
                self._assign(name)
        except BaseException as error:
            self._error = error
            return 0.0
        return 1.0

    def _failure(self) -> BaseException:
        failure = Failure(self.table[Slot.FAILURE])
        if failure in (Failure.ROW_FULL, Failure.ARENA_FULL):
            return RowFull() if failure == Failure.ROW_FULL else _ArenaFull()
        place = self.program.places[self.table[Slot.PLACE]]
        if failure == Failure.CALLBACK:
            is_ours = isinstance(self._error, InputError) and not hasattr(self._error, "is_placed")
            return _raised_at(place, self._error) if is_ours else self._error
        kind, message = place.error or ERRORS[failure]
        return _raised_at(place, kind(message))

    def _check_row(self, step: int) -> None:
        if self.table[Slot.ROWS] <= step:
            raise InputError("A step recorded no row. Call super().step(), or use @stage instead.")
        if self._was_running and not self.numbers[_RUNNING]:  # it was stopped after its row
            self.rows[step, -2:] = True, self.rows[step, -1] or outcomes.STOPPED

    # Parameters.

    def _assign(self, name: str) -> None:
        code, kind = self.numbers[NUMBERS["argument"]], self.program.parameters[name]
        if code == self.words.encode(getattr(self.params, name)):
            return
        if not self.params.declarations[name].changeable:
            raise InputError(f"{name} is a parameter that cannot change in mid-run.")
        value = self.words.decode(float(code), kind if kind == v.BOOL else kind | v.FLOAT)
        self._put_in_force(replace(self.params, **{name: value}))

    def _put_in_force(self, new: Parameters) -> None:
        if new is not self.params:
            shift_tolerances(self.society, self.params, new)
            self.params = new
            engine.set_rules(self._state, rules_at(new, 0))
            self._show_parameters()

    def _show_parameters(self) -> None:
        for name, kind in self.program.parameters.items():
            value = getattr(self.params, name)
            if not (v.plain_type(value) or v.STATIC) <= kind | v.NUMBER:
                raise InputError(f'Engine "fast" cannot take {name} = {brief(value)}. Use "mesa".')
            self.numbers[self.program.numbers[f"params.{name}"]] = self.words.encode(value)

    # Memory.

    def _allocate(self, seed: int, row_count: int, room: int, arena: int) -> None:
        params, program, seats = self.params, self.program, self.params.capacity
        # The user's rules have a stream of their own, and never disturb the stock draws.
        self._rng, self._own_rng = np.random.default_rng(seed), np.random.default_rng([seed, 1])
        ends = link_ends(params, self._rng)
        self.society = society = empty_society(
            seats, room, ends, is_fixed=params.network != "random"
        )
        founders = founders_of(params, ends)
        self.numbers = np.full(len(program.numbers), v.UNSET_CODE)
        self.numbers[: len(NUMBERS)], self.numbers[_RUNNING] = 0, 1
        for name, value in program.first_values.items():
            self.numbers[program.numbers[name]] = value
        self.rows = np.empty((row_count, len(columns.MEASURES) + len(columns.VERDICTS)))
        self.table = table = np.zeros(max(Slot) + 1, np.int64)
        self.arrays = arrays = society._asdict() | {
            "order": np.zeros(2 * seats, np.int32),
            "position": np.full(seats, -1, np.int32),
            "measured": ~np.isnan(founders.tolerances)
            if len(founders.tolerances)
            else np.zeros(seats, bool),
            "pending": np.zeros(seats, np.int32),
            "traits": np.full((program.trait_rows, seats), v.UNSET_CODE),
            "numbers": self.numbers,
            "arena": np.empty(arena),
            "history": np.empty(row_count),
            "own_rows": np.empty((row_count, len(program.columns))),
        }
        arrays["headers"] = arrays["arena"]
        table[: len(ARRAYS)] = [arrays[name].ctypes.data for name in ARRAYS]
        generator = self._own_rng.bit_generator.ctypes
        table[Slot.NEXT_DOUBLE] = _address_of(generator.next_double)
        table[Slot.GENERATOR], table[Slot.ARENA_SIZE] = generator.state_address, arena
        table[Slot.WIDTH], table[Slot.CAPACITY] = society.width, seats
        table[Slot.FORGETS] = not params.reconcile
        self._address, self._slots = table.ctypes.data, table.data  # the second is quicker to index
        parts = arrays | {"society": society, "rng": self._rng, "own_rng": self._own_rng}
        parts |= {
            "rules": rules_at(params, 0),
            "founders": founders,
            "table": table,
            "rows": self.rows,
        }
        parts["ids"] = np.zeros(seats, np.int64)
        self._state = engine.new_state(tuple(parts[name] for name in engine.FIELDS))

    def _table(self) -> pd.DataFrame:
        count = self.table[Slot.ROWS]
        own = {
            name: [self.words.decode(code, kind) for code in codes[:count].tolist()]
            for (name, kind), codes in zip(
                self.program.columns.items(), self.arrays["own_rows"].T, strict=True
            )
        }
        return as_table(self.rows[:count], counts=int, more=own)


def _address_of(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def _raised_at(place: Place, error: Any) -> BaseException:
    """The error, with a traceback that ends at the user's line, as it would on Mesa."""
    code = compile("\n" * (place.line - 1) + "raise error", place.file, "exec")
    try:
        exec(code.replace(co_name=place.function), {"error": error})
    except Exception:
        error.is_placed = True
    return error
