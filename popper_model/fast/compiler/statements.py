"""Translating statements: assignments, `if`, loops and `return`."""

import ast
from typing import Any

from ...inputs.user_code import is_users
from . import attributes, calls, containers, expressions, loops
from . import values as v
from .program import Request, short
from .values import Value
from .words import NONE_CODE
from .writer import BORROWED, UNSET, Writer

_NONE = Value(repr(NONE_CODE), v.NONE)


def _expression(writer: Writer, node: ast.Expr) -> None:
    match node.value:
        case ast.Constant():  # a docstring
            pass
        case ast.Call(ast.Attribute(ast.Name(name), "append"), [item], []):
            _grow(writer, name, "append", writer.stored(item))
        case ast.Call(ast.Attribute(ast.Name(name), "extend"), [more], []):
            _grow(writer, name, "extend", loops.consumed(writer, more))
        case ast.Call() as call if calls.write_command(writer, call):
            pass
        case other:
            writer.emit(writer.stored(other).code)


def _grow(writer: Writer, name: str, how: str, more: Value) -> None:
    """Translate `append` or `extend`. Only a list that this function has made can grow."""
    kind = writer.variables.get(name, BORROWED)
    if kind & BORROWED or (kind - UNSET and not kind & v.LIST):
        raise writer.unsupported(f"appending to `{name}`", "Append to a list that starts as [].")
    added = v.list_of(more.type if how == "append" else v.item_of(more.type))
    writer.translation.widen((writer.key, name, "grows by"), added)
    marks = v.UNKNOWN.union(more.type, *(loop.marks for loop in writer.loops)) & v.FRIEND_ORDER
    writer.emit(f"{how}(w, {writer.present(writer.read(name))}, {more.code})")
    has_grown = f"first_place(w, v_{name}) >= {{top}}"
    writer.keep_lists(name, "True" if v.item_of(added) & v.CONTAINERS else has_grown)
    writer.variables[name] |= added | marks


def _assign(writer: Writer, node: ast.Assign | ast.AnnAssign) -> None:
    targets: list[Any] = node.targets if isinstance(node, ast.Assign) else [node.target]
    match targets, node.value:
        case _, None:
            pass
        case [ast.Tuple(left)], ast.Tuple(right) if len(left) == len(right):
            values = [writer.hold(writer.stored(each)) for each in right]
            for target, value in zip(left, values, strict=True):
                _store(writer, target, value)
        case _, ast.expr() as expression:
            value = writer.hold(writer.stored(expression))
            for target in targets:
                _store(writer, target, value._replace(is_new=value.is_new and len(targets) == 1))


def _store(writer: Writer, target: ast.expr, value: Value) -> None:
    match target:
        case ast.Name(name):
            grown = writer.translation.widen((writer.key, name, "grows by"))
            is_borrowed = not value.is_new and value.type - v.NONE
            marks = grown if value.is_new else BORROWED if is_borrowed else v.UNKNOWN
            writer.variables[name] = value.type | marks
            writer.emit(f"v_{name} = {value.code}")
            if value.type & v.CONTAINERS:
                writer.keep_lists(name)
        case ast.Attribute(owner, name):
            attributes.write(writer, writer.hold(writer.stored(owner)), name, value)
        case ast.Tuple(targets) | ast.List(targets):
            items = containers.unpack(writer, value, len(targets))
            for each, item in zip(targets, items, strict=True):
                _store(writer, each, item)
        case _:
            raise writer.unsupported(f"assigning to `{short(target)}`")


def _update(writer: Writer, node: ast.AugAssign) -> None:
    if isinstance(node.target, ast.Attribute):
        owner, name = writer.hold(writer.stored(node.target.value)), node.target.attr
        old = attributes.read(writer, owner, name)
        new = expressions.arithmetic(writer, old, node.op, writer.value(node.value))
        attributes.write(writer, owner, name, writer.hold(new))
        return
    old = writer.value(node.target)
    if old.type & v.LIST and isinstance(node.op, ast.Add) and isinstance(node.target, ast.Name):
        _grow(writer, node.target.id, "extend", loops.consumed(writer, node.value))
    else:
        new = expressions.arithmetic(writer, old, node.op, writer.value(node.value))
        _store(writer, node.target, new)


def _if(writer: Writer, node: ast.If) -> None:
    test = expressions.condition(writer, node.test)
    before, was_reachable, endings = writer.variables, writer.is_reachable, []
    for heading, body in ((f"if {test}:", node.body), ("else:", node.orelse)):
        writer.variables, writer.is_reachable = dict(before), was_reachable
        with writer.indented(heading):
            writer.statements(body)
        if writer.is_reachable:
            endings.append(writer.variables)
    writer.variables = {name: v.UNKNOWN.union(*(end[name] for end in endings)) for name in before}
    writer.is_reachable = bool(endings)


def _for(writer: Writer, node: ast.For) -> None:
    with loops.each_of(writer, loops.cursor_for(writer, node.iter)) as item:
        _store(writer, node.target, item)
        writer.statements(node.body)


def _while(writer: Writer, node: ast.While) -> None:
    with writer.loop():
        writer.emit(f"if not ({expressions.condition(writer, node.test)}): break")
        loops.count_turn(writer)
        writer.statements(node.body)


def _jump(writer: Writer, node: ast.Break | ast.Continue) -> None:
    writer.end_turn()
    writer.emit(ast.unparse(node))
    writer.is_reachable = False


def _assert(writer: Writer, node: ast.Assert) -> None:
    failure = writer.fail(AssertionError, short(node.test))
    writer.emit(f"if not ({expressions.condition(writer, node.test)}): {failure}")


def _return(writer: Writer, value: Value) -> None:
    """Translate `return`. The function's lists are freed, unless it returns one."""
    translation, code = writer.translation, writer.function.__code__
    returned = translation.widen((writer.key, "return"), value.type)
    if writer.is_whole and is_users(code.co_filename):
        request = translation.request(Request("returned", code.co_qualname, value.type))
        value = Value(f"watched(w, {request}, {value.code}, {_subject(writer)})", value.type)
    if not returned & v.CONTAINERS:
        value = writer.hold(value)
        writer.emit("table(w)[TOP] = mark")
    writer.emit(f"return {value.code}")
    writer.is_reachable = False


def _subject(writer: Writer) -> str:
    """The person whose method this is, for the trial to look at. Otherwise None."""
    code = writer.function.__code__
    name = code.co_varnames[0] if code.co_argcount else ""
    kind = writer.variables.get(name, UNSET) - BORROWED
    return f"v_{name}" if kind and kind <= v.PERSON else _NONE.code


HANDLERS: dict[type, Any] = {
    ast.Expr: _expression,
    ast.Assign: _assign,
    ast.AnnAssign: _assign,
    ast.AugAssign: _update,
    ast.If: _if,
    ast.For: _for,
    ast.While: _while,
    ast.Break: _jump,
    ast.Continue: _jump,
    ast.Assert: _assert,
    ast.Return: lambda writer, node: _return(
        writer, writer.stored(node.value) if node.value else _NONE
    ),
    ast.Pass: lambda writer, node: None,
}
