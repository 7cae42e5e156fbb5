"""The files that a command writes: their formats, and that none takes the place of an input."""

import os
from collections.abc import Iterable, Mapping
from itertools import combinations
from pathlib import Path
from typing import Any

from .checks import InputError, in_words
from .files import as_text, replacing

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
