"""A run's rows as a DataFrame."""

from typing import Any

import numpy as np
import pandas as pd

from .columns import COLUMNS, MEASURES, VERDICTS
from .outcomes import ANTAGONISM, ENDINGS, OUTCOMES

_WORDS = {"outcome": pd.Series(OUTCOMES).array, "ending": pd.Series(ENDINGS).array}


def as_table(rows: np.ndarray, counts: type = float, more: Any = ()) -> pd.DataFrame:
    """Name the columns of an array whose rows hold the measures and then the verdicts.

    `more` holds a user's own columns.
    """
    data: dict[str, Any] = dict(zip(MEASURES + VERDICTS, rows.T.copy(), strict=True))
    for name in ("population", "mixed_links"):
        data[name] = data[name].astype(counts)
    for name, words in _WORDS.items():
        data[name] = words.take(data[name].astype(int))
    data["settled"] = data["settled"].astype(bool)
    index = pd.RangeIndex(len(rows), name="step")
    return pd.DataFrame(
        {name: data[name] for name in COLUMNS} | dict(more), index=index, copy=False
    )


def collapse_step(rows: pd.DataFrame) -> int | None:
    """The step at which the herd was set off, if it was."""
    collapsed = np.flatnonzero(rows["outcome"].to_numpy() == OUTCOMES[ANTAGONISM])
    return int(collapsed[0]) if len(collapsed) else None
