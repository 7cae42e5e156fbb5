"""What was read from an upload. It holds names, so it goes to no address, picture or file."""

from ...networks.cells import is_blank, loosely
from ...networks.network import CHOICES, split_group
from ...networks.preview import GROUP, IGNORED, NAMES, ROLES, TOLERANCE, short
from ...rules.declarations import label_for
from ..pictures.marks import Mark
from .survey import MENUS, Survey

_MOST_OPTIONS = 200
_MOST_GROUPS = 30
_LETTERS = 80  # of a cell


def survey_state(survey: Survey) -> Mark:
    network, question = survey.network, survey.question
    asked = {*question.offers, *question.later} if question else set()
    tables = [_table(survey, each) for each in (False, True) if survey.table(each).places]
    if any(table["groups"] for table in tables):
        asked.discard("outsiders")  # it has its own boxes
    problem = survey.problem.removeprefix(f"Cannot read network {survey.name}: ")
    example = question.example if question else {}
    if network and network.tolerances:
        asked = {"newcomers"}
    return {
        "name": survey.name,
        "tables": tables,
        "counts": _counts(survey),
        "doubts": network.doubts if network else [],
        "problem": problem[:1].upper() + problem[1:],
        "example": ", ".join(f"{key}: {value}" for key, value in example.items()),
        "menus": [
            _menu(survey, key) | {"asked": key in asked} for key in MENUS if key in survey.offers
        ],
    }


def _counts(survey: Survey) -> str:
    network = survey.network
    if network is None:
        return ""
    outsiders = "Outsiders are placed at random"
    if network.outsiders is not None:
        outsiders = f"Outsiders: {len(network.outsiders):,}"
    return f"People: {network.people:,}. Links: {network.links:,}. {outsiders}."


def _table(survey: Survey, in_roster: bool) -> Mark:
    table, roles = survey.table(in_roster), survey.roles(in_roster)
    barred = {NAMES} if in_roster else set()
    if table.headed is None:  # then its columns have no names yet
        barred |= {GROUP, TOLERANCE}
    return {
        "name": survey.chosen.get("people", [survey.name])[0] if in_roster else survey.name,
        "inRoster": in_roster,
        "hasHeader": table.has_header,
        "options": [] if table.layout == "matrix" else [r for r in ROLES if r not in barred],
        "columns": [{"place": place, "role": roles.get(place, IGNORED)} for place in table.places],
        "rows": [[short(cell, _LETTERS) for cell in row] for row in table.first_rows()],
        "groups": [
            group
            for place, role in roles.items()
            if role == GROUP and table.headed
            for group in _groups(
                table.column(place), table.labels[place], survey.chosen["outsiders"]
            )
        ],
    }


def _groups(cells: list[str], label: str, choice: str) -> list[Mark]:
    """The values of a column, and whether each is chosen to mean an outsider."""
    values = split_group(choice, [label])[1]
    chosen = {loosely(each) for each in (values, *values.split(","))}
    groups = {loosely(cell): cell for cell in sorted(set(cells)) if not is_blank(cell)}
    return [{"value": cell, "on": key in chosen} for key, cell in groups.items()][:_MOST_GROUPS]


def _menu(survey: Survey, key: str) -> Mark:
    value = survey.chosen.get(key, "")
    options = dict.fromkeys(filter(None, [*survey.offers[key][:_MOST_OPTIONS], value]))
    return {
        "name": key,
        "label": label_for(key),
        "help": CHOICES[key],
        "options": list(options),
        "value": value,
    }
