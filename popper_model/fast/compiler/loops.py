"""Translating loops and comprehensions.

As in Python, `range`, `enumerate` and `zip` take one item at a time. A comprehension is rewritten
as a function with a loop, and is then translated like any other function.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from . import containers
from . import values as v
from .program import Request, short
from .values import Type, Value
from .writer import UNSET, Writer

# What comes before the loop, what it does with each `_item`, and what comes after it.
_TEMPLATES = {
    "list": ("_result = []", "_result.append(_item)", "return _result"),
    "any": ("pass", "if _item: return True", "return False"),
    "all": ("pass", "if not _item: return False", "return True"),
}


class Cursor(NamedTuple):
    """A loop's place in what it visits."""

    has_more: str  # code for that test
    take: Callable[[], Value]  # writes the lines that get the next item
    marks: Type = v.UNKNOWN


@contextmanager
def each_of(writer: Writer, cursor: Cursor) -> Iterator[Value]:
    with writer.loop(cursor.marks):
        writer.emit(f"if not ({cursor.has_more}): break")
        yield cursor.take()


def count_turn(writer: Writer) -> None:
    pause = writer.translation.request(Request("pause"))
    writer.emit(f"count_turn(w, {pause}, {writer.here()})")


def lazy_function(writer: Writer, node: ast.expr) -> Any:
    """Return `range`, `enumerate`, `zip` or `reversed` if the node calls it, or else None."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        called = writer.value(node.func).static
        return next((each for each in _CURSORS if each is called), None)
    return None


def cursor_for(writer: Writer, node: Any) -> Cursor:
    if function := lazy_function(writer, node):
        return _CURSORS[function](writer, node)
    return cursor_in(writer, writer.stored(node))


def cursor_in(writer: Writer, value: Value) -> Cursor:
    """Start a loop over a value. As on Mesa, a loop over a group skips those who have left."""
    items, index = writer.hold(containers.as_list(writer, value)), writer.temporary("0")
    following = f"next_present(w, {items.code}, {index})" if items.type & v.AGENT_SET else index

    def take() -> Value:
        writer.emit(f"{index} = {following} + 1")
        return writer.hold(Value(f"item_at(w, {items.code}, {index} - 1)", v.item_of(items.type)))

    return Cursor(f"{following} < length(w, {items.code})", take, items.type & v.FRIEND_ORDER)


def consumed(writer: Writer, node: ast.expr) -> Value:
    """The list of what a function such as `sum` would visit. Here a generator will do too."""
    if isinstance(node, ast.GeneratorExp):
        return comprehension(writer, node)
    if lazy_function(writer, node):
        return listed(writer, node)
    return containers.as_plain_list(writer, writer.stored(node))


def _counter(writer: Writer, start: str, stride: str) -> tuple[str, Callable[[], Value]]:
    number = writer.temporary(start)

    def take() -> Value:
        value = writer.hold(Value(f"{number} * 1.0", v.INT))
        writer.emit(f"{number} += {stride}")
        return value

    return number, take


def _whole(writer: Writer, node: ast.expr, check: str = "whole") -> str:
    return writer.temporary(f"{check}(w, {writer.whole(writer.value(node))}, {writer.here()})")


def _range(writer: Writer, node: ast.Call) -> Cursor:
    if node.keywords or not 1 <= len(node.args) <= 3:
        raise writer.unsupported(f"the call `{short(node)}`")
    start, stop = ["0", *(_whole(writer, each) for each in node.args[:2])][-2:]
    stride = _whole(writer, node.args[2], "range_stride") if node.args[2:] else "1"
    number, count = _counter(writer, start, stride)

    def take() -> Value:
        count_turn(writer)
        return count()

    return Cursor(f"{number} < {stop} if {stride} > 0 else {number} > {stop}", take)


def _enumerate(writer: Writer, node: ast.Call) -> Cursor:
    given = [*node.args, *(each.value for each in node.keywords if each.arg == "start")]
    if not node.args or len(given) > 2 or len(given) < len(node.args) + len(node.keywords):
        raise writer.unsupported(f"the call `{short(node)}`")
    inner = cursor_for(writer, given[0])
    _, count = _counter(writer, _whole(writer, given[1]) if given[1:] else "0", "1")
    return inner._replace(take=lambda: containers.new_tuple([count(), inner.take()]))


def _zip(writer: Writer, node: ast.Call) -> Cursor:
    keywords = [short(each) for each in node.keywords]
    if not node.args or keywords not in ([], ["strict=False"], ["strict=True"]):
        raise writer.unsupported(f"the call `{short(node)}`")
    cursors = [cursor_for(writer, each) for each in node.args]
    tests = [f"({each.has_more})" for each in cursors]
    has_more = " and ".join(tests)
    if keywords == ["strict=True"]:
        has_more = f"all_go_on(w, {has_more}, {' or '.join(tests)}, {writer.here()})"
    marks = v.UNKNOWN.union(*(each.marks for each in cursors))
    return Cursor(has_more, lambda: containers.new_tuple([each.take() for each in cursors]), marks)


def _reversed(writer: Writer, node: ast.Call) -> Cursor:
    if node.keywords or len(node.args) != 1:
        raise writer.unsupported(f"the call `{short(node)}`")
    items = containers.as_plain_list(writer, writer.stored(node.args[0]))
    code = f"sliced(w, {items.code}, NONE_CODE, NONE_CODE, -1.0, {writer.here()})"
    return cursor_in(
        writer, Value(code, v.list_of(v.item_of(items.type)) | items.type & v.FRIEND_ORDER)
    )


_CURSORS = {range: _range, enumerate: _enumerate, zip: _zip, reversed: _reversed}


def comprehension(writer: Writer, node: Any, use: str = "list") -> Value:
    """Translate a comprehension. With `use` "any" or "all", stop as soon as Python would."""
    # As in Python, the first source is worked out outside, and the loops' variables stay inside.
    arguments: dict[str, Value] = {}
    sources = [_passed_in(writer, node.generators[0].iter, arguments)]
    sources += [part.iter for part in node.generators[1:]]
    before, each, after = (parse_at(node, code) for code in _TEMPLATES[use])
    inner: list[Any] = [ast.Assign([ast.Name("_item", ast.Store())], node.elt), each]
    for part, source in reversed(list(zip(node.generators, sources, strict=True))):
        for test in reversed(part.ifs):
            inner = [ast.If(test, inner, [])]
        inner = [ast.For(part.target, source, inner, [])]
    body = [before, ast.fix_missing_locations(ast.copy_location(inner[0], node)), after]

    own = {name for part in node.generators for name in _names_in(part.target)}
    for name in sorted(_names_in(inner[0]) & writer.variables.keys() - own - {"_item", "_result"}):
        arguments.setdefault(name, Value(f"v_{name}", writer.variables[name]))
        if writer.variables[name] & UNSET:
            writer.note_late_read(name)
    types = tuple(each.type for each in arguments.values())
    key = writer.key, node.lineno, node.col_offset, ast.dump(node), use, types
    part = type(writer)(writer.translation, key, writer.function, is_whole=False)
    return writer.translation.block(part, body, arguments)._replace(is_new=use == "list")


def mapped(at: ast.AST, source: ast.expr, variable: str, element: Any, *tests: ast.expr) -> Any:
    """The tree of `[element for variable in source if tests]`."""
    node = parse_at(at, f"[{variable} for {variable} in _]").value
    node.elt = element or node.elt
    node.generators[0].iter, node.generators[0].ifs = source, list(tests)
    return ast.fix_missing_locations(node)


def listed(writer: Writer, source: ast.expr, use: str = "list") -> Value:
    return comprehension(writer, mapped(source, source, "_each", None), use)


def known(at: ast.AST, value: Value) -> ast.expr:
    """A node for a value that is translated already."""
    node = parse_at(at, "_known").value
    node.value_in_hand = value
    return node


def parse_at(node: ast.AST, code: str) -> Any:
    """A statement of ours, which messages place at the user's line."""
    tree = ast.parse(code).body[0]
    for part in ast.walk(tree):
        ast.copy_location(part, node)
    return tree


def _passed_in(writer: Writer, node: Any, arguments: dict[str, Value]) -> ast.expr:
    """Make an argument of each value in a source such as `zip(a, range(n))`."""
    if lazy_function(writer, node):
        values = [_passed_in(writer, each, arguments) for each in node.args]
        keywords = [
            ast.keyword(each.arg, _passed_in(writer, each.value, arguments))
            if each.arg == "start"
            else each
            for each in node.keywords
        ]
        return ast.copy_location(ast.Call(node.func, values, keywords), node)
    name = f"_source_{len(arguments)}"
    arguments[name] = writer.stored(node)
    return parse_at(node, name).value


def _names_in(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
