"""UCINET's DL format, of one mode."""

import re
from collections.abc import Iterator, Sequence

from ...inputs.checks import brief
from ..cells import number
from ..listing import Listing, announced
from ..tables.matrices import check_entries, fill

_WORD = re.compile(r'"[^"]*"|[^\s,]+')
_KEYWORD = re.compile(
    r"(?i)\b(?:(?P<count>n|nr|nc|nm)\b[\s=]*+(?P<number>\d+)\b"
    r"|(?P<option>format|diagonal)\b[\s=]*+(?P<value>\w+)"
    r"|(?:(?P<side>row|col|column|level|matrix)\s+)?labels(?:\s*:|\s+(?P<embedded>embedded):?))"
)
_SIDES = {"column": "col", "matrix": "level"}
_SHORT_FORMS = {
    "el1": "edgelist1", "nl1": "nodelist1", "fm": "fullmatrix", "uh": "upperhalf",
    "lh": "lowerhalf",
}  # fmt: skip
_TWO_MODES = "it has two modes, which are not read: its rows and columns are different things."


class _File:
    """What the head of a file says, and the links that have been read below it."""

    def __init__(self, head: str, most_people: int | None) -> None:
        self.keys, self.labels, self.embedded = _keywords(head)
        form = self.keys.get("format", "fullmatrix")
        self.form = _SHORT_FORMS.get(form, form)
        count = self.keys.get("n", self.keys.get("nr"))
        if not count:
            raise ValueError('it needs "n =" and "data:".')
        if self.keys.get("nc", count) != count or self.form.endswith("2"):
            raise ValueError(_TWO_MODES)
        self.people = announced(int(count), most_people)
        self.matrices = int(self.keys.get("nm", 1))
        self.listing = Listing(self.people)
        self.names = dict(enumerate(self.labels["row"], start=1))
        self.numbers = {name.casefold(): at for at, name in self.names.items()}
        self.columns = self._columns()

    def _columns(self) -> Sequence[int]:
        """Return the person of each column. Refuse columns that are not the rows' people."""
        across = [name.casefold() for name in self.labels["col"]]
        if across and self.numbers:
            if set(across) != self.numbers.keys():
                raise ValueError(_TWO_MODES)
            if len(set(across)) == len(self.people):
                return [self.numbers[name] for name in across]
        elif "nc" in self.keys and len(self.embedded) < 2:
            self.listing.doubts.append(
                "It counts rows and columns apart, as for two modes. They are read as the same "
                "people in the same order."
            )
        return self.people

    def person(self, word: str) -> int:
        if self.embedded:
            at = self.numbers.setdefault(word.casefold(), len(self.numbers) + 1)
            self.names.setdefault(at, word)
        else:
            at = int(word)
        if at not in self.people:
            more = " Two modes are not read." if "nc" in self.keys else ""
            raise ValueError(f"{brief(word)} is not one of its {len(self.people):,} people.{more}")
        return at

    def relation(self, level: int) -> dict[str, str]:
        if self.matrices == 1:
            return {}
        named = self.labels["level"]
        return {"relation": named[level] if level < len(named) else str(level + 1)}

    def read_lists(self, data: str) -> None:
        for level, block in enumerate(re.split(r"(?m)^[ \t]*[!|][ \t]*$", data)):
            for one, *others in filter(None, map(_words, block.split("\n"))):
                cells, source = self.relation(level), self.person(one)
                if self.form == "edgelist1" and others:
                    others, third = others[:1], "".join(others[1:2]) or "1"
                    cells["relation" if number(third) is None else "weight"] = third
                for other in others:
                    self.listing.add(source, self.person(other), cells)

    def read_matrices(self, data: str) -> None:
        size, words = len(self.people), _words(data)
        diagonal = self.keys.get("diagonal") != "absent"
        off_diagonal = size * (size - 1) // (1 if self.form == "fullmatrix" else 2)
        per_matrix = off_diagonal + (size if diagonal else 0) + size * len(self.embedded)
        check_entries(words, self.matrices * per_matrix)
        stream = iter(words)
        for level in range(self.matrices):
            across = self.columns
            if "col" in self.embedded:
                across = [self.person(next(stream)) for _ in self.people]
            for row in range(size):
                source = self.person(next(stream)) if "row" in self.embedded else row + 1
                places = [at for at in self._span(row) if diagonal or at != row]
                cells = [(source, across[at], next(stream)) for at in places]
                fill(self.listing, cells, **self.relation(level))

    def _span(self, row: int) -> range:
        first = row if self.form == "upperhalf" else 0
        return range(first, row + 1 if self.form == "lowerhalf" else len(self.people))


def read_dl(text: str, most_people: int | None) -> Iterator[Listing]:
    head, *data = re.split(r"(?i)\bdata\s*:", text, maxsplit=1)
    if not data:
        raise ValueError('it needs "n =" and "data:".')
    file = _File(head, most_people)
    if file.form in ("edgelist1", "nodelist1"):
        file.read_lists(data[0])
    elif file.form in ("fullmatrix", "upperhalf", "lowerhalf"):
        file.read_matrices(data[0])
    else:
        raise ValueError(
            f"its format is {file.form}. Save it as fullmatrix, edgelist1 or nodelist1."
        )
    file.listing.complete_weights()
    file.listing.label_by({at: file.names.get(at, str(at)) for at in file.people})
    yield file.listing


def _keywords(head: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """Its keywords, its lists of labels, and the sides whose labels stand among the data."""
    keys: dict[str, str] = {}
    embedded: set[str] = set()
    labels: dict[str, list[str]] = {"row": [], "col": [], "level": []}
    masked = re.sub(r'"[^"]*"', lambda quoted: "?" * len(quoted[0]), head)
    keywords = list(_KEYWORD.finditer(masked))
    ends = [*(key.start() for key in keywords[1:]), len(head)]
    for key, end in zip(keywords, ends, strict=False):
        side = (key["side"] or "").lower()
        side = _SIDES.get(side, side)
        if name := key["count"] or key["option"]:
            keys[name.lower()] = (key["number"] or key["value"]).lower()
        elif key["embedded"]:
            embedded |= {side} if side else {"row", "col"}
        else:
            labels[side or "row"] = _words(head[key.end() : end])
    return keys, labels, embedded


def _words(text: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(text)]
