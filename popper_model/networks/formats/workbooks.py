"""A sheet of an Excel workbook, as a table. openpyxl reads the file; no formula is evaluated."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

from ...inputs import tables
from ...inputs.checks import InputError, brief, in_words, spelled
from ...inputs.tables import MOST_CELLS, Row, Table, normalized
from ..listing import MOST_SHOWN, Undecided
from ..tables.ids import EXACT_DIGITS

_ZIP = b"PK\3\4"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # also the wrapper of a workbook with a password
_MOST_ROWS = 1_048_576  # Excel's own limit
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_ESCAPED = re.compile(r"_x(00[01][0-9A-F])_")  # a character that XML cannot hold, as in _x000D_
# openpyxl's quick way to read a sheet does not tell these two.
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell ref=["']([A-Z]{1,3})(\d+):[A-Z]+(\d+)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row (?=[^<>]*hidden=["'](?:1|true))[^<>]*?\br=["'](\d+)""")
SAVE_AS_GEXF = "In Gephi, choose File > Export > Graph file, and save it as GEXF."
# Other archives, by a file inside them.
_NOT_READ = {
    r"(Project|Workspace_\w+)_xml|.*\.gephi": f"a Gephi project, which is not read. {SAVE_AS_GEXF}",
    r"content\.xml": "an OpenDocument file, which is not read. Save it as .xlsx or CSV.",
    r"xl/workbook\.bin": "a binary workbook (.xlsb), which is not read. Save it as .xlsx or CSV.",
    r"Index/Document\.iwa": "a file of Apple Numbers, which is not read. Export it as CSV.",
}


class Sheet(NamedTuple):
    table: Table
    title: str
    titles: list[str]  # of all the sheets that hold anything


def is_archive(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_sheet(data: bytes, limit: int, asked: str | None, choice: str) -> Sheet:
    """Read the sheet that was asked for, or the only one. A question names the key `choice`."""
    if data.startswith(_OLD_OFFICE):
        fact = "it is an old Excel workbook (.xls) or has a password, so it is not read."
        raise InputError(f"{fact} Save it as .xlsx without a password, or as CSV.")
    no_results = _inspect(data, limit)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and the like
            return _read_sheet(data, limit, asked, choice, no_results)
    except InputError:
        raise
    except Exception as error:  # a damaged file raises many kinds
        raise InputError(f"it is a damaged Excel workbook: {error}") from None


def _inspect(data: bytes, limit: int) -> list[Any]:
    """Refuse an archive that is no workbook, or is too large.

    If it has formulas, return what stands in it for a result that was never calculated.
    """
    no_workbook = InputError("it is not a text file or a workbook. Unzip it, or save it as CSV.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            _refuse_other_archives(names)
            if not any(name.startswith("xl/") for name in names):
                raise no_workbook
            sizes = {member: member.file_size for member in archive.infolist()}
            if sum(sizes.values()) > limit:
                raise _too_large(limit)
            parts = [_unpack(archive, member) for member in sizes]
    except InputError:
        raise
    except Exception:  # zipfile and each of its compressors raise their own kinds
        raise no_workbook from None
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts):
        raise InputError("it defines XML entities, which are not read.")
    no_results = [None, 0] if any(map(_NEVER_CALCULATED.search, parts)) else [None]
    return no_results if any(map(_FORMULA.search, parts)) else []


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Unpack one file, but never more than the size that the archive states for it."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile  # Excel uses no other kind, and zipfile unpacks those without end
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _refuse_other_archives(names: list[str]) -> None:
    for sign, what in _NOT_READ.items():
        if any(re.fullmatch(sign, name) for name in names):
            raise InputError(f"it is {what}")


def _too_large(limit: int) -> InputError:
    return InputError(f"it is too large: the limit is {limit // 10**6} MB, once it is unpacked.")


def _read_sheet(data: bytes, limit: int, asked: str | None, choice: str, no_results: Any) -> Sheet:
    with closing(_open(data, saved_values=True)) as book:
        filled = [sheet for sheet in book.worksheets if any(_rows(sheet, limit))]
        visible = [sheet.title for sheet in filled if sheet.sheet_state == "visible"]
        titles = visible or [sheet.title for sheet in filled]
        title = _title(asked, titles, [sheet.title for sheet in book.worksheets], choice)
        rows = list(_rows(book[title], limit))
        with book[title]._get_source() as file:
            xml = file.read()
        if no_results:
            _refuse_formulas_without_values(data, book[title], no_results)
    _fill_merged_cells(rows, xml, limit)
    table = _as_table(rows, min(limit, MOST_CELLS))
    hidden = {int(line) for line in _HIDDEN_ROW.findall(xml)}.intersection(row.line for row in rows)
    if hidden:
        lines = in_words([str(line) for line in sorted(hidden)[:MOST_SHOWN]])
        doubt = f"Hidden rows count like any other, and it has {len(hidden):,}. See line {lines}."
        table = table._replace(doubts=(*table.doubts, doubt))
    return Sheet(table, title, titles)


def _as_table(rows: list[Row], most_cells: int) -> Table:
    lines = [""] * max((row.line for row in rows), default=0)
    for row in rows:
        lines[row.line - 1] = "\t".join(filter(None, row.cells))
    ids = tables.marked_ids(lines)
    comments = {
        row.line for row in rows if row.cells[0] != "#" and tables.COMMENT.match(row.cells[0])
    }
    kept = [row for row in rows if row.line - 1 in ids or row.line not in comments]
    if all(len(row.cells) == 1 for row in kept):  # text that was pasted into the first column
        return tables.split("\n".join(row.cells[0] for row in rows), most_cells)
    return tables.with_doubts(tables.tidy(kept, most_cells), lines)


def _fill_merged_cells(rows: list[Row], xml: bytes, limit: int) -> None:
    """Copy the value of a cell that is merged downwards into each of its rows."""
    from openpyxl.utils import column_index_from_string

    lines, size = [row.line for row in rows], 0
    for letters, top, bottom in _MERGED.findall(xml):
        at = column_index_from_string(letters.decode()) - 1
        merged = rows[bisect_left(lines, int(top)) : bisect_right(lines, int(bottom))]
        if (size := size + len(merged) * (at + 1)) > min(limit, MOST_CELLS):
            raise _too_large(limit)
        for row in merged[1:] if merged and merged[0].line == int(top) else ():
            row.cells.extend([""] * (at + 1 - len(row.cells)))
            row.cells[at] = merged[0].cell(at)


def _open(data: bytes, saved_values: bool) -> Any:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size, which would hide rows
    return book


def _title(asked: str | None, titles: list[str], every_title: list[str], choice: str) -> str:
    if not titles:
        raise InputError("it is empty: no sheet holds anything.")
    if asked is None and len(titles) > 1:
        raise Undecided(f"it has {len(titles)} sheets.", **{choice: titles})
    if asked is None:
        return titles[0]
    by_number = {str(number): title for number, title in enumerate(every_title, start=1)}
    by_name = {normalized(title).strip(): title for title in every_title}
    title = by_name.get(spelled(asked, by_name) or "") or by_number.get(asked)
    if title is None:
        raise Undecided(f"it has no sheet {brief(asked)}.", **{choice: titles})
    return title


def _rows(sheet: Any, limit: int) -> Iterator[Row]:
    """Yield the rows that are not empty. Their size has the same limit as a CSV file."""
    size = widest = count = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = ["" if value is None else _text(value) for value in values]
        size += len(cells) + len("".join(cells))
        if size > limit or line > _MOST_ROWS:
            raise _too_large(limit)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            widest, count = max(widest, len(cells)), count + 1
            tables.check_cells(count, widest, min(limit, MOST_CELLS))
            yield Row(line, cells)


def _text(value: Any) -> str:
    if isinstance(value, float) and abs(value) >= 10**EXACT_DIGITS:
        return f"{value:E}"  # as Excel shows it, since the last digits are lost
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(value))
    return normalized(text).replace("\r\n", "\n").replace("\r", "\n").strip()


def _refuse_formulas_without_values(data: bytes, saved: Any, no_results: list[Any]) -> None:
    """Refuse a formula whose result was not saved. Some programs store a 0 for every formula."""
    with closing(_open(data, saved_values=False)) as book:
        rows = zip(book[saved.title].rows, saved.rows, strict=True)
        cells = (pair for row in rows for pair in zip(*row, strict=True))
        results = {f.coordinate: result for f, result in cells if f.data_type == "f"}
    are_all_made_up = all(result.value in no_results for result in results.values())
    for place, result in results.items():
        if (result.value is None or are_all_made_up) and result.data_type not in ("s", "str"):
            raise InputError(
                f"cell {place} holds a formula whose result was not saved. Open the workbook in "
                "Excel or LibreOffice, let it calculate, and save it again."
            )
