"""The source text of a user's model, to keep with its results."""

import contextlib
import hashlib
import inspect
import sys
import textwrap
from importlib.util import decode_source
from pathlib import Path
from tokenize import TokenError
from types import ModuleType

from ...extending.description import functions_in
from ...inputs.user_code import is_users, users_classes


def source_files(chosen: type) -> dict[str, str]:
    """The text of the user's files behind a class, by name.

    A class from a notebook or a script has no file of its own. It gets the text of its methods, and
    of the user's functions that they call.
    """
    modules = users_modules(chosen)
    files = {file_name(module): _text(module) for module in modules}
    if sys.modules.get(chosen.__module__) not in modules:
        files[f"{chosen.__name__}.txt"] = _text_of_functions(chosen)
    return files


def digest(files: dict[str, str]) -> str:
    return hashlib.sha256(repr(sorted(files.values())).encode()).hexdigest()[:16]


def classes_of(chosen: type) -> list[type]:
    """The user's classes among the ancestors of a model and of its people."""
    people = [getattr(chosen, name, object) for name in ("insider_class", "outsider_class")]
    return users_classes(chosen, *(each for each in people if isinstance(each, type)))


def users_modules(chosen: type) -> list[ModuleType]:
    """The files that define a model, and those of the user's that they import from nearby."""
    homes = dict.fromkeys(sys.modules.get(each.__module__) for each in classes_of(chosen))
    modules = [each for each in homes if each and each.__name__ != "__main__" and _file(each)]
    for module in modules:  # the list grows as we go
        for value in list(vars(module).values()):
            name = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "")
            other = sys.modules.get(name) if isinstance(name, str) else None
            if other and other not in modules and _is_beside(other, module):
                modules.append(other)
    return modules


def file_name(module: ModuleType) -> str:
    return f"{module.__name__}.py" if module.__package__ else Path(_file(module)).name


def _is_beside(other: ModuleType, module: ModuleType) -> bool:
    file, folder = _file(other), Path(_file(module)).parent
    return bool(file) and is_users(file) and Path(file).is_relative_to(folder)


def _file(module: ModuleType) -> str:
    file = getattr(module, "__file__", None) or ""
    return file if file.endswith(".py") else ""


def _text(module: ModuleType) -> str:
    return vars(module).get("__source__") or decode_source(Path(_file(module)).read_bytes())


def _text_of_functions(chosen: type) -> str:
    texts = []
    for function in functions_in(*classes_of(chosen)):
        with contextlib.suppress(OSError, SyntaxError, TokenError):  # no file has it any more
            code = textwrap.dedent(inspect.getsource(function))
            texts.append(f"# {function.__qualname__}\n{code.rstrip()}\n")
    return "\n".join(sorted(texts))
