"""The syntax tree of a user's function, and the names that it mentions."""

import ast
import linecache
import warnings
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

TREES: WeakKeyDictionary[CodeType, Any] = WeakKeyDictionary()  # those that have been found
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)


class Mentions(NamedTuple):
    read: frozenset[str] = frozenset()  # also as text, as in `do("learn")`
    assigned: frozenset[str] = frozenset()  # as an attribute
    set_on_self: tuple[str, ...] = ()
    set_only_before_super: frozenset[str] = frozenset()  # those that no later line sets again
    returns_a_value: bool = True
    returns_an_answer: bool = False  # a value other than a call's, which may be None


def tree_of(function: Any) -> Any:
    """Return a function's syntax tree. Return None if its source is missing or has changed."""
    code = function.__code__
    if code not in TREES:
        text = _text_of_file(function)
        for as_a_notebook in (False, True):
            pairs = _functions_in(text, as_a_notebook) if text else []
            if trees := [tree for other, tree in pairs if _is_same(other, code)]:
                TREES[code] = min(trees, key=lambda tree: abs(tree.lineno - code.co_firstlineno))
                break
    return TREES.get(code)


def mentions(function: Any) -> Mentions:
    """Return the names that a function uses. They are empty if it has no source."""
    return _mentions_in(tree) if (tree := tree_of(function)) else Mentions()


def globals_read(function: Any) -> dict[str, Any]:
    """Return the global values that a function reads, by name."""
    names = sorted(mentions(function).read & function.__globals__.keys())
    return {name: function.__globals__[name] for name in names}


@lru_cache(maxsize=1024)
def _mentions_in(tree: Any) -> Mentions:
    body = [ast.Return(tree.body)] if isinstance(tree, ast.Lambda) else tree.body
    nodes = [node for statement in body for node in ast.walk(statement)]
    names = [node for node in nodes if isinstance(node, ast.Name)]
    variables = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    variables |= {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
    variables -= {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    read = {node.id for node in names} - variables
    read |= {name for node in nodes for name in _read_by(node, getattr(tree, "name", ""))}
    stores = [n for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)]
    on_self = sorted((n for n in stores if ast.unparse(n.value) == "self"), key=_position)
    first_super = min((_position(node) for node in names if node.id == "super"), default=(0, 0))
    after_super = {node.attr for node in on_self if _position(node) > first_super}
    returned = [each for each in _returned(body) if ast.unparse(each) != "None"]
    return Mentions(
        read=frozenset(read),
        assigned=frozenset(node.attr for node in stores),
        set_on_self=tuple(dict.fromkeys(node.attr for node in on_self)),
        set_only_before_super=frozenset(node.attr for node in on_self) - after_super,
        returns_a_value=bool(returned),
        returns_an_answer=any(not isinstance(each, ast.Call) for each in returned),
    )


def _read_by(node: ast.AST, function: str) -> Iterator[str]:
    match node:
        case ast.Attribute(ast.Call(ast.Name("super")), name) if name == function:
            return  # `super().step()` calls nobody's own `step`
        case ast.Attribute(_, name, ast.Load()) | ast.AugAssign(ast.Attribute(_, name)):
            yield name
        case ast.Constant(str(text)) | ast.keyword(str(text)) | ast.alias(text):
            yield text


def _returned(nodes: Any) -> Iterator[ast.expr]:
    for node in nodes:
        if isinstance(node, ast.Return) and node.value:
            yield node.value
        elif not isinstance(node, _FUNCTIONS):
            yield from _returned(ast.iter_child_nodes(node))


def _position(node: ast.expr) -> tuple[int, int]:
    return node.lineno, node.col_offset


def _text_of_file(function: Any) -> str:
    file, names = function.__code__.co_filename, function.__globals__
    if names.get("__file__") == file and "__source__" in names:  # see `load_model`
        return names["__source__"]
    linecache.checkcache(file)
    return "".join(linecache.getlines(file, names))


@lru_cache(maxsize=32)
def _functions_in(text: str, as_a_notebook: bool) -> list[tuple[CodeType, Any]]:
    """The code and the tree of each function in a file.

    A notebook compiles each statement alone, and that gives slightly different code.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # Python has given them already
            module = ast.parse(text)
            parts = [ast.Module([each], []) for each in module.body] if as_a_notebook else [module]
            flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
            compiled = [compile(part, "", "exec", flags, dont_inherit=True) for part in parts]
    except SyntaxError:
        return []
    _spell_out_private_names(module, "")
    trees = [node for node in ast.walk(module) if isinstance(node, _FUNCTIONS)]
    starts = {_start_of(tree): tree for tree in trees}
    codes = [code for each in compiled for code in _codes_in(each)]
    return [(c, starts[at]) for c in codes if (at := (c.co_name, c.co_firstlineno)) in starts]


def _start_of(tree: Any) -> tuple[str, int]:
    first = [*getattr(tree, "decorator_list", ()), tree][0]
    return getattr(tree, "name", "<lambda>"), first.lineno


def _codes_in(code: CodeType) -> list[CodeType]:
    inner = [each for each in code.co_consts if isinstance(each, CodeType)]
    return [code, *(part for each in inner for part in _codes_in(each))]


def _is_same(one: CodeType, other: CodeType) -> bool:
    """Whether two functions are the same, wherever they stand in a file."""

    def content(code: CodeType) -> Any:
        constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
        return code.co_name, code.co_code, code.co_names, code.co_varnames, constants

    is_named_alike = one.co_name == other.co_name
    return is_named_alike and [*map(content, _codes_in(one))] == [*map(content, _codes_in(other))]


def _spell_out_private_names(node: ast.AST, owner: str) -> None:
    """Rename `__level` to `_Parent__level` in a class `Parent`, as Python does."""
    if isinstance(node, ast.ClassDef):
        owner = node.name.lstrip("_")
    field = {ast.Attribute: "attr", ast.Name: "id", ast.arg: "arg"}.get(type(node), "")
    name = getattr(node, field, "")
    if owner and name.startswith("__") and not name.endswith("__"):
        setattr(node, field, f"_{owner}{name}")
    for child in ast.iter_child_nodes(node):
        _spell_out_private_names(child, owner)
