"""Translating expressions: names, arithmetic, comparisons and lists."""

import ast
import builtins
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import attributes, calls
from . import values as v
from .comprehensions import comprehension
from .source import short
from .values import Value

if TYPE_CHECKING:
    from .statements import Writer

_SAFE_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*"}
_CHECKED_OPERATORS = {
    ast.Div: "divide",
    ast.FloorDiv: "floor_divide",
    ast.Mod: "modulo",
    ast.Pow: "power",
}
_ORDERINGS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_CIRCLE_SIZES = {"circle": "circle_size", "live": "live_count", "severed": "severed_count"}
_LARGEST_EXACT = 2**53  # a float holds every whole number up to this


def translate(writer: "Writer", node: ast.expr) -> Value:
    if type(node) not in _HANDLERS:
        raise writer.unsupported(f"`{short(node)}`")
    return _HANDLERS[type(node)](writer, node)


def from_python(writer: "Writer", value: Any, name: str) -> Value:
    """A value that is known before the run: a constant, a global or something in a module."""
    if kind := v.plain_type(value):
        if kind == v.INT and abs(value) > _LARGEST_EXACT:
            raise writer.unsupported(f"a whole number as large as {name}")
        code = writer.translator.words.encode(value)
        return Value(f"({code!r})", kind)
    if type(value) in (list, tuple) and all(map(v.plain_type, value)):
        return _new_list(writer, [from_python(writer, each, name) for each in value])
    if callable(value) or type(value) is type(math):
        return Value("0.0", v.STATIC, static=value)
    raise writer.unsupported(f"`{name}`, which is of the type {type(value).__name__}")


def condition(writer: "Writer", node: ast.expr) -> str:
    """Code for whether an expression is true."""
    if isinstance(node, ast.BoolOp):
        word = " and " if isinstance(node.op, ast.And) else " or "
        return word.join(f"({condition(writer, each)})" for each in node.values)
    return truth(writer, writer.stored(node))


def truth(writer: "Writer", value: Value) -> str:
    kind, code = value.type, value.code
    if value.test:
        return value.test
    if kind <= v.NUMBER:
        return f"{code} != 0.0"
    if kind <= v.PLAIN:
        return f"is_true({code})"
    if kind <= v.PERSON | v.NONE:
        return f"{code} != {v.NONE_CODE!r}"
    first, again = writer.once(value)
    length = size(writer, Value(again.code, kind - v.NONE))
    return f"{first.code} != {v.NONE_CODE!r} and {length} != 0.0"


def size(writer: "Writer", value: Value) -> str:
    """Code for `len`."""
    name = min(value.type - v.NONE, default="")
    if name in _CIRCLE_SIZES:
        return f"{_CIRCLE_SIZES[name]}(w, {writer.present(value)})"
    if name in v.GROUPS:
        return f"{name}_count(w)"
    items = writer.items(value)
    return f"({'present_count' if items.type & v.AGENT_SET else 'length'}(w, {items.code}) * 1.0)"


def as_list(writer: "Writer", value: Value) -> Value:
    """What a loop over a value would visit."""
    writer.uses_lists()
    kind = value.type - v.NONE
    name = min(kind, default="")
    if name in v.GROUPS:
        group = v.GROUPS[name]
        code = f"members(w, {bool(group & v.INSIDER)}, {bool(group & v.OUTSIDER)})"
        return Value(code, v.list_of(group) | v.AGENT_SET)
    if name in _CIRCLE_SIZES:
        advice = "Use acquaintances(), or model.grid.get_neighbors(pos) for the live links."
        raise writer.unsupported("a loop over the ids in a circle", advice)
    if kind and not kind & v.LIST:
        raise writer.unsupported(f"{v.describe(kind)} where a list is needed")
    return Value(writer.present(value), kind)


def arithmetic(writer: "Writer", left: Value, operator: ast.operator, right: Value) -> Value:
    one, other = writer.number(left), writer.number(right)
    is_fraction = (left.type | right.type) & v.FLOAT or isinstance(operator, ast.Div | ast.Pow)
    kind = v.FLOAT if is_fraction else v.INT
    if type(operator) in _SAFE_OPERATORS:
        return Value(f"({one} {_SAFE_OPERATORS[type(operator)]} {other})", kind)
    if type(operator) in _CHECKED_OPERATORS:
        return Value(
            f"{_CHECKED_OPERATORS[type(operator)]}(w, {one}, {other}, {writer.here()})", kind
        )
    raise writer.unsupported("operators on bits, such as & and |", "Use `and` and `or`.")


def _name(writer: "Writer", node: ast.Name) -> Value:
    if node.id in writer.variables:
        return writer.read(node.id)
    function, name = writer.scope.function, node.id
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    try:
        if name in cells:
            value = writer.translator.constant(lambda: cells[name].cell_contents)
        else:
            absent = vars(builtins).get(name, NotImplemented)
            value = writer.translator.constant(lambda: function.__globals__.get(name, absent))
    except ValueError:  # a variable of an outer function that has no value yet
        value = NotImplemented
    if value is NotImplemented:
        raise writer.unsupported(f"the name `{name}`, which is not defined")
    return from_python(writer, value, name)


def _unary(writer: "Writer", node: ast.UnaryOp) -> Value:
    if isinstance(node.op, ast.Not):
        return v.flag(f"not ({condition(writer, node.operand)})")
    if isinstance(node.op, ast.Invert):
        raise writer.unsupported("the operator ~", "Use `not`.")
    sign = Value("-1.0" if isinstance(node.op, ast.USub) else "1.0", v.INT)
    return arithmetic(writer, sign, ast.Mult(), writer.value(node.operand))


def _and_or(writer: "Writer", node: ast.BoolOp) -> Value:
    """Its value is one of its operands, as in `len(friends) or 1`."""
    *firsts, result = (writer.stored(each) for each in node.values)
    for first in reversed(firsts):
        tested, held = writer.once(first)
        test = truth(writer, tested)
        if isinstance(node.op, ast.And):
            result = Value(f"({result.code} if {test} else {held.code})", first.type | result.type)
        else:
            kind = (first.type - v.NONE) | result.type
            result = Value(f"({held.code} if {test} else {result.code})", kind)
    return result


def _if_else(writer: "Writer", node: ast.IfExp) -> Value:
    test, one, other = condition(writer, node.test), *map(writer.stored, (node.body, node.orelse))
    return Value(f"({one.code} if {test} else {other.code})", one.type | other.type)


def _compare(writer: "Writer", node: ast.Compare) -> Value:
    left, tests = writer.stored(node.left), []
    for operator, operand in zip(node.ops, node.comparators, strict=True):
        right = following = writer.stored(operand)
        if operand is not node.comparators[-1]:  # in a < b < c, b is worked out once
            right, following = writer.once(right)
        tests.append(f"({_comparison(writer, left, operator, right)})")
        left = following
    return v.flag(" and ".join(tests))


def _comparison(writer: "Writer", left: Value, operator: ast.cmpop, right: Value) -> str:
    if type(operator) in _ORDERINGS:
        return f"{writer.number(left)} {_ORDERINGS[type(operator)]} {writer.number(right)}"
    negation = "not " if isinstance(operator, ast.NotEq | ast.IsNot | ast.NotIn) else ""
    if isinstance(operator, ast.In | ast.NotIn):
        return negation + _contains(writer, right, left)
    both = left.type | right.type
    is_none_test = v.NONE in (left.type, right.type)
    if v.is_mixed(both) or not (is_none_test or both <= v.PLAIN | v.PERSON | v.NODE):
        raise writer.unsupported(f"comparing {v.describe(left.type)} with {v.describe(right.type)}")
    if isinstance(operator, ast.Is | ast.IsNot) and both & (v.INT | v.FLOAT) and not is_none_test:
        raise writer.unsupported("`is` between numbers", "Use ==.")
    return f"{negation}{left.code} == {right.code}"


def _contains(writer: "Writer", whole: Value, part: Value) -> str:
    name = min(whole.type, default="")
    if name in _CIRCLE_SIZES and part.type <= (v.NODE | v.PERSON if name == "circle" else v.NODE):
        return f"has_tie(w, {part.code}, {whole.code}, {name != 'severed'}, {name != 'live'})"
    items = writer.items(whole)
    if v.is_mixed(v.item_of(items.type) | part.type) or part.type & v.LIST:
        raise writer.unsupported(f"looking for {v.describe(part.type)} in this list")
    return f"contains(w, {part.code}, {items.code})"


def _subscript(writer: "Writer", node: ast.Subscript) -> Value:
    items = writer.items(writer.value(node.value))
    if isinstance(node.slice, ast.Slice):
        raise writer.unsupported(f"the slice `{short(node)}`")
    if v.item_of(items.type) & v.PERSON:  # friends are listed in another order than on Mesa
        raise writer.unsupported("picking a person by its place in a list", "Use random.choice.")
    index = writer.number(writer.value(node.slice))
    return Value(f"item(w, {items.code}, {index}, {writer.here()})", v.item_of(items.type))


def _new_list(writer: "Writer", items: list[Value]) -> Value:
    code = f"new_list(w, {len(items)})"
    for item in items:
        code = f"append(w, {code}, {item.code})"
    return Value(code, v.list_of(v.UNKNOWN.union(*(item.type for item in items))))


def _listed(writer: "Writer", node: ast.List | ast.Tuple) -> Value:
    return _new_list(writer, [writer.stored(each) for each in node.elts])


_HANDLERS: dict[type, Callable[["Writer", Any], Value]] = {
    ast.Constant: lambda writer, node: from_python(writer, node.value, short(node)),
    ast.Name: _name,
    ast.Attribute: lambda writer, node: attributes.translate(writer, node),
    ast.Call: lambda writer, node: calls.translate(writer, node),
    ast.BinOp: lambda writer, node: arithmetic(
        writer, writer.value(node.left), node.op, writer.value(node.right)
    ),
    ast.UnaryOp: _unary,
    ast.BoolOp: _and_or,
    ast.IfExp: _if_else,
    ast.Compare: _compare,
    ast.Subscript: _subscript,
    ast.List: _listed,
    ast.Tuple: _listed,
    ast.ListComp: comprehension,
}
