"""What the user has said about a file, checked once for all readers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..inputs.checks import Choice, Flag, InputError, check_names, in_words, spelled
from ..inputs.files import WESTERN
from ..inputs.tables import MOST_CELLS, normalized
from .network import CHOICES, NEWCOMERS, PLACEMENTS
from .preview import Preview

LAYOUTS = ("links", "matrix", "nominations")
NEGATIVES = ("keep", "drop")
REPEATS, SPELLINGS, ABSENT = ("last", "first", "all"), ("same", "different"), ("keep", "drop")
# Western and Central European, Cyrillic, Korean, Japanese, Chinese, and rarer ones.
ENCODINGS = (
    *("cp1252", "cp1250", "cp1251", "cp949", "cp932", "cp936", "cp950", "cp1253", "cp1254"),
    *("cp1255", "cp1256", "cp1257", "cp1258", "cp874", "mac_roman", "iso8859_2", "koi8_r"),
)
_ADJACENCY_LIST = ("adjacency list", "adjacency_list", "adjlist")  # is read as nominations
_KINDS = {
    "header": Flag(), "layout": Choice(LAYOUTS), "negative": Choice(NEGATIVES),
    "placement": Choice(PLACEMENTS), "newcomers": Choice(NEWCOMERS), "repeats": Choice(REPEATS),
    "spelling": Choice(SPELLINGS), "absent": Choice(ABSENT), "encoding": Choice(ENCODINGS),
}  # fmt: skip


@dataclass(frozen=True)
class Choices:
    """A field for each key of `CHOICES`. None means that the user has not said."""

    encoding: str | None = None
    sheet: str | None = None
    layout: str | None = None
    header: bool | None = None
    source: str | None = None
    target: str | None = None
    nominations: str | None = None
    tie: str | None = None
    relation: str | None = None
    negative: str | None = None
    repeats: str | None = None
    spelling: str | None = None
    absent: str | None = None
    people: tuple[str, bytes] | None = None  # the roster's name and content
    people_sheet: str | None = None
    people_id: str | None = None
    outsiders: str | None = None
    tolerance: str | None = None
    placement: str = "real"
    newcomers: str | None = None

    # Not the user's, but every reader of a table needs these too.
    most_cells: int = MOST_CELLS
    preview: Preview = field(default_factory=Preview, compare=False)

    @classmethod
    def clean(cls, given: Mapping[str, Any]) -> "Choices":
        check_names(given, CHOICES, "choice of network:")
        said = {key: value for key, value in given.items() if value not in (None, "")}
        return cls(**{key: _clean(key, value) for key, value in said.items()})

    def with_answers(self, answers: Mapping[str, Any]) -> "Choices":
        return replace(self, **{key: _clean(key, value) for key, value in answers.items()})

    @property
    def are_final(self) -> bool:
        """Whether the user has named the columns of people. No guess may then refuse the table."""
        return bool(self.nominations or self.target)

    @property
    def ends(self) -> tuple[str, ...]:
        return tuple(end for end in (self.source, self.target) if end is not None)

    def code_page_for(self, data: bytes) -> str:
        """Return the chosen code page, or else the first in which the file has the typed words."""
        typed = ",".join(value for value in vars(self).values() if isinstance(value, str))
        words = [word.strip().casefold() for word in re.split("[,=]", typed) if not word.isascii()]
        for each in [] if self.encoding or not words else ENCODINGS:
            if all(word in data.decode(each, "replace").casefold() for word in words):
                return each
        return self.encoding or WESTERN

    def forbid(self, keys: list[str], reason: str) -> None:
        """Refuse choices that would have no effect on this file."""
        if idle := [key for key in keys if getattr(self, key) is not None]:
            raise InputError(f"{reason} Leave {in_words(idle)} out.")


def _clean(key: str, value: Any) -> Any:
    if key == "people":
        return _roster(value)
    if key == "layout" and spelled(value, _ADJACENCY_LIST):
        return "nominations"
    if key in _KINDS:
        return _KINDS[key].clean(key, value)
    several = isinstance(value, list | tuple)
    return normalized(",".join(map(str, value)) if several else str(value))


def _roster(value: Any) -> tuple[str, bytes]:
    """Check a roster's name and content. A path is refused, so a visitor can open no file."""
    match value:
        case (str() as name, bytes() as data):
            return name, data
    raise InputError("people must be a roster's name and content here, not a path. Upload it.")
