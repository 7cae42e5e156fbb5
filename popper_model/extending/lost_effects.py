"""Warnings about code that runs, but whose effect is lost."""

import ast
from collections.abc import Container, Iterator
from typing import Any

from ..inputs.user_code import function_of, place_of, users_classes
from .description import described, stock_class
from .reserved_names import ACTIONS, PERSON_STATE
from .syntax import mentions, tree_of

_HOOKS_WITHOUT_ANSWER = ("founders", "assimilation")
_FOR_EACH_PERSON = "Loop over the people, and set it on each."
# What a model may set on itself in vain, with what to write instead.
_NOT_ON_A_MODEL = {
    "tolerance": _FOR_EACH_PERSON,
    "stance": _FOR_EACH_PERSON,
    "G": "To run on your own graph, pass it as network=...",
}


def lost_effects(kind: Any, model: type, read: Container[str]) -> Iterator[str]:
    """Yield a warning for each such method. `read` has the names that the classes read."""
    for owner in users_classes(kind):
        for name, member in vars(owner).items():
            if function := function_of(member):
                mistakes = [
                    *_dropped_answer(kind, name, function, read),
                    *_wrong_owner(kind, model, function, read),
                    *_set_too_early(kind, function),
                    *_misused_column(kind, name, function),
                    *_counts_leavers(function),
                ]
                for mistake in mistakes:
                    yield f"{place_of(function)}{owner.__name__}.{name} {mistake}"


def _dropped_answer(kind: type, name: str, function: Any, read: Container[str]) -> Iterator[str]:
    only_acts = (
        name in described(stock_class(kind)).stages
        or described(kind).hooks.get(name) in _HOOKS_WITHOUT_ANSWER
        or (name in ACTIONS and hasattr(kind, "is_outsider"))
    )
    if only_acts and name not in read and mentions(function).returns_an_answer:
        yield "returns a value, which the model does not use. Set an attribute instead."


def _wrong_owner(kind: type, model: type, function: Any, read: Container[str]) -> Iterator[str]:
    if kind is model:
        fixes = _NOT_ON_A_MODEL
    else:
        models_own = [*described(model).settings.declarations, "running", "herd"]
        fixes = {name: f"Write self.model.{name}." for name in models_own}
    for name in mentions(function).set_on_self:
        if name in fixes and name not in read:
            yield f"sets self.{name}, which nothing reads. {fixes[name]}"


def _set_too_early(kind: type, function: Any) -> Iterator[str]:
    if function.__name__ == "__init__" and hasattr(kind, "is_outsider"):
        for name in sorted(mentions(function).set_only_before_super.intersection(PERSON_STATE)):
            yield f"sets self.{name} before super().__init__(...), which sets it again."


def _misused_column(kind: type, name: str, function: Any) -> Iterator[str]:
    columns = described(kind).columns
    if name in columns and not mentions(function).returns_a_value:
        yield "is a column, but returns nothing. Is the word return missing?"
    for column in columns.keys() & mentions(function).set_on_self:
        yield f"sets self.{column}, but {column} is a column. Give the two different names."


def _counts_leavers(function: Any) -> Iterator[str]:
    """Find `len(chosen)` after a loop that removes the people of the selection `chosen`."""
    nodes = list(ast.walk(tree)) if (tree := tree_of(function)) else []
    code = [(node, ast.unparse(node)) for node in nodes if isinstance(node, ast.stmt)]
    for loop, text in code:
        if isinstance(loop, ast.For) and f"{ast.unparse(loop.target)}.remove()" in text:
            later = " ".join(text for node, text in code if node.lineno > (loop.end_lineno or 0))
            for name, made in _selections(nodes):
                if made < loop.lineno and f"len({name})" in later:
                    yield f"counts {name} after removing people, who are then not in it."


def _selections(nodes: list[ast.AST]) -> Iterator[tuple[str, int]]:
    for node in nodes:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Attribute(_, "select"))):
                yield name, node.lineno
