"""The syntax tree of a user's function, and the error for code that does not compile."""

import ast
import dis
import inspect
import linecache
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from ..inputs.checks import InputError

_LONGEST_QUOTE = 60
_OPERATORS = ("BINARY_", "COMPARE_OP", "CONTAINS_OP", "IS_OP", "UNARY_")


class Unsupported(InputError):
    """The fast engine cannot run this model."""

    def __init__(self, file: str, line: int | None, what: str, advice: str = "") -> None:
        place = f"{Path(file).name}, line {line}" if line else Path(file).name
        advice = f" {advice}" if advice else ""
        super().__init__(
            f'{place}: Engine "fast" does not support {what}.{advice} '
            'Engine "mesa" runs this model as it is.'
        )


def unsupported_function(function: Any, what: str, advice: str = "") -> Unsupported:
    return Unsupported(
        function.__code__.co_filename, function.__code__.co_firstlineno, what, advice
    )


def syntax_tree(function: FunctionType) -> ast.FunctionDef:
    code = function.__code__
    text = _text_of_file(function)
    if not text or code.co_name == "<lambda>":
        what = f"{code.co_name}, whose source it cannot find"
        raise unsupported_function(function, what, "Write it with def, in a file or a notebook.")
    trees, codes = _parsed(text)
    start = code.co_name, code.co_firstlineno
    if start not in trees or _essence(codes[start]) != _essence(code):
        what = f"{code.co_name}, whose file has changed since it was loaded"
        raise unsupported_function(function, what, "Load it again, or restart Python.")
    return trees[start]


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
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    trees = {(f.name, min([f.lineno, *(n.lineno for n in f.decorator_list)])): f for f in functions}
    return trees, {(code.co_name, code.co_firstlineno): code for code in _codes_in(module)}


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
