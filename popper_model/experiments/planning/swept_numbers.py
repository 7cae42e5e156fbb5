"""The numbers that a sweep varies. Curves are drawn along them, and tipping points lie on them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...rules.changes import Change
from .scenario import Scenario


class SweptNumber(NamedTuple):
    name: str  # under [sweep]
    label: str  # in a sentence
    title: str  # on an axis
    number: Callable[[Any], Any]  # of a swept value, or None if that value has no place


def main_number(scenario: Scenario) -> SweptNumber | None:
    """Return the swept number that has the most values, if the sweep is a grid or a table."""
    if scenario.design not in ("grid", "table"):
        return None
    counts = {name: len(set(map(str, scenario.sweep[name]))) for name in scenario.varied}
    for name in sorted(counts, key=lambda name: -counts[name]):
        values = scenario.sweep[name]
        if name == "changes" and (found := _number_in_changes(scenario, values)):
            return found
        if counts[name] > 1 and all(type(each) in (int, float) for each in values):
            return SweptNumber(name, name, scenario.sweepable[name].title, lambda value: value)
    return None


def _number_in_changes(scenario: Scenario, lists: Sequence[Sequence[Change]]) -> SweptNumber | None:
    """Find the one number in which lists of changes differ: a step, or a new value.

    A list that has only what all lists share, such as an empty one, gets no number.
    """
    shared = set.intersection(*map(_entries, lists))
    own = {each: rest for each in lists if (rest := _entries(each) - shared)}
    if len(own) < 2:
        return None
    actions = {frozenset(entry[1:] for entry in rest) for rest in own.values()}
    if len(actions) == 1 and all(len({entry[0] for entry in rest}) == 1 for rest in own.values()):
        steps = {each: min(rest)[0] for each, rest in own.items()}
        return SweptNumber("changes", "the step of the change", "Step of the change", steps.get)
    places = {entry[:2] for rest in own.values() for entry in rest}
    values = {each: min(rest)[2] for each, rest in own.items()} if len(places) == 1 else {}
    if not (values and all(type(each) in (int, float) for each in values.values())):
        return None
    [(step, name)] = places
    title = scenario.sweepable[name].title if name in scenario.sweepable else name
    when = f"from step {step:,}" if name in scenario.sweepable else f"at step {step:,}"
    return SweptNumber("changes", f"{name} {when}", f"{title}, {when}", values.get)


def _entries(changes: Sequence[Change]) -> set[tuple[int, str, Any]]:
    return {(c.step, *pair) for c in changes for pair in c.as_dict().items() if pair[0] != "step"}
