"""Translating expressions: names, arithmetic and comparisons."""

import ast
import builtins
import inspect
from typing import Any

from . import containers
from . import values as v
from .program import short
from .runtime.arithmetic import LARGEST_EXACT
from .values import Type, Value
from .words import NONE_CODE
from .writer import Writer

_SYMBOLS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_SYMBOLS |= {ast.FloorDiv: "//", ast.Mod: "%", ast.Pow: "**"}
_CHECKED = {"/": "divide", "//": "floor_divide", "%": "modulo", "**": "power"}
_ORDERINGS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def from_python(writer: Writer, value: Any, name: str) -> Value:
    """A value that is known before the run: a constant, a global or something in a module."""
    if isinstance(value, int) and abs(value) > LARGEST_EXACT:
        raise writer.unsupported(f"a whole number as large as {name}")
    if constant := containers.constant(writer, value):
        fixed = value if v.plain_type(value) else None
        return Value(f"({constant[0]!r})", constant[1], static=fixed)
    if callable(value) or inspect.ismodule(value):
        return Value("0.0", v.STATIC, static=value)
    raise writer.unsupported(f"`{name}`, which is of the type {type(value).__name__}")


def condition(writer: Writer, node: ast.expr) -> str:
    """Code for whether an expression is true."""
    if isinstance(node, ast.BoolOp):
        word = " and " if isinstance(node.op, ast.And) else " or "
        return word.join(f"({condition(writer, each)})" for each in node.values)
    return truth(writer, writer.stored(node))


def truth(writer: Writer, value: Value) -> str:
    kind, code = value.type, value.code
    if value.test:
        return value.test
    if kind <= v.NUMBER:
        return f"{code} != 0.0"
    if kind <= v.PLAIN:
        return f"is_true({code})"
    if kind <= v.PERSON | v.NONE:
        return f"{code} != {NONE_CODE!r}"
    first, again = writer.once(value)
    length = containers.size(writer, Value(again.code, kind - v.NONE))
    return f"{first.code} != {NONE_CODE!r} and {length} != 0.0"


def arithmetic(writer: Writer, left: Value, operator: ast.operator, right: Value) -> Value:
    if (symbol := _SYMBOLS.get(type(operator))) is None:
        raise writer.unsupported("operators on bits, such as & and |", "Use `and` and `or`.")
    both = left.type | right.type
    if symbol == "*" and both & v.LIST:
        raise writer.unsupported("`[...] * n`")
    if symbol == "+" and both & v.LIST:
        return containers.joined(writer, left, right)
    if symbol in "+-" and both & v.NUMPY and left.type & right.type & v.BOOL:
        advice = "For NumPy, True + True is True. Put int(...) around each."
        raise writer.unsupported(f"{symbol} between flags that come from NumPy", advice)
    one, other = writer.number(left), writer.number(right)
    kind = _type_of_result(symbol, left.type - v.NONE, right.type - v.NONE)
    if symbol in ("//", "%") and left.type & v.INT:
        one = f"exact(w, {one}, {writer.here()})"
    if symbol in _CHECKED and not both & v.NUMPY:  # NumPy gives NaN or infinity, and no error
        return Value(f"{_CHECKED[symbol]}(w, {one}, {other}, {writer.here()})", kind)
    if symbol in _CHECKED and v.is_either(kind):
        return Value(f"finite_either(w, {one} {symbol} {other}, {writer.here()})", kind)
    return Value(f"({one} {symbol} {other})", kind)


def _type_of_result(symbol: str, left: Type, right: Type) -> Type:
    if not (left and right):  # one of them is not known yet
        return v.UNKNOWN
    kind, whole = (left | right) & (v.FLOAT | v.NUMPY), v.INT | v.BOOL
    kind |= v.marked(left) & v.marked(right) & v.PYTHON
    if symbol in ("/", "**"):
        kind |= v.FLOAT
    return kind | v.INT if symbol != "/" and left & whole and right & whole else kind


def _name(writer: Writer, node: ast.Name) -> Value:
    if hasattr(node, "value_in_hand"):
        return node.value_in_hand
    function, name = writer.function, node.id
    if name in writer.variables:
        return writer.read(name)
    if name in inspect.signature(function).parameters:
        raise writer.unsupported(f"using `{name}` in this way")
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    try:
        absent = vars(builtins).get(name, NotImplemented)
        value = (
            cells[name].cell_contents if name in cells else function.__globals__.get(name, absent)
        )
    except ValueError:  # a variable of an outer function that has no value yet
        value = NotImplemented
    if value is NotImplemented:
        raise writer.unsupported(f"the name `{name}`, which is not defined")
    return from_python(writer, value, name)


def _unary(writer: Writer, node: ast.UnaryOp) -> Value:
    if isinstance(node.op, ast.Not):
        return v.flag(f"not ({condition(writer, node.operand)})")
    if isinstance(node.op, ast.Invert):
        raise writer.unsupported("the operator ~", "Use `not`.")
    sign = Value("-1.0" if isinstance(node.op, ast.USub) else "1.0", v.INT)
    return arithmetic(writer, sign, ast.Mult(), writer.value(node.operand))


def _and_or(writer: Writer, node: ast.BoolOp) -> Value:
    """Translate `and` or `or`. Its value is one of its operands, as in `len(friends) or 1`."""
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


def _if_else(writer: Writer, node: ast.IfExp) -> Value:
    test, one, other = condition(writer, node.test), *map(writer.stored, (node.body, node.orelse))
    return Value(f"({one.code} if {test} else {other.code})", one.type | other.type)


def _compare(writer: Writer, node: ast.Compare) -> Value:
    left, tests, marks = writer.stored(node.left), [], v.UNKNOWN
    for operator, operand in zip(node.ops, node.comparators, strict=True):
        is_in = isinstance(operator, ast.In | ast.NotIn)
        if is_in and isinstance(operand, ast.Set):  # for `in`, a list does as well
            right = following = writer.stored(ast.copy_location(ast.List(operand.elts), operand))
        else:
            right = following = writer.stored(operand)
        if operand is not node.comparators[-1]:  # in a < b < c, b is worked out once
            right, following = writer.once(right)
        if not (is_in or isinstance(operator, ast.Is | ast.IsNot)):
            marks |= (left.type | right.type) & v.NUMPY | left.type & right.type & v.PYTHON
        tests.append(f"({_comparison(writer, left, operator, right)})")
        left = following
    return v.flag(" and ".join(tests), marks)


def _comparison(writer: Writer, left: Value, operator: ast.cmpop, right: Value) -> str:
    if type(operator) in _ORDERINGS:
        return f"{writer.number(left)} {_ORDERINGS[type(operator)]} {writer.number(right)}"
    negation = "not " if isinstance(operator, ast.NotEq | ast.IsNot | ast.NotIn) else ""
    if isinstance(operator, ast.In | ast.NotIn):
        return negation + containers.contains(writer, right, left)
    both, is_identity = left.type | right.type, isinstance(operator, ast.Is | ast.IsNot)
    is_none_test = v.NONE in (left.type, right.type)
    if v.is_mixed(both) or not (is_none_test or both <= v.PLAIN | v.PERSON):
        raise writer.unsupported(f"comparing {v.describe(left.type)} with {v.describe(right.type)}")
    if is_identity and both & (v.NUMBER - v.BOOL - v.PYTHON) and not is_none_test:
        raise writer.unsupported("`is` between numbers", "Use ==.")
    if left.type & right.type & v.WORD and not is_identity:
        return f"{negation}are_equal({left.code}, {right.code})"
    return f"{negation}{left.code} == {right.code}"


HANDLERS: dict[type, Any] = {
    ast.Constant: lambda writer, node: from_python(writer, node.value, short(node)),
    ast.Name: _name,
    ast.BinOp: lambda writer, node: arithmetic(
        writer, writer.value(node.left), node.op, writer.value(node.right)
    ),
    ast.UnaryOp: _unary,
    ast.BoolOp: _and_or,
    ast.IfExp: _if_else,
    ast.Compare: _compare,
}
