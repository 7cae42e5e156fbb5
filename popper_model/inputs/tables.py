"""Splitting a table's text into cells, however a person or a spreadsheet has separated them."""

import csv
import re
import unicodedata
from typing import NamedTuple, NoReturn

from .checks import InputError, brief

TITLE_ROWS = 5  # a header is among so many first rows
CELL_ERROR = r"#(N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)"  # a spreadsheet's, and no comment
_COMMENT = re.compile(rf'[\s"]*(?!{CELL_ERROR})(#|%|//|sep=)')
_ARROW = re.compile(
    r"([^,;\t]*?[^,;\t ]) ++(?:<?[-=]+>?|[–—→↔]) ++([^,;\t]++);?\s*"
)  # as in "A -> B"


class Row(NamedTuple):
    line: int
    cells: list[str]

    def __str__(self) -> str:
        return f"line {self.line}, {brief(' '.join(self.cells))}"


def refuse(row: Row, reason: str) -> NoReturn:
    raise InputError(f"{row}, {reason}.")


def split(text: str) -> tuple[list[Row], list[int]]:
    """The rows that hold anything, and each column's number in the file, counted from 1.

    Comments, empty columns and trailing empty cells are left out.
    """
    text = unicodedata.normalize("NFKC", text).replace("\u200b", "")
    lines = [
        (number, line if '"' in line else re.sub(r"\s#\s.*", "", line))
        for number, line in enumerate(text.split("\n"), start=1)
        if line.strip(' \t,;|"') and not _COMMENT.match(line)
    ]
    if all(_ARROW.fullmatch(line) for _, line in lines):
        lines = [(number, _ARROW.sub(r"\1\t\2", line)) for number, line in lines]
    delimiter = _delimiter([line for _, line in lines[:1000]])
    if delimiter == " ":
        lines = [(number, " ".join(line.split())) for number, line in lines]
    reader = csv.reader(
        (line + "\n" for _, line in lines), delimiter=delimiter, skipinitialspace=True
    )
    rows, first = [], 0
    for cells in reader:
        row = Row(lines[first][0], [cell.strip() for cell in cells])
        if any("\n" in cell for cell in cells[:2]):
            refuse(row, "opens a quotation mark that it does not close")
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        rows += [row] if row.cells else []
        first = reader.line_num
    filled = {at for row in rows for at, cell in enumerate(row.cells) if cell}
    rows = [Row(n, [cell for at, cell in enumerate(cells) if at in filled]) for n, cells in rows]
    return rows, [at + 1 for at in sorted(filled)]


def _delimiter(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "x", line).strip() for line in lines]

    def mostly(pattern: str) -> bool:
        return 2 * sum(bool(re.match(pattern, line)) for line in bare) > len(bare)

    # Spaces, if a comma comes only in a weight such as 0,5.
    if mostly(r"[^\s,;|]+ +[^\s,;|]+ +-?\d+,\d+$") or mostly(r"\d+ +\d+( |$)"):
        return " "
    if mostly(r"[^\t]*[^\t,;]\t"):
        spaced = any(
            " " in cell.strip() for line in bare if "\t" in line for cell in line.split("\t")
        )
        return "\t" if spaced or all("\t" in line for line in bare) else " "
    if all(";" in line for line in bare) and not all("," in line for line in bare):
        return ";"
    # The mark that ends the first cell, or a semicolon anywhere among decimal commas.
    for mark, pattern in ((";", r"[^,]*;|.*;.*;"), ("|", r"[^,]*\|"), (",", r".*,")):
        if mostly(pattern):
            if mark == "," and mostly(r"[^,;]*,[^,;]*;[^,;]*,[^,;]*$"):
                return ";"  # names written as "Lee, Ann"
            return mark
    return " "
