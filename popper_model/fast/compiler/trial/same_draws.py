"""`self.random` and `self.rng` for the Python side. They draw just what compiled code draws."""

from functools import partial
from typing import Any

import numpy as np

from ..library.draws import COMPILED, is_compiled
from ..runtime import draws
from ..storage import OwnRandom
from ..words import NONE_CODE


class SameRandom:
    source = "random"

    def __init__(self, stream: np.random.Generator) -> None:
        self.stream = stream
        self.library: Any = OwnRandom(stream) if self.source == "random" else stream

    def __getattr__(self, name: str) -> Any:
        if (self.source, name) in COMPILED:
            return partial(self._draw, name)
        return getattr(self.library, name)

    def _draw(self, name: str, *arguments: Any, **keywords: Any) -> Any:
        if not is_compiled(self.source, name, len(arguments), keywords):
            return getattr(self.library, name)(*arguments, **keywords)
        function, defaults = COMPILED[self.source, name]
        given = defaults | dict(zip(defaults, arguments, strict=False)) | keywords
        numbers = [NONE_CODE if each is None else float(each) for each in given.values()]
        value = getattr(draws, f"draw_{function}")(self.stream, *numbers, 0)
        if function in ("randint", "randrange"):
            return int(value) if self.source == "random" else np.int64(value)
        return value

    def choice(self, items: Any) -> Any:
        return items[int(len(items) * self.stream.random())]

    def sample(self, population: Any, k: int) -> list[Any]:
        items = list(population)
        if not 0 <= k <= len(items):
            raise ValueError("Sample larger than population or is negative")
        self.shuffle(items, k)
        return items[:k]

    def shuffle(self, items: list[Any], count: int | None = None) -> None:
        for one in range(len(items) if count is None else count):
            other = one + int((len(items) - one) * self.stream.random())
            items[one], items[other] = items[other], items[one]


class SameRng(SameRandom):
    source = "rng"

    def choice(self, a: Any, p: Any = None, replace: bool = True) -> Any:  # type: ignore[override]
        if p is not None:
            return self.stream.choice(a, p=p)
        return super().choice(np.arange(a) if isinstance(a, int | np.integer) else np.array(a))
