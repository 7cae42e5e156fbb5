"""Which version of a user's model this is: its source, and the other files that it uses.

A sweep keeps the source, and a digest of each file that the model imports or opens. A file is named
as the model would find it again: from the model's folder, the current folder, or by its whole path.
"""

import ast
import contextlib
import inspect
import os
import re
import sys
import textwrap
import threading
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.machinery import PathFinder
from importlib.util import decode_source
from pathlib import Path
from tokenize import TokenError
from types import ModuleType
from typing import Any

from ...extending.description import functions_in
from ...extending.syntax import globals_read
from ...inputs.files import digest, file_digest
from ...inputs.user_code import is_users, users_classes

Files = dict[str, str]
_BESIDE = "<model>/"
_OF_THE_SYSTEM = ("/dev/", "/etc/", "/proc/", "/sys/", "/usr/")
# Our launcher, and Matplotlib's cache of fonts. The records of earlier releases may name them.
_NO_DATA = re.compile(r"/(bin/popper|Scripts/popper\.exe.*|fontlist-v[\d.]+\.json)$")
_watch = threading.local()


def source_files(user_class: type) -> Files:
    """The text of the user's files behind a class, by name.

    A class from a notebook or a script has no file of its own. It gets the text of its methods, and
    of the user's functions that they call.
    """
    modules = users_modules(user_class)
    files = {file_name(module): _text(module) for module in modules}
    if sys.modules.get(user_class.__module__) not in modules:
        files[f"{user_class.__name__}.txt"] = _text_of_functions(user_class)
    return files


def source_digest(files: Files) -> str:
    """Return the digest of `source_files`, as a sweep's record keeps it."""
    return digest(repr(sorted(files.values())).encode())


def classes_of(user_class: type) -> list[type]:
    """The user's classes among the ancestors of a model and of its people."""
    people = [getattr(user_class, name, object) for name in ("insider_class", "outsider_class")]
    return users_classes(user_class, *(each for each in people if isinstance(each, type)))


def users_modules(user_class: type) -> list[ModuleType]:
    """The files that define a model, and those of the user's that they import from nearby."""
    homes = dict.fromkeys(sys.modules.get(each.__module__) for each in classes_of(user_class))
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


def _text_of_functions(user_class: type) -> str:
    texts = []
    for function in functions_in(*classes_of(user_class)):
        with contextlib.suppress(OSError, SyntaxError, TokenError):  # no file has it any more
            code = textwrap.dedent(inspect.getsource(function))
            texts.append(f"# {function.__qualname__}\n{code.rstrip()}\n")
    return "\n".join(sorted(texts))


def folder_of_model(user_class: type) -> str:
    """The folder of the model's file, or "" for a class from a notebook."""
    file = getattr(sys.modules.get(user_class.__module__), "__file__", None)
    return str(Path(file).resolve().parent) if file else ""


@contextlib.contextmanager
def watching(is_needed: bool = True) -> Iterator[set[str]]:
    """Collect the paths that a user's code reads in this block, except those that it writes."""
    if is_needed:
        _listen()
    read: set[str] = set()
    written: set[str] = set()
    outer, _watch.now = getattr(_watch, "now", None), (read, written, sys._getframe(2))
    try:
        yield read
    finally:
        _watch.now = outer
        read -= written


@cache
def _listen() -> None:
    sys.addaudithook(_hear)  # Python cannot take a hook away again


def _hear(event: str, arguments: Any) -> None:
    if event != "open" or not getattr(_watch, "now", None) or isinstance(arguments[0], int):
        return
    (read, written, start), frame = _watch.now, sys._getframe(1)
    path = os.fsdecode(arguments[0])
    while frame.f_back and frame is not start and not is_users(frame.f_code.co_filename):
        # What a library reads while it is imported, or for a traceback, is not the model's data.
        is_import = frame.f_code.co_name == "<module>"
        if is_import or frame.f_globals.get("__name__") == "linecache":
            return
        frame = frame.f_back
    is_data = is_users(path) and not (path.startswith(_OF_THE_SYSTEM) or _NO_DATA.search(path))
    if frame is not start and is_data:
        if Path(path).parent.name == "__pycache__":  # it stands for the source file above it
            path = str(Path(path).parents[1] / f"{Path(path).name.partition('.')[0]}.py")
        (written if arguments[2] & (os.O_WRONLY | os.O_RDWR) else read).add(path)


def paths_at_start(user_class: type | None) -> set[str]:
    """The model's files, what they import, and what they opened when `load_model` ran them."""
    if user_class is None:
        return set()
    modules = users_modules(user_class)
    waiting = [str(module.__file__) for module in modules] + list(_imported_by_name(user_class))
    seen: set[str] = set()
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _imports_in(Path(file), folder_of_model(user_class))
    return seen | {path for module in modules for path in vars(module).get("__opened__", ())}


def files_at_start(user_class: type | None) -> Files:
    """The digests of those paths, without the files that `source_files` has."""
    if user_class is None:
        return {}
    copied = {str(module.__file__) for module in users_modules(user_class)}
    return digests(paths_at_start(user_class) - copied, folder_of_model(user_class))


def files_of(user_class: type) -> Files:
    """Like `files_at_start`, but with the model's own files too."""
    return digests(paths_at_start(user_class), folder_of_model(user_class))


def _imports_in(file: Path, home: str) -> Iterator[str]:
    """Yield each user's file that an import names, even an import that seldom runs."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (OSError, SyntaxError, ValueError):
        return
    for node in (each for each in nodes if isinstance(each, ast.Import | ast.ImportFrom)):
        level, start = getattr(node, "level", 0), getattr(node, "module", None)
        for alias in node.names:
            places: Any = [str(file.parents[level - 1])] if level else [home or ".", *sys.path]
            for part in f"{start}.{alias.name}".split(".") if start else alias.name.split("."):
                spec = places and PathFinder.find_spec(part, places)
                if spec and spec.origin and spec.origin.endswith(".py") and is_users(spec.origin):
                    yield spec.origin
                places = spec and list(spec.submodule_search_locations or ())


def _imported_by_name(user_class: type) -> Iterator[str]:
    """Yield the user's files that a notebook's class takes values from."""
    functions = [f for f in functions_in(*classes_of(user_class)) if f.__module__ == "__main__"]
    read = {name: value for each in functions for name, value in globals_read(each).items()}
    for name, module in list(sys.modules.items()) if read else ():
        names = getattr(module, "__dict__", {})
        file = names.get("__file__") or ""
        own = {name: each for name, each in read.items() if not _is_of_a_library(each)}
        is_used = any(name in names and names[name] is each for name, each in own.items())
        is_used |= any(each is module for each in read.values())
        if is_used and name != "__main__" and file.endswith(".py") and is_users(file):
            yield file


def _is_of_a_library(value: Any) -> bool:
    """Whether it is a library's module, class or function, which any file may import."""
    module = value if inspect.ismodule(value) else callable(value) and inspect.getmodule(value)
    return bool(module) and not is_users(getattr(module, "__file__", None) or "<frozen>")


def digests(paths: Iterable[str], home: str) -> Files:
    found = {}
    for path in map(Path, paths):
        is_beside = home and path.is_absolute() and path.resolve().is_relative_to(home)
        name = _BESIDE / path.resolve().relative_to(home) if is_beside else path
        found[name.as_posix()] = _digest(path)
    return found


def names_beside(files: Iterable[str]) -> list[str]:
    """Return the paths, from the model's folder, of the files that lie in it."""
    return [name.removeprefix(_BESIDE) for name in files if name.startswith(_BESIDE)]


def changed(stored: Files, home: str, may_be_elsewhere: bool = False) -> list[str]:
    """The names of the files that are no longer what they were."""
    names = []
    for name, then in sorted(each for each in stored.items() if not _NO_DATA.search(each[0])):
        now = _digest(Path(name.replace(_BESIDE, f"{home or '.'}/", 1)))
        if now != then and (now or not may_be_elsewhere):
            names.append(name.removeprefix(_BESIDE))
    return names


def _digest(path: Path) -> str:
    """Return a file's digest, or "" if it is not there."""
    try:
        facts = path.stat()
        version = facts.st_size, facts.st_ctime_ns, facts.st_mtime_ns
        return _digest_of(path.resolve(), *version) if path.is_file() else ""
    except OSError:
        return ""


@lru_cache(maxsize=256)
def _digest_of(path: Path, *version: int) -> str:
    return file_digest(path)
