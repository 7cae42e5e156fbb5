"""Changes in mid-run to one person: its tolerance, or one of its ties."""

from typing import Any

from ..inputs.checks import InputError
from ..rules.changes import Edit
from .assignments import put_in_force


def edit_people(model: Any) -> None:
    """Make the edits that are due at the start of this step."""
    for change in model.params.changes:
        if change.edit and change.step == model.steps:
            # First, or a new lowest tolerance would move the one that is set here.
            put_in_force(model, model.params.entering(model.steps))
            try:
                check_edit(model, change.edit)
            except InputError as error:
                raise InputError(f"In the change at step {change.step}: {error}") from None
            _make(model, change.edit)


def check_edit(model: Any, edit: Edit) -> None:
    circles = model.friendships.circles
    for node in sorted(edit.ids - circles.keys()):
        nearest = min(circles, key=lambda other: abs(other - node))
        raise InputError(
            f"Person {node} is not in the society. It has left, or has not come yet. The nearest "
            f"id is {nearest}."
        )
    is_tied = edit.value in circles[edit.person]
    if edit.name == "tolerance" and edit.person in model.friendships.outsiders:
        raise InputError(f"Person {edit.person} is an outsider, and has no tolerance.")
    if edit.name == "befriend" and is_tied:
        raise InputError(f"Person {edit.person} knows person {edit.value} already.")
    if edit.name == "unfriend" and not is_tied:
        raise InputError(f"Person {edit.person} does not know person {edit.value}.")


def _make(model: Any, edit: Edit) -> None:
    [person] = model.grid.get_cell_list_contents([edit.person])
    if edit.name == "tolerance":
        person.tolerance = edit.value
        return
    [other] = model.grid.get_cell_list_contents([edit.value])
    if edit.name == "befriend":
        person.befriend(other)
    else:
        person.unfriend(other)
