"""The menus on the pictures, which choose how a run is shown. None of them affects the run."""

from collections.abc import Mapping

from ...extending.recording import person_columns
from ...model import PopperModel
from ...rules.declarations import label_for

MENUS = ("view", "colour", "history")
VIEWS = ("Network", "Everyone", "By tolerance")


def options(model: PopperModel) -> dict[str, list[str]]:
    """What each menu offers. The first is its default."""
    own = [label_for(name) for name in person_columns(model)]
    return {"view": [*VIEWS], "colour": ["Stance", *own], "history": ["Outsider share", *own]}


def chosen(model: PopperModel, menu: str, menu_choices: Mapping[str, str]) -> str:
    """Return a menu's choice, or its default if an edited model has lost that option."""
    offered = options(model)[menu]
    return menu_choices[menu] if menu_choices.get(menu) in offered else offered[0]


def chosen_column(model: PopperModel, menu: str, menu_choices: Mapping[str, str]) -> str | None:
    """The person's column that a menu has chosen, if it has chosen one."""
    names = {label_for(name): name for name in person_columns(model)}
    return names.get(menu_choices.get(menu, ""))
