"""The compiled side of the trial. It also writes the script: what each stock stage has drawn."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ....rules.parameters import Parameters
from ....rules.payoffs import Gifts
from ...society import RowFull
from .. import values as v
from ..driver import CompiledModel, NoRoom, with_large_enough_arrays
from ..engine import Job
from ..layout import FIELDS, NUMBERS, STANCE_ROW, Slot
from ..program import Program, Request, Unsupported
from ..storage import ArraySizes
from ..values import Type
from ..words import NONE_CODE, TACIT, UNSET_CODE
from . import notes
from .notes import CutShort, Side, methods_that_show_everyone

_MOST_TURNS = 100_000  # of loops. Python is far slower, so a side ends there.
_MOST_VALUES = 60_000  # in the notes, unless the side has a limit in seconds


def run_compiled(
    program: Program, classes: Any, params: Parameters, steps: int, seed: int, seconds: float = 0
) -> Side:
    def attempt(sizes: ArraySizes) -> Side:
        model = _Watched(program, params, steps, seed, sizes)
        model.methods_that_show_everyone = methods_that_show_everyone(classes["model"])
        model.deadline = seconds and time.monotonic() + seconds
        try:
            model.run(steps, lambda step: None)
        except (RowFull, NoRoom):
            raise
        except (CutShort, Unsupported):
            model.side.is_cut_short = True
        except Exception as error:
            model.side.error = error
        model.side.warnings = list(model.warnings)
        return model.side

    return with_large_enough_arrays(attempt, program, params)


class _Watched(CompiledModel):
    methods_that_show_everyone: set[str]
    deadline: float

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.side, self._values_noted, self._ids = Side(), 0, self.arrays["ids"]
        self.table[Slot.IN_TRIAL], self.table[Slot.TURNS] = True, _MOST_TURNS
        for name in self.stock.keys() - {"__init__", "step"}:
            self.stock[name] = partial(self._run_and_note, name, self.stock[name])

    def answer(self, request: Request) -> None:
        code = float(self.numbers[NUMBERS["argument"]])
        if request.action == "pause":
            raise CutShort
        if request.action == "friends":  # both sides list them by id
            people = self.items_of(code)
            people[:] = people[np.argsort(self._ids[self.arrays["seat_of"][people.astype(int)]])]
        elif request.action == "returned":
            self._note_return(request.name, self._value(code, request.kind))
        else:
            super().answer(request)

    # The script.

    def work(self, job: Job) -> None:
        super().work(job)
        self.side.script.append((job, self._drawn(job), self.own_rng.bit_generator.state))

    def _drawn(self, job: Job) -> Any:
        pending, seats = self.arrays["pending"][: self.table[Slot.PENDING]], self._present()
        tolerances = {int(self._ids[s]): float(self.society.tolerance[s]) for s in pending}
        if job == Job.ASSIMILATE:
            return tolerances
        if job in (Job.FOUND, Job.REPLICATE):
            ties = {(int(self._ids[s]), f) for s in [*seats, *pending] for f in self._circle(s)}
            groups = self.society.outsider[pending].tolist()
            return set(self._ids[seats].tolist()), groups, tolerances, ties
        if job == Job.GATHER_SUPPORT:
            return {self._ids[s] for s in seats if self.arrays["traits"][STANCE_ROW, s] == TACIT}
        if job == Job.GIVE_GIFTS:
            return Gifts(*map(int, self._record_of("gifts")))
        return float(self.numbers[NUMBERS["census.total_tolerance"]])

    # The notes.

    def _run_and_note(self, name: str, stage: Callable[[], None]) -> None:
        stage()
        self._note(name, self._everyone())

    def _note_return(self, function: str, returned: Any) -> None:
        values, subject = {notes.RETURNED: returned}, self.numbers[NUMBERS["subject"]]
        name = function.rpartition(".")[2]
        if subject != NONE_CODE:
            seat = self.arrays["seat_of"][int(subject)]
            values |= self._person(seat) if self.arrays["position"][seat] >= 0 else {}
        elif name in self.methods_that_show_everyone and self.table[Slot.LISTED]:
            values |= self._everyone()
        self._note(function, values)

    def _note(self, function: str, values: dict[str, Any]) -> None:
        self.side.notes.append(notes.Note(function, values))
        self._values_noted += len(values)
        if time.monotonic() > self.deadline if self.deadline else self._values_noted > _MOST_VALUES:
            raise CutShort

    def _everyone(self) -> dict[str, Any]:
        program, seats = self.program, self._present()
        values: dict[str, Any] = {"the list of people": list(map(self._named, seats))}
        for seat in seats:
            values |= self._person(seat)
        for prefix, kinds in (("self", program.attributes), ("params", program.parameters)):
            for name, kind in kinds.items():
                code = float(self.numbers[program.numbers[f"{prefix}.{name}"]])
                values[f"{prefix}.{name}"] = self._value(code, kind)
        values |= {f"self.{name}": self._record_of(name) for name in ("fitness", "links", "census")}
        return values | {f"self.{n}": bool(self.numbers[NUMBERS[n]]) for n in ("herd", "running")}

    def _person(self, seat: int) -> dict[str, Any]:
        society, who = self.society, self._named(seat)
        group = who.partition(" ")[0]
        circle = self._circle(seat)
        values: dict[str, Any] = {"circle": sorted(circle)}
        values["severed ties"] = sorted(friend for friend, is_cut in circle.items() if is_cut)
        if group == "insider":
            values["tolerance"] = float(society.tolerance[seat])
        else:
            values["arrived"] = int(society.arrived[seat])
        for (its_group, name), (row, kind) in self.program.traits.items():
            if its_group == group:
                values[name] = self._value(float(self.arrays["traits"][row, seat]), kind)
        return {f"`{name}` of {who}": value for name, value in values.items()}

    def _circle(self, seat: int) -> dict[int, bool]:
        """The id of each friend, and whether the tie is severed."""
        society = self.society
        start = seat * society.width if society.width else society.starts[seat]
        friends = society.ties[start : start + society.degree[seat]]
        if society.outsider[seat]:
            are_cut = society.radical[friends]
        else:
            are_cut = society.outsider[friends] & society.radical[seat]
        return dict(zip(self._ids[friends].tolist(), are_cut.tolist(), strict=True))

    def _value(self, code: float, kind: Type) -> Any:
        if code in (NONE_CODE, UNSET_CODE):
            return None if code == NONE_CODE else notes.UNSET
        if kind <= v.PLAIN:
            return self.decode(code, kind)
        if kind <= v.PERSON | v.NONE:
            return self._named(self.arrays["seat_of"][int(code)])
        if v.is_mixed(kind) or kind & v.AGENT_SET or not kind & (v.LIST | v.NAMED_TUPLES):
            return notes.ANYTHING
        items = enumerate(self.items_of(code).tolist())
        return [self._value(each, v.item_of(kind, place)) for place, each in items]

    def _record_of(self, name: str) -> list[float]:
        return [float(self.numbers[NUMBERS[f"{name}.{field}"]]) for field in FIELDS[name]]

    def _named(self, seat: int) -> str:
        return notes.person_named(self._ids[seat], self.arrays["outsider"][seat])

    def _present(self) -> list[int]:
        listed = enumerate(self.arrays["order"][: self.table[Slot.LISTED]].tolist())
        return [seat for place, seat in listed if self.arrays["position"][seat] == place]
