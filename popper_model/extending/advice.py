"""Adding to one of Python's errors what a student should write, and where."""

import ast
import inspect
import numbers
import re
import sys
import traceback
from collections.abc import Iterable
from typing import Any

from ..inputs.checks import InputError, suggestion
from ..inputs.user_code import function_of, named_line, place_of, place_of_error, users_classes
from .description import functions_in, stock_class
from .syntax import mentions, tree_of

COMMA = "A comma makes a tuple. A number needs a point: write 0.5, and not 0,5."
IDS = "A circle holds ids, and not people. For the people, loop over self.acquaintances()."
_WRONG_CALL = re.compile(r"(?:(\S+)\.)?(\w+)\(\) (?:takes|missing|got) ")


def add_advice(error: Exception) -> None:
    """Add a note to an error of a running model, and a `place` if its traceback has none."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    variables = [value for frame in frames for value in frame.f_locals.values()]
    model = next((each for each in variables if hasattr(type(each), "has_stock_rules")), None)
    if model is None or isinstance(error, InputError) or hasattr(error, "__notes__"):
        return
    insiders = getattr(model, "insiders", ())
    classes = [type(model), model.insider_class, model.outsider_class]
    place, advice, its_self = "", "", frames[-1].f_locals.get("self")
    if isinstance(error, AttributeError) and error.name:
        advice = _for_missing_attribute(error.obj, error.name, model)
    elif isinstance(error, NameError) and hasattr(its_self, error.name or ""):
        advice = f"Write self.{error.name}."
    elif isinstance(error, RuntimeError) and "during iteration" in str(error):
        advice = "To add or remove people or ties inside a loop, loop over list(...)."
    elif call := _WRONG_CALL.match(str(error)):
        place, advice = _for_wrong_call(classes, *call.groups(""))
    elif "'tuple'" in str(error) and (line := place_of_comma(functions_in(*classes))):
        error.place, advice = line, COMMA  # type: ignore[attr-defined]
    elif any(not isinstance(getattr(each, "tolerance", 0), numbers.Real) for each in insiders):
        setters = [f for f in functions_in(*classes) if "tolerance" in mentions(f).assigned]
        place, advice = place_of(next(iter(setters), None)), "Each tolerance must be a number."
    if place and not place_of_error(error):
        error.place = place  # type: ignore[attr-defined]
    if advice:
        error.add_note(advice)


def _for_missing_attribute(owner: Any, name: str, model: Any) -> str:
    if isinstance(owner, int):
        return IDS
    if hasattr(owner, "is_outsider") and hasattr(model, name):
        return f"It belongs to the model, so write self.model.{name}."
    if hint := suggestion(name, dir(owner), 0.75):
        return hint.strip()
    if owner is model:
        return "If it is yours, give it a value in the class body, or before super().__init__()."
    if not hasattr(owner, "is_outsider"):
        return ""
    others = model.insiders if owner.is_outsider else model.outsiders
    if any(hasattr(each, name) for each in others):
        group = "insiders" if owner.is_outsider else "outsiders"
        return f"Only {group} have {name}. Test the person's is_outsider first."
    return f"If it is yours, give it a first value in the class body, as in {name} = 0."


def _for_wrong_call(classes: list[type], owner_name: str, name: str) -> tuple[str, str]:
    """Find the method whose arguments do not fit, and say which ones it needs."""
    for kind in classes:
        for owner in kind.__mro__:
            function = function_of(vars(owner).get(name))
            if owner.__qualname__ != owner_name or function is None:
                continue
            stock = function_of(getattr(stock_class(kind), name, None))
            arguments = ", ".join(list(inspect.signature(stock).parameters)[1:]) if stock else ""
            if name == "__init__":
                arguments = arguments if hasattr(kind, "is_outsider") else "**kwargs"
                start = f"def __init__(self, {arguments}), and in it super().__init__({arguments})"
                return place_of(function), f"Write {start}."
            if stock and owner in users_classes(kind):
                return place_of(function), f"Write def {name}({f'self, {arguments}'.strip(', ')})."
            if "self" not in inspect.signature(function).parameters:
                return place_of(function), f"A method starts with self, as in def {name}(self)."
            is_marked = bool(vars(function))  # by one of our decorators
            return place_of(function), "A stage or a column gets only self." if is_marked else ""
    return "", ""


def place_of_comma(functions: Iterable[Any]) -> str:
    """Find a line such as `x = 0,5` or `return share <= 0,5`."""
    trees = [(each.__code__.co_filename, tree_of(each)) for each in functions]
    lines = (named_line(file, n.lineno) for file, tree in trees if tree for n in _with_comma(tree))
    return next(lines, "")


def place_of_comma_in_body(owner: type) -> str:
    """The same for a class body. This needs a file that `--model` has named."""
    module = vars(sys.modules.get(owner.__module__, sys))
    found = _with_comma(ast.parse(module.get("__source__", "")))
    return named_line(module["__file__"], found[0].lineno) if found else ""


def _with_comma(tree: ast.AST) -> list[Any]:
    found = []
    for node in ast.walk(tree):
        match node:
            case ast.Assign([ast.Tuple()]):  # as in `low, high = 0, 1`
                pass
            case ast.stmt(value=ast.Tuple([first, second]) as pair):  # type: ignore[misc]
                has_brackets = pair.col_offset < first.col_offset
                around = ast.unparse(first)[-1] + ast.unparse(second)[0]
                found += [node] if around.isdigit() and not has_brackets else []
    return found
