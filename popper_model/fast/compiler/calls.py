"""Translating a call: finding out what it calls, and handing it to the file that knows that."""

import ast
import inspect
from collections import deque
from typing import Any

from ...extending.description import described
from ...extending.reserved_names import SEED_NAMES
from ...inputs.user_code import is_users
from . import attributes, expressions, functions
from . import values as v
from .classes import DRIVEN, Member, class_around, plain_function, syntax_tree
from .functions import arguments_of, bind, call_function, call_method, found_by_super, self_of
from .library import draws, groups, lists, numbers
from .library.arguments import not_this_call
from .program import Request, short, unsupported_function
from .values import Value
from .writer import Writer, assigned_in

_AS_THEY_CAME = "Pass each parameter on as it came, and write defaults in the class body."


def translate_call(writer: Writer, node: ast.Call) -> Value:
    if _is_super_call(node):
        return _call_super(writer, node)
    if not isinstance(node.func, ast.Attribute):
        return _call_static(writer, writer.value(node.func), node)
    owner, name = writer.value(node.func.value), node.func.attr
    if owner.type == v.STATIC:
        return _call_static(writer, attributes.read(writer, owner, name), node)
    if owner.type - v.NONE <= v.PERSON | v.MODEL:
        return call_method(writer, owner, name, *arguments_of(writer, node))
    return _call_library_method(writer, owner, name, node)


def write_command(writer: Writer, node: ast.Call) -> bool:
    """Translate a call that can only be a statement of its own, if this is one."""
    if not isinstance(node.func, ast.Attribute):
        return False
    name, model = node.func.attr, writer.translation.classes["model"]
    is_driven = name in DRIVEN or name in described(model).stages
    if _is_super_call(node):
        if self_of(writer).type != v.MODEL:
            return False
        if name == "__init__":
            return write_super_init(writer, node)
        member, action = found_by_super(writer, name), "stock"
        is_driven = is_driven and member.is_ours
    elif (owner := writer.value(node.func.value)).type == v.MODEL:
        action = "call"
    else:
        return _write_library_command(writer, owner, name, node)
    if is_driven:
        if node.args or node.keywords:
            raise writer.unsupported(f"passing arguments to the stage {name}")
        writer.emit(writer.ask_python(Request(action, name)))
    return is_driven


def _is_super_call(node: ast.Call) -> bool:
    match node.func:
        case ast.Attribute(ast.Call(ast.Name("super"), [], [])):
            return True
    return False


def _call_super(writer: Writer, node: Any) -> Value:
    member = found_by_super(writer, node.func.attr)
    positional, keywords = arguments_of(writer, node)
    call = functions.construct_person if node.func.attr == "__init__" else call_function
    return call(writer, member, [self_of(writer), *positional], keywords)


def _call_static(writer: Writer, target: Value, node: ast.Call) -> Value:
    function = target.static
    known = [*numbers.FUNCTIONS.items(), *lists.FUNCTIONS.items(), *groups.FUNCTIONS.items()]
    if translate_it := next((how for each, how in known if each is function), None):
        return _noting_numpy(translate_it(writer, node))
    if function is deque:
        raise writer.unsupported("a deque", attributes.advice_for(v.LIST))
    is_helper = inspect.isfunction(function) and is_users(function.__code__.co_filename)
    if not is_helper or class_around(function):
        raise writer.unsupported(f"calling `{short(node.func)}`")
    function = plain_function(function)
    given = bind(writer, function, *arguments_of(writer, node))
    return writer.translation.function(function, given)


def _call_library_method(writer: Writer, owner: Value, name: str, node: ast.Call) -> Value:
    """Translate a method of something that is neither the model nor a person."""
    sort = "agent set" if groups.is_agent_set(owner) else v.sort_of(owner.type)
    methods = draws.METHODS | lists.METHODS | groups.METHODS
    if (sort, name) not in methods:
        raise not_this_call(writer, node)
    return _noting_numpy(methods[sort, name](writer, node))


def _noting_numpy(result: Value) -> Value:
    """Until NumPy has given a number, each number is Python's. `mixed_total` needs to know."""
    is_numpys = result.type & v.NUMPY and not result.type & v.PYTHON
    return Value(f"from_numpy(w, {result.code})", result.type) if is_numpys else result


def _write_library_command(writer: Writer, owner: Value, name: str, node: ast.Call) -> bool:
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


# A model's own `__init__`. Its keywords are parameters, and `super()` founds the society.


def call_model_init(writer: Writer, init: Member) -> Value:
    """Translate a call of a model's `__init__`. Each keyword gets its parameter's value.

    `translation.keywords` has what a subclass's `__init__` passed on, and None for what it kept.
    """
    translation, function = writer.translation, plain_function(init.value)
    this, *parameters = inspect.signature(function).parameters.values()
    if not any(each.kind == each.VAR_KEYWORD for each in parameters):
        raise unsupported_function(function, "an __init__ without **kwargs")
    arguments, known = {this.name: Value("0.0", v.MODEL)}, translation.settings.declarations
    for each in parameters:
        if each.name in translation.keywords:
            passed = translation.keywords[each.name]
            arguments[each.name] = passed or expressions.from_python(
                writer, each.default, each.name
            )
        elif each.name in known and (value := translation.parameter(each.name)):
            arguments[each.name] = value
    return translation.function(function, arguments)


def write_super_init(writer: Writer, node: ast.Call) -> bool:
    """Translate `super().__init__(...)`. It may only pass the parameters on unchanged."""
    model, function = writer.translation.classes["model"], writer.function
    own = inspect.signature(function).parameters
    assigned = set(assigned_in(syntax_tree(function).body))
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
    for name in writer.arguments.keys() & writer.translation.settings.declarations.keys():
        writer.translation.keywords[name] = writer.arguments[name] if name in passed_on else None
    if (parent := found_by_super(writer, "__init__")).is_ours:
        writer.emit(writer.ask_python(Request("stock", "__init__")))
    else:
        writer.emit(call_model_init(writer, parent).code)
    return True
