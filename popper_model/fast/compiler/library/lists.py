"""Functions of lists: sums, statistics, extremes and sorting. Also the methods of a dictionary."""

import ast
import math
import operator
import statistics
import sys
from functools import partial
from typing import Any

import numpy as np

from .. import containers, expressions, loops
from .. import values as v
from ..layout import FIELDS
from ..loops import comprehension, known, listed, mapped, parse_at
from ..program import ONLY_FLOATS, Unsupported, refusal, short
from ..values import Type, Value
from ..words import UNSET_CODE
from ..writer import Writer
from . import arguments
from .arguments import NEEDED, CallTranslator, by_python, exactly, nodes_by_name, not_this_call
from .numbers import like

_STATISTICS = "median stdev pstdev variance pvariance geometric_mean harmonic_mean correlation"
_NUMPY_STATISTICS = "average median std var ptp percentile quantile"
# Python itself works these out. Each has the type of its result, or None for that of an item.
_BY_PYTHON: dict[str, Type | None] = {
    **{f"statistics.{name}": v.INT | v.FLOAT for name in _STATISTICS.split()},
    **{f"numpy.{name}": v.FLOAT | v.NUMPY for name in _NUMPY_STATISTICS.split()},
    **dict.fromkeys(("statistics.mode", "statistics.median_low", "statistics.median_high")),
    **dict.fromkeys(("numpy.min", "numpy.max")),
    **dict.fromkeys(("numpy.argmin", "numpy.argmax"), v.INT | v.NUMPY),
}


def numbers_in(writer: Writer, node: ast.expr) -> Value:
    items = loops.consumed(writer, node)
    kind = v.item_of(items.type)
    writer.number(Value("", kind))
    code = f"without_none(w, {items.code}, {writer.here()})" if kind & v.NONE else items.code
    return Value(code, v.list_of(kind - v.NONE))


def _list(writer: Writer, node: ast.Call) -> Value:
    if not (node.args or node.keywords):
        return containers.new_list([])
    return containers.copy_of(loops.consumed(writer, *exactly(writer, node, 1)))


def _any_or_all(use: str, writer: Writer, node: ast.Call) -> Value:
    (source,) = exactly(writer, node, 1)
    translate = comprehension if isinstance(source, ast.GeneratorExp) else listed
    return translate(writer, source, use)


def _only_in_a_loop(writer: Writer, node: ast.Call) -> Value:
    """Refuse `enumerate`, `zip` or `reversed` as a value. Unlike a list, it works once."""
    raise not_this_call(writer, node, "Loop over it at once, or put list(...) around it.")


def _sum(function: Any, writer: Writer, node: ast.Call) -> Value:
    items = numbers_in(writer, *exactly(writer, node, 1))
    item = like(v.item_of(items.type))
    kind = item | v.INT | v.PYTHON  # the sum of nothing is 0
    if function is np.sum:
        return Value(f"numpy_total(w, {items.code})", kind - v.PYTHON | v.NUMPY)
    if function is math.fsum:
        return Value(f"careful_total(w, {items.code})", v.FLOAT)
    is_careful = item & v.FLOAT and sys.version_info >= (3, 12)
    if is_careful and v.is_either(item):
        translation = writer.translation
        translation.mixed_sums[writer.place] = None
        first_values = translation.constant_list(sorted({*translation.first_values.values()}))
        return Value(f"mixed_total(w, {items.code}, {first_values})", kind)
    total = "careful_total" if is_careful and not item & v.NUMPY else "total"
    return Value(f"{total}(w, {items.code})", kind)


def _mean(name: str, result: Type, writer: Writer, node: ast.Call) -> Value:
    items = numbers_in(writer, *exactly(writer, node, 1))
    if name == "exact_mean":  # its result has the type of its items, if it can
        if refused := _refusal_of_whole_numpy_numbers(writer, node, items.type):
            return refused
        result |= like(v.item_of(items.type))
    return Value(f"{name}(w, {items.code}, {writer.here()})", result)


def _refusal_of_whole_numpy_numbers(writer: Writer, node: ast.Call, items: Type) -> Value | None:
    """Code that refuses the call when a run comes to it, if `statistics` would drop a fraction."""
    if not v.item_of(items) & v.NUMPY or v.item_of(items) & v.FLOAT:
        return None
    what = f"`{short(node.func)}` of NumPy's whole numbers, for which it drops the fraction"
    return Value(writer.fail(Unsupported, refusal(what, ONLY_FLOATS)), v.INT | v.NUMPY)


def _statistic(name: str, writer: Writer, node: ast.Call) -> Value:
    lists = [arguments.handed_over(writer, each).type for each in node.args]
    if not lists or (name.startswith("numpy") and any(each & v.LIST for each in lists[1:])):
        raise not_this_call(writer, node)  # it would give several numbers
    keeps_type = name.endswith(("variance", "stdev", "harmonic_mean"))
    if keeps_type and (refused := _refusal_of_whole_numpy_numbers(writer, node, lists[0])):
        return refused
    item = v.item_of(lists[0])
    item = item - v.PYTHON | v.NUMPY if name.startswith("numpy") else item
    return by_python(writer, node, name, _BY_PYTHON[name] or item)


def _count(writer: Writer, node: Any) -> Value:
    call = ast.Call(node.func, [node.func.value, *exactly(writer, node, 1)], [])
    return by_python(writer, call, "builtins:list.count", v.INT)


def _extreme(is_max: bool, writer: Writer, node: ast.Call) -> Value:
    if len(node.args) > 1:
        values = [writer.value(each) for each in node.args]
        if not node.keywords and not v.type_of_all(values) & v.LIST:
            code, *others = map(writer.number, values)
            for other in others:
                code = f"{'larger' if is_max else 'smaller'}({code}, {other})"
            return Value(code, v.type_of_all(values) - v.NONE)
        together = ast.copy_location(ast.List(node.args), node)
        node = ast.copy_location(ast.Call(node.func, [together], node.keywords), node)
    nodes = nodes_by_name(writer, node, {"items": NEEDED, "default": None, "key": None})
    key = nodes.pop("key")
    given = arguments.Arguments(writer, nodes, items=loops.consumed)
    has_default = any(each.arg == "default" for each in node.keywords)
    items = given["items"]
    default = given["default"] if has_default else Value(repr(UNSET_CODE), v.UNKNOWN)
    keys, are_tuples = _keys(writer, items, key)
    code = f"{items.code}, {default.code}, {keys}, {is_max}, {are_tuples}, {writer.here()}"
    return given.then(Value(f"extreme(w, {code})", v.item_of(items.type) | default.type))


def _sorted(writer: Writer, node: ast.Call) -> Value:
    if len(node.args) != 1:
        raise not_this_call(writer, node)
    copied = containers.copy_of(loops.consumed(writer, node.args[0]))
    return _in_order(writer, node, copied)._replace(is_new=True)


def write_sort(writer: Writer, node: Any) -> None:
    if node.args:
        raise not_this_call(writer, node)
    writer.emit(
        _in_order(writer, node, arguments.kept_in_place(writer, node, node.func.value)).code
    )


def _in_order(writer: Writer, node: ast.Call, items: Value) -> Value:
    call = ast.copy_location(ast.Call(node.func, [known(node, items)], node.keywords), node)
    nodes = nodes_by_name(writer, call, {"items": NEEDED, "key": None, "reverse": False})
    key = nodes.pop("key")
    given = arguments.Arguments(writer, nodes)
    items, down = given["items"], expressions.truth(writer, given["reverse"])
    keys, are_tuples = _keys(writer, items, key)
    code = f"sort(w, {items.code}, {down}, {keys}, {are_tuples}, {writer.here()})"
    return given.then(Value(code, v.list_of(v.item_of(items.type))))


def _keys(writer: Writer, items: Value, key: ast.expr) -> tuple[str, bool]:
    """The code of the list that is compared, and whether it holds tuples."""
    match key:
        case ast.Constant(None):
            keys = items
        case ast.Lambda(ast.arguments([], [variable], None, [], [], None, []), body):
            keys = comprehension(writer, mapped(key, known(key, items), variable.arg, body))
        case _:
            keys = comprehension(writer, mapped(key, known(key, items), "_each", _key(writer, key)))
    kind = v.item_of(keys.type)
    if v.sort_of(kind) == "list" and not v.is_mixed(kind):
        if kind & v.NONE or v.item_of(kind) - v.NUMBER:
            raise writer.unsupported("comparing tuples that hold more than numbers", "Use a key.")
        return keys.code, True
    return numbers_in(writer, known(key, keys)).code, False


def _key(writer: Writer, key: ast.expr) -> ast.expr:
    """What a key that is no lambda makes of `_each`."""
    match key:
        case ast.Call(maker, [ast.Constant(part)], []):
            if writer.value(maker).static is operator.attrgetter and str(part).isidentifier():
                return parse_at(key, f"_each.{part!s}").value
            if writer.value(maker).static is operator.itemgetter:
                return parse_at(key, f"_each[{part!r}]").value
    return ast.Call(key, [parse_at(key, "_each").value], [])


def _of_dictionary(name: str, writer: Writer, node: Any) -> Value:
    pairs = writer.value(node.func.value)
    if name == "get" and not node.keywords:
        nodes = nodes_by_name(writer, node, {"key": NEEDED, "default": None})
        return containers.look_up(writer, pairs, *map(writer.stored, nodes.values()))
    exactly(writer, node, 0)
    if name == "items":
        return Value(writer.present(pairs), v.list_of(v.item_of(pairs.type)) | v.CONSTANT)
    return containers.column_of(writer, pairs, ["keys", "values"].index(name))


def _replace(writer: Writer, node: Any) -> Value:
    old = writer.stored(node.func.value)
    code = f"copy_of(w, {writer.present(old)})"
    for each in node.keywords:
        if node.args or each.arg not in FIELDS["fitness"]:
            raise not_this_call(writer, node)
        value, place = writer.value(each.value), FIELDS["fitness"].index(each.arg)
        if each.arg == "comparable":
            value = v.flag(expressions.truth(writer, value))
        code = f"with_item(w, {code}, {place}, {writer.number(value)})"
    return Value(code, old.type - v.NONE)


FUNCTIONS: dict[Any, CallTranslator] = {
    all: partial(_any_or_all, "all"),
    any: partial(_any_or_all, "any"),
    len: lambda writer, node: Value(
        containers.size(writer, writer.stored(*exactly(writer, node, 1))), v.INT
    ),
    list: _list,
    tuple: lambda writer, node: _list(writer, node)._replace(is_new=False),
    range: lambda writer, node: listed(writer, node)._replace(is_new=False),
    max: partial(_extreme, True),
    min: partial(_extreme, False),
    sorted: _sorted,
    statistics.mean: partial(_mean, "exact_mean", v.FLOAT),
    statistics.fmean: partial(_mean, "float_mean", v.FLOAT),
    np.mean: partial(_mean, "numpy_mean", v.FLOAT | v.NUMPY),
    **dict.fromkeys((enumerate, zip, reversed), _only_in_a_loop),
    **{function: partial(_sum, function) for function in (sum, math.fsum, np.sum)},
    **{
        getattr(sys.modules[name.split(".")[0]], name.split(".")[1]): partial(_statistic, name)
        for name in _BY_PYTHON
    },
}
METHODS: dict[tuple[str, str], CallTranslator] = {
    ("fitness", "_replace"): _replace,
    ("list", "count"): _count,
    **{("dict", n): partial(_of_dictionary, n) for n in ("get", "keys", "values", "items")},
}
