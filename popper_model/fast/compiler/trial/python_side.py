"""The Python side of the trial: the user's classes run on Mesa, with the draws of the script."""

import sys
import traceback
from types import FrameType
from typing import Any

import numpy as np

from ....agents import Person
from ....extending.groups import is_present
from ....extending.run_state import state_of
from ....extending.unused_code import unused_code
from ....inputs.user_code import is_users, named_line
from ....model import PopperModel
from ..classes import DRIVEN
from ..engine import Job
from ..program import Program
from ..words import text_of
from . import notes
from .notes import UNSET, CutShort, Named, Note, Side, person_named
from .scripted_model import SameRandom, SameRng, Scripted

_STOCK = {getattr(Scripted, name).__code__ for name in DRIVEN if name != "step"}


def run_python(
    program: Program, classes: dict[str, type], values: dict[str, Any], steps: int, compiled: Side
) -> Side:
    tracer, own = _Tracer(program, classes["model"], compiled), classes["model"]
    body: dict[str, Any] = {
        "insider_class": classes["insider"],
        "outsider_class": classes["outsider"],
    }
    body |= {"__module__": "trial", "_Scripted__trial": tracer}
    # The user's `super()` then leads to `Scripted`, and from there to `PopperModel`.
    kind = type(own.__name__, (Scripted,) if own is PopperModel else (own, Scripted), body)
    side, debugger = tracer.side, sys.gettrace()
    if compiled.is_cut_short and not compiled.notes:
        return side
    sys.settrace(tracer.see_call)
    try:
        model = kind(**values)
        while model.running and model.steps < steps:
            model.step()
    except CutShort:
        side.notes.pop()  # it may be of a function that was ending with an error
    except Exception as error:
        side.error, frames = error, [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        del side.notes[len(side.notes) - sum(map(tracer.watches, frames)) :]  # none has returned
    finally:
        sys.settrace(debugger)
    if tracer.model:
        of_the_code = set(unused_code(kind, classes["insider"], classes["outsider"], thorough=True))
        side.warnings = [w for w in state_of(tracer.model).warnings if w not in of_the_code]
    return side


class _Tracer:
    """Takes the notes. It keeps no reference to a person, since that would keep a leaver alive."""

    def __init__(self, program: Program, model: type, compiled: Side) -> None:
        self.program, self.compiled, self.side = program, compiled, Side()
        self.functions = {each.name for each in program.requests if each.action == "returned"}
        self.methods_that_show_everyone = notes.methods_that_show_everyone(model)
        self.stream = np.random.default_rng(0)  # the script sets its state
        self.random: Any = SameRandom(self.stream)
        self.rng: Any = SameRng(self.stream)
        self.model: Any = None

    def drawn(self, *jobs: Job) -> Any:
        """The next line of the script."""
        script = self.compiled.script
        if not script or script[0][0] not in jobs:
            raise RuntimeError("The compiled code has not come to this stage.")
        _, drawn, self.stream.bit_generator.state = script.popleft()
        return drawn

    def watches(self, frame: FrameType) -> bool:
        code = frame.f_code
        return code in _STOCK or (code.co_qualname in self.functions and is_users(code.co_filename))

    def see_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        """Python calls this for each function, and what it returns for each event inside."""
        if not self.watches(frame):
            return None
        frame.f_trace_lines = frame.f_code not in _STOCK
        return self.see_event

    def see_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            self.side.lines.add((frame.f_code.co_filename, frame.f_lineno))
        elif event == "return":
            self._note_return(frame, argument)
        return self.see_event

    def _note_return(self, frame: FrameType, returned: Any) -> None:
        code, values = frame.f_code, {notes.RETURNED: _plainly(returned)}
        subject = frame.f_locals.get(code.co_varnames[0]) if code.co_argcount else None
        if isinstance(subject, Person):
            values |= self._person(subject) if is_present(subject) else {}
        elif code.co_name in self.methods_that_show_everyone and self.model:
            values |= self._everyone()
        name, place = code.co_qualname, named_line(code.co_filename, code.co_firstlineno)
        self.side.notes.append(
            Note(code.co_name, values) if code in _STOCK else Note(name, values, place)
        )
        if self.compiled.is_cut_short and len(self.side.notes) >= len(self.compiled.notes):
            raise CutShort

    def _everyone(self) -> dict[str, Any]:
        model = self.model
        values = {"the list of people": _plainly(list(model.agents))}
        for person in model.agents:
            values |= self._person(person)
        for name in (*self.program.attributes, "fitness", "links", "census"):
            values[f"self.{name}"] = _plainly(getattr(model, name, UNSET))
        for name in self.program.parameters:  # a keyword of `__init__` is not among Mesa's
            values[f"params.{name}"] = _plainly(getattr(model.params, name, notes.ANYTHING))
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
