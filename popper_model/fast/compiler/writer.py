"""Writing the translated code: a `Writer` for each function, and one `Translation` for the model.

A writer does not know how to translate a node. It looks that up in the table that `translator.py`
gives it. So this file needs none of the files that fill the table.
"""

import ast
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...inputs.checks import Choice, Flag, Number
from ...inputs.user_code import named_line
from ...rules.parameters import Parameters
from . import values as v
from .classes import syntax_tree
from .layout import HEADER, NUMBERS
from .program import Error, Place, Request, Unsupported, short, unsupported, unsupported_function
from .values import Type, Value
from .words import UNSET_CODE, Words

# Marks in the type of a variable.
UNSET = v.type_of("unset")  # it may have no value yet
BORROWED = v.type_of("borrowed")  # its list may have been made elsewhere
_DEEPEST = 6  # lists within lists


class Loop(NamedTuple):
    key: Hashable
    marks: Type
    top: str  # the variable that says where this turn's lists begin, if a turn makes any
    unset: set[str]  # the variables that may have no value before the loop


@dataclass
class Translation:
    """All that is known about a model while it is translated. Every `Writer` adds to it."""

    classes: dict[str, type]
    settings: type[Parameters]
    handlers: dict[type, Callable[["Writer", Any], Any]]  # for each type of node
    words: Words = field(default_factory=Words)
    types: dict[Hashable, Type] = field(default_factory=dict)  # of attributes, variables, results
    numbers: dict[str, int] = field(default_factory=lambda: dict(NUMBERS))
    trait_rows: dict[tuple[str, str], int] = field(default_factory=dict)
    first_values: dict[tuple[str, str], float] = field(default_factory=dict)
    parameters: dict[str, Type] = field(default_factory=dict)
    columns: dict[str, Type] = field(default_factory=dict)
    is_last_pass: bool = False
    changes_ties: bool = False

    def begin_pass(self) -> None:
        """Forget the code of the last pass. The types that it has found are kept."""
        self.sources: list[str] = []
        self.keywords: dict[str, Value | None] = {}  # see `call_model_init`
        self._names: dict[Hashable, str] = {}
        self._under_way: set[Hashable] = set()
        self.trees: dict[Any, ast.FunctionDef] = {}
        self.places: dict[Place, int] = {}
        self.requests: dict[Request, int] = {}
        self.lists: dict[int, tuple[float, ...]] = {}
        self.mixed_sums: dict[str, None] = {}
        self._scratch, self.lists_end = 0, HEADER  # the history's header comes first

    def widen(self, key: Hashable, kind: Type = v.UNKNOWN) -> Type:
        self.types[key] = self.types.get(key, v.UNKNOWN) | kind
        return self.types[key]

    def constant_list(self, items: list[float]) -> float:
        """The place in the arena at which each run will have this list."""
        start, self.lists_end = self.lists_end, self.lists_end + HEADER + len(items)
        self.lists[start] = tuple(items)
        return float(start)

    def place(self, place: Place) -> int:
        return self.places.setdefault(place, len(self.places))

    def request(self, request: Request) -> int:
        return self.requests.setdefault(request, len(self.requests))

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
        if function not in self.trees:
            self.trees[function] = syntax_tree(function)
        self._under_way.add(function)
        try:
            return self.block(Writer(self, key, function), self.trees[function].body, arguments)
        finally:
            self._under_way.discard(function)

    def block(self, writer: "Writer", body: list[ast.stmt], arguments: dict[str, Value]) -> Value:
        """A call of some statements, which become a function of their own."""
        if writer.key not in self._names:
            self._names[writer.key] = name = f"rule_{len(self._names)}"
            self.sources.append(writer.function_source(name, arguments, body))
        passed = "".join(f", {each.code}" for each in arguments.values())
        return Value(f"{self._names[writer.key]}(w{passed})", self.widen((writer.key, "return")))


class Writer:
    """Writes one function. A user's variable is named `v_...` there, and ours `t1`, `t2`, ..."""

    def __init__(
        self, translation: Translation, key: Hashable, function: Any, is_whole: bool = True
    ) -> None:
        self.translation, self.key, self.function = translation, key, function
        self.is_whole = is_whole  # the function, and not just a comprehension in it
        self.line: int = function.__code__.co_firstlineno  # the one being translated
        self.arguments: dict[str, Value] = {}
        self.variables: dict[str, Type] = {}  # the type that each has at this point
        self.is_reachable = True
        self.loops: list[Loop] = []  # those that are open
        self.lines: list[str] = []
        self._depth, self._temporaries, self._loop_count = 1, 0, 0

    # Errors.

    def unsupported(self, what: str, advice: str = "") -> Unsupported:
        return unsupported(self.function.__code__.co_filename, self.line, what, advice)

    @property
    def place(self) -> str:
        return named_line(self.function.__code__.co_filename, self.line)

    def here(self, error: Error | None = None) -> int:
        """The number of this line, for compiled code to report if it fails."""
        code = self.function.__code__
        return self.translation.place(Place(code.co_filename, self.line, code.co_name, error))

    def fail(self, error: type[Exception], message: str) -> str:
        return f"missing(w, {self.here((error, message))})"

    # Whole functions.

    def function_source(self, name: str, arguments: dict[str, Value], body: list[ast.stmt]) -> str:
        """Translate a function's body, and return the source of the new function."""
        own = sorted(set(assigned_in(body)) - set(arguments))
        self.arguments = arguments
        self.variables = {name: each.type | BORROWED for name, each in arguments.items()}
        self.variables |= dict.fromkeys(own, UNSET)
        for variable in own:
            self.emit(f"v_{variable} = {UNSET_CODE!r}")
        self.emit("mark = table(w)[TOP]")
        self.statements(body)
        if self.is_reachable:
            self._translate(ast.Return(None))
        heading = f"def {name}({', '.join(['w', *(f'v_{each}' for each in arguments)])}):"
        return "\n".join(["@inner_loop", heading, *self.lines, "    return 0.0"])

    def statements(self, body: list[ast.stmt]) -> None:
        for node in body:
            self.line = node.lineno
            if isinstance(node, ast.For | ast.While) and node.orelse:
                raise self.unsupported(f"`{short(node)}`")
            self._translate(node)

    def _translate(self, node: ast.AST) -> Any:
        if type(node) not in self.translation.handlers:
            raise self.unsupported(f"`{short(node)}`")
        return self.translation.handlers[type(node)](self, node)

    # Values.

    def value(self, node: ast.expr) -> Value:
        outer, self.line = self.line, node.lineno
        value = self._translate(node)
        if v.is_mixed(value.type):
            raise self.unsupported(f"`{short(node)}`, which may be things of different kinds")
        if any(name.count(":") > _DEEPEST for name in value.type):
            raise self.unsupported(f"`{short(node)}`, which has lists too deep within lists")
        if value.type & (v.CONTAINERS | v.GROUPS.keys()) and not isinstance(node, ast.Name):
            for loop in self.loops:
                self.translation.widen((loop.key, "makes lists"), v.LIST)
        self.line = outer
        return value._replace(type=v.marked(value.type))

    def stored(self, node: ast.expr) -> Value:
        """A value that can be kept in a variable, or passed to a function."""
        value = self.value(node)
        if value.type == v.STATIC:
            raise self.unsupported(f"using `{short(node)}` as a value")
        return value

    def read(self, name: str) -> Value:
        kind, code = self.variables[name], f"v_{name}"
        if kind & UNSET:
            self.note_late_read(name)
            error = UnboundLocalError, f"the variable '{name}' has no value yet"
            code = f"is_set(w, {code}, {self.here(error)})"
        return Value(code, kind - UNSET - BORROWED)

    def present(self, value: Value) -> str:
        """The code of a value that must not be None."""
        return f"not_none(w, {value.code}, {self.here()})" if value.type & v.NONE else value.code

    def number(self, value: Value) -> str:
        if others := value.type - v.NUMBER - v.NONE:
            raise self.unsupported(f"{v.describe(others)} where a number is needed")
        return self.present(value)

    def whole(self, value: Value) -> str:
        """The code of a number that must be an `int`. For Python, 4.0 is none."""
        if value.type & v.FLOAT and not value.type & (v.INT | v.BOOL):
            return self.fail(TypeError, "'float' object cannot be interpreted as an integer")
        return self.number(value)

    def once(self, value: Value) -> tuple[Value, Value]:
        """Return the code for a value's first use and for later uses, so it is worked out once."""
        slot = self.translation.scratch_slot()
        first = Value(f"keep(w, {slot}, {value.code})", value.type)
        return first, Value(f"numbers(w)[{slot}]", value.type)

    def ask_python(self, request: Request, argument: str = "0.0") -> str:
        return f"call_back(w, {self.translation.request(request)}, {argument}, {self.here()})"

    # Lines.

    def emit(self, line: str) -> None:
        self.lines.append("    " * self._depth + line)

    def temporary(self, code: str) -> str:
        self._temporaries += 1
        self.emit(f"t{self._temporaries} = {code}")
        return f"t{self._temporaries}"

    def hold(self, value: Value) -> Value:
        """Work a value out now, and once."""
        return Value(self.temporary(value.code), value.type, is_new=value.is_new)

    @contextmanager
    def indented(self, heading: str) -> Iterator[None]:
        self.emit(heading)
        self._depth += 1
        self.emit("pass")
        yield
        self._depth -= 1

    @contextmanager
    def loop(self, marks: Type = v.UNKNOWN) -> Iterator[None]:
        """Write `while True:` around a block. The block must write its own `break`."""
        self._loop_count += 1
        key = self.key, "loop", self._loop_count
        makes_lists = self.translation.widen((key, "makes lists"))
        top = self.temporary("table(w)[TOP]") if makes_lists else ""
        unset = {name for name, kind in self.variables.items() if kind & UNSET}
        self.loops.append(Loop(key, marks, top, unset))
        self.end_turn()
        was_reachable, at_start = self.is_reachable, dict(self.variables)
        with self.indented("while True:"):
            if top:  # free the lists of the last turn
                self.emit(f"table(w)[TOP] = {top}")
            yield
            self.end_turn()
        self.loops.pop()
        self.variables, self.is_reachable = at_start, was_reachable

    def end_turn(self) -> None:
        """Note the types at the end of a turn. They may hold in the next turn, and after it."""
        loop = self.loops[-1].key
        if self.is_reachable:
            for name, kind in self.variables.items():
                self.variables[name] = self.translation.widen((loop, name), kind)

    def note_late_read(self, name: str) -> None:
        """Note that a variable is read where its value may be from an earlier turn of a loop."""
        self.translation.widen((self.key, name, "is read late"), UNSET)

    def keep_lists(self, name: str, test: str = "True") -> None:
        """A variable now refers to new lists. Keep them, if it outlasts this turn of a loop."""
        is_read_late = self.translation.widen((self.key, name, "is read late"))
        for loop in self.loops:
            if loop.top and (is_read_late or name not in loop.unset):
                self.emit(f"if {test.format(top=loop.top)}: {loop.top} = table(w)[TOP]")


def assigned_in(nodes: list[Any]) -> Iterator[str]:
    """The variables that some code assigns, without those of its comprehensions."""
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif not isinstance(node, ast.ListComp | ast.GeneratorExp):
            yield from assigned_in(list(ast.iter_child_nodes(node)))
