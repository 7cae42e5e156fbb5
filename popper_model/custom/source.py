"""A model's source: to keep with its results, and to send to workers that lack the file."""

import contextlib
import dis
import hashlib
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from functools import lru_cache
from importlib.util import decode_source
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from ..inputs.checks import InputError
from ..inputs.user_code import fault, is_users, users_classes
from ..settings.declarations import Parameter
from .blueprint import Blueprint, blueprint_of


def source_files(chosen: type) -> dict[str, str]:
    """The text of the user's files behind a class, by name.

    A class from a notebook, a script or a function has no file of its own. It gets a listing of its
    code and of the values that this reads. So does one whose file was edited after its import.
    """
    modules = _modules(chosen)
    files = {_file_name(module): _text(module) for module in modules}
    compiled = {code for text in files.values() for code in _codes(compile(text, "", "exec"))}
    methods = [
        inspect.unwrap(member).__code__
        for owner in _classes(chosen)
        for member in vars(owner).values()
        if inspect.isfunction(member) and is_users(inspect.unwrap(member).__code__.co_filename)
    ]
    loose = any("<locals>" in each.__qualname__ for each in _classes(chosen))
    if loose or sys.modules.get(chosen.__module__) not in modules or not compiled >= {*methods}:
        files[f"{chosen.__name__}.txt"] = "\n".join(_listing(chosen.__name__, chosen, set())) + "\n"
    return files


def digest(files: dict[str, str]) -> str:
    return hashlib.sha256(repr(sorted(files.values())).encode()).hexdigest()[:16]


class Parcel:
    """A blueprint that travels to other processes with its code inside."""

    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint: Blueprint | None = blueprint
        self._packed, self._place = b"", "your model"

    def pack(self) -> None:
        chosen = self.open().chosen
        modules = _modules(chosen) if chosen else []
        self._place = _file_name(modules[0]) if len(modules) == 1 else self._place
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            self._packed = cloudpickle.dumps(chosen)
        except Exception as error:
            name = self.open().name
            raise InputError(f"Cannot send {name} to workers: {error}. Use 1 worker.") from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    def open(self) -> Blueprint:
        return self._blueprint or _unpack(self._packed)

    def fault(self, error: BaseException) -> str:
        """Newer releases of cloudpickle do not send a function's file name along."""
        return fault(error).replace("<dynamic-code>", self._place, 1)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_blueprint": None}


@lru_cache(maxsize=4)
def _unpack(packed: bytes) -> Blueprint:
    return blueprint_of(cloudpickle.loads(packed))


def _classes(chosen: type) -> list[type]:
    """The user's classes among the ancestors of a model and of its insiders."""
    people = [getattr(chosen, name, object) for name in ("insider_class", "outsider_class")]
    return users_classes(chosen, *people)


def _modules(chosen: type) -> list[ModuleType]:
    """The files that define a model, and those of the user's that they import from nearby."""
    homes = (sys.modules.get(each.__module__) for each in _classes(chosen))
    found = [m for m in dict.fromkeys(homes) if m and m.__name__ != "__main__" and _file(m)]
    for module in found:  # it grows as we go
        for value in list(vars(module).values()):
            name = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "")
            other = sys.modules.get(name) if isinstance(name, str) else None
            if other and other not in found and _file(other) and is_users(_file(other)):
                found += [other] * Path(_file(other)).is_relative_to(Path(_file(module)).parent)
    return found


def _file(module: ModuleType) -> str:
    file = getattr(module, "__file__", None) or ""
    return file if file.endswith(".py") else ""


def _file_name(module: ModuleType) -> str:
    return f"{module.__name__}.py" if module.__package__ else Path(_file(module)).name


def _text(module: ModuleType) -> str:
    return vars(module).get("__source__") or decode_source(Path(_file(module)).read_bytes())


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _listing(name: str, thing: Any, seen: set[int]) -> Iterator[str]:
    """Lines that change whenever the thing's behaviour may."""
    thing = getattr(thing, "fget", getattr(thing, "__func__", thing))
    if isinstance(thing, type) and _is_users_class(thing):
        if id(thing) not in seen:
            seen.add(id(thing))
            for base in thing.__bases__:
                yield from _listing("base", base, seen)
            yield f"class {thing.__name__}:"
            for key, member in (dict(vars(thing)) | vars(thing).get("_declared", {})).items():
                if not key.startswith(("__", "_abc", "_declare", "_param")) or callable(member):
                    yield from (f"    {line}" for line in _listing(key, member, seen))
    elif inspect.isfunction(thing) and is_users(thing.__code__.co_filename):
        if id(thing) not in seen:
            seen.add(id(thing))
            yield from _function_listing(thing, seen)
    elif isinstance(thing, Parameter):
        yield f"{name} = Parameter({thing.default!r}, {thing.kind.describe()})"
    elif inspect.ismodule(thing):
        yield from _text(thing).splitlines() if _file(thing) and is_users(_file(thing)) else ()
    else:
        value = sorted(map(repr, thing)) if isinstance(thing, set | frozenset) else thing
        yield re.sub(" at 0x[0-9a-fA-F]+", "", f"{name} = {value!r}")


def _is_users_class(kind: type) -> bool:
    home = sys.modules.get(kind.__module__)
    return not home or kind.__module__ == "__main__" or bool(_file(home) and is_users(_file(home)))


def _function_listing(function: Any, seen: set[int]) -> Iterator[str]:
    with contextlib.suppress(OSError):  # code that was typed at a prompt has no text
        yield from textwrap.dedent(inspect.getsource(function)).splitlines()
    codes = list(_codes(function.__code__))
    plain = [[c for c in code.co_consts if type(c) in (int, float, str, tuple)] for code in codes]
    running = repr([plain, function.__defaults__, [(c.co_code, c.co_names) for c in codes]])
    yield f"# compiled: {digest({'': re.sub(' at 0x[0-9a-fA-F]+', '', running)})}"
    read = {i.argval for c in codes for i in dis.get_instructions(c) if i.opname == "LOAD_GLOBAL"}
    values = {name: function.__globals__[name] for name in sorted(read & {*function.__globals__})}
    for name, value in (values | dict(inspect.getclosurevars(function).nonlocals)).items():
        yield from _listing(name, value, seen)
