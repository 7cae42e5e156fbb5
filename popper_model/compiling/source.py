"""The syntax tree of a user's function, as Python reads it."""

import ast
import dis
import inspect
import linecache
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

from .errors import unsupported_function

_LONGEST_QUOTE = 60
_OPERATORS = ("BINARY_", "COMPARE_OP", "CONTAINS_OP", "IS_OP", "UNARY_")


def syntax_tree(function: FunctionType) -> ast.FunctionDef:
    code = function.__code__
    text = _text_of_file(function)
    if not text or code.co_name == "<lambda>":
        what = f"{code.co_name}, whose source it cannot find"
        raise unsupported_function(function, what, "Write it with def, in a file or a notebook.")
    trees, codes = _parsed(text)
    # A notebook that reloads a function may give it other line numbers, so the nearest counts.
    named = [start for start in trees if start[0] == code.co_name and start in codes]
    starts = [start for start in named if _essence(codes[start]) == _essence(code)]
    if not starts:
        what = f"{code.co_name}, whose file has changed since it was loaded"
        raise unsupported_function(function, what, "Load it again, or restart Python.")
    return trees[min(starts, key=lambda start: abs(start[1] - code.co_firstlineno))]


def line_in_class(owner: type, name: str) -> tuple[str, int | None]:
    """The file and the line of a value in a class body, as far as they can be found."""
    try:
        (lines, first), file = inspect.getsourcelines(owner), inspect.getsourcefile(owner)
    except (OSError, TypeError):
        return owner.__name__, None
    matching = (n for n, line in enumerate(lines) if line.strip().startswith(name))
    return file or owner.__name__, first + next(matching, 0)


def _text_of_file(function: FunctionType) -> str:
    file = function.__code__.co_filename
    if function.__globals__.get("__file__") == file and "__source__" in function.__globals__:
        return function.__globals__["__source__"]
    linecache.checkcache(file)
    return "".join(linecache.getlines(file, function.__globals__))


@lru_cache(maxsize=16)
def _parsed(text: str) -> tuple[dict[Any, ast.FunctionDef], dict[Any, CodeType]]:
    """The tree and the code of each function in a file, by its name and first line."""
    try:
        tree = ast.parse(text)
        module = compile(text, "", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    except SyntaxError:
        return {}, {}
    _spell_out_private_names(tree, "")
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    trees = {(f.name, min([f.lineno, *(n.lineno for n in f.decorator_list)])): f for f in functions}
    return trees, {(code.co_name, code.co_firstlineno): code for code in _codes_in(module)}


def _spell_out_private_names(node: ast.AST, owner: str) -> None:
    """In the body of a class `Parent`, Python reads `__level` as `_Parent__level`."""
    if isinstance(node, ast.ClassDef):
        owner = node.name.lstrip("_")
    field = {ast.Attribute: "attr", ast.Name: "id", ast.arg: "arg"}.get(type(node), "")
    name = getattr(node, field, "")
    if owner and name.startswith("__") and not name.endswith("__"):
        setattr(node, field, f"_{owner}{name}")
    for child in ast.iter_child_nodes(node):
        _spell_out_private_names(child, owner)


def _codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes_in(constant)


def _essence(code: CodeType) -> list[Any]:
    """The names, constants and operators of some code. A notebook compiles the rest differently."""
    essence: list[Any] = []
    for part in _codes_in(code):
        essence += [part.co_names, [each for each in part.co_consts if type(each) is not CodeType]]
        steps = dis.get_instructions(part)
        essence += [(each.opname, each.arg) for each in steps if each.opname.startswith(_OPERATORS)]
    return essence


def short(node: ast.AST) -> str:
    """The start of some code, for a message."""
    line = ast.unparse(node).partition("\n")[0]
    return line if len(line) <= _LONGEST_QUOTE else line[:_LONGEST_QUOTE] + "..."
