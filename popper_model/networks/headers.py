"""The headings that we recognise, which row of a table is its header, and the columns below it."""

import re
from dataclasses import dataclass
from functools import cached_property

from ..inputs.checks import spelled
from ..inputs.tables import TITLE_ROWS, Row, Table
from .cells import NUMBERED_ID, all_numbered, counts_up, number, tie_value
from .listing import Undecided

ENDS = (
    ("source", "target"), ("src", "dst"), ("from", "to"), ("ego", "alter"), ("sender", "receiver"),
    ("vertex1", "vertex2"),
)  # fmt: skip
# A person at either end of a link.
PERSON = re.compile(
    r"(node|id|user|person|name|vertex|actor|student|friend|agent|member|col|column|v|u|i|j)"
    r"(id|name)?[12ab]?"
)
# The person whom a row is about.
OWN_ID = re.compile(
    r"(node|user|person|vertex|actor|student|pupil|child|member|respondent|participant|ego|your)"
    r"(id|name|no|nr|number|code)?|(full)?name|[ps]?id|label"
)
# Someone whom that person likes, without the number in "friend 2" or "second choice".
FRIEND = re.compile(
    r"(my|best|close|good|school)?(friend|nom|nominee|nomination|nominated|choice|pick|alter|peer"
    r"|buddy|mate|classmate|contact|neighbou?r|bff?|fr|freund|freundin|ami|amie|amigo|amiga|vriend)s?"
    r"(id|name)?s?"
)
# Someone else, in whatever role.
OTHER_PERSON = re.compile(
    r".*(friend|mentor|parent|father|mother|boss|manager|supervisor|advis[eo]r|leader|partner"
    r"|spouse|classmate|whom|target|hub|reportsto|follow|named|nomin|contact|neighbou?r).*"
)
# Something that a person has or is.
TRAIT = re.compile(
    r"age|sex|gender|origin|ethnicity|race|nationality|country|language|religion|born|birth\w*"
    r"|grade|class|group|school|department|role|status|party|faction|outsider|tolerance|email"
    r"|(last|family|sur)name|score|height|income"
)
# A column that says who someone is, even if a few people share a value.
IDENTIFYING = re.compile(r".*(name|label|mail|phone|address|initials).*|id|key|title")
# A society of its own, in which ids may start again from 1.
SOCIETY = re.compile(
    r"(class|classroom|school|village|cohort|klasse|klas|classe|clase|schule)"
    r"(id|no|nr|number|name|code)?"
)
# A part of the data that may be such a society.
PART = re.compile(r"(group|team|course|section|grade|site|study|sample|net)(id|no|nr|number)?")
# Something that people join or use: the second mode of a two-mode network.
THING = re.compile(
    r"(event|club|group|team|course|movie|film|item|product|paper|book|board|company|project"
    r"|organi[sz]ation|committee)(id|name|no|nr)?"
)
TOTAL = re.compile(r"(grand)?(totals?|sum)")
_ORDINAL = re.compile(r"(?i)\d+(st|nd|rd|th)?|first|second|third|fourth|fifth|[ _.][a-f]$")
WIDEST = 50  # columns in which we look for people
_NEARLY_ALL = 0.8  # of the rows; the rest may be footers and slips
_FEWEST_NAMES = 3  # in a header, since a table of links may be headed "a, b" and have such people
_FEWEST_ANNOUNCED = 10  # rows, below which a first link may equal the counts by chance


def word(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def means(heading: str, *patterns: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(word(heading)) for pattern in patterns)


def stem(heading: str) -> str:
    """Remove the last number from a heading, so that "Friend 1" and "2nd friend" are the same."""
    ordinals = list(_ORDINAL.finditer(heading))
    if not ordinals:
        return word(heading)
    return word(heading[: ordinals[-1].start()] + heading[ordinals[-1].end() :])


@dataclass
class Headed:
    """A table below its header. `headings` is empty if it has none."""

    headings: list[str]
    body: list[Row]
    places: list[int]

    @classmethod
    def of(cls, table: Table, start: int) -> "Headed":
        """Split a table into header and body. `start` is the number of rows above the body."""
        headings = table.rows[start - 1].cells if start else []
        body = [
            row for row in table.rows[start:] if row.cells != headings
        ]  # joined files repeat it
        if _has_row_numbers_of_r(headings, body):
            headings = ["", *headings]
        return cls(headings, body, table.places)

    @cached_property
    def labels(self) -> list[str]:
        """Each column's heading, or its number if that is missing, repeated or a number itself."""
        labels: dict[str, None] = {}
        for at, place in enumerate(self.places):
            heading = " ".join(self.heading(at).split())
            usable = heading and not heading.isdecimal() and heading not in labels
            labels[heading if usable and not self._is_headed_by_people else str(place)] = None
        return list(labels)

    @cached_property
    def _is_headed_by_people(self) -> bool:
        """Whether the headings are people's names, which the page must not show."""
        names = {cell for cell in self.headings if cell and not cell.isdecimal()}
        if len(names) < _FEWEST_NAMES:
            return False
        people = names.intersection(cell for row in self.body for cell in row.cells[:2])
        return len(people) >= _FEWEST_NAMES

    def heading(self, at: int) -> str:
        return self.headings[at] if at < len(self.headings) else ""

    def column(self, at: int) -> list[str]:
        return [row.cell(at) for row in self.body]

    def find(self, choice: str) -> int | None:
        """The column that a user means, by its heading or by its number in the file."""
        choice = choice.strip()
        if choice.isdecimal():
            return self.places.index(int(choice)) if int(choice) in self.places else None
        for names in (self.labels, self.headings):
            if name := spelled(choice, names):
                return names.index(name)
        return None


def _has_row_numbers_of_r(headings: list[str], body: list[Row]) -> bool:
    """Whether the first column holds R's row numbers, which have no heading."""
    if not headings or not body or word(headings[-1]).endswith("friends"):
        return False
    longer = all(len(row.cells) > len(headings) for row in body)
    return longer and counts_up([row.cells[0] for row in body])


def ask_header(row: Row, doubt: str) -> Undecided:
    return Undecided(f"{row}, {doubt}.", header=["true", "false"])


def named_ends(cells: list[str]) -> list[tuple[int, int]]:
    """The columns headed "source" and "target" or the like, perhaps as in "source_id"."""
    words = [word(cell) for cell in cells]

    def column(end: str) -> int | None:
        if end in words:
            return words.index(end)
        rests = ((at, each.replace(end, "", 1)) for at, each in enumerate(words) if end in each)
        return next((at for at, rest in rests if PERSON.fullmatch(rest)), None)

    pairs = [(column(one), column(other)) for one, other in ENDS]
    return [(one, other) for one, other in pairs if one is not None and other is not None]


def starts_with_twins(headings: list[str]) -> bool:
    """Whether the headings start like "node1, node2", with no "node3" after them."""
    words = [word(heading) for heading in headings]
    if len(words) < 2 or not words[0].endswith(("1", "a")) or not words[1].endswith(("2", "b")):
        return False
    noun = words[0][:-1]
    return words[1][:-1] == noun and bool(PERSON.fullmatch(noun)) and f"{noun}3" not in words


def named_header(rows: list[Row], ends: tuple[str, ...] = ()) -> int:
    """Count the rows down to a header that names a link's two ends. Return 0 if none does."""
    chosen = [end for end in ends if not end.isdecimal()]
    for at, row in enumerate(rows[:TITLE_ROWS]):
        names_them = all(spelled(e, row.cells) for e in chosen) if chosen else named_ends(row.cells)
        if names_them:
            links_above = any(_shares_people(above, rows[at + 1 :]) for above in rows[:at])
            return 0 if links_above else at + 1
    return 0


def header_of_links(table: Table, header: bool | None, ends: tuple[str, ...]) -> int:
    """Count the rows of titles and headings above a table of links."""
    if header is False:
        return 0
    if start := named_header(table.rows, ends):
        return start
    if header:
        return 1
    whole = Headed([], table.rows, table.places)
    chosen = [at for end in ends if (at := whole.find(end)) is not None]
    start = _unnamed_header(table.rows, chosen if len(chosen) == 2 else [0, 1])
    if not start and not ends and _announces_counts(table.rows):
        raise ask_header(table.rows[0], "may be a link or the counts of people and links")
    return start


def _unnamed_header(rows: list[Row], ends: list[int]) -> int:
    """Count the header's rows from how the first rows differ from the others."""
    first = rows[0]
    if not first.cells[0] and len(first.cells) > 2:
        return 1  # pandas leaves the heading of its row numbers blank
    pairs = [Row(line, [cells[at] for at in ends if at < len(cells)]) for line, cells in rows]
    if start := _words_above_numbers(pairs):
        return 0 if any(_shares_people(row, pairs[start:]) for row in pairs[:start]) else start
    if all_numbered(pairs[0].cells):
        return int(_is_made_up_by_pandas(first, pairs[1:]))
    if len(first.cells) < 2 or _shares_people(pairs[0], pairs[1:]):
        return 0
    if all(means(cell, PERSON) for cell in pairs[0].cells):
        return 1
    if (at := _column_of_ties(rows, ends)) is not None:
        return int(tie_value(first.cells[at]) is None)  # a heading above numbers, or yes and no
    if len(rows) > 1 or any(number(cell) is None for cell in first.cells[2:]):
        raise ask_header(first, "is ambiguous: it may be a header or a link")
    return 0


def _words_above_numbers(pairs: list[Row]) -> int:
    """How many rows of words stand above a table of numbered people."""
    top = enumerate(pairs[: TITLE_ROWS + 1])
    start = next((at for at, pair in top if all_numbered(pair.cells)), 0)
    if not start:
        return 0
    numbered = sum(all_numbered(pair.cells) for pair in pairs[start:])
    return start if numbered >= _NEARLY_ALL * (len(pairs) - start) else 0


def _is_made_up_by_pandas(first: Row, below: list[Row]) -> bool:
    """Whether the first row is "0,1", which pandas writes above unnamed columns."""
    if not below or first.cells[:2] != ["0", "1"]:
        return False
    return not any(NUMBERED_ID.fullmatch(cell) for pair in below for cell in pair.cells)


def _column_of_ties(rows: list[Row], ends: list[int]) -> int | None:
    for at in range(min(len(rows[0].cells), WIDEST)):
        if at not in ends:
            below = {row.cell(at) for row in rows[1:]} - {""}
            if below and None not in map(tie_value, below):
                return at
    return None


def _announces_counts(rows: list[Row]) -> bool:
    if len(rows) <= _FEWEST_ANNOUNCED or rows[0].cells[1:] != [str(len(rows) - 1)]:
        return False
    return rows[0].cells[0] == str(len({cell for row in rows[1:] for cell in row.cells[:2]}))


def _shares_people(row: Row, others: list[Row]) -> bool:
    ends = set(row.cells[:2])
    return any(ends.intersection(each.cells[:2]) for each in others if each.cells != row.cells)


def header_of_people(rows: list[Row]) -> int | None:
    """Count the rows of titles and headings above a table with a row for each person.

    None if the first row may be a header as well as a person.
    """
    top = [row for row in rows[:TITLE_ROWS] if _could_be_headings(row, rows)]
    if top and _known_headings(best := max(top, key=_known_headings)):
        return rows.index(best) + 1
    if start := _words_above_numbers([Row(line, cells[:1]) for line, cells in rows]):
        return start
    if not top or (top[0] is not rows[0] and len(rows[0].cells) > 1):
        return 0
    at = rows.index(top[0])
    if len(top[0].cells) == 1 and top[1:] and _is_clearly_headings(rows[at + 1 :]):
        return at + 2  # below a title
    return at + 1 if _is_clearly_headings(rows[at:]) else None


def _could_be_headings(row: Row, rows: list[Row]) -> bool:
    """Whether a row holds only words that no other row has, as a header does."""
    cells = set(row.cells) - {""}
    if row is rows[0] and len(row.cells) >= len(rows[-1].cells) and means(row.cells[0], OWN_ID):
        cells = {row.cells[0]}  # the others may be anything, as in "id, 1, 2, 3"
    if any(map(NUMBERED_ID.fullmatch, cells)):
        return False
    others = (other for other in rows if other.cells != row.cells)
    if _known_headings(row):  # a title may use the same words
        others = (other for other in others if other.line > row.line)
    elif row is rows[-1]:
        return False
    return all(cells.isdisjoint(other.cells) for other in others)


def _known_headings(row: Row) -> int:
    questions = sum(" " in cell and cell.endswith("?") for cell in row.cells)  # as in a form
    known = [c for c in row.cells if means(c, OWN_ID, TRAIT) or FRIEND.fullmatch(stem(c))]
    return questions + len(known)


def _is_clearly_headings(rows: list[Row]) -> bool:
    """Whether the first row is a numbered series, or words above numbers or groups."""
    first, *later = map(stem, rows[0].cells)
    series = any(later.count(each) > 1 for each in set(later) - {first})
    ids = {row.cells[0] for row in rows}
    columns = ([row.cell(at) for row in rows[1:]] for at in range(1, len(later[:WIDEST]) + 1))
    traits = any(2 * len({*cells}) <= len(cells) and ids.isdisjoint(cells) for cells in columns)
    return series or traits or _column_of_ties(rows, [0]) is not None
