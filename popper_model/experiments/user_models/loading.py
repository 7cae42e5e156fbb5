"""Running the file that `--model` names. Nothing else in the package runs a user's file."""

import sys
import threading
import types
from importlib.util import decode_source
from pathlib import Path
from typing import Any

from ...extending.description import names_read
from ...inputs.checks import InputError, check_names, in_words
from ...inputs.files import read_bytes, user_path
from ...inputs.user_code import FAULTS, fault, is_users
from .fingerprint import watching
from .imports import NEIGHBOURS

_LARGEST_FILE = 10_000_000  # bytes
_LOCK = threading.Lock()  # a server's visitors may press Reset at once


class NoSuchClass(InputError):
    """The file runs, but lacks the class that was asked for."""


def load_model(argument: str) -> type:
    """The class in `FILE.py` or `FILE.py:Class`, as the file stands now."""
    file, wanted = split_argument(argument)
    check_model_file(argument)
    return _choose(run_file(user_path(file)), user_path(file), wanted)


def run_file(path: Path) -> types.ModuleType:
    with _LOCK:
        return _run(path.resolve(), read_bytes(path, _LARGEST_FILE))


def check_model_file(argument: str) -> bytes:
    """Read the file that `--model` names, without running it."""
    path = user_path(split_argument(argument)[0])
    if path.suffix.lower() != ".py":
        raise InputError(f"--model must be FILE.py or FILE.py:Class, not {argument}.")
    return read_bytes(path, _LARGEST_FILE)


def split_argument(argument: str) -> tuple[str, str]:
    """Split `FILE.py:Class` into the file and the name, or "". A path may contain a colon."""
    file, colon, name = argument.rpartition(":")
    return (file, name) if colon and name.isidentifier() else (argument, "")


def _run(path: Path, data: bytes) -> types.ModuleType:
    """Run a file as a new module. Unlike an import, this never uses old bytecode."""
    module = types.ModuleType(f"popper_model_file_{path.stem.replace('.', '_')}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    NEIGHBOURS.move_to(str(path.parent))
    before, writing = set(sys.modules), sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    try:
        code = compile(data, path, "exec")
        vars(module)["__source__"] = decode_source(data)
        with watching() as opened:
            exec(code, vars(module))
        vars(module)["__opened__"] = opened
    except MemoryError:
        raise
    except FAULTS as error:
        raise InputError(fault(error)) from None
    finally:
        sys.dont_write_bytecode = writing
        sys.path[:] = dict.fromkeys(sys.path)  # the file may add its folder at each load
        files = {n: getattr(sys.modules[n], "__file__", None) for n in set(sys.modules) - before}
        NEIGHBOURS.imported.update(
            name.partition(".")[0]
            for name, file in files.items()
            if file and Path(file).is_relative_to(path.parent) and is_users(file)
        )
    return module


def _choose(module: types.ModuleType, path: Path, wanted: str) -> type:
    from ...agents import Insider, Outsider
    from ...model import PopperModel

    kinds = {name: each for name, each in vars(module).items() if isinstance(each, type)}
    classes = {n: k for n, k in kinds.items() if issubclass(k, PopperModel | Insider | Outsider)}
    if wanted:
        try:
            check_names([wanted], classes, f"class in {path}:")
        except InputError as error:
            raise NoSuchClass(str(error)) from None
        return classes[wanted]
    own = [each for each in dict.fromkeys(classes.values()) if each.__module__ == module.__name__]
    models = [each for each in own if issubclass(each, PopperModel)]
    candidates = [each for each in own if each in models or _is_left_out(each, models)]
    if not candidates:
        raise InputError(f"{path} defines no subclass of PopperModel, Insider or Outsider.")
    if len(candidates) > 1:
        names = [each.__name__ for each in candidates]
        fix = f"Choose one, as in {path}:{names[-1]}."
        if len(models) <= 1:
            fix = f"Is a model's insider_class or outsider_class missing? If not: {fix}"
        raise InputError(f"{path} defines {in_words(names)}. {fix}")
    return candidates[0]


def _is_left_out(people: Any, models: list[Any]) -> bool:
    """Whether no model of the file can be using this class of insiders or outsiders."""
    from ...model import PopperModel

    group = "outsider_class" if people.is_outsider else "insider_class"
    for model in models:
        names_another = getattr(model, group) is not getattr(PopperModel, group)
        may_pass_it = model.__init__ is not PopperModel.__init__
        read = names_read(model, model.insider_class) or ()
        if names_another or may_pass_it or people.__name__ in read:
            return False
    return True
