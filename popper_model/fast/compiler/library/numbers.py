"""Functions of numbers: Python's built-ins, `math`, and NumPy's for one number."""

import ast
import math
from functools import partial
from typing import Any

import numpy as np

from .. import expressions
from .. import values as v
from ..values import Type, Value
from ..writer import Writer
from .arguments import NEEDED, CallTranslator, by_python, exactly, nodes_by_name

_MATH = """sqrt exp expm1 log10 log2 log1p sin cos tan asin acos atan sinh cosh tanh erf fabs"""
_NUMPY_MATH = ("exp", "log", "sqrt", "tanh")  # unlike `math`, these give nan or inf and no error
_MOST_DIGITS = 15


def _of_a_number(code: str, result: Type, writer: Writer, node: ast.Call) -> Value:
    value = writer.value(exactly(writer, node, 1)[0])
    return Value(code.format(x=writer.number(value), place=writer.here()), result)


def _of_two_numbers(code: str, writer: Writer, node: ast.Call) -> Value:
    one, other = (writer.number(writer.value(each)) for each in exactly(writer, node, 2))
    return Value(code.format(one, other, place=writer.here()), v.FLOAT)


def like(kind: Type) -> Type:
    """The type of a result that is whole if its argument is. A flag counts as a whole number."""
    return kind - v.BOOL - v.NONE | (v.INT if kind & v.BOOL else v.UNKNOWN)


def _abs(marks: Type, writer: Writer, node: ast.Call) -> Value:
    value = writer.value(exactly(writer, node, 1)[0])
    kind = value.type - v.NONE if (value.type | marks) & v.NUMPY else like(value.type)
    return Value(f"abs({writer.number(value)})", kind - v.PYTHON | marks if marks else kind)


def _math(name: str, writer: Writer, node: ast.Call) -> Value:
    first, again = writer.once(Value("{x}", v.FLOAT))
    is_logarithm = name.startswith("log")
    code = f"checked(w, math.{name}({first.code}), {again.code}, {is_logarithm}, {{place}})"
    return _of_a_number(code, v.FLOAT, writer, node)


def _log(writer: Writer, node: ast.Call) -> Value:
    if len(node.args) != 2:
        return _math("log", writer, node)
    value, base = (_math("log", writer, ast.Call(node.func, [each], [])) for each in node.args)
    return expressions.arithmetic(writer, value, ast.Div(), base)


def _float(writer: Writer, node: ast.Call) -> Value:
    match node.args:
        case [ast.Constant("nan" | "inf" | "-inf" as text)]:
            return Value(f"({text!s})", v.FLOAT)
    return _of_a_number("{x}", v.FLOAT, writer, node)


def _pow(writer: Writer, node: ast.Call) -> Value:
    base, exponent = map(writer.value, exactly(writer, node, 2))
    return expressions.arithmetic(writer, base, ast.Pow(), exponent)


def _round(writer: Writer, node: ast.Call) -> Value:
    given = nodes_by_name(writer, node, {"number": NEEDED, "ndigits": None})
    value = writer.value(given["number"])
    number, digits = writer.number(value), getattr(given["ndigits"], "value", "")
    if digits is None:
        return Value(f"np.rint(finite(w, {number}, {writer.here()}))", v.INT)
    if type(digits) is not int or digits > _MOST_DIGITS:
        name = "numpy.round" if value.type & v.NUMPY else "builtins.round"
        call = ast.Call(node.func, [given["number"], given["ndigits"]], [])
        return by_python(writer, call, name, like(value.type))
    scale = 10.0**digits
    if v.is_either(value.type):
        return Value(f"rounded_either(w, {number}, {scale}, {writer.here()})", like(value.type))
    if value.type & v.NUMPY:
        return Value(f"(np.rint({number} * {scale}) / {scale})", like(value.type))
    return Value(f"rounded({number}, {scale})", like(value.type))


def _clip(writer: Writer, node: ast.Call) -> Value:
    values = [writer.value(each) for each in exactly(writer, node, 3)]
    value, low, high = map(writer.number, values)
    kind = like(v.type_of_all(values)) - v.PYTHON | v.NUMPY
    return Value(f"np.minimum(np.maximum({value}, {low}), {high})", kind)


FUNCTIONS: dict[Any, CallTranslator] = {
    abs: partial(_abs, v.UNKNOWN),
    bool: lambda writer, node: v.flag(expressions.condition(writer, *exactly(writer, node, 1))),
    float: _float,
    int: partial(_of_a_number, "np.trunc(finite(w, {x}, {place}))", v.INT),
    pow: _pow,
    round: _round,
    math.ceil: partial(_of_a_number, "np.ceil(finite(w, {x}, {place}))", v.INT),
    math.floor: partial(_of_a_number, "np.floor(finite(w, {x}, {place}))", v.INT),
    math.trunc: partial(_of_a_number, "np.trunc(finite(w, {x}, {place}))", v.INT),
    math.isnan: partial(_of_a_number, "(math.isnan({x}) * 1.0)", v.BOOL),
    math.isfinite: partial(_of_a_number, "(math.isfinite({x}) * 1.0)", v.BOOL),
    math.atan2: partial(_of_two_numbers, "math.atan2({}, {})"),
    math.copysign: partial(_of_two_numbers, "math.copysign({}, {})"),
    math.hypot: partial(_of_two_numbers, "math.hypot({}, {})"),
    math.pow: partial(_of_two_numbers, "power(w, {}, {}, {place})"),
    math.log: _log,
    np.abs: partial(_abs, v.NUMPY),
    np.clip: _clip,
    **{getattr(math, name): partial(_math, name) for name in _MATH.split()},
    **{
        getattr(np, name): partial(_of_a_number, f"np.{name}({{x}})", v.FLOAT | v.NUMPY)
        for name in _NUMPY_MATH
    },
}
