"""Signs that a table's first two columns may not be the two ends of a link.

Each guess is one small rule. The lists at the end say what follows if a rule holds.
"""

from collections.abc import Callable
from functools import cached_property

from ...inputs.tables import Row
from ..cells import NUMBERED_ID, all_different, all_numbered, all_numbers, counts_up, tie_value
from ..headers import FRIEND, OTHER_PERSON, OWN_ID, PERSON, THING, TRAIT, WIDEST, means

# An overlap is the share of two columns' values that stand in both. Ends overlap, since a person
# who names someone is also named. Times, weights and classes hardly overlap with ids.
_SOME_OVERLAP = 0.1  # more than chance gives
_OVERLAP_OF_ENDS = 0.2  # even a sparse network has this much
_CLEAR_OVERLAP = 0.25  # enough to doubt the first column, if that overlaps half as much or less
_MOST_EQUAL = 0.1  # of the rows: two scores are often equal, and two ends are not
_FEWEST_VALUES = 3  # two columns of 0 and 1 overlap fully, and are no people
_PEOPLE_PER_ROW = 0.8  # at most, if people recur. Times give a new value in nearly every row.
_FEWEST_ROWS = 3  # that show a pattern
_ROWS_THAT_OVERLAP = 5  # in fewer, nobody may be in both columns by chance
_WIDEST_PLAIN = 3  # two ends and a weight
_ROWS_PER_GROUP = 3  # at least, if a column of numbers holds groups and not people


class Shape:
    """The facts about a table that the rules below look at."""

    def __init__(self, rows: list[Row], headings: list[str]) -> None:
        self.rows = rows
        self.headings = headings
        self.width = max(len(row.cells) for row in rows)
        self.first = {cell for row in rows for cell in row.cells[:1]}
        self.second = {cell for row in rows for cell in row.cells[1:2]}
        self.people = self.first | self.second
        self.extras = [cell for row in rows for cell in row.cells[2:]]
        self.extra_people = [cell for cell in self.extras if cell in self.people]

    @cached_property
    def overlaps(self) -> list[float]:
        """For each column, the share of values that it has in common with the next one."""
        return [self._overlap(at) for at in range(min(max(self.width, 2), WIDEST) - 1)]

    def _overlap(self, at: int) -> float:
        pairs = [row.cells[at : at + 2] for row in self.rows if len(row.cells) > at + 1]
        one, other = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
        often_equal = at > 0 and sum(a == b for a, b in pairs) > _MOST_EQUAL * len(pairs)
        if often_equal or len(one | other) < _FEWEST_VALUES:
            return 0
        return len(one & other) / len(one | other)

    @property
    def extras_are_people(self) -> bool:
        return 2 * len(self.extra_people) > len(self.extras)

    @property
    def is_ragged(self) -> bool:
        """Whether rows have over two lengths. An optional weight would give only two."""
        return len({len(row.cells) for row in self.rows}) > 2

    @property
    def has_a_row_each(self) -> bool:
        return len(self.first) == len(self.rows) >= _FEWEST_ROWS

    @property
    def may_describe_people(self) -> bool:
        """Each person has one row, and the second heading does not speak of another person."""
        if not self.has_a_row_each or len(self.headings) < 2:
            return False
        return not means(self.headings[1], PERSON, OWN_ID, OTHER_PERSON, FRIEND)


def is_headed_by_a_trait(shape: Shape) -> bool:
    """The headings are like "name, origin", and each row has a different person."""
    columns = ([row.cell(at) for row in shape.rows] for at in range(min(shape.width, WIDEST)))
    headed = any(means(heading, TRAIT) for heading in shape.headings[:2])
    return headed and (shape.has_a_row_each or any(map(all_different, columns)))


def has_ids_beside_words(shape: Shape) -> bool:
    """Rows are like "7, Ann". The two ends of a link would be written in one way."""
    first, second = all_numbered(list(shape.first)), all_numbered(list(shape.second - {""}))
    words = shape.second if first else shape.first
    only_words = bool(words) and not any(map(NUMBERED_ID.fullmatch, words))
    differ = first != second and only_words
    return shape.has_a_row_each and differ and not fits_better_one_column_on(shape)


def sorts_people_into_groups(shape: Shape) -> bool:
    """The second column holds a few values, and none of them is a person."""
    groups = 1 < len(shape.second) < len(shape.rows) and shape.first.isdisjoint(shape.second)
    return shape.may_describe_people and groups


def has_traits_later(shape: Shape) -> bool:
    """A later heading is a trait such as age, which belongs to a person and not to a link."""
    return shape.may_describe_people and any(means(each, TRAIT) for each in shape.headings[2:])


def has_codes_that_pass_for_ids(shape: Shape) -> bool:
    """The second column has a few small numbers, such as 1 and 2 for a group."""
    if not shape.may_describe_people or not all_numbered(list(shape.second)):
        return False
    if shape.second == {"0", "1"}:
        return True
    few = 1 < len(shape.second) <= len(shape.rows) / _ROWS_PER_GROUP
    loops = any(row.cells[:1] == row.cells[1:2] for row in shape.rows)
    return (few or loops) if means(shape.headings[0], OWN_ID) else (few and loops)


def has_numbers_beside_each_id(shape: Shape) -> bool:
    numbers = all_numbered(list(shape.second))
    return shape.may_describe_people and numbers and means(shape.headings[0], OWN_ID)


def begins_like_a_matrix(shape: Shape) -> bool:
    """A wide table whose second column holds only 0 and 1."""
    wide = shape.width > _WIDEST_PLAIN and len(shape.rows) >= _FEWEST_ROWS
    return wide and {tie_value(cell) for cell in shape.second} <= {0, 1}


def lists_more_people(shape: Shape) -> bool:
    """Later cells hold people too. Small weights look like ids, so numbers need more proof."""
    if not shape.extras_are_people:
        return False
    if not all_numbered(shape.extra_people):
        return True
    return shape.is_ragged and all(all_different(row.cells) for row in shape.rows)


def looks_like_an_adjacency_list(shape: Shape) -> bool:
    return lists_more_people(shape) and (shape.overlaps[0] > 0 or shape.is_ragged)


def starts_with_row_numbers(shape: Shape) -> bool:
    """The first column counts up, and unlike in a chain, the second repeats."""
    second_repeats = len(shape.second) < len(shape.rows) - 1
    counts = counts_up([row.cell(0) for row in shape.rows])
    return shape.extras_are_people and second_repeats and counts


def fits_better_one_column_on(shape: Shape) -> bool:
    """The second and third columns share people, and the first two hardly do."""
    if shape.width <= 2 or _starts_with_two_ids(shape):
        return False
    return shape.overlaps[1] > max(_CLEAR_OVERLAP, 2 * shape.overlaps[0])


def _starts_with_two_ids(shape: Shape) -> bool:
    """Both columns hold whole numbers, and the first are not longer, as times are."""
    digits = [max(map(len, column), default=0) for column in (shape.first, shape.second)]
    if not all(map(str.isdecimal, shape.people)) or digits[0] > digits[1]:
        return False
    is_a_star = len(shape.first) < _FEWEST_VALUES
    return is_a_star or shape.overlaps[0] > _SOME_OVERLAP


def later_columns_overlap(shape: Shape) -> bool:
    return max(shape.overlaps[2:], default=0) >= _OVERLAP_OF_ENDS


def has_likelier_ends_later(shape: Shape) -> bool:
    """Later columns overlap, and nothing shows that the first two hold people."""
    if not later_columns_overlap(shape):
        return False
    named = all(person[:1].isalpha() for person in shape.people) and all_numbers(shape.extras[-1:])
    recur = len(shape.people) < _PEOPLE_PER_ROW * len(shape.rows)
    return not named and not (recur and shape.overlaps[0] >= _OVERLAP_OF_ENDS)


def starts_with_fractions(shape: Shape) -> bool:
    """One of the first two columns has a fraction such as 0.5, which is no id."""
    numbers = filter(NUMBERED_ID.fullmatch, shape.people)
    return shape.width > 2 and any((tie_value(cell) or 0) % 1 for cell in numbers)


def starts_with_equal_cells(shape: Shape) -> bool:
    """Most rows would link a person to that same person."""
    loops = sum(row.cells[:1] == row.cells[1:2] for row in shape.rows)
    return shape.width > 2 and 2 * loops > len(shape.rows)


def is_headed_by_two_modes(shape: Shape) -> bool:
    """The headings are like "person, club". Person 1 is then not club 1."""
    return sum(means(heading, THING) for heading in shape.headings[:2]) == 1


def nobody_is_in_both_columns(shape: Shape) -> bool:
    if len(shape.first) == 1 or not shape.first.isdisjoint(shape.second):
        return False
    like_groups = shape.has_a_row_each and 1 < len(shape.second) < len(shape.rows)
    return like_groups or len(shape.rows) >= _ROWS_THAT_OVERLAP or shape.width > _WIDEST_PLAIN


Rule = Callable[[Shape], bool]
# We ask for the layout.
TABLE_OF_PEOPLE: list[Rule] = [
    is_headed_by_a_trait, has_ids_beside_words, sorts_people_into_groups, has_traits_later,
    has_codes_that_pass_for_ids,
]  # fmt: skip
# We ask for source and target.
OTHER_DATA_FIRST: list[Rule] = [
    lists_more_people, starts_with_row_numbers, fits_better_one_column_on, has_likelier_ends_later,
    starts_with_fractions, starts_with_equal_cells,
]  # fmt: skip
# We read the table, and warn of the first of these that holds.
DOUBTS: dict[Rule, str] = {
    later_columns_overlap: "Later columns could be the ends. Choose source and target if they are.",
    nobody_is_in_both_columns: (
        "Nobody is in both columns, so one may hold traits or groups, not people."
    ),
    has_numbers_beside_each_id: (
        "Each person has one row, and the second column is taken for a friend's id. If it holds a "
        "trait, this is a table of people: give it as people, beside a file of links."
    ),
    is_headed_by_two_modes: (
        "Its headings name two modes, such as people and clubs. Both count as people, and a "
        "person and a club with the same id count as one."
    ),
}
