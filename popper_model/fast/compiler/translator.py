"""From a user's classes to the source of a module that Numba can compile."""

import ast
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from ...extending.description import describe_afresh, described
from ...extending.run_checks import link_warnings
from ...extending.unused_code import unused_code
from ...inputs.checks import Choice, Flag, Number
from ...rules.parameters import Parameters
from . import values as v
from .classes import classes_of_model, syntax_tree
from .entries import write_entries
from .errors import Place, unsupported_function
from .layout import ASSIMILATED_ROW, HEADER, NUMBERS, STANCE_ROW
from .program import Program, Request
from .statements import write_function
from .values import Type, Value
from .words import Words
from .writer import Writer


def program_of(chosen: type, settings: type[Parameters]) -> Program:
    """Translate a model, unless this version of its three classes has been translated."""
    describe_afresh(chosen)
    classes = classes_of_model(chosen)
    version, kept = tuple(map(described, classes.values())), described(chosen).kept
    if version not in kept:
        kept.clear()
        kept[version] = Translator(classes, settings).translate()
    return kept[version]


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
    columns: dict[str, Type] = field(default_factory=dict)
    is_last_pass: bool = False
    changes_ties: bool = False

    def translate(self) -> Program:
        self.trait_rows["insider", "stance"] = STANCE_ROW
        self.trait_rows["insider", "assimilated_at"] = ASSIMILATED_ROW
        self.widen(("insider", "stance"), v.WORD)
        self.widen(("insider", "assimilated_at"), v.INT | v.NONE)
        while True:
            known = dict(self.types), dict(self.first_values), dict(self.parameters)
            self._begin_pass()
            entries = write_entries(self)
            if self.is_last_pass:
                return self._program(entries)
            self.is_last_pass = known == (self.types, self.first_values, self.parameters)

    def _begin_pass(self) -> None:
        self.sources: list[str] = []
        self.keywords: dict[str, Value | None] = {}  # see `model_init.py`
        self._names: dict[Hashable, str] = {}
        self._under_way: set[Hashable] = set()
        self._trees: dict[Any, ast.FunctionDef] = {}
        self._places: dict[Place, int] = {}
        self._requests: dict[Request, int] = {}
        self._lists: dict[int, tuple[float, ...]] = {}
        self._scratch, self._lists_end = 0, HEADER  # the history's header comes first

    def widen(self, key: Hashable, kind: Type = v.UNKNOWN) -> Type:
        self.types[key] = self.types.get(key, v.UNKNOWN) | kind
        return self.types[key]

    def constant_list(self, items: list[float]) -> float:
        """The place in the arena at which each run will have this list."""
        start, self._lists_end = self._lists_end, self._lists_end + HEADER + len(items)
        self._lists[start] = tuple(items)
        return float(start)

    def place(self, place: Place) -> int:
        return self._places.setdefault(place, len(self._places))

    def request(self, request: Request) -> int:
        return self._requests.setdefault(request, len(self._requests))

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

    def function(self, function: Any, arguments: dict[str, Value]) -> Value:
        """A call of a Python function, which is translated once for each set of types."""
        key = function, *((name, each.type) for name, each in arguments.items())
        if function in self._under_way:
            raise unsupported_function(function, f"{function.__name__} calling itself")
        if function not in self._trees:
            self._trees[function] = syntax_tree(function)
        self._under_way.add(function)
        try:
            return self.block(Writer(self, key, function), self._trees[function].body, arguments)
        finally:
            self._under_way.discard(function)

    def block(self, writer: Writer, body: list[ast.stmt], arguments: dict[str, Value]) -> Value:
        """A call of some statements, which become a function of their own."""
        if writer.key not in self._names:
            self._names[writer.key] = name = f"rule_{len(self._names)}"
            self.sources.append(write_function(writer, name, arguments, body))
        passed = "".join(f", {each.code}" for each in arguments.values())
        return Value(f"{self._names[writer.key]}(w{passed})", self.widen((writer.key, "return")))

    def _program(self, entries: dict[str, int]) -> Program:
        model, insider, outsider = self.classes.values()
        own = [name.removeprefix("self.") for name in self.numbers if name.startswith("self.")]
        return Program(
            source="\n\n".join(self.sources),
            python="\n\n".join(map(ast.unparse, self._trees.values())),
            entries=entries,
            requests=list(self._requests),
            places=list(self._places),
            words=tuple(self.words.codes),
            constant_lists=self._lists,
            constants_end=self._lists_end,
            numbers=self.numbers,
            attributes={name: self.widen(("model", name)) for name in own},
            first_values={
                name: value for (role, name), value in self.first_values.items() if role == "model"
            },
            parameters=self.parameters,
            traits={key: (row, self.widen(key)) for key, row in self.trait_rows.items()},
            columns=self.columns,
            stages=described(model).stages,
            begins_after_init=described(model).declares_something,
            changes_ties=self.changes_ties,
            link_warnings=link_warnings(model, insider),
            warnings=tuple(unused_code(model, insider, outsider, thorough=True)),
        )
