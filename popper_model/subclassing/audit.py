"""Checks on a running model: that each step has its row, and that its people are in order."""

from functools import lru_cache
from typing import Any

from ..inputs.checks import InputError, brief
from ..inputs.user_code import place_of
from ..rules import outcomes, payoffs
from .attributes import name_in_use
from .bytecode import names_read
from .declared import overrides
from .progress import warn

STANCES = ("benevolent", "tacit", "radical")
NOT_SEVERED = (
    "An insider's stance was set to radical, but it keeps its links to outsiders. Call its "
    "sever_links() too, or lower its tolerance."
)
NOT_RESTORED = (
    "A radical's stance was changed, but its links to outsiders stay severed. Call its "
    "restore_links() too, or raise its tolerance."
)


def checked_step(model: Any, *args: Any, **kwargs: Any) -> None:
    """Call the class's `step`. Mesa has already counted the step."""
    was_running, rows_before = model.running, len(model.history)
    if was_running and model.verdict.ending == outcomes.STOPPED:  # someone has started it again
        model.verdict = model.verdict._replace(ending=outcomes.GOES_ON, running=True)
    model._progress.in_step = True
    try:
        type(model).step(model, *args, **kwargs)
    except RuntimeError as error:
        if "during iteration" in str(error):
            error.add_note("To add or remove people or ties inside a loop, loop over list(...).")
        raise
    finally:
        model._progress.in_step = False
    if len(model.history) > rows_before:
        if model.verdict.running and not model.running:
            _note_late_stop(model)
    elif was_running:
        _report_missing_row(model)
    else:
        model.steps -= 1  # a model that has stopped takes no step


def _note_late_stop(model: Any) -> None:
    """A subclass's `step` has set `running = False` after the row was recorded."""
    model.verdict = outcomes.stopped(model.verdict)
    for name in ("ending", "settled"):
        model.row[name] = getattr(model, name)
        if rows := model.datacollector.model_vars.get(name):
            rows[-1] = model.row[name]


def _report_missing_row(model: Any) -> None:
    kind = type(model)
    method = kind.record if "record" in overrides(kind) else kind.step
    message = (
        f"{place_of(method)}A step of {kind.__name__} recorded no row. "
        f"Call super().{method.__name__}() in its {method.__name__}, or use @stage instead."
    )
    if model._progress.run_by_tool:
        raise InputError(message)
    warn(model, message)


def check_fitness(fitness: payoffs.Fitness, step: int) -> None:
    for group, value in (("insiders", fitness.insiders), ("outsiders", fitness.outsiders)):
        if not payoffs.is_possible(value):
            raise InputError(
                f"The {group}' fitness is {float(value):.3g} in step {step}. A fitness must be a "
                "finite number, 0 or more. Look at the rules that change fitness or payoffs."
            )


def check_people(model: Any) -> None:
    """Refuse to record a society whose lists disagree with its network."""
    if len(model.history) != model._progress.rows:  # outcomes are decided from that list
        raise name_in_use(model, "history")
    model._progress.rows += 1
    listed, on_network = model.population, len(model.grid.G)
    if not listed == on_network == len(model.friendships.circles):
        raise InputError(
            f"The network has {on_network:,} people, but insiders and outsiders list {listed:,}. "
            "Use person.remove(), model.add_insider() and model.add_outsider(), and call "
            "super().__init__(...) in a person's __init__."
        )


def check_each_person(model: Any) -> None:
    """The slower checks, for a model with rules of its own."""
    for group, is_outsider in ((model.insiders, False), (model.outsiders, True)):
        for person in group:
            if person.is_outsider != is_outsider:
                raise InputError(
                    "Setting is_outsider does not move a person to the other group. Remove the "
                    "person and add another, or change assimilation_rate."
                )
            if person.pos != person.unique_id:
                raise InputError(
                    "People cannot move on the network or be taken off it. Use befriend and "
                    "unfriend to change ties, and person.remove() to remove someone."
                )
    kind: Any = type(model)
    applicable = link_warnings(kind, model.insider_class)
    for insider in model.insiders:
        has_severed = model.friendships.has_severed(insider.unique_id)
        if insider.stance not in STANCES:
            warn(model, unknown_stance(insider.stance))
        elif has_severed != (insider.stance == "radical"):
            message = NOT_RESTORED if has_severed else NOT_SEVERED
            is_by_herd = has_severed and model.verdict.decided
            if message in applicable and not is_by_herd:
                warn(model, message)


def unknown_stance(stance: Any) -> str:
    return f"The stance {brief(stance)} is unknown, and counts as benevolent."


@lru_cache(maxsize=8)
def link_warnings(model: type, insider: type) -> tuple[str, ...]:
    """The warnings about stances and links that apply. A user's rules may sever otherwise."""
    if {"review", "sever_links"} & overrides(insider):
        return ()
    if {"sever_links", "follow_herd"} & names_read([model, insider]):
        return (NOT_SEVERED,)
    return NOT_SEVERED, NOT_RESTORED


def describe_people(model: Any) -> list[Any]:
    """Enough about everyone to see later whether anyone has been changed."""
    people = [*model.insiders, *model.outsiders]
    return [(dict(vars(each)), len(each.circle.live), len(each.circle)) for each in people]


def people_changed(before: list[Any], now: list[Any]) -> bool:
    if len(before) != len(now):
        return True
    for (old, *old_ties), (new, *new_ties) in zip(before, now, strict=True):
        # A new attribute cannot have mattered for row 0. A changed one may have.
        if old_ties != new_ties or any(new.get(name) is not old[name] for name in old):
            return True
    return False
