"""The file that makes a sweep resumable: one line of JSON for each run, in the order they end."""

import contextlib
import json
import math
import os
import time
from array import array
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...rules.columns import COLUMNS, MEASURES
from ...rules.outcomes import OUTCOMES

_ABSENT = -1
RUN_KEYS = ("setting", "replicate", "random_seed", "drawn", "decided")  # which run it is
_KEYS = {*RUN_KEYS, "collapse_step", "last_step", *COLUMNS, "error"}
_NUMBERS = ("random_seed", "collapse_step", "last_step", "settled", *MEASURES)
_SYNC = 1.0  # seconds of finished runs that a power cut may cost
_UNDEFINED = {
    "no_outsiders": ("outsider_fitness", "segregation"),
    "no_insiders": ("insider_fitness", "segregation", "radical_fraction", "tacit_fraction"),
}


class Journal:
    """The stored runs of a sweep. Only each run's place in the file is kept in memory.

    A line that a crash cut short is ignored, so its run is simply done again. If a run has several
    lines, the last one counts.
    """

    def __init__(self, path: Path, settings: int, replicates: int) -> None:
        self.path, self.settings, self.replicates = path, settings, replicates
        self._offsets = array("q", [_ABSENT]) * (settings * replicates)
        self._succeeded = bytearray(settings * replicates)
        self._end = 0
        self.has_format_1 = False  # its runs were judged `settled` in another way
        self.own_columns: dict[str, None] = {}  # those of a user's model, in order
        if path.exists():
            with path.open("rb") as file:
                for line in file:
                    if line.endswith(b"\n"):
                        self._note(line)

    def has(self, setting: int, replicate: int) -> bool:
        """Whether this run has ended without an error."""
        return bool(self._succeeded[setting * self.replicates + replicate])

    def forget(self, setting: int, replicate: int) -> None:
        """Treat a run as missing. Its line stays in the file."""
        place = setting * self.replicates + replicate
        self._offsets[place], self._succeeded[place] = _ABSENT, False

    @property
    def failures(self) -> int:
        return len(self._offsets) - self._offsets.count(_ABSENT) - self._succeeded.count(1)

    @contextlib.contextmanager
    def appending(self) -> Iterator[Callable[[dict[str, Any]], None]]:
        synced = time.monotonic()

        def append(entry: dict[str, Any]) -> None:
            nonlocal synced
            line, written = json.dumps(entry).encode() + b"\n", 0
            while written < len(line):  # on a full disk one write is short, and the next raises
                written += file.write(line[written:])
            self._note(line)
            if time.monotonic() > synced + _SYNC:
                os.fsync(file.fileno())
                synced = time.monotonic()

        with self.path.open("ab", buffering=0) as file:
            file.truncate(self._end)
            try:
                yield append
            finally:
                os.fsync(file.fileno())

    def finished(self) -> np.ndarray:
        """The setting and the replicate of each run that has ended without an error."""
        return np.argwhere(np.frombuffer(self._succeeded, np.uint8).reshape(self.settings, -1))

    def entry(self, setting: int, replicate: int) -> dict[str, Any]:
        return next(self._read([self._offsets[setting * self.replicates + replicate]]))

    def entries(self, setting: int | None = None) -> Iterator[dict[str, Any]]:
        """Every recorded run, by setting and then replicate, or those of one setting."""
        if setting is None:
            return self._read(self._offsets)
        return self._read(
            self._offsets[setting * self.replicates : (setting + 1) * self.replicates]
        )

    def _read(self, offsets: Iterable[int]) -> Iterator[dict[str, Any]]:
        if self._end:
            with self.path.open("rb") as file:
                for offset in offsets:
                    if offset != _ABSENT:
                        file.seek(offset)
                        yield migrated(json.loads(file.readline()))

    def _note(self, line: bytes) -> None:
        try:
            entry = json.loads(line)
            is_ours = 0 <= entry["setting"] < self.settings
            if is_ours and 0 <= entry["replicate"] < self.replicates and _is_complete(entry):
                place = entry["setting"] * self.replicates + entry["replicate"]
                self._offsets[place], self._succeeded[place] = self._end, "error" not in entry
                self.has_format_1 |= "outcome" in entry and "ending" not in entry
                self.own_columns |= {key: None for key in entry if key not in _KEYS}
        except (ValueError, KeyError, TypeError):
            pass  # a damaged line
        self._end += len(line)


def _is_complete(entry: dict[str, Any]) -> bool:
    """Whether a line has an error, or else an outcome and a number for each measure."""
    has_numbers = all(isinstance(entry.get(n, ""), int | float | None) for n in _NUMBERS)
    return "error" in entry or (has_numbers and entry.get("outcome") in OUTCOMES)


def migrated(row: dict[str, Any]) -> dict[str, Any]:
    """Bring a row of format 1 up to date: add its ending, and correct what a lost group changes."""
    if "ending" in row or "outcome" not in row:
        return row
    gone = {0: "no_outsiders", 1: "no_insiders"}.get(row["outsider_fraction"], "")
    row = row | dict.fromkeys(_UNDEFINED.get(gone, ()), math.nan)
    if row["outcome"] == "antagonism":
        return row | {"ending": "herd"}
    return row | {"ending": gone} | ({"outcome": "mutualism"} if gone == "no_outsiders" else {})
