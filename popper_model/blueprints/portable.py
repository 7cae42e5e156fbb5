"""Sending a user's model to other processes, which may not have its file."""

import pickle
from dataclasses import replace
from functools import lru_cache
from typing import Any
from uuid import uuid4

import cloudpickle

from ..description.classes import functions_in
from ..description.syntax import TREES, tree_of
from ..inputs.checks import InputError
from ..inputs.user_code import fault
from .blueprint import Blueprint, blueprint_of
from .imports import NEIGHBOURS
from .source import classes_of, file_name, users_modules
from .used_files import home_of


class PortableModel:
    """A blueprint that can be pickled, with its code inside. Call `prepare` before it runs."""

    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint: Blueprint | None = blueprint
        self._packed, self._program, self._file = b"", b"", "your model"
        self.home = home_of(blueprint.chosen) if blueprint.chosen else ""

    def prepare(self, engine: str, is_sent: bool) -> None:
        """Do here, once, what could refuse the model. A worker may lack its source."""
        if engine == "fast":
            self._program = pickle.dumps(self.blueprint().proven_program())
        if is_sent:
            self._pack()

    def _pack(self) -> None:
        blueprint = self.blueprint()
        modules = users_modules(blueprint.chosen) if blueprint.chosen else []
        functions = functions_in(*classes_of(blueprint.chosen)) if blueprint.chosen else []
        trees = [(each, tree) for each in functions if (tree := tree_of(each))]
        if len(modules) == 1:
            self._file = file_name(modules[0])
        modules += [each for each in NEIGHBOURS.modules() if each not in modules]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            self._packed = cloudpickle.dumps((blueprint.chosen, trees, uuid4()))
        except Exception as error:
            message = f"Cannot send {blueprint.name} to workers: {error}. Use 1 worker."
            raise InputError(message) from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    def blueprint(self) -> Blueprint:
        return self._blueprint or _unpack(self._packed, self._program, self.home)

    def with_file_name(self, message: str) -> str:
        """Newer releases of cloudpickle do not send a function's file name along."""
        return message.replace("<dynamic-code>", self._file)

    def fault(self, error: BaseException) -> str:
        return self.with_file_name(fault(error))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_blueprint": None}


@lru_cache(maxsize=1)  # unpacking a newer version of a class changes the older one in place
def _unpack(packed: bytes, program: bytes, home: str) -> Blueprint:
    """These are the sweep's own pickles, and no data file. Each sweep's are new to a worker."""
    NEIGHBOURS.move_to(home)
    chosen, trees, _ = cloudpickle.loads(packed)
    TREES.update({function.__code__: tree for function, tree in trees})
    blueprint = blueprint_of(chosen)
    return replace(blueprint, translated=pickle.loads(program)) if program else blueprint
