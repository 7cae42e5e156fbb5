"""The Python side of the trial: the user's own classes on Mesa, with the script for its chance."""

import math
import sys
import traceback
from types import FrameType
from typing import Any

import numpy as np

from ...agents import Person, Stance
from ...bookkeeping.friendships import Friendships
from ...inputs.user_code import is_users, named_line
from ...model import PopperModel
from ...rules import columns, payoffs
from ...subclassing import audit, calls
from ...subclassing.base_model import hand_to_tool
from ...subclassing.unused_code import unused_code
from ..engine import Job
from ..program import Program
from ..words import text_of
from .notes import (
    ANYTHING,
    RETURNED,
    UNSET,
    CutShort,
    Named,
    Note,
    Side,
    person_named,
    shows_everyone,
)
from .same_draws import SameRandom, SameRng


def run_python(
    program: Program, classes: dict[str, type], values: dict[str, Any], steps: int, compiled: Side
) -> Side:
    observer, own = _Observer(program, classes["model"], compiled), classes["model"]
    body: dict[str, Any] = {
        "insider_class": classes["insider"],
        "outsider_class": classes["outsider"],
    }
    body |= {"__module__": "trial", "_Scripted__trial": observer}
    # The user's `super()` then leads to `_Scripted`, and from there to `PopperModel`.
    kind = type(own.__name__, (_Scripted,) if own is PopperModel else (own, _Scripted), body)
    side, debugger = observer.side, sys.gettrace()
    if compiled.is_cut_short and not compiled.notes:
        return side
    sys.settrace(observer.see_call)
    try:
        model = kind(**values)
        hand_to_tool(model)
        while model.running and model.steps < steps:
            model.step()
    except CutShort:
        side.notes.pop()  # it may be of a function that was ending with an error
    except Exception as error:
        side.error, frames = error, [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        del side.notes[len(side.notes) - sum(map(observer.watches, frames)) :]  # none has returned
    finally:
        sys.settrace(debugger)
    if observer.model:
        of_the_code = set(unused_code(kind, classes["insider"], classes["outsider"], thorough=True))
        side.warnings = [w for w in observer.model._progress.warnings if w not in of_the_code]
    return side


class _Observer:
    """Takes the notes. It holds on to no person, because Mesa's groups would notice that."""

    def __init__(self, program: Program, model: type, compiled: Side) -> None:
        self.program, self.compiled, self.side = program, compiled, Side()
        self.functions = {each.name for each in program.requests if each.action == "returned"}
        self.shows_everyone = shows_everyone(model)
        self.stream = np.random.default_rng(0)  # the script sets its state
        self.random: Any = SameRandom(self.stream)
        self.rng: Any = SameRng(self.stream)
        self.model: Any = None
        self.tolerances: dict[int, float] = {}  # drawn for those who are about to be made

    def drawn(self, *jobs: Job) -> Any:
        """The next line of the script."""
        script = self.compiled.script
        if not script or script[0][0] not in jobs:
            raise RuntimeError("The compiled code has not come to this stage.")
        _, drawn, self.stream.bit_generator.state = script.popleft()
        return drawn

    def watches(self, frame: FrameType) -> bool:
        return frame.f_code.co_qualname in self.functions and is_users(frame.f_code.co_filename)

    def see_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        """Python calls this for each function, and what it returns for each event inside."""
        if not self.watches(frame):
            return None
        frame.f_trace_lines = False
        return self.see_event

    def see_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "return":
            self._note_return(frame, argument)
        return self.see_event

    def _note_return(self, frame: FrameType, returned: Any) -> None:
        code, values = frame.f_code, {RETURNED: _plainly(returned)}
        subject = frame.f_locals.get(code.co_varnames[0]) if code.co_argcount else None
        if isinstance(subject, Person):
            values |= self._person(subject) if getattr(subject, "_is_present", False) else {}
        elif code.co_name in self.shows_everyone and self.model:
            values |= self.everyone()
        self.note(code.co_qualname, values, named_line(code.co_filename, code.co_firstlineno))

    def note(self, function: str, values: dict[str, Any], place: str = "") -> None:
        self.side.notes.append(Note(function, values, place))
        if self.compiled.is_cut_short and len(self.side.notes) >= len(self.compiled.notes):
            raise CutShort

    def everyone(self) -> dict[str, Any]:
        model = self.model
        values = {"the list of people": _plainly(list(model.agents))}
        for person in model.agents:
            values |= self._person(person)
        for name in (*self.program.attributes, "fitness", "links", "census"):
            values[f"self.{name}"] = _plainly(getattr(model, name, UNSET))
        for name in self.program.parameters:  # a keyword of `__init__` is not among Mesa's
            values[f"params.{name}"] = _plainly(getattr(model.params, name, ANYTHING))
        return values | {f"self.{name}": bool(getattr(model, name)) for name in ("herd", "running")}

    def _person(self, person: Any) -> dict[str, Any]:
        who = person_named(person.unique_id, person.is_outsider)
        names = [name for group, name in self.program.traits if who.startswith(group)]
        values = {n: _plainly(getattr(person, n, UNSET)) for n in ("tolerance", "arrived", *names)}
        values |= {"circle": sorted(person.circle), "severed ties": sorted(person.circle.severed)}
        return {f"`{name}` of {who}": value for name, value in values.items()}


def _plainly(value: Any) -> Any:
    if isinstance(value, str):
        return value if isinstance(value, Named) else text_of(value)
    if isinstance(value, int | float | None | np.generic):
        return value.item() if isinstance(value, np.generic) else value
    if isinstance(value, Person):
        return person_named(getattr(value, "unique_id", -1), value.is_outsider)
    if isinstance(value, list | tuple | range) or type(value).__name__.startswith("dict_"):
        return list(map(_plainly, value))
    return Named(f"a {type(value).__name__}")


class _Scripted(PopperModel):
    """The stock model, except that the script says who comes, who goes and who meets whom."""

    __trial: _Observer  # private names cannot collide with the user's

    def _welcome(self, nodes: Any) -> None:
        """The founders are those of the script, and not these."""
        self.__trial.model, grid = self, self.grid
        self.random, self.rng = self.__trial.random, self.__trial.rng
        for group in (self.insiders, self.outsiders, self.agents):
            group.random = self.random
        for node in nodes:
            self.friendships.remove_person(node)
        self.friendships.forget_leavers()
        self.friendships._next_node = 0
        in_any_order = grid.get_cell_list_contents
        grid.get_cell_list_contents = lambda nodes: in_any_order(sorted(nodes))
        self.__exchange(Job.FOUND)

    def replicate(self) -> None:
        audit.check_fitness(self.fitness, self.steps)
        self.__exchange(Job.REPLICATE)
        self.__note("replicate")

    def assimilate(self) -> None:
        self.__trial.tolerances = self.__trial.drawn(Job.ASSIMILATE)
        outsiders = {each.unique_id: each for each in self.outsiders}
        for node in self.__trial.tolerances:
            self._turn_insider(outsiders[node])
        del outsiders
        self.__note("assimilate")

    def review(self) -> None:
        super().review()
        self.__note("review")

    def gather_support(self) -> None:
        if "each chooses" in self.__trial.program.entries:
            super().gather_support()
        else:
            tacit = self.__trial.drawn(Job.GATHER_SUPPORT)
            for each in self.insiders.select(lambda insider: insider.stance != Stance.RADICAL):
                each.stance = Stance.TACIT if each.unique_id in tacit else Stance.BENEVOLENT
        self.__note("gather_support")

    def check_herd(self) -> None:
        super().check_herd()
        self.__note("check_herd")

    def follow_herd(self) -> None:
        super().follow_herd()
        self.__note("follow_herd")

    def interact(self) -> None:
        super().interact()
        self.__trial.drawn(Job.SET_FITNESS)
        self.__note("interact")

    def record(self) -> None:
        super().record()
        self.__note("record")

    def take_census(self) -> columns.Census:
        """The engines add up tolerances in different orders, which may change the last digit."""
        census = super().take_census()
        total = self.__trial.drawn(Job.CHECK_HERD, Job.TAKE_CENSUS, Job.RECORD)
        is_same = math.isclose(total, census.total_tolerance, abs_tol=1e-12)
        return census._replace(total_tolerance=total) if is_same else census

    def _draw_gifts(self) -> payoffs.Gifts:
        return self.__trial.drawn(Job.GIVE_GIFTS)

    def _add_insider(self, node: int, uniform: bool) -> Any:
        tolerance = calls.hooked_tolerance(self, self.__trial.tolerances[node])
        return self.insider_class(self, node, tolerance)

    def __exchange(self, job: Job) -> None:
        stayers, groups, self.__trial.tolerances, ties = self.__trial.drawn(job)
        for person in [each for each in self.agents if each.unique_id not in stayers]:
            person.remove()
        nodes = [self.friendships.add_person(is_outsider) for is_outsider in groups]
        _lay_ties(self.friendships, {(one, other) for one, other in ties if one < other})
        super()._welcome(nodes)

    def __note(self, stage: str) -> None:
        self.__trial.note(stage, self.__trial.everyone())


def _lay_ties(friendships: Friendships, ties: set[tuple[int, int]]) -> None:
    for tie in set(friendships.ties()) - ties:
        friendships.drop_tie(*tie)
    for tie in ties:
        friendships.add_tie(*tie)
