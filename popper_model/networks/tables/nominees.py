"""A table with a row for each person: which of its columns name other people."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from ..cells import NUMBERED_ID, all_different, all_numbered, counts_up, is_blank, loosely, plain_id
from ..headers import FRIEND, OTHER_PERSON, OWN_ID, SOCIETY, TRAIT, WIDEST, Headed, means, stem
from ..links import TIE

_NOBODY = {"none", "nobody", "no one", "noone", "na", "n/a", "null", "?", "--", "–", "—"}
_NO_ID = re.compile(r"0+|-\d+")  # unless somebody has this id
_ABOUT_FRIENDS = re.compile(r"(?i)count|number|\b(n|num|no)[ _.]|many|total|(^|[ _])(age|sex)")
_MOST_QUESTIONS = 1_000  # a question must start within so many columns, unless it is chosen
HALF = 0.5  # of the nominees have a row, at least: some pupils are absent, and some friends older
_NEARLY_ALL = 0.8  # is needed where small numbers could as well be ages or scores
_FEW_SLIPS = 0.1  # of the rows name someone twice, or the person who answers. Scores often do.
_NAMED_AT_ALL = 1 / 3  # of the people, at least. Scores and codes use only a few values.


@dataclass
class Survey:
    """A table, and the column of the person whom each row is about."""

    table: Headed
    ego: int

    @cached_property
    def egos(self) -> list[str]:
        return [plain_id(cell) for cell in self.table.column(self.ego)]

    @cached_property
    def known(self) -> set[str]:
        return set(self.egos) - {""}

    @cached_property
    def _known_loosely(self) -> set[str]:
        return set(map(loosely, self.known))

    @cached_property
    def is_numbered(self) -> bool:
        return 2 * sum(bool(NUMBERED_ID.fullmatch(ego)) for ego in self.egos) > len(self.egos)

    @property
    def later_columns(self) -> list[int]:
        return list(range(self.ego + 1, len(self.table.places)))

    def parts(self, cell: str) -> list[str]:
        """The people in one cell, which may hold a list such as "Bo, Cy"."""
        if cell in self.known:
            return [cell]
        if is_blank(cell):
            return []
        parts = self._split(cell)
        return [part for part in parts if part in self.known or not _names_nobody(part)]

    def _split(self, cell: str) -> list[str]:
        if cell.isalnum() or (re.fullmatch(r"\d+,0+", cell) and "0" not in self.known):
            return [cell]
        if self.is_numbered and re.fullmatch(r"[\d\s,;|]+", cell):
            return re.findall(r"\d+", cell)
        commas_in_names = any("," in ego for ego in self.egos[:WIDEST])  # as in "Lee, Ann"
        if commas_in_names and (listed := self._known_between_commas(cell)):
            return listed
        parts = re.split(r"[;|\n]" if commas_in_names else r"[,;|\n]", cell)
        if len(parts) == 1 and self.known.issuperset(cell.split()):
            return cell.split()
        return [part.strip() for part in parts]

    def _known_between_commas(self, cell: str) -> list[str]:
        """Split "Lee, Ann, Oru, Ben" into names. Return none unless all have a row."""
        pieces, names = [piece.strip() for piece in cell.split(",")], []
        while pieces:
            size = 2 if ", ".join(pieces[:2]) in self.known else 1
            names.append(", ".join(pieces[:size]))
            del pieces[:size]
        return names if self.known.issuperset(names) else []

    def named(self, columns: list[int]) -> list[list[str]]:
        """Whom each row names in these columns."""
        columns = sorted(columns)
        rows = (
            [row.cells[at] for at in columns[: bisect_left(columns, len(row.cells))]]
            for row in self.table.body
        )
        return [[plain_id(part) for cell in cells for part in self.parts(cell)] for cells in rows]

    def share_known(self, columns: list[int]) -> float:
        names = [name for row in self.named(columns) for name in row]
        return sum(loosely(name) in self._known_loosely for name in names) / (len(names) or 1)

    def reached(self, columns: list[int]) -> int:
        """How many of the people with a row are named in these columns."""
        return len(self.known.intersection(name for row in self.named(columns) for name in row))

    def has_few_slips(self, columns: list[int]) -> bool:
        rows = zip(self.egos, self.named(columns), strict=True)
        slips = sum(not all_different([ego, *names]) for ego, names in rows)
        return slips <= _FEW_SLIPS * len(self.egos)

    def names_people(self, columns: list[int]) -> bool:
        """Whether the cells of these columns are people, whatever their headings say."""
        if not self.is_numbered:  # a form that people sign in to has each one's own name twice
            own = sum(names == [e] for e, names in zip(self.egos, self.named(columns), strict=True))
            return self.share_known(columns) >= HALF and own < HALF * len(self.egos)
        spread = self.reached(columns) >= max(2, _NAMED_AT_ALL * len(self.known))
        return spread and self.share_known(columns) >= _NEARLY_ALL and self.has_few_slips(columns)

    def questions(self) -> list[list[int]]:
        """The groups of columns that name people, as friend1 to friend3 answer one question."""
        questions = []
        for name, columns in series(self.table, self.ego).items():
            if columns[0] < _MOST_QUESTIONS and self._answers_with_people(name, columns):
                questions.append(columns)
        return questions

    def _answers_with_people(self, name: str, columns: list[int]) -> bool:
        heading = self.table.heading(columns[0])
        if FRIEND.fullmatch(name):
            return len(columns) > 1 or self.share_known(columns) >= HALF
        if not self.is_numbered:
            return self.names_people(columns)
        if means(heading, TRAIT, SOCIETY, OWN_ID) or _ABOUT_FRIENDS.search(heading):
            return False
        if means(heading, OTHER_PERSON):
            return self.share_known(columns) >= HALF and self.has_few_slips(columns)
        if len(columns) > 1 and self.has_few_slips(columns):
            return self.share_known(columns) >= _NEARLY_ALL  # few may be named, as enemies are
        return not TIE.search(heading) and self.names_people(columns)


def _names_nobody(part: str) -> bool:
    return is_blank(part) or loosely(part) in _NOBODY or bool(_NO_ID.fullmatch(plain_id(part)))


def series(table: Headed, ego: int) -> dict[str, list[int]]:
    """Group the columns after `ego` by the stem of their headings, as in friend1 and friend2.

    Columns before it count only if they are headed as friends, and it as the person's own id.
    """
    columns: dict[str, list[int]] = defaultdict(list)
    if means(table.heading(ego), OWN_ID):
        for at in range(ego):
            if FRIEND.fullmatch(name := stem(table.heading(at))):
                columns[name].append(at)
    name = ""
    for at in range(ego + 1, len(table.places)):
        if heading := table.heading(at):
            name = stem(heading)
        columns[name].append(at)
    return columns


def friend_columns(table: Headed, ego: int) -> list[int]:
    """Those whose headings say that they name friends."""
    named = series(table, ego).items()
    return [at for name, columns in named if FRIEND.fullmatch(name) for at in columns]


def possible_egos(table: Headed, chosen: list[int]) -> list[int]:
    """The columns that may have the ids which the other columns use, with the likeliest first.

    `chosen` are those other columns, if they are known.
    """
    if not table.headings:
        return [0]
    reached = {}
    for at in range(min(len(table.places), WIDEST)):
        named_in = chosen or friend_columns(table, at)
        could_name = bool(named_in) or at < len(table.places) - 1
        if could_name and at not in chosen and _could_be_ego(table, at, bool(named_in)):
            survey = Survey(table, at)
            reached[at] = survey.reached(named_in or survey.later_columns)
    best = max(reached.values(), default=0)
    good = [at for at in reached if 2 * reached[at] >= best]
    # Row numbers reach as many people as ids from 1 do, so a heading such as "id" comes first.
    return sorted(good, key=lambda at: (not means(table.heading(at), OWN_ID), -reached[at]))


def find_ego(table: Headed, chosen: list[int]) -> int | None:
    return next(iter(possible_egos(table, chosen)), None)


def _could_be_ego(table: Headed, at: int, friends_follow: bool) -> bool:
    heading, cells = table.heading(at), table.column(at)
    if FRIEND.fullmatch(stem(heading)) or means(heading, TRAIT):
        return False
    if friends_follow and means(heading, OWN_ID):
        return True  # even if ids repeat, as they do in several classes or waves
    if not heading and counts_up(cells) and not friends_follow:
        return False  # the row numbers of pandas
    # A few may have declined, or have answered twice.
    return len(set(cells) - {""}) >= min(len(cells), _NEARLY_ALL * len(cells) + 1)


def unheaded_nominations(survey: Survey) -> list[int]:
    """Find the columns of friends in a table without a header: all but the traits."""
    return [at for at in survey.later_columns if not _holds_a_trait(survey, at)]


def _holds_a_trait(survey: Survey, at: int) -> bool:
    """Everyone has a value, none is a person, and they repeat or are written unlike the ids."""
    cells = survey.table.column(at)
    if not all(cells) or survey.share_known([at]) or not any(survey.named([at])):
        return False
    return all_numbered(cells) != survey.is_numbered or 2 * len(set(cells)) <= len(cells)
