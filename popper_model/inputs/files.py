"""Reading text as people save it, and writing files so that nothing of the user's is lost."""

import contextlib
import hashlib
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from itertools import combinations
from pathlib import Path
from typing import Any

from .checks import InputError, in_words

WESTERN = "cp1252"  # the code page of Excel in Western Europe and the Americas
_INPUTS: ContextVar[list[Path]] = ContextVar("inputs")
_ARCHIVES = (b"PK\3\4", b"BZh9", b"\xfd7zXZ", b"\xd0\xcf\x11\xe0")  # Excel's own files among them
FORMATS = {
    ".tsv": lambda table, path: as_text(table).to_csv(path, sep="\t", index=False),
    ".xlsx": lambda table, path: as_text(table).to_excel(path, index=False, engine="openpyxl"),
    ".parquet": lambda table, path: table.to_parquet(path, index=False),
    ".json": lambda table, path: table.to_json(path, orient="records", double_precision=15),
}
# With any suffix that is in neither list, a table is written as CSV.
_NOT_WRITTEN = """.arrow .db .docx .dta .feather .gexf .gml .graphml .h5 .hdf5 .htm .html .ipynb
.jpg .jsonl .mat .md .net .npy .npz .ods .pdf .pickle .pkl .png .py .rdata .rds .sav .sqlite .svg
.tex .toml .xls .xlsm .xml .yaml"""


def user_path(path: str | os.PathLike[str]) -> Path:
    """Return a user's path with ~ replaced by the home folder."""
    return Path(os.path.expanduser(path))


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    try:
        with open(user_path(path), "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    inputs_so_far().append(user_path(path).absolute())
    return within_limit(data, str(path), limit)


@contextlib.contextmanager
def noting_inputs() -> Iterator[None]:
    """In this block, `inputs_so_far` lists the files that `read_bytes` has read."""
    token = _INPUTS.set([])
    try:
        yield
    finally:
        _INPUTS.reset(token)


def inputs_so_far() -> list[Path]:
    return _INPUTS.get([])


def within_limit(data: bytes, name: str, limit: int) -> bytes:
    if len(data) > limit:
        raise InputError(f"{name} is too large: the limit is {limit // 10**6} MB of text.")
    return data


def decode(data: bytes, name: str, code_page: str = WESTERN) -> tuple[str, str]:
    """Return a file's text with plain line ends, and the encoding in which it was read.

    The first encoding that fits is taken: Unicode, the code page, or Latin-1, which fits any bytes.
    A wrong one may misspell a name, but it keeps different names different.
    """
    from bs4 import UnicodeDammit  # `popper --help` must not wait for this

    unicode = json.detect_encoding(data)  # UTF-8, -16 or -32, by the first four bytes
    found = UnicodeDammit(data, user_encodings=[unicode, code_page, "latin-1"])
    text = (data and found.unicode_markup) or ""  # for no bytes, version 4.13 gives "b''"
    if data.startswith(_ARCHIVES) or "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as CSV or plain text, or unzip it.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a"), found.original_encoding or unicode


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to. When the block ends well, it replaces `path`."""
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
    """Prepare a value for a CSV file. NaN is left empty, and no text can run as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    if isinstance(value, float) and math.isnan(value):
        return None
    return f"'{value}" if risky else value


def from_csv_cell(value: Any) -> Any:
    """Undo `csv_cell`."""
    is_escaped = isinstance(value, str) and csv_cell(value[1:]) == value
    return value[1:] if is_escaped and value else value


def as_text(table: Any) -> Any:
    """Return a copy of a DataFrame in which no text can run as a formula."""
    texts = {name: table[name].map(csv_cell) for name in table if table[name].dtype.kind == "O"}
    return table.assign(**texts)


def digest(data: bytes, length: int = 16) -> str:
    """Return a short name that changes whenever the data do."""
    return hashlib.sha256(data).hexdigest()[:length]


def file_digest(path: Path) -> str:
    """Return the digest of a file. Windows' line ends make no difference."""
    return digest(path.read_bytes().replace(b"\r\n", b"\n"))


def check_table_format(flag: str, path: Path) -> None:
    if path.suffix.lower() in _NOT_WRITTEN.split():
        formats = in_words([".csv", *FORMATS], "or")
        raise InputError(f"{flag} writes a table, so it must end in {formats}, unlike {path}.")


def write_table(path: Path, table: Any) -> None:
    """Write a DataFrame, without its index, in the format that the suffix says."""
    with replacing(path) as draft:
        if write := FORMATS.get(path.suffix.lower()):
            write(table, draft)
        else:
            as_text(table).to_csv(draft, index=False)


def check_outputs(outputs: Mapping[str, Path], inputs: Iterable[str | Path]) -> None:
    """Refuse an output that cannot be written, or that is an input or another output."""
    for flag, path in outputs.items():
        if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise InputError(f"{flag} must be a file in a folder you can write to, unlike {path}.")
    for each in map(Path, inputs):
        for flag, path in outputs.items():
            if is_same_file(path, each):
                raise InputError(f"{flag} would replace {each}, an input. Choose another name.")
    for (flag, path), (other, its_path) in combinations(outputs.items(), 2):
        if is_same_file(path, its_path):
            raise InputError(f"{flag} and {other} would both write {path}. Choose another name.")


def is_same_file(one: Path, other: Path) -> bool:
    """This holds under any spelling, and through a link."""
    if one.exists() and other.exists():
        return one.is_file() and one.samefile(other)
    return one.resolve() == other.resolve()
