"""One run of a translated model. It follows `PopperModel`, method for method."""

import ctypes
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeVar

import numpy as np

from ...extending import reserved_names, run_checks
from ...extending.reserved_names import FIRST_STEP
from ...inputs.checks import InputError, brief
from ...rules import outcomes
from ...rules.parameters import Parameters
from ...rules.payoffs import Fitness
from ...rules.run_table import Columns, as_columns, of_one_type
from ..driver import count_remaining_founders, rules_at, shift_tolerances
from ..society import INSIDERS, RowFull, row_width
from . import engine
from . import values as v
from .engine import Job, Result
from .layout import NUMBERS, STANCE_ROW, Failure, Slot
from .machine_code import compile_source
from .program import ERRORS, Program, Request, Unsupported, raised_at, refusal
from .runtime.memory import Stopped
from .storage import ArraySizes, OwnRandom, Storage, address_of

_Result = TypeVar("_Result")
_Finished = tuple[Columns, Parameters, list[str], dict[str, Any], int]
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64)
_STEPS, _RUNNING, _DECIDED = (NUMBERS[name] for name in ("steps", "running", "verdict.decided"))
_ARGUMENT, _FITNESS = NUMBERS["argument"], NUMBERS["fitness.insiders"]
_TOP, _RETIRED, _ROWS, _DOUBTS = map(int, (Slot.TOP, Slot.RETIRED, Slot.ROWS, Slot.DOUBTS))
_ORDINARY_STEP = ("replicate", "assimilate", *FIRST_STEP)
_CLOSING_STEP = ("follow_herd", "interact", "record")
# The arena and the spare seats at the first attempt, for each seat of the society.
_FIRST_ARENA, _FIRST_SPARE_SEATS = 32, 2
_LEAST_ARENA, _LARGEST_ARENA = 2**20, 2**29
_SPARE_TIES = 16  # in each row of a fixed network, if the model makes ties


class NoRoom(Exception):
    """The arena is full, or no spare seat is left."""


def run(
    program: Program, params: Parameters, steps: int, seed: int, on_step: Callable[[int], Any]
) -> _Finished:
    """Make one run. Return its rows, first parameters, warnings, assignments and founders left."""

    def attempt(sizes: ArraySizes) -> _Finished:
        model = CompiledModel(program, params, steps, seed, sizes)
        model.run(steps, on_step)
        said, left = list(model.warnings), count_remaining_founders(model.society)
        return model.columns(), model.initial_params, said, model.assigned, left

    return with_large_enough_arrays(attempt, program, params)


def with_large_enough_arrays(
    attempt: Callable[[ArraySizes], _Result], program: Program, params: Parameters
) -> _Result:
    ties = row_width(params) if params.network == "random" else _SPARE_TIES * program.changes_ties
    arena = max(_LEAST_ARENA, _FIRST_ARENA * params.capacity)
    sizes = ArraySizes(ties, arena, _FIRST_SPARE_SEATS * params.capacity)
    while sizes.arena <= _LARGEST_ARENA:
        try:
            return attempt(sizes)
        except RowFull:
            sizes = sizes._replace(ties=2 * sizes.ties)
        except NoRoom:
            sizes = ArraySizes(sizes.ties, 4 * sizes.arena, 2 * sizes.spare_seats)
    raise Unsupported(refusal("a stage that makes lists of over 4 GB"))


class CompiledModel(Storage):
    def __init__(
        self, program: Program, params: Parameters, steps: int, seed: int, sizes: ArraySizes
    ) -> None:
        super().__init__(program, params, seed, steps + 1, sizes)
        self.params = self.initial_params = params
        self.warnings: dict[str, None] = {}
        self.assigned: dict[str, Any] = {}  # the parameters that the model's code has set
        self._compiled = compile_source(program.source)
        self._address, self._slots = self.table.ctypes.data, self.table.data  # quick to index
        self._open_stages: list[str] = []
        self._is_ordinary = False  # whether the step under way is neither row 0 nor the closing one
        self._was_running = True  # when the last row was recorded
        # What a callback raised. An interruption may come before the callback can catch it.
        self._error: BaseException = KeyboardInterrupt()
        self._show_parameters()
        self._draws = {"random": OwnRandom(self.own_rng), "rng": self.own_rng}
        self.stock: dict[str, Callable[[], None]] = {
            "__init__": self._found,
            "step": self._step,
            "replicate": partial(self._bring_people, Job.REPLICATE, "welcome"),
            "assimilate": partial(self._bring_people, Job.ASSIMILATE, "welcome assimilated"),
            "review": partial(self.enter, "each reviews"),
            "gather_support": self._gather_support,
            "check_herd": partial(self.work, Job.CHECK_HERD),
            "follow_herd": self._follow_herd,
            "interact": self._interact,
            "record": self._record,
        }

    def run(self, steps: int, on_step: Callable[[int], Any]) -> None:
        numbers, callback = self.numbers, _CALLBACK(self._called_back)
        self.table[Slot.CALLBACK] = address_of(callback)
        own = {name: partial(self.enter, name) for name in self.program.entries}
        self._methods = self.stock | own
        try:
            self._methods["__init__"]()
            if self.program.begins_after_init:
                self._begin()
            self.initial_params, step = self.params, 0
            while numbers[_RUNNING] and step < steps:
                if self._slots[_RETIRED] > self.capacity // 4:
                    self.free_spare_seats()
                numbers[_STEPS] = step = step + 1
                if self.params.changes:  # here, because a user's `step` may replace ours
                    self._put_in_force(self.params.entering(step))
                    numbers[NUMBERS["influx"]] = self.params.influx_at(step)
                self._methods["step"]()
                self._check_row(step)
                on_step(step)
        finally:
            self.stock = self._methods = {}  # they refer to this model, whose arrays should go

    def columns(self) -> Columns:
        count, own = self.table[Slot.ROWS], {}
        for place, (name, kind) in enumerate(self.program.columns.items()):
            words = self.words.with_code if kind & v.WORD else {}
            own[name] = [
                words[code].printed if code in words else self.decode(code, kind)
                for code in self.arrays["own_rows"][:count, place].tolist()
            ]
        stock = as_columns(self.rows[:count], counts=int)
        return stock | {name: of_one_type(values) for name, values in own.items()}

    # The stock methods.

    def _found(self) -> None:
        self._bring_people(Job.FOUND, "welcome")
        self.arrays["measured"][:] = False  # later people on those seats draw their own
        if not self.program.begins_after_init:
            self._begin()

    def _begin(self) -> None:
        self.enter("founders")
        for name in FIRST_STEP:
            self.call(name)

    def _step(self) -> None:
        if not self.numbers[_RUNNING]:
            return
        for name in _CLOSING_STEP if self.numbers[_DECIDED] else _ORDINARY_STEP:
            self.call(name)

    def _bring_people(self, job: Job, entry: str) -> None:
        self.work(job)
        self.enter(entry)

    def _gather_support(self) -> None:
        if "each chooses" in self.program.entries:
            self.enter("each chooses")
        else:
            self.work(Job.GATHER_SUPPORT)

    def _follow_herd(self) -> None:
        self.enter("each severs")
        self.work(Job.TAKE_CENSUS)

    def _interact(self) -> None:
        self.work(Job.GIVE_GIFTS)
        self.enter("payoffs")
        self.work(Job.SET_FITNESS)

    def _record(self) -> None:
        if self._slots[_ROWS] > self.numbers[_STEPS]:
            raise Unsupported(refusal("two rows in a step"))
        was_decided = self.numbers[_DECIDED]
        self.work(Job.RECORD)
        if doubts := self._slots[_DOUBTS]:
            self._warn_of_stances(doubts, was_decided)
        self._is_ordinary, self._was_running = not self.numbers[_DECIDED], self.numbers[_RUNNING]
        self.enter("columns")

    def _warn_of_stances(self, doubts: int, is_by_herd: bool) -> None:
        messages = [run_checks.NOT_SEVERED] if doubts & engine.NOT_SEVERED else []
        if doubts & engine.NOT_RESTORED and not is_by_herd:
            messages.append(run_checks.NOT_RESTORED)
        messages = [each for each in messages if each in self.program.link_warnings]
        if doubts & engine.UNKNOWN_STANCE:
            seats = self.society.members[INSIDERS, : self.society.size[INSIDERS]]
            codes = np.unique(self.arrays["traits"][STANCE_ROW, seats]).tolist()
            stances = [self.decode(code, v.PLAIN) for code in codes]
            messages += [
                run_checks.unknown_stance(s) for s in stances if s not in reserved_names.STANCES
            ]
        self.warnings |= dict.fromkeys(messages)

    def _check_row(self, step: int) -> None:
        if self._slots[_ROWS] <= step:
            raise Unsupported(refusal("a step that recorded no row", "Call super().step() in it."))
        if self._was_running and not self.numbers[_RUNNING]:  # it was stopped after its row
            self.rows[step, -2:] = True, self.rows[step, -1] or outcomes.STOPPED

    # Calling compiled code, and being called by it.

    def call(self, name: str) -> None:
        """Run a method. If it is a stage, run those that are placed beside it too."""
        for each in self.program.stages.to_run(name, self._is_ordinary, self._open_stages):
            self._open_stages.append(each)
            self._methods[each]()
            self._open_stages.pop()

    def enter(self, entry: str) -> None:
        """Run one of the program's entries, if it has that one."""
        if (number := self.program.entries.get(entry)) is None:
            return
        top = self._slots[_TOP]
        try:
            self._compiled(self._address, number)
        except Stopped:
            raise self._failure() from None
        self._slots[_TOP] = top

    def work(self, job: Job) -> None:
        if not (result := engine.work(self.state, int(job))):
            return
        if result == Result.NO_SPARE_SEATS:
            raise NoRoom
        if result == Result.IMPOSSIBLE_FITNESS:
            run_checks.check_fitness(
                Fitness(*self.numbers[_FITNESS:][:3]), int(self.numbers[_STEPS])
            )
        raise InputError(run_checks.NOBODY_LEFT)

    def answer(self, request: Request) -> None:
        """Do what compiled code asks for. The other actions matter only in the trial."""
        if request.action == "call":
            self.call(request.name)
        elif request.action == "stock":
            self.stock[request.name]()
        elif request.action == "assign":
            self._assign(request.name, self.decode(float(self.numbers[_ARGUMENT]), request.kind))
        elif request.action == "warn":
            self.warnings[request.name] = None
        elif request.action == "python":
            self.numbers[_ARGUMENT] = self._call_python(request)

    def _called_back(self, request: int) -> float:
        """Answer compiled code. An error cannot pass through it, so we raise it later."""
        try:
            self.answer(self.program.requests[request])
        except BaseException as error:
            self._error = error
            return 0.0
        return 1.0

    def _call_python(self, request: Request) -> float:
        library, _, name = request.name.rpartition(".")
        function = getattr(self._draws.get(library) or resolve_name(library), name)
        values = self.decode(float(self.numbers[_ARGUMENT]), request.kind)
        keywords = {keyword: values.pop() for keyword in reversed(request.keywords)}
        return self.words.encode(function(*values, **keywords))

    def _failure(self) -> BaseException:
        failure = Failure(self.table[Slot.FAILURE])
        if failure in (Failure.ROW_FULL, Failure.NO_ROOM):
            return RowFull() if failure == Failure.ROW_FULL else NoRoom()
        place = self.program.places[self.table[Slot.PLACE]]
        if failure == Failure.CALLBACK:
            return raised_at(place, self._error)
        kind, message = place.error or ERRORS[failure]
        return raised_at(place, kind(message))

    # Parameters.

    def _assign(self, name: str, value: Any) -> None:
        if value == getattr(self.params, name):
            return
        if not self.params.declarations[name].changeable:
            advice = "If the value is your own, give it another name."
            raise Unsupported(refusal(f"setting {name}, a parameter that cannot change", advice))
        self._put_in_force(replace(self.params, **{name: value}))
        self.assigned[name] = getattr(self.params, name)

    def _put_in_force(self, new: Parameters) -> None:
        if new is not self.params:
            shift_tolerances(self.society, self.params, new)
            self.params = new
            engine.set_rules(self.state, rules_at(new, 0))
            self._show_parameters()

    def _show_parameters(self) -> None:
        for name, kind in self.program.parameters.items():
            value = getattr(self.params, name)
            if not (v.plain_type(value) or v.STATIC) <= kind | v.NUMBER:
                raise Unsupported(refusal(f"{name} = {brief(value)}"))
            self.numbers[self.program.numbers[f"params.{name}"]] = self.words.encode(value)
