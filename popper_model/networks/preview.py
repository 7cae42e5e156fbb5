"""A table's first rows, with what each column was taken for. They may hold people's names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..inputs.checks import spelled
from ..inputs.tables import Table
from .network import split_group, split_scale

if TYPE_CHECKING:
    from .headers import Headed

ROLES = "who answers", "names friends", "group", "tolerance", "ignored"
ANSWERS, NAMES, GROUP, TOLERANCE, IGNORED = ROLES
_ROWS, _COLUMNS = 6, 100
_COLUMNS_IN_TEXT, _LETTERS_IN_TEXT = 8, 20


@dataclass
class Preview:
    """What was seen of a table. Readers fill it in, so it exists even if the file is refused.

    Columns go by their number in the file.
    """

    table: Table | None = None
    layout: str = ""  # as it was read
    headed: "Headed | None" = None  # once the columns of people are known
    people: dict[int, str] = field(default_factory=dict)  # those columns, with their roles
    roster: "Preview | None" = None
    doubtful: list[str] = field(default_factory=list)  # the names of those who may be no people

    def start(self, table: Table) -> None:
        self.table, self.layout, self.headed, self.people = table, "", None, {}

    def note(self, layout: str, headed: "Headed", answers: int, names: list[int]) -> None:
        """Note which column answers and which name friends. Columns count from 0 in `headed`."""
        self.layout, self.headed = layout, headed
        roles = dict.fromkeys(names, NAMES) | {answers: ANSWERS}
        self.people = {place: roles[at] for at, place in enumerate(headed.places) if at in roles}

    @property
    def places(self) -> list[int]:
        """The columns that are shown."""
        return self.table.places[:_COLUMNS] if self.table else []

    @property
    def has_header(self) -> bool:
        return bool(self.headed and self.headed.headings)

    @property
    def labels(self) -> dict[int, str]:
        return dict(zip(self.headed.places, self.headed.labels, strict=True)) if self.headed else {}

    def column(self, place: int) -> list[str]:
        return self.headed.column(self.headed.places.index(place)) if self.headed else []

    def roles(self, chosen: Mapping[str, Any]) -> dict[int, str]:
        """Return the role of each column that is used."""
        places = {label: place for place, label in self.labels.items()}
        group = split_group(str(chosen.get("outsiders") or ""), places)[0]
        traits = {
            GROUP: spelled(group, places),
            TOLERANCE: spelled(split_scale(str(chosen.get("tolerance")), places)[0], places),
        }
        return {places[label]: role for role, label in traits.items() if label} | self.people

    def first_rows(self) -> list[list[str]]:
        """Return the first rows, with the header first if there is one."""
        rows = self.headed.body if self.headed else self.table.rows if self.table else []
        lines = [row.cells for row in rows[:_ROWS]]
        if self.headed and self.has_header:
            lines = [self.headed.headings, *lines[:-1]]
        width = len(self.places)
        return [(cells[:width] + [""] * width)[:width] for cells in lines]

    def as_text(self, chosen: Mapping[str, Any]) -> str:
        places, roles = self.places[:_COLUMNS_IN_TEXT], self.roles(chosen)
        rows = [[f"column {place}" for place in places]]
        if roles:
            rows.append([roles.get(place, IGNORED) for place in places])
        rows += self.first_rows()
        cells = [[short(cell, _LETTERS_IN_TEXT) for cell in row[: len(places)]] for row in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        more = " | ..." if len(self.places) > len(places) else ""
        lines = ("  " + " | ".join(map(str.ljust, row, widths)) + more for row in cells)
        return "\n".join(line.rstrip() for line in lines)


def short(cell: str, letters: int) -> str:
    cell = "".join(letter if letter.isprintable() else " " for letter in cell[: letters + 1])
    return cell if len(cell) <= letters else cell[: letters - 3] + "..."
