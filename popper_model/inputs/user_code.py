"""Telling a user's code from ours, and naming the place of a mistake in it."""

import inspect
import re
import site
import sys
import traceback
from abc import ABC
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from .checks import InputError
from .files import digest, file_digest

FAULTS = (Exception, SystemExit)  # `exit()` in a model must not end the tool that runs it
IN_BROWSER = sys.platform == "emscripten"  # on a site that `popper site` has written
PACKAGE = Path(__file__).parents[1]  # the folder popper_model
_LIBRARIES = [
    Path(str(folder)).resolve()
    for folder in (PACKAGE, Path(traceback.__file__).parent, *site.getsitepackages())
]
_OUR_PACKAGES = ("popper_model", "mesa", "builtins", "typing")


class ModelWarning(UserWarning):
    """A user's model runs, but part of it probably does not do what its author meant."""


@lru_cache(maxsize=1024)
def is_users(file: str) -> bool:
    """Whether a file of code is a user's, and not ours, Python's or a library's."""
    if file.startswith(("<frozen", "<string", "<class ")) or file.endswith(".pyx"):
        return False
    path = Path(file).resolve()
    return "site-packages" not in path.parts and not any(map(path.is_relative_to, _LIBRARIES))


@cache
def our_source_digest(*folders: str) -> str:
    """Return a digest of our own source: of the named folders, or else of the whole package."""
    files = [file for name in folders or ["."] for file in (PACKAGE / name).rglob("*.py")]
    return digest("".join(sorted(map(file_digest, files))).encode())


def users_classes(*classes: type) -> list[type]:
    """Return these classes and their ancestors, without ours and Mesa's."""
    family = dict.fromkeys(ancestor for each in classes for ancestor in each.__mro__)
    family.pop(ABC, None)
    return [each for each in family if each.__module__.partition(".")[0] not in _OUR_PACKAGES]


def function_of(member: Any) -> Any:
    """Return the plain function behind a method, a property or a stage, or else None."""
    if isinstance(member, property):
        member = member.fget
    if isinstance(member, type):
        return None
    member = inspect.unwrap(getattr(member, "__func__", getattr(member, "func", member)))
    return member if inspect.isfunction(member) else None


def place_of(member: Any) -> str:
    """Return where a function starts, as in "my_model.py, line 12: ". Else return ""."""
    if (function := function_of(member)) is None:
        return ""
    return named_line(function.__code__.co_filename, function.__code__.co_firstlineno)


def named_line(file: str, line: Any, function: str = "<module>") -> str:
    inside = "" if function == "<module>" else f", in {function}"
    return f"{Path(file).name}, line {line}{inside}: "


def place_of_error(error: BaseException) -> str:
    """Return the last line of a user's code that an error has passed through, or ""."""
    if isinstance(place := getattr(error, "place", None), str):  # the traceback does not show it
        return place
    frames = [each for each in traceback.extract_tb(error.__traceback__) if is_users(each.filename)]
    # Code that a library has generated has a name in angle brackets, as a typed line has.
    frames = [each for each in frames if not each.filename.startswith("<")] or frames
    return named_line(frames[-1].filename, frames[-1].lineno, frames[-1].name) if frames else ""


def fault(error: BaseException) -> str:
    """Describe an error in one line, with the file and the line of the user's code."""
    place = place_of_error(error)
    message = str(error).replace(place, "", 1) if hasattr(error, "place") else str(error)
    if isinstance(error, SyntaxError) and error.filename:
        message, place = error.msg, named_line(error.filename, error.lineno)
    if isinstance(error, InputError) and re.match(r"[^:]+, line \d+: ", message):
        place = ""  # it names its own
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    notes = "".join(f". {note}" for note in getattr(error, "__notes__", ()))
    if isinstance(error, MemoryError):
        return f"{place}The computer has run out of memory. Use fewer people, steps or workers."
    if isinstance(error, SystemExit):
        notes += ". A model must not call exit(). To end its run, set the model's running = False."
    return f"{place}{kind}{message.rstrip('.') if notes else message}{notes}"
