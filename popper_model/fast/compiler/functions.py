"""Calling a user's function or method from translated code, with Python's rules for arguments."""

import ast
import inspect
from collections.abc import Callable
from typing import Any

from ...agents import Insider, Outsider, Person
from ...extending.advice import COMMA, place_of_comma
from ...extending.description import described
from ...extending.reserved_names import ACTIONS, DECISIONS
from ...extending.user_calls import Decision, doubtful_answer
from . import expressions
from . import values as v
from .classes import DRIVEN, Member, class_around, find, plain_function
from .program import Error, Request, short, unsupported_function
from .values import Value
from .writer import Writer

Keywords = dict[str, Value]
_PACKED = "packed_"  # starts the name of each argument that a function's *args stands for
# The methods of `agents.py` that change the network. Its decisions are translated like a user's.
_ON_THE_NETWORK: dict[Any, Value] = {
    Person.befriend: Value("befriend(w, {self}, {other}, {place})", v.NONE),
    Person.unfriend: Value("unfriend(w, {self}, {other}, {place})", v.NONE),
    Person.remove: Value("remove(w, {self})", v.NONE),
    Insider.sever_links: Value("sever(w, {self})", v.NONE),
    Insider.restore_links: Value("restore(w, {self})", v.NONE),
}
_TRANSLATED = [getattr(Insider, name) for name in (*DECISIONS, *ACTIONS)]


def for_each_group(writer: Writer, person: Value, translate: Callable[[Value], Value]) -> Value:
    """Translate for an insider and for an outsider, if the person may be of either group."""
    if person.type != v.PERSON:
        return translate(person)
    first, again = writer.once(person)
    outsider, insider = (translate(Value(again.code, kind)) for kind in (v.OUTSIDER, v.INSIDER))
    code = f"({outsider.code} if is_outsider(w, {first.code}) else {insider.code})"
    return Value(code, outsider.type | insider.type)


def lacks(writer: Writer, role: str, name: str) -> Error:
    owner = writer.translation.classes[role].__name__
    return AttributeError, f"'{owner}' object has no attribute '{name}'"


def found_by_super(writer: Writer, name: str) -> Member:
    kind = writer.translation.classes.get(v.sort_of(self_of(writer).type))
    around = class_around(writer.function)
    if kind is None or around not in kind.__mro__:
        raise writer.unsupported("super() in this place")
    if (member := find(kind, name, after=around)) is None:
        raise writer.unsupported(f"super().{name}, which does not exist")
    return member


def friends_of(writer: Writer, person: str, with_severed: bool) -> Value:
    request = writer.translation.request(Request("friends", writer.place))
    code = f"watched(w, {request}, friends(w, {person}, {with_severed}), 0.0)"
    return Value(code, v.list_of(v.PERSON) | v.FRIEND_ORDER, is_new=True)


def arguments_of(writer: Writer, node: ast.Call) -> tuple[list[Value], Keywords]:
    """Translate a call's arguments. `*args` and `**kwargs` can only be passed on unchanged."""
    code, positional, keywords = writer.function.__code__, [], {}
    packing = code.co_varnames[code.co_argcount + code.co_kwonlyargcount :]
    for each in node.args:
        match each:
            case ast.Starred(ast.Name(name)) if (
                code.co_flags & inspect.CO_VARARGS and name == packing[0]
            ):
                positional += [writer.read(n) for n in writer.arguments if n.startswith(_PACKED)]
            case _:
                positional.append(writer.stored(each))
    for keyword in node.keywords:
        if keyword.arg:
            keywords[keyword.arg] = writer.stored(keyword.value)
        elif not (code.co_flags & inspect.CO_VARKEYWORDS and short(keyword.value) in packing[:2]):
            raise writer.unsupported(f"`{short(keyword)}`")
    return positional, keywords


def call_method(
    writer: Writer, owner: Value, name: str, positional: list[Value], keywords: Keywords
) -> Value:
    owner = Value(writer.present(owner), owner.type - v.NONE)
    classes = writer.translation.classes
    members = {role: find(classes[role], name) for role in owner.type}
    if members and not any(members.values()):
        raise writer.unsupported(f"calling `{name}`, which no class has", "Is it misspelt?")

    def of_role(one: Value) -> Value:
        role = min(one.type)
        if (member := members[role]) is None:
            return Value(writer.fail(*lacks(writer, role, name)), v.UNKNOWN)
        if role == "model" and (name in DRIVEN or name in described(classes[role]).stages):
            raise writer.unsupported(f"using what the stage {name} returns")
        if isinstance(member.value, property):
            raise writer.unsupported(f"calling the property `{name}`")
        answer = call_function(writer, member, [one, *positional], keywords)
        is_decision = isinstance(member.value, Decision)
        return _checked_answer(writer, member, answer) if is_decision else answer

    return for_each_group(writer, owner, of_role) if owner.type else v.NOTHING


def call_function(
    writer: Writer, member: Member, positional: list[Value], keywords: Keywords
) -> Value:
    """Call something from a class body. `positional` starts with the object."""
    value = getattr(member.value, "fget", member.value)
    if isinstance(value, staticmethod):
        value, positional = value.__func__, positional[1:]
    function = plain_function(value)
    if function in _ON_THE_NETWORK or function is Person.acquaintances:
        return _on_the_network(writer, function, bind(writer, function, positional, keywords))
    if function is None or (member.is_ours and function not in _TRANSLATED):
        raise writer.unsupported(f"calling `{getattr(value, '__name__', 'this')}`")
    return writer.translation.function(function, bind(writer, function, positional, keywords))


def construct_person(
    writer: Writer, init: Member, positional: list[Value], keywords: Keywords
) -> Value:
    if init.value not in (Insider.__init__, Outsider.__init__):
        return call_function(writer, init, positional, keywords)
    given = bind(writer, init.value, positional, keywords)
    person = given["self"].code
    if init.value is Outsider.__init__:
        return Value(f"enter(w, {person}, OUTSIDERS)", v.NONE)
    writer.translation.widen(("insider", "tolerance"), given["tolerance"].type & v.NUMPY)
    return Value(f"enter_insider(w, {person}, {writer.number(given['tolerance'])})", v.NONE)


def self_of(writer: Writer) -> Value:
    name = next(iter(writer.function.__code__.co_varnames), "")
    if name not in writer.variables:
        raise writer.unsupported("super() in this place")
    return writer.read(name)


def bind(writer: Writer, function: Any, positional: list[Value], keywords: Keywords) -> Keywords:
    """Each argument under its name, in the order in which Python would work them out."""
    signature = inspect.signature(function)
    try:
        bound = signature.bind(*positional, **keywords).arguments
    except TypeError as error:
        raise writer.unsupported(f"this call of {function.__name__}: {error}") from None
    given: Keywords = {}
    for name, parameter in signature.parameters.items():
        if parameter.kind == parameter.VAR_POSITIONAL:
            given |= {f"{_PACKED}{n}": each for n, each in enumerate(bound.get(name, ()))}
        elif parameter.kind == parameter.VAR_KEYWORD:
            if bound.get(name):
                raise writer.unsupported(f"passing keywords into **{name}")
        elif name not in bound:
            given[name] = expressions.from_python(writer, parameter.default, name)
        elif name not in keywords:
            given[name] = bound[name]
    return given | keywords


def _on_the_network(writer: Writer, function: Callable[..., Any], given: Keywords) -> Value:
    for each in given.values():
        if each.type - v.PERSON - v.NONE:
            raise writer.unsupported(f"{v.describe(each.type)} where a person is needed")
    if function is Person.acquaintances:
        return friends_of(writer, given["self"].code, with_severed=True)
    writer.translation.changes_ties |= function is Person.befriend
    people = {name: writer.present(each) for name, each in given.items()}
    template = _ON_THE_NETWORK[function]
    return Value(template.code.format(**people, place=writer.here()), template.type)


def _checked_answer(writer: Writer, member: Member, answer: Value) -> Value:
    """Turn a decision's answer into True or False, with the warnings that Mesa gives."""
    translation, function = writer.translation, plain_function(member.value)
    if answer.type <= v.BOOL | v.NUMPY | v.PYTHON:
        return Value(answer.code, v.BOOL)
    if answer.type - v.PLAIN:
        what = f"a {function.__name__} that returns no True or False"
        raise unsupported_function(function, what, COMMA if place_of_comma([function]) else "")
    warnings = [Request("warn", doubtful_answer(function, is_none)) for is_none in (True, False)]
    if_none, otherwise = map(translation.request, warnings)
    last = translation.number_slot(f"last warning about {function.__qualname__}")
    return Value(f"yes_or_no(w, {answer.code}, {if_none}, {otherwise}, {last})", v.BOOL)
