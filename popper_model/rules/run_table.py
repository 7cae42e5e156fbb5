"""A run's results as plain columns, and as a DataFrame or a CSV file.

Only `as_frame` needs pandas, which a browser does not have.
"""

import csv
import io
import math
import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..inputs.files import csv_cell
from .columns import COLUMNS, MEASURES, VERDICTS
from .outcomes import ANTAGONISM, ENDINGS, OUTCOMES

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = Mapping[str, Any]  # for each name, a list or an array with one value for each step
_WORDS = {"outcome": np.array(OUTCOMES, object), "ending": np.array(ENDINGS, object)}


def as_columns(rows: np.ndarray, counts: type = float) -> dict[str, Any]:
    """Name the columns of an array whose rows hold the measures and then the verdicts."""
    data: dict[str, Any] = dict(zip(MEASURES + VERDICTS, rows.T.copy(), strict=True))
    for name in ("population", "mixed_links"):
        data[name] = data[name].astype(counts)
    for name, words in _WORDS.items():
        data[name] = words[data[name].astype(int)]
    data["settled"] = data["settled"].astype(bool)
    return {name: data[name] for name in COLUMNS}


def of_one_type(values: list[Any]) -> list[Any]:
    """Make a user's column all floats if it mixes whole numbers with floats or with gaps."""
    known = [value for value in values if value is not None]
    are_numbers = all(isinstance(n, numbers.Real) and not isinstance(n, bool) for n in known)
    if not (known and are_numbers) or all(isinstance(n, numbers.Integral) for n in values):
        return values
    return [math.nan if value is None else float(value) for value in values]


def as_frame(columns: Columns) -> "DataFrame":
    import pandas as pd

    return pd.DataFrame(columns, pd.RangeIndex(len(columns["outcome"]), name="step"), copy=False)


def as_csv(columns: Columns) -> str:
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["step", *columns])
    for step, row in enumerate(zip(*columns.values(), strict=True)):
        writer.writerow([step, *map(csv_cell, row)])
    return file.getvalue()


def collapse_step(rows: Any) -> int | None:
    """Return the step at which the herd was set off, if it was. `rows` may be plain columns."""
    collapsed = np.flatnonzero(np.asarray(rows["outcome"], object) == OUTCOMES[ANTAGONISM])
    return int(collapsed[0]) if len(collapsed) else None
