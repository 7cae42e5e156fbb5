"""Translating calls of what Python, NumPy and Mesa provide."""

import ast
from typing import TYPE_CHECKING, Any

from .. import values as v
from ..values import Value
from . import draws, groups, lists, numbers
from .arguments import Translation, not_this_call

if TYPE_CHECKING:
    from ..writer import Writer


def function_for(function: Any) -> Translation | None:
    known = [*numbers.FUNCTIONS.items(), *lists.FUNCTIONS.items(), *groups.FUNCTIONS.items()]
    return next((translation for each, translation in known if each is function), None)


def call_method(writer: "Writer", owner: Value, name: str, node: ast.Call) -> Value:
    """A method of something that is neither the model nor a person."""
    sort = "agent set" if groups.is_agent_set(owner) else v.sort_of(owner.type)
    methods = draws.METHODS | lists.METHODS | groups.METHODS
    if (sort, name) not in methods:
        raise not_this_call(writer, node)
    return methods[sort, name](writer, node)


def write_command(writer: "Writer", owner: Value, name: str, node: ast.Call) -> bool:
    """Translate a call that can only be a statement of its own, if this is one."""
    if groups.is_agent_set(owner) and name in groups.COMMANDS:
        groups.write_command(writer, owner, name, node)
    elif owner.type & v.LIST and name == "sort":
        lists.write_sort(writer, node)
    elif owner.type == {"random"} and name == "shuffle":
        draws.write_shuffle(writer, node)
    else:
        return False
    return True
