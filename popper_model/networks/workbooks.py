"""A sheet of an Excel workbook, as a table. openpyxl reads the file; no formula is evaluated."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

from ..inputs.checks import InputError, brief, spelled
from ..inputs.tables import COMMENT, Row, Table, normalized, split, tidy
from .listing import Undecided

_ZIP = b"PK\3\4"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # also the wrapper of a workbook with a password
_MOST_ROWS = 1_048_576  # Excel's own limit
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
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
    """The sheet that was asked for, or the only one. `choice` is the key that asks."""
    if data.startswith(_OLD_OFFICE):
        raise InputError(
            "it is an old Excel workbook (.xls) or has a password, so it is not read. Save it as "
            ".xlsx without a password, or as CSV."
        )
    has_formulas = _inspect(data, limit)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and the like
            return _read_sheet(data, limit, asked, choice, has_formulas)
    except InputError:
        raise
    except Exception as error:  # a damaged file raises many kinds
        raise InputError(f"it is a damaged Excel workbook: {error}") from None


def _inspect(data: bytes, limit: int) -> bool:
    """Refuse an archive that is no workbook, or is too large. Tell whether it has formulas."""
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
    return any(map(_FORMULA.search, parts))


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Never more than the size that it states. If that is false, its checksum fails."""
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


def _read_sheet(data: bytes, limit: int, asked: str | None, choice: str, formulas: bool) -> Sheet:
    with closing(_open(data, saved_values=True)) as book:
        filled = [sheet for sheet in book.worksheets if any(_rows(sheet, limit))]
        visible = [sheet.title for sheet in filled if sheet.sheet_state == "visible"]
        titles = visible or [sheet.title for sheet in filled]
        title = _title(asked, titles, [sheet.title for sheet in book.worksheets], choice)
        rows = list(_rows(book[title], limit))
        if formulas:
            _refuse_formulas_without_values(data, book[title])
    if all(len(row.cells) == 1 for row in rows):  # text that was pasted into the first column
        return Sheet(split("\n".join(row.cells[0] for row in rows)), title, titles)
    return Sheet(tidy(rows), title, titles)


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
    """The rows that hold anything. They count against the limit as they would in a CSV file."""
    size = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = [_text(value) for value in values]
        size += len(cells) + sum(map(len, cells))
        if size > limit or line > _MOST_ROWS:
            raise _too_large(limit)
        while cells and not cells[-1]:
            cells.pop()
        if cells and (cells[0] == "#" or not COMMENT.match(cells[0])):
            yield Row(line, cells)


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    return normalized(str(value)).strip()


def _refuse_formulas_without_values(data: bytes, saved: Any) -> None:
    """Excel saves each formula's result beside it. Other programs may not, and it would be lost."""
    with closing(_open(data, saved_values=False)) as book:
        for formulas, results in zip(book[saved.title].rows, saved.rows, strict=True):
            for formula, result in zip(formulas, results, strict=True):
                is_empty_text = result.data_type in ("s", "str")
                if formula.data_type == "f" and result.value is None and not is_empty_text:
                    raise InputError(
                        f"cell {formula.coordinate} holds a formula whose result was not saved. "
                        "Open the workbook in Excel or LibreOffice, and save it again."
                    )
