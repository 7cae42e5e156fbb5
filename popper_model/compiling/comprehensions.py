"""A comprehension is rewritten as a function with a loop, and translated like any other."""

import ast
from typing import TYPE_CHECKING, Any

from .values import Value

if TYPE_CHECKING:
    from .statements import Writer

_OURS = ("_item", "_result", "_source")
# What comes before the loop, what it does with each `_item`, and what comes after it.
_TEMPLATES = {
    "list": ("_result = []", "_result.append(_item)", "return _result"),
    "any": ("pass", "if _item: return True", "return False"),
    "all": ("pass", "if not _item: return False", "return True"),
}


def comprehension(writer: "Writer", node: Any, use: str = "list") -> Value:
    """`use` is "any" or "all" where Python would stop at the first item that decides."""
    before, each, after = (parse_at(node, code) for code in _TEMPLATES[use])
    inner: list[Any] = [ast.Assign([ast.Name("_item", ast.Store())], node.elt), each]
    for number, part in reversed(list(enumerate(node.generators))):
        for test in reversed(part.ifs):
            inner = [ast.If(test, inner, [])]
        source = part.iter if number else ast.Name("_source", ast.Load())
        inner = [ast.For(part.target, source, inner, [])]
    body = [before, ast.fix_missing_locations(ast.copy_location(inner[0], node)), after]

    # As in Python, the first source is worked out outside, and the loops' variables stay inside.
    loops = [each for each in ast.walk(node) if isinstance(each, ast.comprehension)]
    own = {name for part in node.generators for name in _names_in(part.target)}
    own |= {name for part in loops for name in _names_in(part.target)} - writer.bound
    outer = [name for name in _names_in(inner[0]) if name in writer.variables - own]
    arguments = {name: writer.read(name) for name in outer if name not in _OURS}
    arguments["_source"] = writer.stored(node.generators[0].iter)
    types = tuple(each.type for each in arguments.values())
    key = writer.key, node.lineno, node.col_offset, ast.dump(node), use, types
    return writer.translator.block(key, writer.scope, body, arguments)


def parse_at(node: ast.AST, code: str) -> Any:
    """A statement of ours, which messages place at the user's line."""
    tree = ast.parse(code).body[0]
    for part in ast.walk(tree):
        ast.copy_location(part, node)
    return tree


def _names_in(node: ast.AST) -> list[str]:
    return sorted({each.id for each in ast.walk(node) if isinstance(each, ast.Name)})
