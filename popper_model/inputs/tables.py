"""Splitting a table's text into cells, however a person or a spreadsheet has separated them."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, NoReturn

from .checks import InputError, brief

TITLE_ROWS = 5  # a header is among so many first rows
MOST_CELLS = 50_000_000  # rows × the widest row. No full table of 100 MB has more.
CELL_ERROR = r"#(N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)"  # a spreadsheet's, and no comment
_SAMPLE_LINES = 1000  # enough to show how a table is separated
_SAMPLE_LETTERS = 1_000_000  # in which we look for those lines
_NUMBER_HEADING = r'#"?[,;]"?[^\W\d]'  # as in "#,name,age", which is no comment either
COMMENT = re.compile(rf'[ \t"]*(?!{CELL_ERROR}|{_NUMBER_HEADING})(#|%|//|sep=)')
_COMMENT_OR_QUOTED = re.compile(rf'(?m)^(?P<comment>{COMMENT.pattern}.*)|(?<![^\s,;|])"[^"]*"')
_MARKED_WORD = r'(?:#|%|//)[^\s,;|"]*\w[^\s,;|"]*'  # as #cai, which may be an id or a comment
_STARTS_MARKED = re.compile(rf'[ \t"]*({_MARKED_WORD})')
_LATER_MARKED = re.compile(rf'(?<=[\s,;|"]){_MARKED_WORD}')
_NO_COMMENT = "\u200b"  # put before such an id, while the lines are split
_TRAILING_COMMENT = re.compile(r"\s#\s.*")
_ARROW = re.compile(r"([^,;\t]*?[^,;\t ]) ++(?:<?[-=]+>?|[–—→↔]) ++([^,;\t]++);?\s*")  # A -> B
_SEPARATORS = ' \t,;|"'


class Row(NamedTuple):
    line: int
    cells: list[str]

    def __str__(self) -> str:
        return f"line {self.line}, {brief(' '.join(self.cells))}"

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""


class Table(NamedTuple):
    rows: list[Row]
    places: list[int]  # each column's number in the file, counted from 1
    doubts: tuple[str, ...] = ()


def refuse(row: Row, reason: str) -> NoReturn:
    raise InputError(f"{row}, {reason}.")


def normalized(text: str) -> str:
    """Give one spelling to letters and spaces that look the same."""
    return unicodedata.normalize("NFKC", text).replace("\u200b", "")


def split(text: str, most_cells: int = MOST_CELLS) -> Table:
    """Split a text into rows of cells. Comments, empty rows and empty columns are left out."""
    lines, delimiter = _lines(text)
    return with_doubts(tidy(_records(lines, delimiter), most_cells), lines)


def marked_ids(lines: Sequence[str]) -> set[int]:
    """Find the lines that start like a comment, but with an id that another line uses."""
    starts = {at: found for at, line in enumerate(lines) if (found := _STARTS_MARKED.match(line))}
    used: set[str] = set()
    for at, line in enumerate(lines) if starts else ():
        if at in starts:
            used.update(_LATER_MARKED.findall(line, starts[at].end()))
        elif not COMMENT.match(line):
            used.update(_LATER_MARKED.findall(_uncommented(line)))
    return {at for at, found in starts.items() if found[1] in used}


def with_doubts(table: Table, lines: Sequence[str]) -> Table:
    """Add a warning if a line that was left out as a comment looks like a row of data."""
    marked = {n: line for n, line in enumerate(lines, 1) if _STARTS_MARKED.match(line)}
    if not marked:
        return table
    cells = {cell for row in table.rows for cell in row.cells}
    for row in table.rows:
        marked.pop(row.line, None)
    for number, line in marked.items():
        others = re.split(r"[\t,;|]" if re.search(r"[\t,;|]", line) else " ", line)[1:]
        if others and 2 * sum(each.strip(' "') in cells for each in others) >= len(others):
            doubt = (
                f"Line {number} starts like a comment, and was left out. If it starts with "
                "someone's id, remove the mark from that id."
            )
            return table._replace(doubts=(doubt,))
    return table


def check_cells(rows: int, widest: int, most: int) -> None:
    if rows * widest > most:
        fact = f"it is too large: it has {rows:,} rows or more, of up to {widest:,} columns."
        raise InputError(f"{fact} The limit is {most:,} cells, with the empty ones.")


def tidy(given: Iterable[Row], most_cells: int = MOST_CELLS) -> Table:
    """Leave out empty rows, empty columns and the empty cells at the end of a row."""
    rows, widest = [], 0
    for row in given:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        if row.cells:
            rows.append(row)
            widest = max(widest, len(row.cells))
            check_cells(len(rows), widest, most_cells)
    filled = sorted({at for row in rows for at, cell in enumerate(row.cells) if cell})
    if filled != list(range(len(filled))):
        kept = set(filled)
        rows = [Row(n, [cell for at, cell in enumerate(cells) if at in kept]) for n, cells in rows]
    return Table(rows, [at + 1 for at in filled])


def _lines(text: str) -> tuple[list[str], str]:
    """Return the lines of a text, and the character that separates their cells."""
    text = normalized(text)
    lines = text.split("\n")
    if ids := marked_ids(lines):
        for at in ids:
            lines[at] = re.sub("[#%/]", _NO_COMMENT + r"\g<0>", lines[at], count=1)
        text = "\n".join(lines)
    if all(_ARROW.fullmatch(_uncommented(line)) for line in lines if _holds_data(line)):
        lines = [_ARROW.sub(r"\1\t\2", _uncommented(line)) for line in lines]
        text = "\n".join(lines)
    return lines, _delimiter(_sample(text))


def _holds_data(line: str) -> bool:
    return bool(line.strip(_SEPARATORS)) and not COMMENT.match(line)


def _uncommented(line: str) -> str:
    return _TRAILING_COMMENT.sub("", line) if "#" in line and '"' not in line else line


def _records(lines: list[str], delimiter: str) -> Iterator[Row]:
    """Yield each row. Inside quotation marks, a line is never a comment or a new row."""
    record: list[str] = []  # the lines that the reader has taken for its next row
    first = 0

    def feed() -> Iterator[str]:
        nonlocal first
        for number, line in enumerate(lines, start=1):
            if not record:
                if not _holds_data(line):
                    continue
                first, line = number, _uncommented(line)
            record.append((" ".join(line.split()) if delimiter == " " else line) + "\n")
            yield record[-1]

    for cells in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
        if len(record) > 1 or (cells and cells[-1].endswith("\n")):
            _check_quotes(record, first, delimiter)
        record.clear()
        yield Row(first, [cell.strip().removeprefix(_NO_COMMENT) for cell in cells])


def _check_quotes(record: list[str], line: int, delimiter: str) -> None:
    """Refuse a quotation mark that is not closed. It would hide all the rows below it."""
    try:
        next(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        refuse(Row(line, [record[0].strip()]), "opens a quotation mark that it does not close")


def _sample(text: str) -> list[str]:
    """Return the first lines of data, with an x in place of each quoted text."""
    masked = _COMMENT_OR_QUOTED.sub(
        lambda found: "" if found["comment"] else "x", text[:_SAMPLE_LETTERS]
    )
    lines = [line for line in masked.split("\n") if line.strip(_SEPARATORS)]
    return [_uncommented(line).strip() for line in lines[:_SAMPLE_LINES]]


def _delimiter(lines: list[str]) -> str:
    if _has_spaces_between_numbers(lines):
        return " "
    if _mostly(lines, r"[^\t]*[^\t,;]\t"):
        return "\t" if _needs_its_tabs(lines) else " "
    if _has_lists_between_commas(lines):
        return ","
    if _has_semicolons(lines):
        return ";"
    if _mostly(lines, r"[^,]*\|"):
        return "|"
    if _mostly(lines, r".*,"):
        return ","
    return _mark_of_a_ragged_list(lines)


def _mostly(lines: list[str], pattern: str) -> bool:
    return 2 * sum(bool(re.match(pattern, line)) for line in lines) > len(lines)


def _has_spaces_between_numbers(lines: list[str]) -> bool:
    """Whether lines look like "1 2", or like "Ann Bo 0,5" with a decimal comma."""
    return _mostly(lines, r"\d+ +\d+( |$)") or _mostly(lines, r"[^\s,;|]+ +[^\s,;|]+ +-?\d+,\d+$")


def _needs_its_tabs(lines: list[str]) -> bool:
    """Whether only tabs separate the cells. Otherwise spaces separate them too."""
    tabbed = [line for line in lines if "\t" in line]
    spaced = any(" " in cell.strip() for line in tabbed for cell in line.split("\t"))
    return spaced or len(tabbed) == len(lines)


def _has_lists_between_commas(lines: list[str]) -> bool:
    """Whether lines look like "Ann,Bo;Cy;Di" below a header "name,friends"."""
    commas = {line.count(",") for line in lines}
    return len(commas) == 1 and 0 not in commas and bool(re.fullmatch(r"\w+,[^;|]*", lines[0]))


def _has_semicolons(lines: list[str]) -> bool:
    """Whether semicolons separate the cells. A comma may then be in "0,5" or "Lee, Ann"."""
    on_every_line = all(";" in line for line in lines) and not all("," in line for line in lines)
    first_or_twice = _mostly(lines, r"[^,]*;|.*;.*;")
    between_names = _mostly(lines, r"[^,;]*,[^,;]*;[^,;]*,[^,;]*$")
    return on_every_line or first_or_twice or between_names


def _mark_of_a_ragged_list(lines: list[str]) -> str:
    """Find the separator of an adjacency list, in which many lines have only one cell."""
    for mark in ",;\t":
        rows = [[cell.strip() for cell in line.split(mark)] for line in lines]
        people = {row[0] for row in rows}
        named = [cell in people for row in rows for cell in row[1:]]
        if 2 * sum(named) > len(named):
            return mark
    return " "
