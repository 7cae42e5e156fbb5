"""Translating a model's own `__init__`. Its keywords are parameters, and `super()` founds it."""

import ast
import inspect
from typing import TYPE_CHECKING

from ...extending.description import described
from ...extending.reserved_names import SEED_NAMES
from . import calls, expressions, statements
from . import values as v
from .classes import Member, plain_function, syntax_tree
from .errors import short, unsupported_function
from .program import Request
from .values import Value

if TYPE_CHECKING:
    from .writer import Writer

_AS_THEY_CAME = "Pass each parameter on as it came, and write defaults in the class body."


def call_model_init(writer: "Writer", init: Member) -> Value:
    """A keyword has its parameter's value, unless a subclass's `__init__` has taken it.

    `translator.keywords` holds what those have passed on, and None for each that they have kept.
    """
    translator, function = writer.translator, plain_function(init.value)
    this, *parameters = inspect.signature(function).parameters.values()
    if not any(each.kind == each.VAR_KEYWORD for each in parameters):
        raise unsupported_function(function, "an __init__ without **kwargs")
    arguments, known = {this.name: Value("0.0", v.MODEL)}, translator.settings.declarations
    for each in parameters:
        if each.name in translator.keywords:
            passed = translator.keywords[each.name]
            arguments[each.name] = passed or expressions.from_python(
                writer, each.default, each.name
            )
        elif each.name in known and (value := translator.parameter(each.name)):
            arguments[each.name] = value
    return translator.function(function, arguments)


def write_super_init(writer: "Writer", node: ast.Call) -> bool:
    """The run's parameters are fixed before it starts, so `__init__` must only pass them on."""
    model, function = writer.translator.classes["model"], writer.function
    own = inspect.signature(function).parameters
    assigned = set(statements.assigned_in(syntax_tree(function).body))
    for keyword in node.keywords:
        passed = short(keyword.value)
        is_same = keyword.arg in (None, passed) or {keyword.arg, passed} <= {*SEED_NAMES}
        if passed not in own or passed in assigned or not is_same:
            what = f"passing `{short(keyword)}` to super().__init__"
            raise writer.unsupported(what, _AS_THEY_CAME)
    passed_on = {each.arg for each in node.keywords}
    kept_back = (own.keys() & described(model).settings.declarations.keys()) - passed_on
    is_packed = all(isinstance(each, ast.Starred) for each in node.args)
    if kept_back or None not in passed_on or not is_packed:
        raise writer.unsupported("an __init__ that keeps parameters back", _AS_THEY_CAME)
    for name in writer.arguments.keys() & writer.translator.settings.declarations.keys():
        writer.translator.keywords[name] = writer.arguments[name] if name in passed_on else None
    if (parent := calls.found_by_super(writer, "__init__")).is_ours:
        writer.emit(writer.ask_python(Request("stock", "__init__")))
    else:
        writer.emit(call_model_init(writer, parent).code)
    return True
