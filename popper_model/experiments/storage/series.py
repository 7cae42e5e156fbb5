"""Every step of every run, or every person at every step: a Parquet file for each run."""

from pathlib import Path
from typing import Any

import pandas as pd

from ...inputs.checks import InputError
from .journal import migrated


def series_path(folder: Path, setting: int, replicate: int) -> Path:
    return folder / f"{setting}-{replicate}.parquet"


def is_whole(path: Path) -> bool:
    return _read(path) is not None


def _read(path: Path) -> Any:
    """Return a Parquet file's table, or None if the file is missing or damaged."""
    import pyarrow as pa
    from pyarrow import parquet

    try:
        data = pa.BufferReader(path.read_bytes())
        table = parquet.ParquetFile(data, page_checksum_verification=True).read(use_threads=False)
    except (OSError, ValueError, pa.ArrowException):
        return None
    return table if {"setting", "replicate", "step"} <= set(table.column_names) else None


def read_series(folder: Path) -> pd.DataFrame:
    import pyarrow as pa

    tables = []
    for path in folder.glob("[0-9]*.parquet"):
        if (table := _read(path)) is None:
            raise InputError(f"{path} is damaged. Sweep again, and that run is repeated.")
        if "outcome" in table.column_names and "ending" not in table.column_names:
            schema = table.schema.insert(
                table.column_names.index("setting"), pa.field("ending", "string")
            )
            table = pa.Table.from_pylist(list(map(migrated, table.to_pylist())), schema)
        tables.append(table)
    if not tables:
        raise InputError(f"{folder} holds no finished run.")
    whole = pa.concat_tables(tables, promote_options="permissive")
    return whole.replace_schema_metadata().to_pandas()
