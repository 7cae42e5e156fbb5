"""Translating calls of Python's built-ins, of `math`, of the random draws and of Mesa's sets."""

import ast
import math
import statistics
import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from . import attributes, calls, expressions
from . import values as v
from .comprehensions import comprehension, parse_at
from .source import short
from .values import Type, Value

if TYPE_CHECKING:
    from .statements import Writer

Translation = Callable[["Writer", ast.Call], Value]

_MATH = """sqrt exp expm1 log10 log2 log1p sin cos tan asin acos atan sinh cosh tanh erf fabs"""
_NUMPY_MATH = ("exp", "log", "sqrt", "tanh")  # unlike `math`, these give nan or inf and no error
# For each draw: the names of its arguments with their defaults, and the type of its result.
_NEEDED = NotImplemented
_DRAWS: dict[str, tuple[dict[str, Any], Type]] = {
    "random": ({}, v.FLOAT),
    "uniform": ({"a": _NEEDED, "b": _NEEDED}, v.FLOAT),
    "gauss": ({"mu": 0.0, "sigma": 1.0}, v.FLOAT),
    "normalvariate": ({"mu": 0.0, "sigma": 1.0}, v.FLOAT),
    "lognormvariate": ({"mu": _NEEDED, "sigma": _NEEDED}, v.FLOAT),
    "expovariate": ({"lambd": 1.0}, v.FLOAT),
    "gammavariate": ({"alpha": _NEEDED, "beta": _NEEDED}, v.FLOAT),
    "betavariate": ({"alpha": _NEEDED, "beta": _NEEDED}, v.FLOAT),
    "triangular": ({"low": 0.0, "high": 1.0, "mode": None}, v.FLOAT),
    "randint": ({"a": _NEEDED, "b": _NEEDED}, v.INT),
    "randrange": ({"start": _NEEDED, "stop": None}, v.INT),
}
# Those of `self.rng`, each with the draw of `self.random` that it equals.
_NUMPY_DRAWS: dict[str, tuple[str, dict[str, Any]]] = {
    "random": ("random", {}),
    "uniform": ("uniform", {"low": 0.0, "high": 1.0}),
    "normal": ("gauss", {"loc": 0.0, "scale": 1.0}),
    "integers": ("randrange", {"low": _NEEDED, "high": None}),
    "beta": ("betavariate", {"a": _NEEDED, "b": _NEEDED}),
}


def function_for(function: Any) -> Translation | None:
    return next((each for known, each in _FUNCTIONS.items() if known is function), None)


def call_method(writer: "Writer", owner: Value, name: str, node: ast.Call) -> Value:
    """A method of something that is neither the model nor a person."""
    part = min(owner.type)
    if part == "random" and name in _DRAWS:
        return _draw(writer, node, name, _DRAWS[name][0])
    if part == "rng" and name in _NUMPY_DRAWS:
        return _draw(writer, node, *_NUMPY_DRAWS[name])
    if part == "random" and name in ("choice", "sample"):
        return _pick(writer, node, name)
    if (part, name) == ("grid", "get_neighbors"):
        return _neighbours(writer, node)
    if _is_agent_set(owner) and name in ("select", "get", "agg"):
        return _query(writer, node, name)
    raise _not_this_call(writer, node)


def write_command(writer: "Writer", owner: Value, name: str, node: ast.Call) -> bool:
    """`do`, `shuffle_do` and `set` on a group, and `random.shuffle`."""
    if owner.type == {"random"} and name == "shuffle":
        (items,) = _exactly(writer, node, 1)
        if not (isinstance(items, ast.Name) and items.id in writer.variables):
            raise _not_this_call(writer, node)
        writer.emit(f"shuffled(w, {writer.items(writer.value(items)).code})")
        return True
    if not (_is_agent_set(owner) and name in ("do", "shuffle_do", "set")):
        return False
    member = _name_in(writer, node)
    positional, keywords = calls.arguments_of(
        writer, ast.Call(node.func, node.args[1:], node.keywords)
    )
    people = writer.hold(writer.items(owner))
    positional = [writer.hold(each) for each in positional]
    keywords = {key: writer.hold(each) for key, each in keywords.items()}
    if name == "shuffle_do":
        people = Value(f"shuffled(w, copy_of(w, {people.code}))", people.type)
    with writer.each_of(people) as person:
        if name == "set":
            _exactly(writer, node, 2)
            attributes.write(writer, person, member, positional[0])
        else:
            writer.emit(calls.call_method(writer, person, member, positional, keywords).code)
    return True


def _is_agent_set(value: Value) -> bool:
    return bool(value.type & (v.AGENT_SET | v.GROUPS.keys()))


def _not_this_call(writer: "Writer", node: ast.Call) -> Exception:
    return writer.unsupported(f"the call `{short(node)}`")


def _exactly(writer: "Writer", node: ast.Call, count: int) -> list[ast.expr]:
    if len(node.args) != count or node.keywords:
        raise _not_this_call(writer, node)
    return node.args


def _name_in(writer: "Writer", node: ast.Call) -> str:
    match node.args:
        case [ast.Constant(str(name)), *_] if name.isidentifier():
            return name
    raise writer.unsupported(f"the call `{short(node)}`", "Give a name, in quotation marks.")


def _items(writer: "Writer", node: ast.expr) -> Value:
    """An argument that is looped over. Here it may be a generator too."""
    if isinstance(node, ast.GeneratorExp):
        return writer.items(comprehension(writer, node))
    items = writer.items(writer.value(node))
    if items.type & v.AGENT_SET:
        return Value(f"still_present(w, {items.code})", items.type - v.AGENT_SET)
    return items


def _numbers(writer: "Writer", node: ast.expr) -> tuple[str, Type]:
    """A list of numbers, and the type of its items."""
    items = _items(writer, node)
    kind = v.item_of(items.type)
    writer.number(Value("", kind))
    code = f"without_none(w, {items.code}, {writer.here()})" if kind & v.NONE else items.code
    return code, kind - v.NONE


def _of_a_number(code: str, result: Type | None, writer: "Writer", node: ast.Call) -> Value:
    """A function of one number. A `result` of None is the type of that number."""
    value = writer.value(_exactly(writer, node, 1)[0])
    kind = result or (v.FLOAT if value.type & v.FLOAT else v.INT)
    return Value(code.format(x=writer.number(value), place=writer.here()), kind)


def _math(name: str, writer: "Writer", node: ast.Call) -> Value:
    first, again = writer.once(Value("{x}", v.FLOAT))
    is_logarithm = name.startswith("log")
    code = f"checked(w, math.{name}({first.code}), {again.code}, {is_logarithm}, {{place}})"
    return _of_a_number(code, v.FLOAT, writer, node)


def _log(writer: "Writer", node: ast.Call) -> Value:
    if len(node.args) != 2:
        return _math("log", writer, node)
    value, base = (_math("log", writer, ast.Call(node.func, [each], [])) for each in node.args)
    return expressions.arithmetic(writer, value, ast.Div(), base)


def _of_two_numbers(code: str, writer: "Writer", node: ast.Call) -> Value:
    one, other = (writer.number(writer.value(each)) for each in _exactly(writer, node, 2))
    return Value(code.format(one, other, place=writer.here()), v.FLOAT)


def _round(writer: "Writer", node: ast.Call) -> Value:
    if len(node.args) == 2:
        return _of_two_numbers("rounded({}, whole(w, {}, {place}))", writer, node)
    return _of_a_number("np.rint(finite(w, {x}, {place}))", v.INT, writer, node)


def _len(writer: "Writer", node: ast.Call) -> Value:
    return Value(expressions.size(writer, writer.value(_exactly(writer, node, 1)[0])), v.INT)


def _bool(writer: "Writer", node: ast.Call) -> Value:
    return v.flag(expressions.condition(writer, _exactly(writer, node, 1)[0]))


def _list(writer: "Writer", node: ast.Call) -> Value:
    items = _items(writer, _exactly(writer, node, 1)[0])
    return Value(f"copy_of(w, {items.code})", items.type)


def _range(writer: "Writer", node: ast.Call) -> Value:
    ends = [writer.number(writer.value(each)) for each in node.args]
    if node.keywords or not 1 <= len(ends) <= 3:
        raise _not_this_call(writer, node)
    start, stop, stride = ["0.0", *ends, "1.0"] if len(ends) == 1 else [*ends, "1.0"][:3]
    return Value(f"range_list(w, {start}, {stop}, {stride}, {writer.here()})", v.list_of(v.INT))


def _sum(writer: "Writer", node: ast.Call) -> Value:
    items, kind = _numbers(writer, _exactly(writer, node, 1)[0])
    is_careful = bool(kind & v.FLOAT) and sys.version_info >= (3, 12)  # as Python's own sum is
    total = "careful_total" if is_careful else "total"
    return Value(f"{total}(w, {items})", v.FLOAT if kind & v.FLOAT else v.INT)


def _mean(may_be_empty: bool, writer: "Writer", node: ast.Call) -> Value:
    items, _ = _numbers(writer, _exactly(writer, node, 1)[0])
    return Value(f"mean(w, {items}, {may_be_empty}, {writer.here()})", v.FLOAT)


def _extreme(is_max: bool, writer: "Writer", node: ast.Call) -> Value:
    keywords = {each.arg: each.value for each in node.keywords}
    if not node.args or keywords.keys() - {"default"} or (keywords and len(node.args) > 1):
        raise _not_this_call(writer, node)
    if len(node.args) > 1:
        values = [writer.value(each) for each in node.args]
        code, *others = map(writer.number, values)
        for other in others:
            code = f"{'larger' if is_max else 'smaller'}({code}, {other})"
        return Value(code, v.UNKNOWN.union(*(each.type for each in values)) - v.NONE)
    items, kind = _numbers(writer, node.args[0])
    default = writer.stored(keywords["default"]) if keywords else Value(repr(v.UNSET_CODE), kind)
    code = f"extreme(w, {items}, {is_max}, {default.code}, {writer.here()})"
    return Value(code, kind | default.type)


def _clip(writer: "Writer", node: ast.Call) -> Value:
    values = [writer.value(each) for each in _exactly(writer, node, 3)]
    value, low, high = map(writer.number, values)
    is_float = any(each.type & v.FLOAT for each in values)
    return Value(f"smaller(larger({value}, {low}), {high})", v.FLOAT if is_float else v.INT)


def _any_or_all(use: str, writer: "Writer", node: ast.Call) -> Value:
    (source,) = _exactly(writer, node, 1)
    if not isinstance(source, ast.GeneratorExp):
        looped = parse_at(node, "(_each for _each in _)").value
        looped.generators[0].iter, source = source, looped
    return comprehension(writer, source, use)


def _isinstance(writer: "Writer", node: ast.Call) -> Value:
    person, kind = map(writer.value, _exactly(writer, node, 2))
    if person.type - v.PERSON or not isinstance(kind.static, type):
        raise _not_this_call(writer, node)

    def of_group(one: Value) -> Value:
        is_one = issubclass(writer.translator.classes[min(one.type)], kind.static)
        return v.flag(f"({one.code} >= 0) == {is_one}")

    return attributes.for_each_group(writer, person, of_group) if person.type else v.NOTHING


def _named(writer: "Writer", node: ast.Call, defaults: dict[str, Any]) -> list[Any]:
    """The nodes of a call's arguments, in the order of their names, or else their defaults."""
    given: dict[Any, Any] = dict(zip(defaults, node.args, strict=False))
    given |= {each.arg: each.value for each in node.keywords}
    by_name = defaults | given
    is_wrong = len(given) < len(node.args) + len(node.keywords) or len(by_name) > len(defaults)
    if is_wrong or any(each is _NEEDED for each in by_name.values()):
        raise _not_this_call(writer, node)
    return [
        each if isinstance(each, ast.AST) else parse_at(node, repr(each)).value
        for each in by_name.values()
    ]


def _draw(writer: "Writer", node: ast.Call, name: str, defaults: dict[str, Any]) -> Value:
    codes = []
    for default, each in zip(defaults.values(), _named(writer, node, defaults), strict=True):
        value = writer.value(each)
        codes.append(
            writer.number(value._replace(type=value.type - v.NONE) if default is None else value)
        )
    return Value(f"draw_{name}({', '.join(['w', *codes])}, {writer.here()})", _DRAWS[name][1])


def _pick(writer: "Writer", node: ast.Call, name: str) -> Value:
    if name == "choice":
        items = _items(writer, *_exactly(writer, node, 1))
        return Value(f"draw_choice(w, {items.code}, {writer.here()})", v.item_of(items.type))
    population, count = _named(writer, node, {"population": _NEEDED, "k": _NEEDED})
    items = _items(writer, population)
    code = f"draw_sample(w, {items.code}, {writer.number(writer.value(count))}, {writer.here()})"
    return Value(code, items.type)


def _neighbours(writer: "Writer", node: ast.Call) -> Value:
    defaults = {"node_id": _NEEDED, "include_center": False, "radius": 1}
    place, *others = _named(writer, node, defaults)
    person = writer.value(place)
    if person.type - v.NODE or list(map(short, others)) != ["False", "1"]:
        raise _not_this_call(writer, node)
    return Value(f"friends(w, {person.code}, False)", v.list_of(v.PERSON))


def _query(writer: "Writer", node: Any, name: str) -> Value:
    """`select`, `get` and `agg` of a set of people are comprehensions in other words."""
    first, *others = _exactly(writer, node, 2 if name == "agg" else 1)
    if name != "select":
        listed = parse_at(node, f"[_each.{_name_in(writer, node)} for _each in _]").value
    elif isinstance(first, ast.Lambda) and len(first.args.args) == 1:
        each = first.args.args[0].arg
        listed = parse_at(node, f"[{each} for {each} in _]").value
        listed.generators[0].ifs = [first.body]
    else:
        raise writer.unsupported(f"the call `{short(node)}`", "Give select a lambda.")
    listed.generators[0].iter = node.func.value
    if name == "agg":
        return writer.value(ast.copy_location(ast.Call(others[0], [listed], []), node))
    value = writer.value(listed)
    return Value(value.code, value.type | v.AGENT_SET) if name == "select" else value


_FUNCTIONS: dict[Any, Translation] = {
    abs: partial(_of_a_number, "abs({x})", None),
    float: partial(_of_a_number, "{x}", v.FLOAT),
    int: partial(_of_a_number, "np.trunc(finite(w, {x}, {place}))", v.INT),
    all: partial(_any_or_all, "all"),
    any: partial(_any_or_all, "any"),
    bool: _bool,
    isinstance: _isinstance,
    len: _len,
    list: _list,
    max: partial(_extreme, True),
    min: partial(_extreme, False),
    range: _range,
    round: _round,
    sum: _sum,
    math.ceil: partial(_of_a_number, "np.ceil(finite(w, {x}, {place}))", v.INT),
    math.floor: partial(_of_a_number, "np.floor(finite(w, {x}, {place}))", v.INT),
    math.trunc: partial(_of_a_number, "np.trunc(finite(w, {x}, {place}))", v.INT),
    math.isnan: partial(_of_a_number, "(math.isnan({x}) * 1.0)", v.BOOL),
    math.isfinite: partial(_of_a_number, "(math.isfinite({x}) * 1.0)", v.BOOL),
    math.atan2: partial(_of_two_numbers, "math.atan2({}, {})"),
    math.copysign: partial(_of_two_numbers, "math.copysign({}, {})"),
    math.hypot: partial(_of_two_numbers, "math.hypot({}, {})"),
    math.pow: partial(_of_two_numbers, "power(w, {}, {}, {place})"),
    pow: partial(_of_two_numbers, "power(w, {}, {}, {place})"),
    math.log: _log,
    statistics.mean: partial(_mean, False),
    statistics.fmean: partial(_mean, False),
    np.mean: partial(_mean, True),
    np.abs: partial(_of_a_number, "abs({x})", None),
    np.clip: _clip,
    **{getattr(np, n): partial(_of_a_number, f"np.{n}({{x}})", v.FLOAT) for n in _NUMPY_MATH},
    **{getattr(math, name): partial(_math, name) for name in _MATH.split()},
}
