"""Letting a model import the files beside it, while no other code can run them by accident."""

import os
import sys
import threading
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

from ...inputs.user_code import is_users

# With this, a new Python does not look for its own modules in the current folder first.
SAFE_PATH = {"PYTHONSAFEPATH": "1"}
_MACHINERY = ("importlib", "frozen_importlib")
_LOCK = threading.Lock()


class _Neighbours:
    """Finds a module in the model's folder, if it is a user's code that asks for it.

    The folder is not put on `sys.path`. Libraries try to import optional modules there, and a file
    of that name would then run although nobody has named it.
    """

    def __init__(self) -> None:
        self.folder = ""
        self.imported: set[str] = set()

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        frame: Any = sys._getframe(1)
        while frame and frame.f_globals.get("__name__", "").lstrip("_").startswith(_MACHINERY):
            frame = frame.f_back
        if path or not (self.folder and frame and is_users(frame.f_code.co_filename)):
            return None
        PathFinder.invalidate_caches()  # the file may be new
        if spec := PathFinder.find_spec(name, [self.folder]):
            self.imported.add(name)
        return spec

    def modules(self) -> list[Any]:
        modules = list(sys.modules.items())
        return [each for name, each in modules if name.partition(".")[0] in self.imported]

    def move_to(self, folder: str) -> None:
        """Forget what the last model has imported, so that the next one gets its own files."""
        for module in self.modules():
            sys.modules.pop(module.__name__, None)
        self.folder, self.imported = folder, set()
        if self not in sys.meta_path:
            sys.meta_path.append(self)


NEIGHBOURS = _Neighbours()


def start_trackers() -> None:
    """Start the two helper processes that workers need, with `SAFE_PATH` set for them."""
    from multiprocessing import resource_tracker

    from loky.backend import resource_tracker as lokys

    with _LOCK:
        before = dict(os.environ)
        os.environ.update(SAFE_PATH)
        try:
            lokys.ensure_running()
            if os.name == "posix":
                resource_tracker.ensure_running()
        finally:
            for name in SAFE_PATH.keys() - before.keys():
                del os.environ[name]
