"""What a single cell says: a number, a tie, a person's id, or nothing."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from ..inputs.tables import CELL_ERROR

MISSING = re.compile(rf"|NA|N/A|n/a|NaN|nan|NULL|null|None|<NA>|{CELL_ERROR}")
_DIGITS = r"(\d+([.,]\d*)?|\.\d+)"
# An id counts as a number only as a spreadsheet writes one. 1E5 may be a class or a hash.
NUMBERED_ID = re.compile(rf"[-+]?{_DIGITS}([eE][-+]\d\d?)?")
_NUMBER = re.compile(rf"[-+−]?{_DIGITS}([eE][-+−]?\d+)?")
_MARKS = {"true": 1, "yes": 1, "y": 1, "t": 1, "x": 1, "false": 0, "no": 0, "n": 0, "f": 0}
_DASHES = ("-", ".")  # that people and SPSS put into an empty cell


def number(cell: str) -> float | None:
    """The number that a cell spells, with a decimal point or a decimal comma."""
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", ".").replace("−", "-"))
    return None


def is_blank(cell: str) -> bool:
    return cell in _DASHES or bool(MISSING.fullmatch(cell))


@lru_cache(maxsize=4096)
def tie_value(cell: str) -> float | None:
    """A tie's strength, 0 for one that is missing, or None if the cell is no tie at all."""
    if (value := number(cell)) is not None:
        return value
    return 0 if is_blank(cell) else _MARKS.get(cell.lower())


def all_numbers(cells: Sequence[str]) -> bool:
    return bool(cells) and all(map(_NUMBER.fullmatch, cells))


def all_numbered(ids: Sequence[str]) -> bool:
    return bool(ids) and all(map(NUMBERED_ID.fullmatch, ids))


def plain_id(cell: str) -> str:
    """Write a numeric id in one way, so that 7.0 and 7.00E+00 are both person 7."""
    if cell.isdigit() or not NUMBERED_ID.fullmatch(cell):
        return cell
    value = Decimal(cell.replace(",", "."))
    return f"{value.to_integral_value():f}" if value == value.to_integral_value() else cell


def loosely(cell: str) -> str:
    """Return a cell in lower case, with single spaces and without a final full stop."""
    return " ".join(cell.casefold().rstrip(".").split())


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells count from 0 or from 1, as row numbers do."""
    return any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


def all_different(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)
