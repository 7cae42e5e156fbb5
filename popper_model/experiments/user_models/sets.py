"""Finding code that takes the items of a set in order. For words, each process has another one."""

import ast
from typing import Any

from ...extending.description import functions_in
from ...extending.syntax import tree_of
from ...inputs.user_code import named_line
from .fingerprint import classes_of, source_files

_IN_ORDER = ("list", "tuple", "enumerate", "iter", "zip", "join", "array", "extend", "fromkeys")
_IN_ANY_ORDER = ("sum", "any", "all", "len", "sorted", "min", "max", "set", "frozenset")


def about_order_of_sets(user_class: Any) -> str:
    """Return a sentence about the first such line, or ""."""
    texts = source_files(user_class).items()
    files = [(name, ast.parse(text)) for name, text in texts if name.endswith(".py")]
    functions = functions_in(*classes_of(user_class))  # a notebook has no file
    files = files or [(f.__code__.co_filename, tree_of(f)) for f in functions if tree_of(f)]
    nodes = [(file, node) for file, tree in files for node in ast.walk(tree)]
    names: set[str] = set()  # of variables and attributes that hold a set
    for _, node in nodes:
        if isinstance(node, ast.Assign) and _is_set(node.value, names):
            names.update(map(_name, node.targets))
    calls = [node for _, node in nodes if isinstance(node, ast.Call)]
    harmless = {id(each) for c in calls if _name(c.func) in _IN_ANY_ORDER for each in c.args}
    for file, node in nodes:
        if id(node) not in harmless and any(_is_set(each, names) for each in _sources(node)):
            return (
                f"{named_line(file, node.lineno)}This takes the items of a set in order. For words "  # type: ignore[attr-defined]
                "or people, that order differs in each process, so a seed may not repeat its run. "
                "Use a list, or sorted(...)."
            )
    return ""


def _sources(node: ast.AST) -> list[ast.expr]:
    """What a piece of code goes through in order."""
    match node:
        case ast.For(_, source) | ast.Starred(source) | ast.Call(ast.Attribute(source, "pop")):
            return [source]
        case ast.ListComp() | ast.GeneratorExp() | ast.DictComp():
            return [each.iter for each in node.generators]
        case ast.Call(function, arguments) if _name(function) in _IN_ORDER:
            return arguments
    return []


def _is_set(node: ast.expr, names: set[str]) -> bool:
    match node:
        case ast.Set(items):
            return not all(type(getattr(each, "value", "")) in (int, float) for each in items)
        case ast.Call(ast.Name("set" | "frozenset")) | ast.SetComp():
            return True
        case ast.BinOp(left) | ast.Call(ast.Attribute(left, "union" | "intersection")):
            return _is_set(left, names)
    return _name(node) in names - {""}


def _name(node: ast.expr) -> str:
    return getattr(node, "id", getattr(node, "attr", ""))
