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
from .fingerprint import classes_of, folder_of_model, users_modules
from .imports import NEIGHBOURS
from .model_spec import ModelSpec, spec_of

_CACHED_FUNCTION = type(lru_cache(print))


class PortableModel:
    """A spec that can be pickled, with its code inside. Call `prepare` before it runs."""

    def __init__(self, spec: ModelSpec) -> None:
        self._spec: ModelSpec | None = spec
        self._packed = self._program = b""
        self.home = folder_of_model(spec.user_class) if spec.user_class else ""

    def prepare(self, engine: str, is_sent: bool, asked: Any = ()) -> None:
        """Do here, once, what could refuse the model. A worker may lack its source."""
        if engine == "fast":
            self._spec = replace(self.spec(), translated=self.spec().checked_program(*asked))
            self._program = pickle.dumps(self._spec.translated)
        if is_sent:
            self._pack()

    def _pack(self) -> None:
        spec = self.spec()
        modules = users_modules(spec.user_class) if spec.user_class else []
        functions = functions_in(*classes_of(spec.user_class)) if spec.user_class else []
        trees = [(each, tree) for each in functions if (tree := tree_of(each))]
        modules += [each for each in NEIGHBOURS.modules() if each not in modules]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Packer(file := io.BytesIO()).dump((spec.user_class, trees, uuid4()))
            self._packed = file.getvalue()
        except Exception as error:
            message = f"Cannot send {spec.name} to workers: {error}. Use 1 worker."
            raise InputError(message) from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    def spec(self) -> ModelSpec:
        return self._spec or _unpack(self._packed, self._program, self.home)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_spec": None}


class _Packer(cloudpickle.Pickler):
    """A pickler that also keeps a function's file name, and a user's cached functions."""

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
def _unpack(packed: bytes, program: bytes, home: str) -> ModelSpec:
    """Unpack a model in a worker. The sweep itself made these pickles: they are no data file."""
    NEIGHBOURS.move_to(home)
    user_class, trees, _ = cloudpickle.loads(packed)
    TREES.update({function.__code__: tree for function, tree in trees})
    spec = spec_of(user_class)
    return replace(spec, translated=pickle.loads(program)) if program else spec
