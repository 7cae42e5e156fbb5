"""The order in which a model's stages run."""

from .decorators import Place


class Stages(dict[str, Place]):
    """Each stage's place, in the order in which the stages are written."""

    def __init__(self, places: dict[str, Place]) -> None:
        super().__init__(places)
        self._in_order = {name: self._with_neighbours(name) for name in places}

    def to_run(self, name: str, is_ordinary_step: bool, under_way: list[str]) -> list[str]:
        """What a call of a stage runs: it, and the stages that are placed beside it.

        Those do not run for row 0 or in the closing step, nor if one of them has made the call.
        """
        names = self._in_order.get(name)
        if names and is_ordinary_step and not (under_way and set(under_way) & set(names)):
            return names
        return [name]

    def runs_before(self, one: str, other: str) -> bool:
        """Whether one stage comes before another in an ordinary step."""
        called_by_step = [name for name, place in self.items() if not place.side]
        order = [each for name in called_by_step for each in self._in_order[name]]
        return order.index(one) < order.index(other)

    def _with_neighbours(self, name: str, within: tuple[str, ...] = ()) -> list[str]:
        beside: dict[str, list[str]] = {"before": [], "after": []}
        for other, place in self.items():
            if place.beside == name and other not in within:
                beside[place.side] += self._with_neighbours(other, (*within, other))
        return [*beside["before"], name, *beside["after"]]
