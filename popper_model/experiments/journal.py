"""The file that makes a sweep resumable: one line of JSON for each run, in the order they end."""

import json
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

_ABSENT = -1


class Journal:
    """Keeps only each run's place in the file in memory, which is 9 bytes a run.

    A line that a crash cut short is ignored, so its run is simply done again. If a run has several
    lines, the last one counts.
    """

    def __init__(self, path: Path, settings: int, replicates: int) -> None:
        self.path, self.settings, self.replicates = path, settings, replicates
        self._offsets = array("q", [_ABSENT]) * (settings * replicates)
        self._succeeded = bytearray(settings * replicates)
        self._end = 0
        if path.exists():
            with path.open("rb") as file:
                for line in file:
                    if line.endswith(b"\n"):
                        self._note(line)

    def has(self, setting: int, replicate: int) -> bool:
        """Whether this run has ended without an error."""
        return bool(self._succeeded[setting * self.replicates + replicate])

    @property
    def failures(self) -> int:
        return len(self._offsets) - self._offsets.count(_ABSENT) - self._succeeded.count(1)

    def open_to_append(self) -> BinaryIO:
        file = self.path.open("ab", buffering=0)
        file.truncate(self._end)
        return file

    def append(self, file: BinaryIO, entry: dict[str, Any]) -> None:
        line = json.dumps(entry).encode() + b"\n"
        written = 0
        while written < len(line):  # on a full disk the first write is short, and the next raises
            written += file.write(line[written:])
        self._note(line)

    def entries(self) -> Iterator[dict[str, Any]]:
        """Every recorded run, by setting and then replicate."""
        if self._end:
            with self.path.open("rb") as file:
                for offset in self._offsets:
                    if offset != _ABSENT:
                        file.seek(offset)
                        yield json.loads(file.readline())

    def _note(self, line: bytes) -> None:
        try:
            entry = json.loads(line)
            if 0 <= entry["setting"] < self.settings and 0 <= entry["replicate"] < self.replicates:
                place = entry["setting"] * self.replicates + entry["replicate"]
                self._offsets[place], self._succeeded[place] = self._end, "error" not in entry
        except (ValueError, KeyError, TypeError):
            pass  # a damaged line
        self._end += len(line)
