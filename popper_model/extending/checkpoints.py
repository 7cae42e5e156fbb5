"""Copies of a running model. They are pickles that are made here and never leave memory."""

import io
import pickle
from dataclasses import replace
from types import FunctionType, ModuleType
from typing import Any


class Checkpoint:
    """A stored copy of a model. Its classes are not copied, so an edit cannot change them."""

    def __init__(self, model: Any) -> None:
        saver = _Saver(file := io.BytesIO())
        saver.dump(model)
        self._state, self._code = file.getvalue(), saver.code

    def restore(self) -> Any:
        loader = _Loader(io.BytesIO(self._state))
        loader.code = self._code
        return loader.load()


def adopt_changes(model: Any, changes: Any) -> None:
    """Give a model other changes in mid-run. Those that it has made already must be the same."""
    model.initial_params = replace(model.initial_params, changes=changes)
    model.params = replace(model.params, changes=changes)


def _kept_code(place: int) -> None:
    """Stands in a pickle for the code at this place of the checkpoint's list."""


class _Saver(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.code: list[Any] = []

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, type | FunctionType | ModuleType) and thing is not _kept_code:
            self.code.append(thing)
            return _kept_code, (len(self.code) - 1,)
        return NotImplemented


class _Loader(pickle.Unpickler):
    code: list[Any]

    def find_class(self, module: str, name: str) -> Any:
        ours = name == _kept_code.__name__
        return self.code.__getitem__ if ours else super().find_class(module, name)
