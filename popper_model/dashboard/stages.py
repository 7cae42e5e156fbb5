"""A line on what each stage of a step has just done, in numbers."""

from collections import Counter

from ..model import PopperModel
from ..rules.columns import support
from .view import view_of

_ORDINARY = ("replicate", "assimilate", "review", "gather_support", "check_herd", "interact")
_CLOSING = ("follow_herd", "interact")


def stages_ahead(model: PopperModel) -> tuple[str, ...]:
    """The methods that the model's next step calls, in order."""
    return _CLOSING if model.verdict.decided else _ORDINARY


def describe_stage(stage: str, before: dict[int, str], model: PopperModel) -> str:
    """`before` holds everyone's kind before the stage."""
    view = view_of(model)
    moves = Counter((before.get(n), view.kinds.get(n)) for n in before.keys() | view.kinds.keys())

    def count(old: set[str | None], new: set[str | None]) -> int:
        return sum(number for (was, now), number in moves.items() if was in old and now in new)

    calm: set[str | None] = {"benevolent", "tacit"}
    insider = calm | {"radical"}
    match stage:
        case "replicate":
            return (
                f"Replicate: at a fitness ratio of {model.row['fitness_ratio']:.2f}, "
                f"{_some(count({None}, {'outsider'}), 'outsider')} and "
                f"{_some(count({None}, insider), 'insider')} arrived, and "
                f"{_some(count(insider, {None}), 'insider')} and "
                f"{_some(count({'outsider'}, {None}), 'outsider')} left."
                + (
                    " Some old ties lapsed, to keep circles their size."
                    if len(view.kinds) > len(before)
                    else ""
                )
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
