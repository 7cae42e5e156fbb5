"""Warnings about code that nothing calls, values that nothing reads, and effects that are lost.

A model that its author steps by hand may have methods that the author calls from outside. So there
we name only what is probably a mistake. In one of our tools, nobody else can call anything.
"""

import ast
import inspect
import numbers
import sys
from collections.abc import Container, Iterator
from typing import Any

from ..inputs.checks import InputError, suggestion
from ..inputs.user_code import function_of, named_line, place_of, users_classes
from ..rules.declarations import Parameter
from .advice import COMMA, place_of_comma_in_body
from .class_checks import WRITTEN_TWICE
from .description import described, functions_in, names_read, stock_class
from .reserved_names import ACTIONS, MODEL_STATE, NEVER_CALLED, PERSON_STATE
from .syntax import mentions, tree_of

_MISSPELT = 0.85  # how alike two names must be, for one to pass as a slip for the other
_MISSPELT_INIT = ("init", "int", "post_init")  # with any underscores around them
_ADD_A_STAGE = (
    'Give the model a stage that does, such as: @stage(after="review") above a method with '
    'self.{group}.shuffle_do("{name}")'
)
_HOOKS_WITHOUT_ANSWER = ("founders", "assimilation")
_FOR_EACH_PERSON = "Loop over the people, and set it on each."
# What a model may set on itself in vain, with what to write instead.
_NOT_ON_A_MODEL = {
    "tolerance": _FOR_EACH_PERSON,
    "stance": _FOR_EACH_PERSON,
    "G": "To run on your own graph, pass it as network=...",
}


def unused_code(model: type, insider: type, outsider: type, thorough: bool) -> Iterator[str]:
    """Yield a warning for each such mistake. Our own tools set `thorough`."""
    classes = [model, insider, outsider]
    read = names_read(*classes)
    if read is None:  # without source, any of their names may be read
        read = {name for owner in users_classes(*classes) for name in vars(owner)}
        read |= {name for each in functions_in(*classes) for name in mentions(each).assigned}
    check = _Check(model, {"insider_class": insider, "outsider_class": outsider}, read, thorough)
    for kind in classes:
        for owner in users_classes(kind):
            for name, member in vars(owner).items():
                if message := _hidden(kind, owner, name) or check.member(kind, name, member):
                    yield place_of(member) + message
            for name in vars(owner).get(WRITTEN_TWICE, ()):
                yield f"{owner.__name__} has {name} twice, so the first is lost. Rename one."
        yield from _wrongly_indented(kind, read)
        yield from lost_effects(kind, model, read)
    for function in functions_in(*classes):
        for message in check.assignments(function):
            yield place_of(function) + message


def name_in_use(model: type, name: str) -> str:
    advice = f"Give yours another name, such as my_{name}."
    return f"{model.__name__} sets {name}, but the model needs that name for itself. {advice}"


def _hidden(kind: type, owner: type, name: str) -> str:
    """Warn of `class Mine(Insider, Mixin)`, in which a stock method hides the mixin's."""
    stock, order, overrides = stock_class(kind), kind.__mro__, described(kind).overrides
    if name.startswith("_") or order.index(owner) < order.index(stock) or name not in overrides:
        return ""
    advice = f"Write class {kind.__name__}({owner.__name__}, {stock.__name__})."
    return f"{stock.__name__}.{name} hides {owner.__name__}.{name}. {advice}"


def _wrongly_indented(kind: type, read: set[str]) -> Iterator[str]:
    """Find a stock method's name at the left margin of the file, or inside another method."""
    for owner in users_classes(kind):
        at_margin = list(vars(sys.modules.get(owner.__module__, sys)).values())
        methods = [each.__code__ for each in map(function_of, vars(owner).values()) if each]
        codes = [each.__code__ for each in at_margin if inspect.isfunction(each)]
        codes += [each for method in methods for each in method.co_consts if inspect.iscode(each)]
        for code in codes:
            name, is_lost = code.co_name, code not in methods and code.co_name not in read
            if is_lost and code.co_varnames[:1] == ("self",) and hasattr(stock_class(kind), name):
                yield (
                    f"{named_line(code.co_filename, code.co_firstlineno)}{name} is no method of "
                    f"{owner.__name__}, because of its indentation. Put its def inside the class, "
                    "with four spaces before it."
                )


class _Check:
    """Each method gives the message for a mistake, or "" if there is none."""

    def __init__(
        self, model: type, people: dict[str, type], read: set[str], thorough: bool
    ) -> None:
        self.model, self.people, self.read, self.thorough = model, people, read, thorough
        self.parameters = list(described(model).settings.declarations)

    def member(self, kind: type, name: str, member: Any) -> str:
        title, is_model = f"{kind.__name__}.{name}", kind is self.model
        if is_model and name in MODEL_STATE:  # the model replaces it
            return name_in_use(kind, name)
        if name.startswith("_"):
            is_slip = name != "__init__" and name.strip("_") in _MISSPELT_INIT
            is_unused = is_slip and name not in self.read
            return f"Nothing calls {title}. Did you mean __init__?" if is_unused else ""
        if isinstance(member, Parameter):
            unread = self.thorough and name not in self.read
            return f"Nothing reads the parameter {title}, so it has no effect." if unread else ""
        if function_of(member) is None:
            return (self._model_value if is_model else self._person_value)(title, name, member)
        if is_model:
            return self._model_method(kind, name, member)
        return self._person_method(kind, name, member)

    def assignments(self, function: Any) -> Iterator[str]:
        real = [*PERSON_STATE, *self.parameters, "running"]
        for name in sorted(mentions(function).assigned - self.read - set(real)):
            same_letters = [each for each in sorted(self.read) if sorted(each) == sorted(name)]
            if hint := suggestion(name, real, _MISSPELT) or suggestion(name, same_letters, 0):
                yield f"{function.__name__} sets {name}, which nothing reads.{hint}"

    def _model_value(self, title: str, name: str, value: Any) -> str:
        if name in described(self.model).reused_names:
            is_slip = isinstance(value, tuple) and name not in self.read
            if is_slip and len(value) == 2 and all(type(each) is int for each in value):
                place = place_of_comma_in_body(self.model)
                raise InputError(f"{place}{title} is {value}. {COMMA}")
            return (
                f"{title} has the name of a parameter, but its value does not suit that "
                "parameter, so it does not set it. If it is your own, give it another name."
            )
        if name in ("steps", "seed", "random_seed", "running"):
            return f"{title} has no effect in a class body. Give it to the command or the call."
        if name in self.read or name in self.parameters or hasattr(stock_class(self.model), name):
            return ""
        if isinstance(value, type) and hasattr(value, "is_outsider"):
            right = "outsider_class" if value.is_outsider else "insider_class"
            message = f"{title} has no effect. Write {right} = {value.__name__}."
            if issubclass(self.people[right], value):
                return ""
            if suggestion(name, [right], _MISSPELT):
                raise InputError(message)
            return message
        hint = suggestion(name, self.parameters, _MISSPELT)
        if name in PERSON_STATE:
            hint = ' To set each insider\'s tolerance, use @hook("tolerance").'
        if hint or (self.thorough and isinstance(value, numbers.Real | dict)):
            return f"Nothing reads {title}, so it has no effect.{hint}"
        return ""

    def _person_value(self, title: str, name: str, value: Any) -> str:
        if isinstance(value, list | set | dict) and not value:
            advice = f"To give each their own, set self.{name} in __init__."
            return f"{title} is one {type(value).__name__} that all people share. {advice}"
        if name in PERSON_STATE:
            hint = 'Use @hook("tolerance"), or set it' if name == "tolerance" else "Set it"
            return f"{title} is replaced for each new person. {hint} after super().__init__(...)."
        if name in self.parameters and name not in self.read:
            return f"{title} has no effect. Write it in the body of the model's class."
        return ""

    def _model_method(self, kind: type, name: str, method: Any) -> str:
        own = described(kind)
        if name in ("add_insider", "add_outsider"):
            return (
                f"Founders and arrivals do not go through {kind.__name__}.{name}. To change them "
                f'all, write an __init__ in your {name[4:]}_class, or use @hook("tolerance").'
            )
        if isinstance(method, property) and name in self.parameters:
            return (
                f"{kind.__name__}.{name} is a property, so the rules do not use it for that "
                f"parameter. To change the parameter, assign self.{name} in a stage."
            )
        if name in {*own.stages, *own.columns, *own.hooks}:
            return ""
        if name not in self.read and not hasattr(stock_class(kind), name):
            if hasattr(self.people["insider_class"], name):
                return f"Nothing calls {kind.__name__}.{name}. It belongs in the insider_class."
            advice = 'Put @stage(after="..."), @column or @hook("...") above it, or call it.'
            return self._uncalled(kind, name, method, advice)
        return ""

    def _person_method(self, kind: Any, name: str, method: Any) -> str:
        own, title = described(kind), f"{kind.__name__}.{name}"
        group = "outsiders" if kind.is_outsider else "insiders"
        advice = _ADD_A_STAGE.format(group=group, name=name)
        if name in own.stages:
            if name not in self.read and not hasattr(stock_class(kind), name):
                raise InputError(
                    f"{place_of(method)}@stage works only in a model, so nothing calls {title}. "
                    + advice
                )
            return f"@stage has no effect on {title}: it works only in a model."
        if name in self.read or name in own.columns:
            return ""
        if name in NEVER_CALLED or (kind.is_outsider and name in ACTIONS):
            return f"Nothing calls {title}. {advice}"
        return (
            "" if hasattr(stock_class(kind), name) else self._uncalled(kind, name, method, advice)
        )

    def _uncalled(self, kind: type, name: str, method: Any, advice: str) -> str:
        ours = [c for c in kind.__mro__ if c.__module__.startswith("popper_model.")]
        overridable = [each for owner in ours for each in vars(owner) if not each.startswith("_")]
        if hint := suggestion(name, overridable, _MISSPELT):
            return f"{kind.__name__}.{name} overrides nothing.{hint}"
        if "getattr" in self.read:  # it may build the name
            return ""
        changes_something = bool(mentions(function_of(method)).assigned)
        if self.thorough or changes_something:
            return f"Nothing in the model calls {kind.__name__}.{name}. {advice}"
        return ""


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
