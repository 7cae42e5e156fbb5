"""The lines of Python behind a person's decision, or behind a stage, with their numbers."""

import ast
import contextlib
import inspect
import textwrap
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

from ...agents import Insider
from ...extending.recording import same_draws_after
from ...extending.reserved_names import ACTIONS, DECISIONS
from ...inputs.user_code import FAULTS, function_of, is_users, place_of
from ..history.view import person_at, view_of
from ..pictures.marks import Mark, in_brief
from .session import Session

_FOR_LIFE = (
    "Reconcile is off, so a radical is never asked again. The outsiders whom it severed have left "
    "its circle, which is why its share is low now."
)


def listings(session: Session) -> list[Mark]:
    return [*_of_stage(session), *_of_selected(session)]


def _of_selected(session: Session) -> list[Mark]:
    model = session.timeline.shown
    node = view_of(model).selection.selected
    if node not in model.friendships.circles:
        return []
    person = person_at(model, node)
    if person.is_outsider:
        return [{"place": "An outsider makes no decision.", "code": "", "numbers": []}]
    # The actions are shown only if a user has rewritten them.
    own = [n for n in ACTIONS if getattr(type(person), n) is not getattr(Insider, n)]
    decisions = DECISIONS[:1] if person.stance == "radical" else DECISIONS  # it has chosen its side
    names = {"self": person, "outsider_fraction": model.outsider_fraction}
    methods = [each for name in (*decisions, *own) for each in _methods(type(person), name)]
    with same_draws_after(model):
        found = [_listing(each, names, session.hides_code) for each in methods]
    if person.stance == "radical" and not model.params.reconcile and "review" not in own:
        found.insert(0, {"place": _FOR_LIFE, "code": "", "numbers": []})
    return found


def _of_stage(session: Session) -> list[Mark]:
    """The stage that was shown last, and whatever it has every insider `do`."""
    model, hides_code = session.timeline.shown, session.hides_code
    listings = []
    for method in _methods(type(model), session.timeline.last_stage):
        with same_draws_after(model):
            listings.append(_listing(method, {"self": model}, hides_code))
        for node in ast.walk(ast.parse(_code(method))):
            match node:
                case ast.Call(
                    ast.Attribute(attr="do" | "shuffle_do"), [ast.Constant(str(name)), *_]
                ):
                    done = _methods(model.insider_class, name)
                    listings += [_listing(each, {}, hides_code) for each in done]
    return listings


def _methods(kind: type, name: str) -> Iterator[FunctionType]:
    """A method, and those that it goes on to with `super()`."""
    for owner in kind.__mro__:
        if name in vars(owner) and (function := function_of(getattr(owner, name))):
            yield function
            if "super" not in function.__code__.co_names:
                return


def _listing(function: FunctionType, names: dict[str, Any], hides_code: bool) -> Mark:
    place, code = place_of(function).removesuffix(": "), _code(function)
    if hides_code and is_users(function.__code__.co_filename):
        return {"place": f"The code of {function.__name__} is hidden.", "code": "", "numbers": []}
    if not code:
        place = f"Python has not kept the text of {function.__name__}."
    numbers = dict.fromkeys(_numbers(ast.parse(code), names))
    return {"place": place, "code": code, "numbers": list(numbers)}


def _code(function: FunctionType) -> str:
    return _code_of_version(function, function.__code__)  # a notebook changes a function in place


@lru_cache(maxsize=64)
def _code_of_version(function: FunctionType, version: CodeType) -> str:
    """Its text as it was loaded, without the docstring."""
    try:
        if source := function.__globals__.get("__source__"):  # the file may have changed since
            lines = source.splitlines(keepends=True)[version.co_firstlineno - 1 :]
            text = textwrap.dedent("".join(inspect.getblock(lines)))
        else:
            text = textwrap.dedent(inspect.getsource(function))
        definition = ast.parse(text).body[0]
    except (OSError, SyntaxError):
        return ""
    lines = text.splitlines()
    if isinstance(definition, ast.FunctionDef) and ast.get_docstring(definition):
        first, *rest = definition.body
        if rest and rest[0].lineno > (first.end_lineno or 0):
            del lines[first.lineno - 1 : first.end_lineno]
    return "\n".join(lines)


def _numbers(node: ast.AST, names: dict[str, Any]) -> Iterator[str]:
    """List the plain values that some code reads, as in "self.tolerance = 0.3". It runs nothing."""
    with contextlib.suppress(*FAULTS):  # most of the code is not such a value
        if isinstance(value := _value(node, names), int | float | str):
            yield f"{ast.unparse(node)} = {in_brief(value)}"
            return
    for child in ast.iter_child_nodes(node):
        yield from _numbers(child, names)


def _value(node: ast.AST, names: dict[str, Any]) -> Any:
    match node:
        case ast.Name(name):
            return names[name]
        case ast.Attribute(owner, name):
            return getattr(_value(owner, names), name)
        case ast.Call(ast.Name("len"), [argument]):
            return len(_value(argument, names))
    raise LookupError
