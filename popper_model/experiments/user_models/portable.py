"""Sending a user's model to other processes, which may not have its file."""

import io
import marshal
import pickle
from dataclasses import replace
from functools import lru_cache
from types import CodeType
from typing import Any
from uuid import uuid4

import cloudpickle

from ...extending.description import functions_in
from ...extending.syntax import TREES, tree_of
from ...inputs.checks import InputError
from ...inputs.user_code import function_of, is_users
from .blueprint import Blueprint, blueprint_of
from .fingerprint import classes_of, home_of, users_modules
from .imports import NEIGHBOURS

_CACHED_FUNCTION = type(lru_cache(print))


class PortableModel:
    """A blueprint that can be pickled, with its code inside. Call `prepare` before it runs."""

    def __init__(self, blueprint: Blueprint) -> None:
        self._blueprint: Blueprint | None = blueprint
        self._packed = self._program = b""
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
        modules += [each for each in NEIGHBOURS.modules() if each not in modules]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Packer(file := io.BytesIO()).dump((blueprint.chosen, trees, uuid4()))
            self._packed = file.getvalue()
        except Exception as error:
            message = f"Cannot send {blueprint.name} to workers: {error}. Use 1 worker."
            raise InputError(message) from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    def blueprint(self) -> Blueprint:
        return self._blueprint or _unpack(self._packed, self._program, self.home)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_blueprint": None}


class _Packer(cloudpickle.Pickler):
    """Keeps what cloudpickle would lose: a function's file name, and a user's cached function."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        function = isinstance(thing, _CACHED_FUNCTION) and function_of(thing)
        if function and is_users(function.__code__.co_filename):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Any, options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)


@lru_cache(maxsize=1)  # unpacking a newer version of a class changes the older one in place
def _unpack(packed: bytes, program: bytes, home: str) -> Blueprint:
    """These are the sweep's own pickles, and no data file. Each sweep's are new to a worker."""
    NEIGHBOURS.move_to(home)
    chosen, trees, _ = cloudpickle.loads(packed)
    TREES.update({function.__code__: tree for function, tree in trees})
    blueprint = blueprint_of(chosen)
    return replace(blueprint, translated=pickle.loads(program)) if program else blueprint
