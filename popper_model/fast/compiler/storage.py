"""The arrays of one run, and reading Python's values out of them."""

import ctypes
import random
from typing import Any, NamedTuple

import numpy as np

from ...rules import columns
from ...rules.parameters import Parameters
from ..driver import founders_of, rules_at, with_measured
from ..shapes import link_ends
from ..society import empty_society
from . import engine
from . import values as v
from .layout import ARRAYS, BY_SEAT, EMPTY, HEADER, HISTORY, ITEMS, NUMBERS, Slot
from .program import Program
from .values import Type
from .words import NONE_CODE, UNSET_CODE, Words


class ArraySizes(NamedTuple):
    """The sizes of a run's arrays. A run that needs more starts again, with the same result."""

    ties: int  # see `empty_society`
    arena: int
    spare_seats: int


class OwnRandom(random.Random):
    """`self.random`, as it draws from the stream of the user's rules."""

    def __init__(self, stream: np.random.Generator) -> None:
        super().__init__(0)
        self.stream = stream

    def random(self) -> float:
        return self.stream.random()

    def getrandbits(self, k: int, /) -> int:
        return int(self.random() * 2**k)


class Storage:
    def __init__(
        self, program: Program, params: Parameters, seed: int, row_count: int, sizes: ArraySizes
    ) -> None:
        self.program, self.words, self.capacity = program, Words(program.words), params.capacity
        # The user's rules have a stream of their own, and never disturb the stock draws.
        rng, self.own_rng = np.random.default_rng(seed), np.random.default_rng([seed, 1])
        ends, seats = link_ends(params, rng), params.capacity + sizes.spare_seats
        founders = founders_of(params, ends)
        society = empty_society(params.capacity, sizes.ties, ends, params.network != "random")
        society = with_measured(society, params)
        by_seat = {name: np.zeros(seats, kind) for name, kind in BY_SEAT.items()}
        without_spare_seats: Any = {name: each[: params.capacity] for name, each in by_seat.items()}
        self.society = society._replace(**without_spare_seats)
        self.numbers = self._first_numbers()
        self.arena = self._first_arena(row_count, sizes.arena)
        self.headers = self.arena.view(np.int64)
        self.rows = np.empty((row_count, len(columns.MEASURES) + len(columns.VERDICTS)))
        self._first_seats = np.arange(seats, dtype=np.int32)
        self.arrays = arrays = society._asdict() | by_seat
        arrays |= {
            "seat_of": self._first_seats.copy(),
            "person_at": self._first_seats.copy(),
            "heir": np.zeros(seats, np.int32),
            "ids": np.zeros(seats, np.int64),
            "order": np.zeros(2 * params.capacity, np.int32),
            "position": np.full(seats, EMPTY, np.int32),
            "pending": np.zeros(params.capacity, np.int32),
            "measured": np.zeros(params.capacity, bool),
            "traits": np.zeros((len(program.traits), seats)),
            "numbers": self.numbers,
            "arena": self.arena,
            "headers": self.headers,
            "own_rows": np.empty((row_count, len(program.columns))),
        }
        arrays["measured"][: len(founders.tolerances)] = ~np.isnan(founders.tolerances)
        self.table = self._first_table(params, row_count)
        parts = arrays | {"society": self.society, "rng": rng, "own_rng": self.own_rng}
        parts |= {"rules": rules_at(params, 0), "founders": founders, "table": self.table}
        parts |= {"rows": self.rows, "history": self.arena[program.constants_end :][:row_count]}
        self.state = engine.new_state(tuple(parts[name] for name in engine.FIELDS))

    def _first_numbers(self) -> np.ndarray:
        numbers = np.full(len(self.program.numbers), UNSET_CODE)
        numbers[: len(NUMBERS)], numbers[NUMBERS["running"]] = 0, 1
        for name, value in self.program.first_values.items():
            numbers[self.program.numbers[f"self.{name}"]] = value
        return numbers

    def _first_arena(self, row_count: int, room: int) -> np.ndarray:
        """Make the arena for lists. It starts with the constant lists and the history."""
        arena = np.empty(self.program.constants_end + row_count + room)
        headers = arena.view(np.int64)
        headers[HISTORY : HISTORY + HEADER] = 0, row_count, self.program.constants_end
        for start, items in self.program.constant_lists.items():
            headers[start : start + HEADER] = len(items), len(items), start + HEADER
            arena[start + HEADER :][: len(items)] = items
        return arena

    def _first_table(self, params: Parameters, row_count: int) -> np.ndarray:
        table, generator = np.zeros(max(Slot) + 1, np.int64), self.own_rng.bit_generator.ctypes
        table[: len(ARRAYS)] = [self.arrays[name].ctypes.data for name in ARRAYS]
        table[Slot.NEXT_DOUBLE] = address_of(generator.next_double)
        table[Slot.GENERATOR] = generator.state_address
        table[Slot.WIDTH], table[Slot.FORGETS] = self.society.width, not params.reconcile
        table[Slot.TRAIT_ROWS], table[Slot.SEATS] = len(self.program.traits), len(self._first_seats)
        table[Slot.CAPACITY], table[Slot.ARENA_SIZE] = params.capacity, len(self.arena)
        table[Slot.TOP] = self.program.constants_end + row_count
        return table

    def free_spare_seats(self) -> None:
        """Free the seats of those who have left. Between steps, no variable holds them."""
        used = self.capacity + self.table[Slot.RETIRED]
        self.arrays["seat_of"][:used] = self.arrays["person_at"][:used] = self._first_seats[:used]
        self.table[Slot.RETIRED] = 0

    def items_of(self, code: float) -> np.ndarray:
        """The floats in a list."""
        first = self.headers[int(code) + ITEMS]
        return self.arena[first : first + self.headers[int(code)]]

    def decode(self, code: float, kind: Type) -> Any:
        """The number, flag, text or None that a float stands for, or a list of such values."""
        if code == NONE_CODE:
            return None
        if kind & v.LIST:
            items = self.items_of(code).tolist()
            if not any(name[0].isdigit() for name in kind):  # all are of one type
                item = v.item_of(kind)
                return [self.decode(each, item) for each in items]
            return [self.decode(each, v.item_of(kind, place)) for place, each in enumerate(items)]
        if kind & v.WORD and code in self.words.with_code:
            return self.words.with_code[code].text
        if (kind & v.FLOAT and not kind & v.INT) or not code.is_integer():
            return code
        return bool(code) if kind & v.BOOL and not kind & v.INT and code in (0, 1) else int(code)


def address_of(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0
