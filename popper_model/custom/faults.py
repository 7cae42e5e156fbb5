"""An error in a user's code, told by its place and without our frames."""

import site
import sysconfig
import traceback
from pathlib import Path

from ..inputs.checks import InputError

FAULTS = (Exception, SystemExit)  # `exit()` in a model must not end the tool that runs it
_LIBRARIES = [
    Path(str(folder)).resolve()
    for folder in (Path(__file__).parents[1], sysconfig.get_path("stdlib"), *site.getsitepackages())
]


def is_users(file: str) -> bool:
    """Whether a code's file is neither ours, Python's nor an installed library's."""
    if file.startswith(("<frozen", "<string")) or file.endswith(".pyx"):
        return False
    path = Path(file).resolve()
    return "site-packages" not in path.parts and not any(map(path.is_relative_to, _LIBRARIES))


def fault(error: BaseException) -> str:
    """As in "my_model.py, line 12, in warm: NameError: name 'x' is not defined"."""
    frames = [each for each in traceback.extract_tb(error.__traceback__) if is_users(each.filename)]
    message, place = str(error), ""
    if isinstance(error, SyntaxError) and error.filename:
        message, place = error.msg, f"{Path(error.filename).name}, line {error.lineno}: "
    elif frames:
        last = frames[-1]
        inside = "" if last.name == "<module>" else f", in {last.name}"
        place = f"{Path(last.filename).name}, line {last.lineno}{inside}: "
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    notes = "".join(f". {note}" for note in getattr(error, "__notes__", ()))
    return f"{place}{kind}{message}{notes}"
