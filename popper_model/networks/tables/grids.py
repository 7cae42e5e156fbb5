"""A form's grid of tick boxes, with a column for each person, as in "Who is your friend? [Ann]"."""

import re
from dataclasses import replace

from ...inputs.tables import Row, Table
from ..cells import tie_value
from ..choices import Choices
from ..links import chosen_values
from ..listing import Undecided

_HEADING = re.compile(r"(?s)(.*?)\s*\[(.+)\]")


def with_names_for_ticks(table: Table, choices: Choices) -> tuple[Table, Choices]:
    """Put each column's person in the place of its ticks. It is then a usual nomination list."""
    top, *body = table.rows or [Row(0, [])]
    found = {at: match for at, cell in enumerate(top.cells) if (match := _HEADING.fullmatch(cell))}
    cells = {cell for row in body for at, cell in enumerate(row.cells) if found and at not in found}
    questions = {match[1] for match in found.values() if match[2] in cells}
    grid = {at: match for at, match in found.items() if match[1] in questions}
    if len(grid) < 2:
        return table, choices
    answers = {row.cell(at) for row in body for at in grid}
    ticks = sorted(each for each in answers if tie_value(each) != 0)
    if len(ticks) > 1:
        if not (chosen := chosen_values(choices.relation or "", ticks)):
            raise Undecided("its grid has several answers. Which mean a friend?", relation=ticks)
        ticks, choices = list(chosen), replace(choices, relation=None)
    headings = {at: f"{match[1] or 'friend'} {at + 1}" for at, match in grid.items()}
    rows = [Row(top.line, [headings.get(at, cell) for at, cell in enumerate(top.cells)])]
    for row in body:
        names = {at: grid[at][2] if row.cell(at) in ticks else "" for at in grid}
        rows.append(Row(row.line, [names.get(at, cell) for at, cell in enumerate(row.cells)]))
    return table._replace(rows=rows), choices
