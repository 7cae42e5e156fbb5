"""From a user's classes to the source of a module that Numba can compile."""

import ast
from typing import Any

from ...extending.description import describe_afresh, described
from ...extending.run_checks import link_warnings
from ...extending.unused_code import unused_code
from ...inputs.user_code import is_users
from ...rules.parameters import Parameters
from . import attributes, calls, containers, expressions, loops, statements
from . import values as v
from .classes import classes_of_model
from .entries import write_entries
from .layout import ASSIMILATED_ROW, STANCE_ROW
from .program import Program
from .writer import Translation

# The function that translates each type of node. Any other node is refused.
_HANDLERS: dict[type, Any] = {
    **statements.HANDLERS,
    **expressions.HANDLERS,
    ast.Attribute: lambda writer, node: attributes.read(
        writer, writer.value(node.value), node.attr
    ),
    ast.Call: calls.translate_call,
    ast.Subscript: containers.subscript,
    ast.List: containers.literal,
    ast.Tuple: containers.literal,
    ast.Dict: containers.dictionary,
    ast.ListComp: loops.comprehension,
}


def program_of(user_class: type, settings: type[Parameters]) -> Program:
    """Translate a model, unless this version of its three classes has been translated."""
    describe_afresh(user_class)
    classes = classes_of_model(user_class)
    version, kept = tuple(map(described, classes.values())), described(user_class).kept
    if version not in kept:
        kept.clear()
        kept[version] = _translate(Translation(classes, settings, _HANDLERS))
    return kept[version]


def _translate(translation: Translation) -> Program:
    """Translate the whole model again and again, until no type changes.

    One pass is not enough, because a method may set an attribute that an earlier one reads.
    """
    translation.trait_rows["insider", "stance"] = STANCE_ROW
    translation.trait_rows["insider", "assimilated_at"] = ASSIMILATED_ROW
    translation.widen(("insider", "stance"), v.WORD)
    translation.widen(("insider", "assimilated_at"), v.INT | v.NONE)
    known: tuple[Any, ...] = translation.types, translation.first_values, translation.parameters
    while True:
        before = tuple(map(dict, known))
        translation.begin_pass()
        entries = write_entries(translation)
        if translation.is_last_pass:
            return _program(translation, entries)
        translation.is_last_pass = known == before


def _program(done: Translation, entries: dict[str, int]) -> Program:
    model, insider, outsider = done.classes.values()
    own = [name.removeprefix("self.") for name in done.numbers if name.startswith("self.")]
    return Program(
        source="\n\n".join(done.sources),
        python="\n\n".join(map(ast.unparse, done.trees.values())),
        lines=frozenset(line for each in done.trees.items() for line in _lines_of(*each)),
        mixed_sums=tuple(done.mixed_sums),
        entries=entries,
        requests=list(done.requests),
        places=list(done.places),
        words=tuple(done.words.codes),
        constant_lists=done.lists,
        constants_end=done.lists_end,
        numbers=done.numbers,
        attributes={name: done.widen(("model", name)) for name in own},
        first_values={
            name: value for (role, name), value in done.first_values.items() if role == "model"
        },
        parameters=done.parameters,
        traits={key: (row, done.widen(key)) for key, row in done.trait_rows.items()},
        columns=done.columns,
        stages=described(model).stages,
        begins_after_init=described(model).declares_something,
        changes_ties=done.changes_ties,
        link_warnings=link_warnings(model, insider),
        warnings=tuple(unused_code(model, insider, outsider, thorough=True)),
    )


def _lines_of(function: Any, tree: ast.FunctionDef) -> list[tuple[str, int]]:
    """The lines at which a user's function starts a statement that does something."""
    file, runs = function.__code__.co_filename, {line for *_, line in function.__code__.co_lines()}
    first = min([tree.lineno, *(each.lineno for each in tree.decorator_list)])
    shift = function.__code__.co_firstlineno - first  # the file may have got new lines since
    statements = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)][1:]
    lines = {node.lineno + shift for node in statements if not isinstance(node, ast.Pass)}
    return [(file, line) for line in lines & runs if is_users(file)]
