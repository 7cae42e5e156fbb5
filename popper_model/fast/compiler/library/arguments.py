"""Reading the arguments of a call, and leaving a call to Python itself."""

import ast
from collections.abc import Callable
from typing import Any

from .. import containers, loops
from .. import values as v
from ..loops import parse_at
from ..program import Request, short
from ..values import Type, Value
from ..writer import Writer

CallTranslator = Callable[[Writer, Any], Value]
Reading = Callable[[Writer, ast.expr], Value]
NEEDED = NotImplemented  # stands for the default of an argument that has none


def not_this_call(writer: Writer, node: ast.Call, advice: str = "") -> Exception:
    return writer.unsupported(f"the call `{short(node)}`", advice)


def exactly(writer: Writer, node: ast.Call, count: int) -> list[ast.expr]:
    if len(node.args) != count or node.keywords:
        raise not_this_call(writer, node)
    return node.args


def nodes_by_name(writer: Writer, node: ast.Call, defaults: dict[str, Any]) -> dict[str, Any]:
    """The arguments in the order in which they are written, and then the missing ones' defaults."""
    given: dict[Any, Any] = dict(zip(defaults, node.args, strict=False))
    given |= {each.arg: each.value for each in node.keywords}
    missing = {name: each for name, each in defaults.items() if name not in given}
    is_wrong = len(given) < len(node.args) + len(node.keywords) or given.keys() - defaults.keys()
    if is_wrong or NEEDED in missing.values():
        raise not_this_call(writer, node)
    return given | {name: parse_at(node, repr(each)).value for name, each in missing.items()}


class Arguments(dict[str, Value]):
    """A call's arguments by name. Each is worked out once, so its code may be used again."""

    def __init__(self, writer: Writer, nodes: dict[str, Any], **readings: Reading) -> None:
        self._first: list[str] = []
        for name, node in nodes.items():
            self[name] = readings.get(name, type(writer).stored)(writer, node)
            if not isinstance(node, ast.Constant):
                first, self[name] = writer.once(self[name])
                self._first.append(first.code)

    def then(self, value: Value) -> Value:
        """The call's value, after its arguments."""
        code = value.code
        for first in reversed(self._first):
            code = f"second({first}, {code})"
        return Value(code, value.type, is_new=value.is_new)


def by_python(writer: Writer, node: ast.Call, name: str, result: Type) -> Value:
    """Let Python itself run a function. That is slower, but its result is exactly Python's."""
    keywords: Any = tuple(each.arg for each in node.keywords)
    nodes = [*node.args, *(each.value for each in node.keywords)]
    packed = containers.new_tuple([handed_over(writer, each) for each in nodes])
    if None in keywords:
        raise not_this_call(writer, node)
    request = Request("python", name, packed.type, keywords)
    return Value(writer.ask_python(request, packed.code), result)


def handed_over(writer: Writer, node: ast.expr) -> Value:
    """An argument for Python: a number, a word or None, or a list of them."""
    if not isinstance(node, ast.GeneratorExp) and (value := writer.stored(node)).type <= v.PLAIN:
        return value
    items = loops.consumed(writer, node)
    if others := v.item_of(items.type) - v.PLAIN:
        raise writer.unsupported(f"{v.describe(others)} where a number is needed")
    return items


def kept_in_place(writer: Writer, node: ast.Call, items: ast.expr) -> Value:
    """The list that `sort` or `shuffle` puts in another order."""
    if not (isinstance(items, ast.Name) and items.id in writer.variables):
        raise not_this_call(writer, node, "Give it a list in a variable.")
    kind = writer.variables[items.id]
    if kind & (v.CONSTANT | v.AGENT_SET) or v.sort_of(writer.value(items).type) not in ("list", ""):
        raise not_this_call(writer, node, "Make a copy with list(...) first.")
    writer.variables[items.id] = kind - v.FRIEND_ORDER
    return containers.as_list(writer, writer.value(items))
