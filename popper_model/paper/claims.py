"""How a claim is stated and judged. Each claim stands in the file of its figure."""

from collections.abc import Callable
from typing import NamedTuple

from .lab import Lab
from .sweeps import KINDS, NO_RECONCILING, VARIANTS

VERDICTS = HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "untested"


class Finding(NamedTuple):
    """What a check measured, and which parts of its criterion are met."""

    measured: str
    holds: bool
    in_part: bool

    @property
    def verdict(self) -> str:
        if self.holds:
            return HOLDS
        return IN_PART if self.in_part else FAILS


class Claim(NamedTuple):
    """A statement of the paper, and a row of `claims.csv`."""

    figure: str
    says: str
    criterion: str
    measured: str
    verdict: str
    about: str  # "model", or "data" for a claim that no run can test
    hindsight: bool  # the criterion was set or changed after its result was seen
    # The rest is filled in only if the variants were run.
    firm: bool | None = None  # every variant that can test the claim gives this verdict
    depends_on: str = ""  # the other verdicts, each with the variants that give it
    untested_with: str = ""  # the variants that cannot test the claim
    agreement: str = ""  # how many of the variants that can test it give this verdict: "9 of 16"
    without_reconciling: str = ""  # the verdict with reconcile=False
    changed_by: str = ""  # the first of the kinds of variant that gives another verdict


class NothingToJudge(Exception):
    """The runs do not contain what a check needs, so any verdict would mean nothing."""


Check = Callable[[Lab], Finding]
CHECKS: dict[Claim, Check] = {}


def claim(
    figure: str, says: str, criterion: str, about: str = "model", hindsight: bool = False
) -> Callable[[Check], Check]:
    """Register the decorated function as the check of this claim."""

    def register(check: Check) -> Check:
        CHECKS[Claim(figure, says, criterion, "", "", about, hindsight)] = check  # not yet judged
        return check

    return register


def judge(stated: Claim, lab: Lab) -> Claim:
    try:
        finding = CHECKS[stated](lab)
    except NothingToJudge as reason:
        return stated._replace(measured=str(reason), verdict=UNTESTED)
    return stated._replace(measured=finding.measured, verdict=finding.verdict)


def with_firmness(main: Claim, verdicts: dict[str, str]) -> Claim:
    """Compare the verdict under our main choices with `verdicts`, which has one for each variant.

    A variant that cannot test the claim is named, and counts neither for nor against it.
    """
    variants_with: dict[str, list[str]] = {verdict: [] for verdict in VERDICTS}
    for name, verdict in verdicts.items():
        variants_with[verdict].append(name)
    untested = variants_with.pop(UNTESTED)
    agreeing = variants_with.pop(main.verdict, [])
    differences = [
        f"{verdict} with {', '.join(names)}" for verdict, names in variants_with.items() if names
    ]
    kinds = {VARIANTS[name].kind for names in variants_with.values() for name in names}
    return main._replace(
        changed_by=next((kind for kind in KINDS if kind in kinds), ""),
        firm=not differences,
        depends_on="; ".join(differences),
        untested_with=", ".join(untested),
        agreement=f"{len(agreeing)} of {len(verdicts) - len(untested)}",
        without_reconciling=verdicts[NO_RECONCILING],
    )
