"""What a loop can visit. As in Python, `range`, `enumerate` and `zip` take one item at a time."""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from . import comprehensions, containers
from . import values as v
from .errors import short
from .program import Request
from .values import Type, Value

if TYPE_CHECKING:
    from .writer import Writer


class Cursor(NamedTuple):
    """A loop's place in what it visits."""

    has_more: str  # code for that test
    take: Callable[[], Value]  # writes the lines that get the next item
    marks: Type = v.UNKNOWN


@contextmanager
def each_of(writer: "Writer", cursor: Cursor) -> Iterator[Value]:
    with writer.loop(cursor.marks):
        writer.emit(f"if not ({cursor.has_more}): break")
        yield cursor.take()


def count_turn(writer: "Writer") -> None:
    pause = writer.translator.request(Request("pause"))
    writer.emit(f"count_turn(w, {pause}, {writer.here()})")


def lazy_function(writer: "Writer", node: ast.expr) -> Any:
    """Which of the four functions a node calls, if any."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        called = writer.value(node.func).static
        return next((each for each in _CURSORS if each is called), None)
    return None


def cursor_for(writer: "Writer", node: Any) -> Cursor:
    if function := lazy_function(writer, node):
        return _CURSORS[function](writer, node)
    return cursor_in(writer, writer.stored(node))


def cursor_in(writer: "Writer", value: Value) -> Cursor:
    """As on Mesa, a loop over a group skips those who have left since it began."""
    items, index = writer.hold(containers.as_list(writer, value)), writer.temporary("0")
    following = f"next_present(w, {items.code}, {index})" if items.type & v.AGENT_SET else index

    def take() -> Value:
        writer.emit(f"{index} = {following} + 1")
        return writer.hold(Value(f"item_at(w, {items.code}, {index} - 1)", v.item_of(items.type)))

    return Cursor(f"{following} < length(w, {items.code})", take, items.type & v.FRIEND_ORDER)


def consumed(writer: "Writer", node: ast.expr) -> Value:
    """The list of what a function such as `sum` would visit. Here a generator will do too."""
    if isinstance(node, ast.GeneratorExp):
        return comprehensions.comprehension(writer, node)
    if lazy_function(writer, node):
        return comprehensions.listed(writer, node)
    return containers.as_plain_list(writer, writer.stored(node))


def _counter(writer: "Writer", start: str, stride: str) -> tuple[str, Callable[[], Value]]:
    number = writer.temporary(start)

    def take() -> Value:
        value = writer.hold(Value(f"{number} * 1.0", v.INT))
        writer.emit(f"{number} += {stride}")
        return value

    return number, take


def _whole(writer: "Writer", node: ast.expr, check: str = "whole") -> str:
    return writer.temporary(f"{check}(w, {writer.number(writer.value(node))}, {writer.here()})")


def _range(writer: "Writer", node: ast.Call) -> Cursor:
    if node.keywords or not 1 <= len(node.args) <= 3:
        raise writer.unsupported(f"the call `{short(node)}`")
    start, stop = ["0", *(_whole(writer, each) for each in node.args[:2])][-2:]
    stride = _whole(writer, node.args[2], "range_stride") if node.args[2:] else "1"
    number, count = _counter(writer, start, stride)

    def take() -> Value:
        count_turn(writer)
        return count()

    return Cursor(f"{number} < {stop} if {stride} > 0 else {number} > {stop}", take)


def _enumerate(writer: "Writer", node: ast.Call) -> Cursor:
    given = [*node.args, *(each.value for each in node.keywords if each.arg == "start")]
    if not node.args or len(given) > 2 or len(given) < len(node.args) + len(node.keywords):
        raise writer.unsupported(f"the call `{short(node)}`")
    inner = cursor_for(writer, given[0])
    _, count = _counter(writer, _whole(writer, given[1]) if given[1:] else "0", "1")
    return inner._replace(take=lambda: containers.new_tuple([count(), inner.take()]))


def _zip(writer: "Writer", node: ast.Call) -> Cursor:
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


def _reversed(writer: "Writer", node: ast.Call) -> Cursor:
    if node.keywords or len(node.args) != 1:
        raise writer.unsupported(f"the call `{short(node)}`")
    items = containers.as_plain_list(writer, writer.stored(node.args[0]))
    code = f"sliced(w, {items.code}, NONE_CODE, NONE_CODE, -1.0, {writer.here()})"
    return cursor_in(
        writer, Value(code, v.list_of(v.item_of(items.type)) | items.type & v.FRIEND_ORDER)
    )


_CURSORS = {range: _range, enumerate: _enumerate, zip: _zip, reversed: _reversed}
