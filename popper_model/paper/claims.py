"""How a claim is stated and judged. The claims themselves are in `checks/`."""

from collections.abc import Callable
from typing import NamedTuple

from .lab import Lab

Finding = tuple[str, bool, bool]  # what was measured, whether it holds, and whether in part
Check = Callable[[Lab], Finding]
VERDICTS = HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "untested"


class Claim(NamedTuple):
    figure: str
    says: str
    criterion: str
    measured: str
    verdict: str
    about: str  # "model", or "data" for a claim that no run can test
    hindsight: bool  # the criterion was set or changed after its result was seen
    firm: bool | None = None  # whether every variant gives this verdict, if they were run
    depends_on: str = ""


class NothingToJudge(Exception):
    """The runs do not hold what a check needs, so passing it would mean nothing."""


CHECKS: dict[Claim, Check] = {}


def claim(
    figure: str, says: str, criterion: str, about: str = "model", hindsight: bool = False
) -> Callable[[Check], None]:
    return lambda check: CHECKS.update(
        {Claim(figure, says, criterion, "", "", about, hindsight): check}
    )


def need(enough: object, lack: str) -> None:
    if not enough:
        raise NothingToJudge(lack)


def judge(stated: Claim, lab: Lab) -> Claim:
    try:
        measured, holds, in_part = CHECKS[stated](lab)
    except NothingToJudge as lack:
        return stated._replace(measured=str(lack), verdict=UNTESTED)
    return stated._replace(
        measured=measured, verdict=HOLDS if holds else IN_PART if in_part else FAILS
    )


def with_firmness(plain: Claim, variants: dict[str, Claim]) -> Claim:
    """Say under which variants the verdict is another."""
    others = {
        verdict: [name for name, each in variants.items() if each.verdict == verdict]
        for verdict in VERDICTS
        if verdict != plain.verdict
    }
    told = [f"{verdict} with {', '.join(names)}" for verdict, names in others.items() if names]
    return plain._replace(firm=not told, depends_on="; ".join(told))


def headline(claims: list[Claim]) -> str:
    own = [each for each in claims if each.about == "model"]
    counts = [sum(each.verdict == v and each.firm is not False for each in own) for v in VERDICTS]
    line = "Of {} claims about the model, {} hold, {} hold in part and {} fail"
    line = line.format(len(own), *counts) + "s" * (counts[2] == 1)
    line += f", with {counts[3]} untested" if counts[3] else ""
    if all(each.firm is None for each in own):
        return f"{line}, on one seed and one choice of what the paper leaves open."
    return (
        f"{line} in every variant; {len(own) - sum(counts)} depend on the seed or on our choices."
    )
