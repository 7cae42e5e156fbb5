"""The lines of one translated function, and what is known at the line that is being written."""

import ast
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from . import expressions
from . import values as v
from .errors import Error, Place, Unsupported, short, unsupported
from .program import Request
from .values import Type, Value

if TYPE_CHECKING:
    from .translator import Translator

# Marks in the type of a variable.
UNSET = v.type_of("unset")  # it may have no value yet
BORROWED = v.type_of("borrowed")  # its list may have been made elsewhere
_DEEPEST = 6  # lists within lists


class Writer:
    """The user's variables are named `v_...` in what it writes, and its own are `t1`, `t2`, ..."""

    def __init__(
        self, translator: "Translator", key: Hashable, function: Any, is_whole: bool = True
    ) -> None:
        self.translator, self.key, self.function = translator, key, function
        self.is_whole = is_whole  # the function, and not just a comprehension in it
        self.line: int = function.__code__.co_firstlineno  # the one being translated
        self.arguments: dict[str, Value] = {}
        self.variables: dict[str, Type] = {}  # the type that each has at this point
        self.is_reachable = True
        self.loops: list[tuple[Hashable, Type]] = []  # those that are open, each with its marks
        self.lines: list[str] = []
        self._depth, self._temporaries, self._loop_count = 1, 0, 0

    # Errors.

    def unsupported(self, what: str, advice: str = "") -> Unsupported:
        return unsupported(self.function.__code__.co_filename, self.line, what, advice)

    def here(self, error: Error | None = None) -> int:
        """The number of this line, for compiled code to report if it fails."""
        code = self.function.__code__
        return self.translator.place(Place(code.co_filename, self.line, code.co_name, error))

    def fail(self, error: type[Exception], message: str) -> str:
        return f"missing(w, {self.here((error, message))})"

    # Values.

    def value(self, node: ast.expr) -> Value:
        outer, self.line = self.line, node.lineno
        value = expressions.translate(self, node)
        if v.is_mixed(value.type):
            raise self.unsupported(f"`{short(node)}`, which may be things of different kinds")
        if any(name.count(":") > _DEEPEST for name in value.type):
            raise self.unsupported(f"`{short(node)}`, which has lists too deep within lists")
        self.line = outer
        return value

    def stored(self, node: ast.expr) -> Value:
        """A value that can be kept in a variable, or passed to a function."""
        value = self.value(node)
        if value.type == v.STATIC:
            raise self.unsupported(f"using `{short(node)}` as a value")
        return value

    def read(self, name: str) -> Value:
        kind, code = self.variables[name], f"v_{name}"
        if kind & UNSET:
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

    def once(self, value: Value) -> tuple[Value, Value]:
        """The value for its first use in an expression, and for later ones. Numba misreads `:=`."""
        slot = self.translator.scratch_slot()
        first = Value(f"keep(w, {slot}, {value.code})", value.type)
        return first, Value(f"numbers(w)[{slot}]", value.type)

    def ask_python(self, request: Request, argument: str = "0.0") -> str:
        return f"call_back(w, {self.translator.request(request)}, {argument}, {self.here()})"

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
        """An endless loop, for its body to break out of. Any turn may be its first or its last."""
        self._loop_count += 1
        self.loops.append(((self.key, "loop", self._loop_count), marks))
        self.end_turn()
        was_reachable, at_start = self.is_reachable, dict(self.variables)
        with self.indented("while True:"):
            yield
            self.end_turn()
        self.loops.pop()
        self.variables, self.is_reachable = at_start, was_reachable

    def end_turn(self) -> None:
        """Whatever a variable may be here, it may be at the start of a turn, and after the loop."""
        loop = self.loops[-1][0]
        if self.is_reachable:
            for name, kind in self.variables.items():
                self.variables[name] = self.translator.widen((loop, name), kind)
