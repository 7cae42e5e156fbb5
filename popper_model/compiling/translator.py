"""From a user's classes to the source of a module that Numba can compile."""

import ast
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from ..inputs.checks import Choice, Flag, Number
from ..inputs.user_code import users_classes
from ..settings.parameters import Parameters
from ..subclassing.base_model import declares_something
from ..subclassing.declared import Declared, declared
from ..subclassing.unused_code import unused_code
from . import values as v
from .classes import classes_of_model
from .entries import write_entries
from .layout import ASSIMILATED_ROW, NUMBERS, STANCE_ROW, Place
from .source import syntax_tree, unsupported_function
from .statements import Scope, Writer
from .values import Type, Value, Words


@dataclass(frozen=True)
class Program:
    """A translated model. It is plain data, so it can be sent to a worker that has no source."""

    source: str
    entries: dict[str, int]  # what the driver may call, by name
    callbacks: list[tuple[str, str]]  # what compiled code may ask the driver for
    places: list[Place]
    words: tuple[str, ...]
    numbers: dict[str, int]  # the place of each of the model's numbers
    first_values: dict[str, float]  # of the model's attributes that its class body sets
    parameters: dict[str, Type]  # those that are among the numbers
    trait_rows: int
    columns: dict[str, Type]
    stages: Declared
    begins_after_init: bool
    changes_ties: bool
    warnings: tuple[str, ...]


@dataclass
class Translator:
    """Types flow from each assignment to each use, so it translates until none changes."""

    classes: dict[str, type]
    settings: type[Parameters]
    words: Words = field(default_factory=Words)
    types: dict[Hashable, Type] = field(default_factory=dict)  # of attributes, variables, results
    numbers: dict[str, int] = field(default_factory=lambda: dict(NUMBERS))
    trait_rows: dict[tuple[str, str], int] = field(default_factory=dict)
    first_values: dict[tuple[str, str], float] = field(default_factory=dict)
    parameters: dict[str, Type] = field(default_factory=dict)
    places: dict[Place, int] = field(default_factory=dict)
    callbacks: dict[tuple[str, str], int] = field(default_factory=dict)
    columns: dict[str, Type] = field(default_factory=dict)
    # Each value from outside that is built into the program, and how to read it again.
    constants: list[tuple[Callable[[], Any], Any]] = field(default_factory=list)
    is_last_pass: bool = False
    changes_ties: bool = False

    def translate(self) -> Program:
        self.trait_rows["insider", "stance"] = STANCE_ROW
        self.trait_rows["insider", "assimilated_at"] = ASSIMILATED_ROW
        self.widen(("insider", "stance"), v.WORD)
        self.widen(("insider", "assimilated_at"), v.INT | v.NONE)
        while True:
            known = dict(self.types), dict(self.first_values)
            self._names: dict[Hashable, str] = {}
            self._under_way: set[Hashable] = set()
            self._scratch = 0
            self.sources: list[str] = []
            entries = write_entries(self)
            if self.is_last_pass:
                return self._program(entries)
            self.is_last_pass = known == (self.types, self.first_values)

    def widen(self, key: Hashable, kind: Type) -> Type:
        self.types[key] = self.types.get(key, v.UNKNOWN) | kind
        return self.types[key]

    def constant(self, read: Callable[[], Any]) -> Any:
        value = read()
        self.constants.append((read, _snapshot(value)))
        return value

    def place(self, place: Place) -> int:
        return self.places.setdefault(place, len(self.places))

    def callback(self, action: str, name: str) -> int:
        return self.callbacks.setdefault((action, name), len(self.callbacks))

    def number_slot(self, name: str) -> int:
        return self.numbers.setdefault(name, len(self.numbers))

    def scratch_slot(self) -> int:
        self._scratch += 1
        return self.number_slot(f"scratch {self._scratch}")

    def trait_row(self, group: str, name: str) -> int:
        return self.trait_rows.setdefault((group, name), len(self.trait_rows))

    def parameter(self, name: str) -> Value | None:
        """A parameter's value in force. None if it is no number, flag or word."""
        parameter = self.settings.declarations[name]
        if isinstance(parameter.kind, Number):
            kind = v.INT if parameter.kind.whole else v.FLOAT
        elif isinstance(parameter.kind, Flag | Choice):
            kind = v.BOOL if isinstance(parameter.kind, Flag) else v.WORD
        elif name != "network" and (like := v.plain_type(parameter.default)):
            kind = like if like == v.WORD else v.INT | v.FLOAT | v.NONE
        else:
            return None
        self.parameters[name] = kind
        return Value(f"numbers(w)[{self.number_slot(f'params.{name}')}]", kind)

    def function(self, function: Any, owner: type | None, arguments: dict[str, Value]) -> Value:
        """A call of a Python function, which is translated once for each set of types."""
        key = function, *((name, each.type) for name, each in arguments.items())
        if function in self._under_way:
            raise unsupported_function(function, f"{function.__name__} calling itself")
        self._under_way.add(function)
        try:
            scope = Scope(function, owner)
            return self.block(key, scope, syntax_tree(function).body, arguments)
        finally:
            self._under_way.discard(function)

    def block(
        self, key: Hashable, scope: Scope, body: list[ast.stmt], arguments: dict[str, Value]
    ) -> Value:
        """A call of some statements, which become a function of their own."""
        if key not in self._names:
            self._names[key] = name = f"rule_{len(self._names)}"
            self.sources.append(Writer(self, key, scope).write(name, arguments, body))
        passed = "".join(f", {each.code}" for each in arguments.values())
        return Value(f"{self._names[key]}(w{passed})", self.widen((key, "return"), v.UNKNOWN))

    def _program(self, entries: dict[str, int]) -> Program:
        model, insider, outsider = self.classes.values()
        return Program(
            source="\n\n".join(self.sources),
            entries=entries,
            callbacks=list(self.callbacks),
            places=list(self.places),
            words=tuple(self.words.codes),
            numbers=self.numbers,
            first_values={
                f"self.{name}": value
                for (role, name), value in self.first_values.items()
                if role == "model"
            },
            parameters=self.parameters,
            trait_rows=len(self.trait_rows),
            columns=self.columns,
            stages=Declared(stages=declared(model).stages),
            begins_after_init=declares_something(model),
            changes_ties=self.changes_ties,
            warnings=tuple(unused_code(model, insider, outsider, thorough=True)),
        )


_PROGRAMS: dict[type, tuple[Program, list[Any]]] = {}
_MOST_KEPT = 32


def program_of(chosen: type, settings: type[Parameters]) -> Program:
    """Translate a model, unless neither its classes nor the values that it reads have changed."""
    if chosen in _PROGRAMS:
        program, constants = _PROGRAMS[chosen]
        if all(_snapshot(read()) == value for read, value in constants):
            return program
    translator = Translator(classes_of_model(chosen), settings)
    for owner in users_classes(*translator.classes.values()):
        translator.constant(lambda owner=owner: list(map(id, vars(owner).values())))  # type: ignore[misc]
    program = translator.translate()
    if len(_PROGRAMS) >= _MOST_KEPT:
        _PROGRAMS.clear()
    _PROGRAMS[chosen] = program, translator.constants
    return program


def _snapshot(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_snapshot(each) for each in value]
    return (type(value), value) if v.plain_type(value) else id(value)
