"""An uploaded network: its files, the choices with which they are read, and the preview.

The preview holds names, so it goes to no address, picture or file.
"""

from typing import Any

from ...inputs.checks import Choice, InputError, check_names
from ...networks.cells import all_different, is_blank, loosely
from ...networks.choices import LAYOUTS
from ...networks.listing import Undecided
from ...networks.network import CHOICES, Network, split_group, split_values
from ...networks.preview import ANSWERS, GROUP, IGNORED, NAMES, ROLES, TOLERANCE, Preview, short
from ...networks.reading import parse_network
from ...rules.declarations import label_for
from ..pictures.marks import Mark
from ..run_description import LIMITS

LARGEST_UPLOAD = 5_000_000  # bytes
MENUS = [key for key in CHOICES if key != "people"]  # a roster is uploaded, and never named
_COLUMNS_OF_PEOPLE = ("source", "target", "nominations")
_MOST_OPTIONS = 200
_MOST_GROUPS = 30
_LETTERS = 80  # of a cell


class UploadedNetwork:
    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.chosen: dict[str, Any] = {}
        self.offers: dict[str, list[str]] = {}
        self.picked: dict[int, str] = {}  # the user's roles, which a refusal must not take back

        # What the last reading gave.
        self.preview = Preview()
        self.network: Network | None = None
        self.problem = ""
        self.question: Undecided | None = None

    def read(self) -> None:
        self.preview, self.network, self.problem, self.question = Preview(), None, "", None
        try:
            options: Any = {"limit": LARGEST_UPLOAD, "most_people": int(LIMITS.people)}
            options |= self.chosen
            self.network = parse_network(self.data, self.name, preview=self.preview, **options)
            self.offers |= self.network.offers
        except Undecided as error:
            self.problem, self.question = error.reason, error
            self.offers |= error.offers | error.later
        except InputError as error:
            self.problem = str(error)
        if self.preview.table:
            self.offers |= {"layout": list(LAYOUTS), "header": ["true", "false"]}

    def choose(self, key: str, value: str) -> None:
        check_names([key], MENUS, "choice")
        if key in ("layout", "sheet"):  # the columns were chosen for another table
            self._forget(*_COLUMNS_OF_PEOPLE)
        if key in ("layout", "sheet", *_COLUMNS_OF_PEOPLE):
            self.picked = {}
        self.chosen[key] = str(value)
        if not value:
            self._forget(key)

    def accept(self) -> None:
        """Answer all questions as the table's roles suggest."""
        self.chosen |= self.question.example if self.question else {}

    def roles(self, in_roster: bool) -> dict[int, str]:
        if in_roster:
            return self.table(in_roster).roles(self.chosen)
        return self.preview.roles(self.chosen) or self.picked

    def table(self, in_roster: bool) -> Preview:
        return (self.preview.roster or Preview()) if in_roster else self.preview

    def give_role(self, in_roster: bool, place: int, role: str) -> None:
        role, table = Choice(ROLES).clean("role", role), self.table(in_roster)
        roles = self.roles(in_roster)
        before = roles.get(place, IGNORED)
        if before == GROUP:
            self._forget("outsiders")
        if before == TOLERANCE:
            self._forget("tolerance")
        if role in (GROUP, TOLERANCE):
            key = "outsiders" if role == GROUP else "tolerance"
            label = table.labels.get(place, str(place))
            self.chosen[key] = f"{label}=" if role == GROUP else label  # which value is then asked
        if in_roster and role == ANSWERS:
            self.chosen["people_id"] = str(place)
        if not in_roster and (role != IGNORED or before in (ANSWERS, NAMES)):
            self._choose_people(roles, place, role)

    def _choose_people(self, roles: dict[int, str], place: int, role: str) -> None:
        answering = [each for each in roles if roles[each] == ANSWERS]
        # If people have several rows, each row is a link. It has one column of friends.
        has_links = self.preview.layout == "links" and role not in (GROUP, TOLERANCE)
        has_links = has_links and not all_different(self.preview.column(answering[0]))
        is_single = role == ANSWERS or (role == NAMES and has_links)
        roles = {each: old for each, old in roles.items() if not (is_single and old == role)}
        self.picked = roles | {place: role}
        source, friends = (
            ",".join(str(each) for each in sorted(self.picked) if self.picked[each] == wanted)
            for wanted in (ANSWERS, NAMES)
        )
        self._forget(*_COLUMNS_OF_PEOPLE)
        if self.preview.has_header:  # the user has seen it as one
            self.chosen.setdefault("header", "true")
        if has_links:
            self.chosen |= {"layout": "links", "source": source, "target": friends}
        else:
            self.chosen |= {"layout": "nominations", "source": source, "nominations": friends}

    def mark_outsiders(self, value: str, is_ticked: bool) -> None:
        """Say whether one value of the column with the role "group" means an outsider."""
        tables = self.preview, self.table(in_roster=True)
        columns = {label: t.column(place) for t in tables for place, label in t.labels.items()}
        group = split_group(choice := self.chosen.get("outsiders", ""), columns)[0]
        boxes = _groups(columns.get(group, []), group, choice)
        values = [box["value"] for box in boxes if box["on"] and box["value"] != value]
        self.chosen["outsiders"] = f"{group}={','.join(values + [str(value)] * is_ticked)}"

    def _forget(self, *keys: str) -> None:
        """Remove some choices, and those that depend on them, which would be refused."""
        dependent = {"outsiders": "placement", "tolerance": "newcomers"}
        for key in (*keys, *(dependent[key] for key in keys if key in dependent)):
            self.chosen.pop(key, None)


def preview_state(upload: UploadedNetwork) -> Mark:
    network, question = upload.network, upload.question
    asked = {*question.offers, *question.later} if question else set()
    tables = [_table(upload, each) for each in (False, True) if upload.table(each).places]
    if any(table["groups"] for table in tables):
        asked.discard("outsiders")  # it has its own boxes
    problem = upload.problem.removeprefix(f"Cannot read network {upload.name}: ")
    example = question.example if question else {}
    if network and network.tolerances:
        asked = {"newcomers"}
    if network and upload.preview.doubtful:
        asked |= {"absent", "spelling"}
    return {
        "name": upload.name,
        "tables": tables,
        "counts": _counts(upload),
        "doubts": network.doubts if network else [],
        "doubtful": upload.preview.doubtful[:_MOST_OPTIONS] if network else [],
        "names": network.labels if network else [],  # in the order of their numbers
        "isQuestion": bool(question),
        "problem": problem[:1].upper() + problem[1:],
        "example": ", ".join(f"{key}: {value}" for key, value in example.items()),
        "menus": [_menu(upload, k) | {"asked": k in asked} for k in MENUS if k in upload.offers],
    }


def _counts(upload: UploadedNetwork) -> str:
    network = upload.network
    if network is None:
        return ""
    outsiders = "Outsiders are placed at random"
    if network.outsiders is not None:
        outsiders = f"Outsiders: {len(network.outsiders):,}"
    return f"People: {network.people:,}. Links: {network.links:,}. {outsiders}."


def _table(upload: UploadedNetwork, in_roster: bool) -> Mark:
    table, roles = upload.table(in_roster), upload.roles(in_roster)
    barred = {NAMES} if in_roster else set()
    if table.headed is None:  # then its columns have no names yet
        barred |= {GROUP, TOLERANCE}
    choice = upload.chosen.get("outsiders", "")
    return {
        "name": upload.chosen.get("people", [upload.name])[0] if in_roster else upload.name,
        "inRoster": in_roster,
        "hasHeader": table.has_header,
        "options": [] if table.layout == "matrix" else [r for r in ROLES if r not in barred],
        "columns": [{"place": place, "role": roles.get(place, IGNORED)} for place in table.places],
        "rows": [[short(cell, _LETTERS) for cell in row] for row in table.first_rows()],
        "groups": [
            group
            for place, role in roles.items()
            if role == GROUP and table.headed
            for group in _groups(table.column(place), table.labels[place], choice)
        ],
    }


def _groups(cells: list[str], label: str, choice: str) -> list[Mark]:
    """The values of a column, and whether each is chosen to mean an outsider."""
    values = split_group(choice, [label])[1]
    groups = {loosely(cell): cell for cell in sorted(set(cells)) if not is_blank(cell)}
    chosen = set(map(loosely, split_values(values, groups, loosely)))
    return [{"value": cell, "on": key in chosen} for key, cell in groups.items()][:_MOST_GROUPS]


def _menu(upload: UploadedNetwork, key: str) -> Mark:
    value = upload.chosen.get(key, "")
    options = dict.fromkeys(filter(None, [*upload.offers[key][:_MOST_OPTIONS], value]))
    about = {"name": key, "label": label_for(key), "help": CHOICES[key]}
    return about | {"options": list(options), "value": value}
