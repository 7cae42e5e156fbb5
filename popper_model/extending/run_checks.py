"""Checks on a running model: that each step has its row, and that its people are in order."""

from typing import Any

from ..inputs.checks import InputError, brief
from ..inputs.user_code import place_of, users_classes
from ..rules import outcomes, payoffs
from .advice import add_advice
from .assignments import make_due_changes
from .description import described, names_read
from .mesa_versions import STEP_COUNTERS
from .reserved_names import FLAG, STANCES
from .run_state import state_of, warn
from .unused_code import name_in_use, unused_code

NOBODY_LEFT = "Nobody is left in the society. A step needs at least one person."
NOT_SEVERED = (
    "An insider's stance was set to radical, but it keeps its links to outsiders. Call its "
    "sever_links() too, or lower its tolerance."
)
NOT_RESTORED = (
    "A radical's stance was changed, but its links to outsiders stay severed. Call its "
    "restore_links() too, or raise its tolerance."
)


def has_own_classes(model: Any) -> bool:
    """Whether the model, its insiders or its outsiders are of a user's class."""
    return bool(users_classes(type(model), model.insider_class, model.outsider_class))


def check_new_model(model: Any) -> None:
    """Check a model at the moment when its subclass's `__init__` has ended."""
    kind, state = type(model), state_of(model)
    if "friendships" not in vars(model):
        raise InputError(f"{kind.__name__}.__init__ must call super().__init__(**kwargs).")
    for name in STEP_COUNTERS:
        if getattr(model, name) and len(model.history) <= 1:
            raise InputError(name_in_use(kind, name))
    warn_of_unused_code(model, thorough=False)
    before, state.people_at_row_0 = state.people_at_row_0, None
    if before and not model.steps and _people_changed(before, describe_people(model)):
        warn(
            model,
            f"{kind.__name__}.__init__ changes people after row 0 was recorded, so row 0 does not "
            'describe them. Move that code to a method under @hook("founders").',
        )


def warn_of_unused_code(model: Any, thorough: bool) -> None:
    for message in unused_code(type(model), model.insider_class, model.outsider_class, thorough):
        warn(model, message)


def checked_step(model: Any, *args: Any, **kwargs: Any) -> None:
    """Call the class's `step`, and check that it recorded a row. Mesa has counted the step."""
    was_running, rows_before = model.running, len(model.history)
    if was_running and model.verdict.ending == outcomes.STOPPED:  # someone has started it again
        model.verdict = model.verdict._replace(ending=outcomes.GOES_ON, running=True)
    state_of(model).in_step = True
    try:
        if was_running:
            make_due_changes(model)
        type(model).step(model, *args, **kwargs)
    except Exception as error:
        add_advice(error)
        raise
    finally:
        state_of(model).in_step = False
    if len(model.history) > rows_before:
        note_late_stop(model)
    elif was_running:
        warn(model, missing_row(type(model)))
    else:
        model.steps -= 1  # a model that has stopped takes no step


def note_late_stop(model: Any) -> None:
    """Correct the last row, if `running = False` was set after that row was recorded."""
    if model.running or not model.verdict.running:
        return
    model.verdict = outcomes.stopped(model.verdict)
    for name in ("ending", "settled"):
        model.row[name] = getattr(model, name)
        if rows := model.datacollector.model_vars.get(name):
            rows[-1] = model.row[name]


def missing_row(kind: Any) -> str:
    method = kind.record if "record" in described(kind).overrides else kind.step
    return (
        f"{place_of(method)}A step of {kind.__name__} recorded no row, so rows and steps differ. "
        f"Call super().{method.__name__}() in its {method.__name__}, or use @stage instead."
    )


def check_fitness(fitness: payoffs.Fitness, step: int) -> None:
    for group, value in (("insiders", fitness.insiders), ("outsiders", fitness.outsiders)):
        if not payoffs.is_possible(value):
            raise InputError(
                f"The {group}' fitness is {float(value):.3g} in step {step}. A fitness must be a "
                "finite number, 0 or more. Look at the rules that change fitness or payoffs."
            )


def check_someone_is_left(model: Any) -> None:
    if not model.population:
        raise InputError(NOBODY_LEFT)


def prepare_row(model: Any) -> None:
    """Refuse to record a row that would be wrong, and count again after a user's code."""
    check_fitness(model.fitness, model.steps)
    if not (isinstance(model.herd, FLAG) or model.verdict.decided):
        raise InputError(name_in_use(type(model), "herd"))
    if len(model.history) != state_of(model).rows:  # outcomes are decided from that list
        raise InputError(name_in_use(type(model), "history"))
    state_of(model).rows += 1
    listed, on_network = model.population, len(model.grid.G)
    if not listed == on_network == len(model.friendships.circles):
        raise InputError(
            f"The network has {on_network:,} people, but insiders and outsiders list {listed:,}. "
            "Use person.remove(), model.add_insider() and model.add_outsider(), and call "
            "super().__init__(...) in a person's __init__."
        )
    if has_own_classes(model):
        _check_each_person(model)
        _check_stances(model)
        # Their code may have changed people or ties since the stages counted them.
        model.census, model.links = model.take_census(), model.friendships.count_links()
    model.friendships.forget_leavers()


def _check_each_person(model: Any) -> None:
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


def _check_stances(model: Any) -> None:
    doubts: dict[str, None] = {}
    for insider in model.insiders:
        has_severed = model.friendships.has_severed(insider.unique_id)
        if insider.stance not in STANCES:
            warn(model, unknown_stance(insider.stance))
        elif insider.stance == "radical" and not has_severed:
            doubts[NOT_SEVERED] = None
        elif insider.stance != "radical" and has_severed and not model.verdict.decided:
            doubts[NOT_RESTORED] = None
    for message in doubts:
        if message in link_warnings(type(model), model.insider_class):
            warn(model, message)


def unknown_stance(stance: Any) -> str:
    return f"The stance {brief(stance)} is unknown, and counts as benevolent."


def link_warnings(model: type, insider: type) -> tuple[str, ...]:
    """Return the warnings about stances and links that can apply to these classes."""
    if {"review", "sever_links"} & described(insider).overrides:
        return ()
    read = names_read(model, insider)
    if read is None or {"sever_links", "follow_herd"} & read:
        return (NOT_SEVERED,)
    return NOT_SEVERED, NOT_RESTORED


def describe_people(model: Any) -> list[Any]:
    """Take a copy of everyone's attributes and ties, to compare with later."""
    people = [*model.insiders, *model.outsiders]
    return [(dict(vars(each)), len(each.circle.live), len(each.circle)) for each in people]


def _people_changed(before: list[Any], now: list[Any]) -> bool:
    """Whether an attribute or a tie has changed. A new attribute does not count."""
    return len(before) != len(now) or any(
        old_ties != new_ties or any(new.get(name) is not old[name] for name in old)
        for (old, *old_ties), (new, *new_ties) in zip(before, now, strict=True)
    )
