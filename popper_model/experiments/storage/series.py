"""Every step of every run, or every person at every step: a Parquet file for each run."""

import os
from pathlib import Path

import pandas as pd

from ...inputs.checks import InputError
from .journal import migrated

_END = b"PAR1"


def series_path(folder: Path, setting: int, replicate: int) -> Path:
    return folder / f"{setting}-{replicate}.parquet"


def is_whole(path: Path) -> bool:
    """Whether a Parquet file has its last bytes. A power cut can leave it without them."""
    try:
        with path.open("rb") as file:
            file.seek(-len(_END), os.SEEK_END)
            return file.tell() > 0 and file.read() == _END
    except OSError:
        return False


def read_series(folder: Path) -> pd.DataFrame:
    import pyarrow as pa
    from pyarrow import parquet

    tables = []
    for path in folder.glob("[0-9]*.parquet"):
        if not is_whole(path):
            raise InputError(f"{path} is damaged. Sweep again, and that run is repeated.")
        table = parquet.ParquetFile(pa.BufferReader(path.read_bytes())).read()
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
