"""Reading text as people save it, and writing files so that a failure leaves the old one whole."""

import codecs
import contextlib
import hashlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .checks import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"PK\3\4", b"BZh9", b"\xfd7zXZ", b"\xd0\xcf\x11\xe0")  # Excel's own files among them


def user_path(path: str | os.PathLike[str]) -> Path:
    """Every path that a user gives comes through here, so that ~ means the same everywhere."""
    return Path(os.path.expanduser(path))


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    try:
        with open(user_path(path), "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return within_limit(data, str(path), limit)


def within_limit(data: bytes, name: str, limit: int) -> bytes:
    if len(data) > limit:
        raise InputError(f"{name} is too large: the limit is {limit // 10**6} MB of text.")
    return data


def is_unicode(data: bytes) -> bool:
    try:
        data.decode(_unicode_of(data))
    except UnicodeDecodeError:
        return False
    return True


def _unicode_of(data: bytes) -> str:
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.count(0) > len(data) / 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return encoding


def decode(data: bytes, name: str, code_page: str | None = None) -> str:
    """Decode UTF-8, -16 or -32, with or without a mark, and make line ends plain.

    Anything else is read in the `code_page`, or else as Western European. That may misspell a name,
    but it keeps different names different.
    """
    encoding = _unicode_of(data)
    if data.startswith(_ARCHIVES) or "\0" in data.decode(encoding, "replace"):
        raise InputError(f"{name} is not a text file. Save it as CSV or plain text, or unzip it.")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        lenient = data.decode(encoding, "replace")
        mostly_unicode = 2 * lenient.count("\ufffd") <= sum(not each.isascii() for each in lenient)
        if mostly_unicode and not code_page:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"{name}, line {line}: mixed encodings. Save it as UTF-8.") from None
        text = _in_code_page(data.removeprefix(codecs.BOM_UTF8), name, code_page)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _in_code_page(data: bytes, name: str, code_page: str | None) -> str:
    try:
        return data.decode(code_page or "cp1252")
    except UnicodeDecodeError as error:
        if code_page is None:
            return data.decode("latin-1")  # which has a letter for every byte
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: it is not in {code_page}. Choose another."
        ) from None


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a hidden path to write to, which takes the place of `path` once it is complete."""
    path = user_path(path)
    if path.exists() and not path.is_file():  # a pipe or a device
        yield path
        return
    path = path.resolve()
    draft = path.with_name(f".draft-{path.name}")
    try:
        yield draft
        if draft.exists():
            with draft.open("rb+") as file:  # or a power cut could leave a name without content
                os.fsync(file.fileno())
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def csv_cell(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def from_csv_cell(value: Any) -> Any:
    """Undo `csv_cell`."""
    is_escaped = isinstance(value, str) and csv_cell(value[1:]) == value
    return value[1:] if is_escaped and value else value


def as_text(table: Any) -> Any:
    """A DataFrame with `csv_cell` applied wherever it holds text."""
    texts = {name: table[name].map(csv_cell) for name in table if table[name].dtype.kind == "O"}
    return table.assign(**texts)


def digest(data: bytes, length: int = 16) -> str:
    """Return a short name that changes whenever the data do."""
    return hashlib.sha256(data).hexdigest()[:length]


def file_digest(path: Path) -> str:
    """Return the digest of a file. Windows' line ends make no difference."""
    return digest(path.read_bytes().replace(b"\r\n", b"\n"))
