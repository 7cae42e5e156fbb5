"""Stand-ins for the libraries that a browser cannot have.

Mesa imports pandas and SciPy, and our sweeps import a few more, but the page never uses them. So
importing one works here, and using it gives an error. No stand-in ever returns a value.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, NoReturn

from ...inputs.checks import InputError

ABSENT = ("pandas", "scipy", "matplotlib", "numba", "loky", "psutil", "rich", "tqdm")


class _StandIn(type):
    """A name in such a library. It is a class, so that an annotation can mention it."""

    def __getattr__(cls, name: str) -> Any:
        return _part_of(cls.__name__, name)

    def _refuse(cls, *args: Any, **kwargs: Any) -> NoReturn:
        raise InputError(
            f"{cls.__name__} is not available in the browser. Use plain Python, NumPy or networkx, "
            "or download your code and run it with popper run --model."
        )

    __call__ = __bool__ = __iter__ = __getitem__ = __float__ = __index__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __add__ = __sub__ = __mul__ = __truediv__ = _refuse
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = _refuse


def _part_of(owner: str, name: str) -> Any:
    if name.startswith("__"):  # Python's own tools ask for these, and expect some to be missing
        raise AttributeError(f"{owner} is not available in the browser, so it has no {name}")
    return _StandIn(f"{owner}.{name}", (), {})


class _Finder:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_absent = name.partition(".")[0] in ABSENT
        return ModuleSpec(name, self, is_package=True) if is_absent else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None  # Python then makes an empty module

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: _part_of(module.__name__, name)


def install() -> None:
    sys.meta_path.insert(0, _Finder())
