"""Translating one function, statement by statement. Its variables are named `v_...`."""

import ast
import copy
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from . import attributes, calls, expressions
from . import values as v
from .layout import Place
from .source import Unsupported, short
from .values import Type, Value

if TYPE_CHECKING:
    from .translator import Translator


class Scope(NamedTuple):
    """The function whose code this is, and the class whose body holds it."""

    function: Any
    owner: type | None


class Writer:
    def __init__(self, translator: "Translator", key: Hashable, scope: Scope) -> None:
        self.translator, self.key, self.scope = translator, key, scope
        self.line: int = scope.function.__code__.co_firstlineno  # the one being translated
        self.variables: set[str] = set()
        self.arguments: dict[str, Value] = {}
        self.bound: set[str] = set()  # the variables that surely have a value at this point
        self.is_reachable = True
        self._lines: list[str] = []
        self._depth, self._temporaries = 1, 0

    def write(self, name: str, arguments: dict[str, Value], body: list[ast.stmt]) -> str:
        self.arguments, self.bound = arguments, set(arguments)
        self.variables = {*arguments, *_assigned_in(body)}
        for variable, value in arguments.items():
            self._widen(variable, value.type)
        self._statements(body)
        if self.is_reachable:
            self._return(Value(repr(v.NONE_CODE), v.NONE))
        lines = [f"def {name}({', '.join(['w', *(f'v_{each}' for each in arguments)])}):"]
        lines += [f"    v_{n} = {v.UNSET_CODE!r}" for n in sorted(self.variables - set(arguments))]
        return "\n".join(["@inner_loop", *lines, "    mark = table(w)[TOP]", *self._lines])

    # What the other modules of this folder ask of a writer.

    def unsupported(self, what: str, advice: str = "") -> Unsupported:
        return Unsupported(self.scope.function.__code__.co_filename, self.line, what, advice)

    def here(self, error: tuple[type[Exception], str] | None = None) -> int:
        """The number of this line, for compiled code to report if it fails."""
        code = self.scope.function.__code__
        return self.translator.place(Place(code.co_filename, self.line, code.co_name, error))

    def fail(self, error: type[Exception], message: str) -> str:
        return f"missing(w, {self.here((error, message))})"

    def temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries}"

    def once(self, value: Value) -> tuple[Value, Value]:
        """The value for its first use in an expression, and for later ones. Numba misreads `:=`."""
        slot = self.translator.scratch_slot()
        return Value(f"keep(w, {slot}, {value.code})", value.type), Value(
            f"numbers(w)[{slot}]", value.type
        )

    def value(self, node: ast.expr) -> Value:
        outer, self.line = self.line, node.lineno
        value = expressions.translate(self, node)
        if v.is_mixed(value.type):
            raise self.unsupported(f"`{short(node)}`, which may be things of different kinds")
        if value.type & v.LIST:
            self.uses_lists()
        self.line = outer
        return value

    def stored(self, node: ast.expr) -> Value:
        """A value that can be kept in a variable, or passed to a function."""
        value = self.value(node)
        if value.type == v.STATIC:
            raise self.unsupported(f"using `{short(node)}` as a value")
        return value

    def uses_lists(self) -> None:
        self.translator.widen((self.key, "uses lists"), v.LIST)

    def present(self, value: Value) -> str:
        """The code of a value that must not be None."""
        return f"not_none(w, {value.code}, {self.here()})" if value.type & v.NONE else value.code

    def number(self, value: Value) -> str:
        if others := value.type - v.NUMBER - v.NONE:
            raise self.unsupported(f"{v.describe(others)} where a number is needed")
        return self.present(value)

    def items(self, value: Value) -> Value:
        return expressions.as_list(self, value)

    def unpack(self, value: Value, count: int) -> list[Value]:
        """The items of a list whose code may be repeated."""
        items = self.items(value)
        codes = [f"unpacked(w, {items.code}, {n}, {count}, {self.here()})" for n in range(count)]
        return [Value(code, v.item_of(items.type)) for code in codes]

    def read(self, name: str) -> Value:
        kind = self._widen(name, v.UNKNOWN)
        if name in self.bound:
            return Value(f"v_{name}", kind)
        error = UnboundLocalError, f"the variable '{name}' has no value yet"
        return Value(f"is_set(w, v_{name}, {self.here(error)})", kind)

    def emit(self, line: str) -> None:
        self._lines.append("    " * self._depth + line)

    def hold(self, value: Value) -> Value:
        """Work a value out now, and once."""
        name = self.temporary()
        self.emit(f"{name} = {value.code}")
        return Value(name, value.type)

    @contextmanager
    def each_of(self, value: Value) -> Iterator[Value]:
        """A loop. As on Mesa, one over a group skips those who have left since it began."""
        items, index = self.hold(self.items(value)), self.temporary()
        self.emit(f"{index} = 0")
        with self._loop(f"while {index} < length(w, {items.code}):"):
            item = self.hold(Value(f"item_at(w, {items.code}, {index})", v.item_of(items.type)))
            self.emit(f"{index} += 1")
            if items.type & v.AGENT_SET:
                self.emit(f"if not is_present(w, {item.code}): continue")
            yield item

    # The statements.

    def _statements(self, body: list[ast.stmt]) -> None:
        for node in body:
            self.line = node.lineno
            self._statement(node)

    def _statement(self, node: ast.stmt) -> None:
        handle = _HANDLERS.get(type(node))
        if handle is None or (getattr(node, "orelse", None) and not isinstance(node, ast.If)):
            raise self.unsupported(f"`{short(node)}`")
        handle(self, node)

    def _expression(self, node: ast.Expr) -> None:
        if isinstance(node.value, ast.Constant):  # a docstring
            return
        if isinstance(node.value, ast.Call) and self._is_append(node.value):
            self._append(node.value)
        elif not (isinstance(node.value, ast.Call) and calls.write_command(self, node.value)):
            self.emit(self.value(node.value).code)

    def _is_append(self, call: ast.Call) -> bool:
        match call:
            case ast.Call(ast.Attribute(ast.Name(name), "append"), [_], []):
                return name in self.variables and name not in self.arguments
        return False

    def _append(self, call: Any) -> None:
        name = call.func.value.id
        items, item = self.value(call.func.value), self.stored(call.args[0])
        if (items.type and not items.type & v.LIST) or self.translator.types.get(
            (self.key, name, "shared")
        ):
            raise self.unsupported(f"appending to `{name}`", "Append to a list that starts as [].")
        self._widen(name, v.list_of(item.type))
        self.emit(f"append(w, {self.present(items)}, {item.code})")

    def _assign(self, node: ast.Assign | ast.AnnAssign) -> None:
        targets: list[Any] = node.targets if isinstance(node, ast.Assign) else [node.target]
        if node.value is None or attributes.write_new_fitness(self, targets, node.value):
            return
        match targets, node.value:
            case [ast.Tuple(left)], ast.Tuple(right) if len(left) == len(right):
                values = [self.hold(self.stored(each)) for each in right]
                for target, value in zip(left, values, strict=True):
                    self._store(target, value)
                return
        value = self.hold(self.stored(node.value))
        is_new_list = isinstance(node.value, ast.List | ast.ListComp) and len(targets) == 1
        if isinstance(node.value, ast.Name):  # two names for one list
            self.translator.widen((self.key, node.value.id, "shared"), value.type & v.LIST)
        for target in targets:
            self._store(target, value, is_new_list)

    def _store(self, target: ast.expr, value: Value, is_new_list: bool = False) -> None:
        match target:
            case ast.Name(name):
                self._widen(name, value.type)
                if not is_new_list:
                    self.translator.widen((self.key, name, "shared"), value.type & v.LIST)
                self.emit(f"v_{name} = {value.code}")
                self.bound.add(name)
            case ast.Attribute(owner, name):
                attributes.write(self, self.hold(self.stored(owner)), name, value)
            case ast.Tuple(targets) | ast.List(targets):
                for each, item in zip(targets, self.unpack(value, len(targets)), strict=True):
                    self._store(each, item)
            case _:
                raise self.unsupported(f"assigning to `{short(target)}`")

    def _update(self, node: ast.AugAssign) -> None:
        if isinstance(node.target, ast.Attribute):
            owner, name = self.hold(self.stored(node.target.value)), node.target.attr
            old = attributes.read(self, owner, name)
            new = expressions.arithmetic(self, old, node.op, self.value(node.value))
            attributes.write(self, owner, name, self.hold(new))
        else:
            old = self.value(node.target)
            self._store(
                node.target, expressions.arithmetic(self, old, node.op, self.value(node.value))
            )

    def _if(self, node: ast.If) -> None:
        before, was_reachable, endings = self.bound, self.is_reachable, []
        test = expressions.condition(self, node.test)
        for heading, body in ((f"if {test}:", node.body), ("else:", node.orelse)):
            self.bound, self.is_reachable = set(before), was_reachable
            with self._indented(heading):
                self._statements(body)
            if self.is_reachable:
                endings.append(self.bound)
        self.bound = set.intersection(*endings) if endings else before
        self.is_reachable = bool(endings)

    def _for(self, node: ast.For) -> None:
        with self.each_of(self.value(node.iter)) as item:
            self._store(node.target, item)
            self._statements(node.body)

    def _while(self, node: ast.While) -> None:
        with self._loop(f"while {expressions.condition(self, node.test)}:"):
            self.emit(f"let_python_interrupt(w, {self.translator.callback('nothing', '')})")
            self._statements(node.body)

    def _jump(self, node: ast.Break | ast.Continue) -> None:
        self.emit(ast.unparse(node))
        self.is_reachable = False

    def _assert(self, node: ast.Assert) -> None:
        failure = self.fail(AssertionError, short(node.test))
        self.emit(f"if not ({expressions.condition(self, node.test)}): {failure}")

    def _return_statement(self, node: ast.Return) -> None:
        self._return(self.stored(node.value) if node.value else Value(repr(v.NONE_CODE), v.NONE))

    def _return(self, value: Value) -> None:
        """A list cannot be kept in an attribute, so a function's lists go when it returns."""
        returned = self.translator.widen((self.key, "return"), value.type)
        if self.translator.types.get((self.key, "uses lists")) and not returned & v.LIST:
            value = self.hold(value)
            self.emit("table(w)[TOP] = mark")
        self.emit(f"return {value.code}")
        self.is_reachable = False

    def _widen(self, variable: str, kind: Type) -> Type:
        return self.translator.widen((self.key, variable), kind)

    @contextmanager
    def _indented(self, heading: str) -> Iterator[None]:
        self.emit(heading)
        self._depth += 1
        self.emit("pass")
        yield
        self._depth -= 1

    @contextmanager
    def _loop(self, heading: str) -> Iterator[None]:
        """A loop may take no turn, so what it assigns is not sure to have a value after it."""
        before, was_reachable = copy.copy(self.bound), self.is_reachable
        with self._indented(heading):
            yield
        self.bound, self.is_reachable = before, was_reachable


_HANDLERS: dict[type, Any] = {
    ast.Expr: Writer._expression,
    ast.Assign: Writer._assign,
    ast.AnnAssign: Writer._assign,
    ast.AugAssign: Writer._update,
    ast.If: Writer._if,
    ast.For: Writer._for,
    ast.While: Writer._while,
    ast.Break: Writer._jump,
    ast.Continue: Writer._jump,
    ast.Assert: Writer._assert,
    ast.Return: Writer._return_statement,
    ast.Pass: lambda writer, node: None,
}


def _assigned_in(nodes: list[Any]) -> Iterator[str]:
    """The variables that some code assigns, without those of its comprehensions."""
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif not isinstance(node, ast.ListComp | ast.GeneratorExp):
            yield from _assigned_in(list(ast.iter_child_nodes(node)))
