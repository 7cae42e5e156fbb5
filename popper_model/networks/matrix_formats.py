"""Formats that announce a number of people: Pajek, UCINET's DL and Matrix Market."""

import io
import itertools
import re
from collections.abc import Iterator

from ..inputs.checks import brief
from .listing import NUMBER, Listing, announced
from .matrices import fill

_WORD = re.compile(r'"[^"]*"|[^\s,]+')
_PAJEK_EXTRAS = ("partition", "vector", "permutation", "cluster", "hierarchy", "description")
_DL_KEY = re.compile(
    r"(?i)\b(?:(n|nr|nc|nm|format|diagonal)\b[\s=]*+(\w+)"
    r"|((?:row|col(?:umn)?|level|matrix)\s+)?labels(\s*:|\s+embedded:?))"
)


def read_pajek(text: str) -> Iterator[Listing]:
    """Not through networkx, which merges people with one label and misreads `*Edgeslist`."""
    listing, title, wanted, people, first_mode = None, "", True, range(0), 0
    for (start, heading), *lines in _sections(text):
        kind, *rest = heading[1:].split() or [""]
        kind, named = kind.lower(), re.search(r':\s*(\d+)\s*"?([^"]*)', heading)
        cells = {"relation": named[2].strip() or named[1]} if named else {}
        if kind == "network" or kind in _PAJEK_EXTRAS:
            wanted = kind in ("network", "description")
            title = " ".join(rest) if kind == "network" else title
        elif kind == "vertices" and wanted:
            yield from filter(None, [listing])
            people, first_mode = announced(int(rest[0])), int((*rest, "0")[1])
            listing = Listing(people, title)
            if first_mode:
                listing.doubts.append("It has two modes, and both count as people.")
        elif kind == "matrix" and listing:
            places = itertools.product(people[: first_mode or None], people[first_mode:])
            words = [word for _, line in lines for word in line.split()]
            _check_count(words, (first_mode or len(people)) * (len(people) - first_mode))
            fill(listing, ((*at, word) for at, word in zip(places, words, strict=True)), **cells)
        elif re.fullmatch("(edge|arc)s?(list)?", kind) and listing:
            for number, line in lines:
                own = re.match(r"(\d+):", line)
                one, *words = line[own.end() if own else 0 :].split()
                more = cells | ({"relation": own[1]} if own else {})
                if not kind.endswith("list"):
                    words, weight = [words[0]], (*words, "1")[1]
                    more["weight"] = weight if NUMBER.fullmatch(weight) else "1"
                if any(int(end) not in people for end in (one, *words)):
                    raise ValueError(
                        f"line {number}, {brief(line)}, names a vertex that is not declared."
                    )
                for other in words:
                    listing.add(int(one), int(other), more)
        elif wanted:
            raise ValueError(f"line {start}, {brief(heading)}, begins a section that is not read.")
    yield from filter(None, [listing])


def _sections(text: str) -> list[list[tuple[int, str]]]:
    sections: list[list[tuple[int, str]]] = [[]]
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        sections += [[]] if line.startswith("*") else []
        if line and not line.startswith(("%", "#", "/*")):
            sections[-1].append((number, line))
    return sections[1:]


def read_dl(text: str) -> Iterator[Listing]:
    head, *data = re.split(r"(?i)\bdata\s*:", text, maxsplit=1)
    keys, labels, embedded = _dl_head(head)
    form, count = keys.get("format", "fullmatrix"), keys.get("n", keys.get("nr"))
    if not data or not count:
        raise ValueError('it needs "n =" and "data:".')
    if keys.get("nc", count) != count or form.endswith("2"):
        raise ValueError("it has two modes, which are not read.")
    people, matrices = announced(int(count)), int(keys.get("nm", 1))
    listing, ids = Listing(people), {name.casefold(): n for n, name in enumerate(labels["row"], 1)}

    def person(word: str) -> int:
        number = ids.setdefault(word.casefold(), len(ids) + 1) if embedded else int(word)
        if number not in people:
            raise ValueError(f"{brief(word)} is not one of its {len(people):,} people.")
        return number

    def relation(level: int) -> dict[str, str]:
        return {"relation": (*labels["level"][level:], str(level + 1))[0]} if matrices > 1 else {}

    if form in ("edgelist1", "el1", "nodelist1", "nl1"):
        for level, block in enumerate(re.split(r"(?m)^[ \t]*[!|][ \t]*$", data[0])):
            for one, *words in filter(None, map(_words, block.split("\n"))):
                cells, source = relation(level), person(one)
                if form.startswith("e") and words:
                    words, weight = words[:1], (*words, "1")[1]
                    cells |= (
                        {"weight": weight} if NUMBER.fullmatch(weight) else {"relation": weight}
                    )
                for other in words:
                    listing.add(source, person(other), cells)
    elif form in ("fullmatrix", "fm", "upperhalf", "uh", "lowerhalf", "lh"):
        size, diagonal, words = len(people), keys.get("diagonal") != "absent", _words(data[0])
        off_diagonal = size * (size - 1) // (1 if form[0] == "f" else 2)
        _check_count(words, matrices * (off_diagonal + size * (diagonal + len(embedded))))
        stream = iter(words)
        for level in range(matrices):
            across = [person(next(stream)) for _ in people] if "col" in embedded else people
            for row in range(size):
                source = person(next(stream)) if "row" in embedded else row + 1
                span = {"f": range(size), "u": range(row, size), "l": range(row + 1)}[form[0]]
                found = [(source, across[at], next(stream)) for at in span if diagonal or at != row]
                fill(listing, found, **relation(level))
    else:
        raise ValueError(f"its format is {form}. Save it as fullmatrix, edgelist1 or nodelist1.")
    yield listing


def _dl_head(head: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """Its keywords, its lists of labels, and the sides whose labels stand among the data."""
    keys: dict[str, str] = {}
    embedded: set[str] = set()
    labels: dict[str, list[str]] = {"row": [], "level": []}
    masked = re.sub(r'"[^"]*"', lambda quoted: "?" * len(quoted[0]), head)
    found = [m for m in _DL_KEY.finditer(masked) if m[4] or m[2].isdigit() or len(m[1]) > 2]
    for key, end in zip(found, [*(m.start() for m in found[1:]), len(head)], strict=False):
        side = (key[3] or "").strip().lower().replace("matrix", "level").replace("column", "col")
        if key[1]:
            keys[key[1].lower()] = key[2].lower()
        elif "embedded" in key[4].lower():
            embedded |= {side} if side else {"row", "col"}
        else:
            labels[side or "row"] = _words(head[key.end() : end])
    return keys, labels, embedded


def read_matrix_market(text: str) -> Iterator[Listing]:
    from scipy import io as matrix_io
    from scipy import sparse

    lines = [" ".join(line.split()) for line in text.split("\n") if line.strip()]
    lines[0] = "%%" + lines[0].lstrip("%")  # Network Repository writes one
    data = "\n".join([*lines, ""]).encode("ascii", "replace")
    rows, columns, entries, layout, _, symmetry = matrix_io.mminfo(io.BytesIO(data))
    if rows != columns:
        raise ValueError(f"a network needs a square matrix, and this one is {rows} by {columns}.")
    listing = Listing(announced(rows))
    if entries > len(data) * (2 if layout == "array" else 1):
        raise ValueError(f"it announces {entries:,} entries and holds fewer.")
    matrix = sparse.coo_array(matrix_io.mmread(io.BytesIO(data), spmatrix=False))
    keep = (symmetry == "general") | (matrix.row >= matrix.col)
    parts = matrix.row[keep] + 1, matrix.col[keep] + 1, matrix.data[keep].real.astype(str)
    fill(listing, zip(*(part.tolist() for part in parts), strict=True))
    yield listing


def _words(text: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(text)]


def _check_count(words: list[str], expected: int) -> None:
    if len(words) != expected:
        raise ValueError(f"its matrix needs {expected:,} entries, and has {len(words):,}.")
