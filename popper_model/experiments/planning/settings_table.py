"""A table of settings, a row for each: from a CSV file, a DataFrame or lists of equal length."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...inputs.checks import InputError, Kind, brief, check_names, spelled, suggestion
from ...inputs.files import decode, read_bytes
from ...inputs.tables import TITLE_ROWS, split
from ...rules.parameters import SEED, Parameters
from .designs import sweepable

_LARGEST_FILE = 100_000_000  # bytes
_MISSPELT = 0.75  # a heading so like a parameter's name is taken for a slip, and refused
_NOTES = re.compile(r"(?i)(remark|note|comment|description|label|name|title)s?")


def clean_table(given: Any, settings: type[Parameters]) -> dict[str, tuple[Any, ...]]:
    kinds: dict[str, Kind] = {n: each.kind for n, each in sweepable(settings).items()}
    kinds["random_seed"] = SEED
    if isinstance(given, str | os.PathLike):
        try:
            return _clean(*_read(given, kinds), kinds)
        except InputError as error:
            raise InputError(f"In the table {given}: {error}") from None
    if hasattr(given, "to_dict"):
        _refuse_twins(list(given.columns))
        given = given.to_dict("list")
    if not isinstance(given, Mapping) or not all(
        isinstance(c, list | tuple) for c in given.values()
    ):
        raise InputError(f"A table must be a CSV file or a DataFrame, not {brief(given)}.")
    lengths = {len(cells) for cells in given.values()}
    if len(lengths) > 1:
        raise InputError("The columns of a table must be equally long.")
    return _clean(given, [f"row {n}" for n in range(max(lengths, default=0))], kinds)


def _clean(
    columns: Mapping[str, Any], places: list[str], kinds: dict[str, Kind]
) -> dict[str, tuple[Any, ...]]:
    columns = {name: cells for name, cells in columns.items() if not _is_notes(name, cells, kinds)}
    check_names(columns, kinds, "column")
    if not places or not columns.keys() - {"random_seed"}:
        raise InputError("A table of settings needs a parameter's column, and a row below it.")
    return {
        name: tuple(
            kinds[name].clean(f"{name} in {place}", cell)
            for place, cell in zip(places, cells, strict=True)
        )
        for name, cells in columns.items()
    }


def _is_notes(heading: Any, cells: Iterable[Any], kinds: Mapping[str, Kind]) -> bool:
    """Whether a column holds the user's remarks, and not values under a misspelt heading."""
    if heading in kinds or suggestion(str(heading), kinds, _MISSPELT):
        return False
    if _NOTES.fullmatch(str(heading)):
        return True
    texts = [cell for cell in cells if isinstance(cell, str) and cell]
    return any(" " in cell and not cell.startswith(("[", "{")) for cell in texts)


def _read(path: Any, names: Mapping[str, Kind]) -> tuple[dict[str, list[str]], list[str]]:
    def name(cell: str) -> str:
        return spelled(re.sub(r"[\s-]+", "_", cell), names) or cell

    text, _ = decode(read_bytes(path, _LARGEST_FILE), str(path))
    rows = split(text).rows
    if not rows:
        raise InputError("it is empty.")
    heads = (at for at, row in enumerate(rows[:TITLE_ROWS]) if {*map(name, row.cells)} & {*names})
    header, *body = rows[next(heads, 0) :]
    body = [row for row in body if row.cells != header.cells]  # joined files repeat their header
    headings = [name(cell) for cell in header.cells]
    _refuse_twins(headings)
    notes = [
        at
        for at, heading in enumerate(headings)
        if _is_notes(heading, [row.cells[at] for row in body if at < len(row.cells)], names)
    ]
    for row in body:
        while len(row.cells) in notes:  # an empty remark at the end of a line
            row.cells.append("")
        # A decimal comma splits a number in two, and its second half then looks like a remark.
        is_split = any(at < len(row.cells) and row.cells[at].isdecimal() for at in notes if at)
        if is_split and ";" not in text and "\t" not in text:
            advice = "Write numbers with a decimal point, and put a word in the remark."
            raise InputError(f"line {row.line} has a bare number as its remark. {advice}")
        if len(row.cells) != len(headings):
            fact = f"line {row.line} has {len(row.cells)} cells under {len(headings)} headings."
            raise InputError(f"{fact} Fill every cell, and write numbers with a decimal point.")
    columns = {each: [row.cells[at] for row in body] for at, each in enumerate(headings)}
    if not headings[0] and all(map(str.isdecimal, columns[""])):
        del columns[""]  # the row numbers that pandas and R write
    for cells in columns.values():
        cells[:] = _with_decimal_points(cells)
    return columns, [f"line {row.line}" for row in body]


def _with_decimal_points(cells: list[str]) -> list[str]:
    """Turn 0,5 into 0.5. If all commas may mark thousands, leave them to be refused."""
    commas = [cell for cell in cells if "," in cell]
    decimal = all(re.fullmatch(r"[-+]?\d+,\d+([eE][-+]?\d+)?", cell) for cell in commas)
    thousands = all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell) for cell in commas)
    return [cell.replace(",", ".") for cell in cells] if decimal and not thousands else cells


def _refuse_twins(headings: list[str]) -> None:
    if twins := [each for at, each in enumerate(headings) if each in headings[:at]]:
        raise InputError(f"Two columns are headed {brief(twins[0])}. Keep one.")
