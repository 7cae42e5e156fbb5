"""Rows that format 1 stored, as today's. `settled` stays as it was judged."""

import math
from typing import Any

_UNDEFINED = {
    "no_outsiders": ("outsider_fitness", "segregation"),
    "no_insiders": ("insider_fitness", "segregation", "radical_fraction", "tacit_fraction"),
}


def migrated(row: dict[str, Any]) -> dict[str, Any]:
    """Add the ending, empty what an empty group leaves undefined, and correct its outcome."""
    if "ending" in row or "outcome" not in row:
        return row
    gone = {0: "no_outsiders", 1: "no_insiders"}.get(row["outsider_fraction"], "")
    row = row | dict.fromkeys(_UNDEFINED.get(gone, ()), math.nan)
    if row["outcome"] == "antagonism":
        return row | {"ending": "herd"}
    return row | {"ending": gone} | ({"outcome": "mutualism"} if gone == "no_outsiders" else {})
