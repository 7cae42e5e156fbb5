"""What Mesa provides for people: the methods of a group, and a node's neighbours."""

import ast
from functools import partial
from typing import Any

from .. import attributes, containers, functions, loops
from .. import values as v
from ..loops import mapped, parse_at
from ..program import short
from ..values import Value
from ..writer import Writer
from .arguments import NEEDED, CallTranslator, exactly, nodes_by_name, not_this_call

COMMANDS = ("do", "shuffle_do", "set")
_GROUPS = ("insider", "outsider")


def is_agent_set(value: Value) -> bool:
    return bool(value.type & (v.AGENT_SET | v.GROUPS.keys()))


def write_command(writer: Writer, owner: Value, name: str, node: ast.Call) -> None:
    member, rest = _name_in(writer, node), ast.Call(node.func, node.args[1:], node.keywords)
    positional, keywords = functions.arguments_of(writer, rest)
    is_whole_group = not owner.type & v.AGENT_SET  # Mesa lists that after it has the arguments
    owner = owner if is_whole_group else writer.hold(owner)
    positional = [writer.hold(each) for each in positional]
    keywords = {key: writer.hold(each) for key, each in keywords.items()}
    if name == "shuffle_do":
        people = containers.as_plain_list(writer, owner)
        owner = Value(f"shuffled(w, {people.code})", people.type | v.AGENT_SET)
    with loops.each_of(writer, loops.cursor_in(writer, owner)) as person:
        if name == "set":
            exactly(writer, node, 2)
            attributes.write(writer, person, member, positional[0])
        else:
            writer.emit(functions.call_method(writer, person, member, positional, keywords).code)


def _name_in(writer: Writer, node: ast.Call) -> str:
    match node.args:
        case [ast.Constant(str(name)), *_] if name.isidentifier():
            return name
    raise not_this_call(writer, node, "Give a name, in quotation marks.")


def _select(writer: Writer, node: Any) -> Value:
    match exactly(writer, node, 1):
        case [ast.Lambda(ast.arguments([], [variable], None, [], [], None, []), test)]:
            chosen = writer.value(mapped(node, node.func.value, variable.arg, None, test))
            return Value(chosen.code, chosen.type | v.AGENT_SET)
    raise not_this_call(writer, node, "Give select a lambda.")


def _get(count: int, writer: Writer, node: Any) -> Value:
    """Translate `get` as a comprehension. For `agg`, pass that list to its function."""
    _, *function = exactly(writer, node, count)
    element = parse_at(node, f"_each.{_name_in(writer, node)}").value
    values = mapped(node, node.func.value, "_each", element)
    if function:
        values = ast.copy_location(ast.Call(function[0], [values], []), node)
    return writer.value(values)


def _to_list(writer: Writer, node: Any) -> Value:
    exactly(writer, node, 0)
    return containers.copy_of(loops.consumed(writer, node.func.value))


def _neighbours(writer: Writer, node: ast.Call) -> Value:
    given = nodes_by_name(writer, node, {"node_id": NEEDED, "include_center": False, "radius": 1})
    if (short(given["include_center"]), short(given["radius"])) != ("False", "1"):
        raise not_this_call(writer, node)
    person = f"with_id(w, {writer.number(writer.value(given['node_id']))}, {writer.here()})"
    return functions.friends_of(writer, person, with_severed=False)


def _isinstance(writer: Writer, node: ast.Call) -> Value:
    person, kind = map(writer.value, exactly(writer, node, 2))
    if person.type - v.PERSON or not isinstance(kind.static, type):
        raise not_this_call(writer, node)
    insider, outsider = (issubclass(writer.translation.classes[g], kind.static) for g in _GROUPS)
    return v.flag(f"({outsider} if is_outsider(w, {person.code}) else {insider})")


FUNCTIONS: dict[Any, CallTranslator] = {isinstance: _isinstance}
METHODS: dict[tuple[str, str], CallTranslator] = {
    ("agent set", "select"): _select,
    ("agent set", "get"): partial(_get, 1),
    ("agent set", "agg"): partial(_get, 2),
    ("agent set", "to_list"): _to_list,
    ("grid", "get_neighbors"): _neighbours,
}
