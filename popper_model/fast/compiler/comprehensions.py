"""A comprehension is rewritten as a function with a loop, and translated like any other."""

import ast
from typing import TYPE_CHECKING, Any

from . import loops
from .values import Value

if TYPE_CHECKING:
    from .writer import Writer

# What comes before the loop, what it does with each `_item`, and what comes after it.
_TEMPLATES = {
    "list": ("_result = []", "_result.append(_item)", "return _result"),
    "any": ("pass", "if _item: return True", "return False"),
    "all": ("pass", "if not _item: return False", "return True"),
}


def comprehension(writer: "Writer", node: Any, use: str = "list") -> Value:
    """`use` is "any" or "all" where Python would stop at the first item that decides."""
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
    types = tuple(each.type for each in arguments.values())
    key = writer.key, node.lineno, node.col_offset, ast.dump(node), use, types
    part = type(writer)(writer.translator, key, writer.function, is_whole=False)
    return writer.translator.block(part, body, arguments)._replace(is_new=use == "list")


def mapped(at: ast.AST, source: ast.expr, variable: str, element: Any, *tests: ast.expr) -> Any:
    """The tree of `[element for variable in source if tests]`."""
    node = parse_at(at, f"[{variable} for {variable} in _]").value
    node.elt = element or node.elt
    node.generators[0].iter, node.generators[0].ifs = source, list(tests)
    return ast.fix_missing_locations(node)


def listed(writer: "Writer", source: ast.expr, use: str = "list") -> Value:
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


def _passed_in(writer: "Writer", node: Any, arguments: dict[str, Value]) -> ast.expr:
    """Make an argument of each value in a source such as `zip(a, range(n))`."""
    if loops.lazy_function(writer, node):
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
