"""The user's files that a model imports and opens, each with a digest of its content.

A file is named as the model would find it again: from the model's own folder, from the current
folder, or by its whole path.
"""

import ast
import contextlib
import hashlib
import inspect
import os
import sys
import threading
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from ...extending.description import functions_in
from ...extending.syntax import mentions
from ...inputs.user_code import is_users
from .source import classes_of, users_modules

Files = dict[str, str]
_BESIDE = "<model>/"
_OF_THE_SYSTEM = ("/dev/", "/etc/", "/proc/", "/sys/", "/usr/")
_watch = threading.local()


def home_of(chosen: type) -> str:
    """The folder of the model's file, or "" for a class from a notebook."""
    file = getattr(sys.modules.get(chosen.__module__), "__file__", None)
    return str(Path(file).resolve().parent) if file else ""


@contextlib.contextmanager
def watching(is_needed: bool = True) -> Iterator[set[str]]:
    """The paths that a user's code reads in this block. A file that it writes is not among them."""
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
    while frame.f_back and frame is not start and not is_users(frame.f_code.co_filename):
        frame = frame.f_back
    path = os.fsdecode(arguments[0])
    if frame is not start and is_users(path) and not path.startswith(_OF_THE_SYSTEM):
        if Path(path).parent.name == "__pycache__":  # it stands for the source file above it
            path = str(Path(path).parents[1] / f"{Path(path).name.partition('.')[0]}.py")
        (written if arguments[2] & (os.O_WRONLY | os.O_RDWR) else read).add(path)


def files_at_start(chosen: type | None) -> Files:
    """What the model's files import, and what they opened when `load_model` ran them."""
    if chosen is None:
        return {}
    modules = users_modules(chosen)
    paths = {path for module in modules for path in vars(module).get("__opened__", ())}
    waiting = [str(module.__file__) for module in modules] + list(_imported_by_name(chosen))
    seen: set[str] = set()
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _imports_in(Path(file), home_of(chosen))
    copied = {str(module.__file__) for module in modules}  # `source.py` looks after those
    return digests((paths | seen) - copied, home_of(chosen))


def files_of(chosen: type) -> Files:
    """The model's own files too. Just after `load_model`, this says which version it has read."""
    own = [str(module.__file__) for module in users_modules(chosen)]
    return digests(own, home_of(chosen)) | files_at_start(chosen)


def _imports_in(file: Path, home: str) -> Iterator[str]:
    """Each user's file that is named in an import, even in one that only some runs come to."""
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


def _imported_by_name(chosen: type) -> Iterator[str]:
    """A notebook has no imports to read. So find the user's modules that hold what it reads."""
    functions = [f for f in functions_in(*classes_of(chosen)) if f.__module__ == "__main__"]
    read = {n: f.__globals__[n] for f in functions for n in f.__globals__.keys() & mentions(f).read}
    for name, module in list(sys.modules.items()) if read else ():
        names = getattr(module, "__dict__", {})
        file = names.get("__file__") or ""
        is_used = any(
            n in names and names[n] is each
            for n, each in read.items()
            if not _is_of_a_library(each)
        )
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


def changed(stored: Files, home: str, may_be_elsewhere: bool = False) -> list[str]:
    """The names of the files that are no longer what they were."""
    names = []
    for name, then in sorted(stored.items()):
        now = _digest(Path(name.replace(_BESIDE, f"{home or '.'}/", 1)))
        if now != then and (now or not may_be_elsewhere):
            names.append(name.removeprefix(_BESIDE))
    return names


def _digest(path: Path) -> str:
    """It is "" for a file that is not there. Windows' line ends make no difference."""
    try:
        facts = path.stat()
        version = facts.st_size, facts.st_ctime_ns, facts.st_mtime_ns
        return _digest_of(path.resolve(), *version) if path.is_file() else ""
    except OSError:
        return ""


@lru_cache(maxsize=256)
def _digest_of(path: Path, *version: int) -> str:
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:16]
