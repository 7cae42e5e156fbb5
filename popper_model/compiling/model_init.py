"""Translating a model's own `__init__`. Its keywords are parameters, and `super()` founds it."""

import ast
import inspect
from typing import TYPE_CHECKING

from ..subclassing.declared import declared
from . import calls
from . import values as v
from .classes import Member, find, plain_function
from .source import short, syntax_tree, unsupported_function
from .values import Value

if TYPE_CHECKING:
    from .statements import Writer
    from .translator import Translator

_SEEDS = ("random_seed", "rng", "seed")
_AS_THEY_CAME = "Pass each parameter on as it came, and write defaults in the class body."


def call_model_init(translator: "Translator", init: Member) -> Value:
    function = plain_function(init.value)
    this, *parameters = inspect.signature(function).parameters.values()
    if not any(each.kind == each.VAR_KEYWORD for each in parameters):
        raise unsupported_function(function, "an __init__ without **kwargs")
    arguments = {this.name: Value("0.0", v.MODEL)}
    names = [node.id for node in ast.walk(syntax_tree(function)) if isinstance(node, ast.Name)]
    for name in translator.settings.declarations.keys() & {each.name for each in parameters}:
        if value := translator.parameter(name):
            arguments[name] = value
        elif names.count(name) > 1:
            raise unsupported_function(function, f"the keyword {name}, which is no number or word")
    return translator.function(function, init.owner, dict(sorted(arguments.items())))


def write_super_init(writer: "Writer", node: ast.Call) -> bool:
    """The run's parameters are fixed before it starts, so `__init__` must only pass them on."""
    model, function = writer.translator.classes["model"], writer.scope.function
    own = inspect.signature(function).parameters
    assigned = {
        each.id
        for each in ast.walk(syntax_tree(function))
        if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)
    }
    for keyword in node.keywords:
        passed = short(keyword.value)
        is_same = keyword.arg in (None, passed) or {keyword.arg, passed} <= {*_SEEDS}
        if passed not in own or passed in assigned or not is_same:
            raise writer.unsupported(
                f"passing `{short(keyword)}` to super().__init__", _AS_THEY_CAME
            )
    passed_on = {each.arg for each in node.keywords}
    kept_back = (own.keys() & declared(model).settings.declarations.keys()) - passed_on
    is_packed = all(isinstance(each, ast.Starred) for each in node.args)
    if kept_back or None not in passed_on or not is_packed:
        raise writer.unsupported("an __init__ that keeps parameters back", _AS_THEY_CAME)
    parent = find(model, "__init__", after=writer.scope.owner)
    assert parent
    if parent.is_ours:
        writer.emit(calls.ask_driver(writer, "stock", "__init__"))
    else:
        writer.emit(call_model_init(writer.translator, parent).code)
    return True
