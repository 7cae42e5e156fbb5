"""The stages of a step, and a line on what each has just done, in numbers."""

from collections import Counter

from ...extending.checkpoints import Checkpoint
from ...extending.description import first_line
from ...extending.run_state import state_of
from ...inputs.user_code import FAULTS
from ...model import PopperModel
from ...rules.columns import support
from ...rules.declarations import label_for
from .view import view_of


def stages_of_next_step(copy: PopperModel) -> list[tuple[str, Checkpoint | None]]:
    """Let a copy take its own `step`, and note each stage that it calls, with the state after it.

    The last has no state: there the real model takes its step, and meets any error itself.
    """
    stages: list[tuple[str, Checkpoint | None]] = []
    state_of(copy).after_stage = lambda name: stages.append((name, Checkpoint(copy)))
    try:
        copy.step()
    except FAULTS:
        return [*stages, ("step", None)]
    return [*stages[:-1], (stages[-1][0] if stages else "step", None)]


def describe_stage(stage: str, before: dict[int, str], links: int, model: PopperModel) -> str:
    """`before` holds everyone's kind before the stage, and `links` counts the live links then."""
    view = view_of(model)
    moves = Counter((before.get(n), view.kinds.get(n)) for n in before.keys() | view.kinds.keys())

    def count(old: set[str | None], new: set[str | None]) -> int:
        return sum(number for (was, now), number in moves.items() if was in old and now in new)

    calm: set[str | None] = {"benevolent", "tacit"}
    insider = calm | {"radical"}
    stock_herd = stage == "check_herd" and type(model).check_herd is PopperModel.check_herd
    if not (model.has_stock_rules() or stock_herd):  # so tell what changed, and not why
        gained = int(sum(model.friendships.count_links())) - links
        news = {
            "arrived": count({None}, {*insider, "outsider"}),
            "left": count({*insider, "outsider"}, {None}),
            "assimilated": count({"outsider"}, insider),
            "turned radical": count(calm, {"radical"}),
            "relented": count({"radical"}, calm),
            "became tacit": count({"benevolent"}, {"tacit"}),
            "ceased to be tacit": count({"tacit"}, {"benevolent"}),
            "more live links" if gained > 0 else "fewer live links": abs(gained),
        }
        told = ", ".join(f"{number:,} {what}" for what, number in news.items() if number)
        own = "" if hasattr(PopperModel, stage) else first_line(getattr(type(model), stage))
        told = told or "Nobody's group or stance changed, nor the number of live links"
        return " ".join(filter(None, [f"{label_for(stage)}:", own, f"{told}."]))
    match stage:
        case "replicate":
            has_grown = len(view.kinds) > len(before)
            return (
                f"Replicate: at a fitness ratio of {model.row['fitness_ratio']:.2f}, "
                f"{_some(count({None}, {'outsider'}), 'outsider')} and "
                f"{_some(count({None}, insider), 'insider')} arrived, and "
                f"{_some(count(insider, {None}), 'insider')} and "
                f"{_some(count({'outsider'}, {None}), 'outsider')} left."
                + (" A wave brought some of them." if model.params.influx_at(model.steps) else "")
                + (" Some old ties lapsed, to keep circles their size." if has_grown else "")
            )
        case "assimilate":
            return (
                f"Assimilate: {_some(count({'outsider'}, insider), 'outsider')} joined the "
                f"insiders, which leaves {len(model.outsiders)}."
            )
        case "review":
            return (
                f"Review: {_some(count(calm, {'radical'}), 'insider')} turned radical and severed "
                f"all links to outsiders, and {count({'radical'}, calm)} relented."
            )
        case "gather_support":
            return (
                f"Support: with a chance of {model.outsider_fraction:.0%} each, "
                f"{count(calm, {'tacit'})} of the {count(calm, calm)} other insiders sided with "
                "the radicals."
            )
        case "check_herd":
            return (
                f"Herd: support is {support(model.census):.1%} of everyone, against a threshold "
                f"of {model.params.herd_threshold:.0%}. "
                + ("The herd is set off." if model.herd else "The links hold.")
            )
        case "follow_herd":
            return f"Follow the herd: the last {model.links.mixed:,} mixed links were severed."
    return (
        f"Interact: {model.params.interactions_per_agent * model.population:,} gifts gave insiders "
        f"a fitness of {model.fitness.insiders:.3f} and outsiders {model.fitness.outsiders:.3f}, "
        f"so R is {model.row['fitness_ratio']:.3f}."
    )


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
