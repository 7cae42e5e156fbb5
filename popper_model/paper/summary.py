"""The sentences at the top of the report. Each follows from the verdicts."""

from collections import Counter
from typing import Any

from .claims import FAILS, HOLDS, IN_PART, UNTESTED, Claim
from .variants import NUMBERS, READING, SEED


def supported(conclusions: list[dict[str, Any]], claims: list[Claim]) -> list[str]:
    """The conclusions whose claims all have the verdicts that they need."""

    def has(words: str, verdict: str) -> bool:
        return any(each.says.startswith(words) and each.verdict == verdict for each in claims)

    return [each["text"] for each in conclusions if all(has(*n) for n in each["needs"].items())]


def headline(claims: list[Claim]) -> str:
    """Count the verdicts on the model, and those whose criterion we set with hindsight."""
    counts = Counter(each.verdict for each in claims)
    line = (
        f"Of {len(claims)} claims about the model, {_counted(counts[HOLDS], 'hold')}, "
        f"{_counted(counts[IN_PART], 'hold')} in part and {_counted(counts[FAILS], 'fail')}, "
        "under our main reading of the paper."
    )
    if counts[UNTESTED]:
        line += f" {counts[UNTESTED]} could not be tested."
    if hindsight := sum(each.hindsight for each in claims):
        line += f" For {hindsight} of them, we set the criterion after we had seen the result."
    return line


def what_changes_them(claims: list[Claim]) -> list[str]:
    """A sentence for each kind of variant. Each verdict is counted once."""
    counts = Counter(each.changed_by for each in claims)
    reading = sum(each.without_reconciling not in (each.verdict, UNTESTED) for each in claims)
    return [
        f"{_counted(counts[''], 'stay')} the same in every variant that can test the claim.",
        f"{_counted(counts[SEED], 'change')} with the seed alone.",
        f"{_counted(counts[NUMBERS], 'change')} with a number that we chose, but not with the "
        "seed: the size, the number of interactions, the length of a run, or σ.",
        f"{_counted(counts[READING], 'change')} only if severed ties never return. That reading "
        f"changes {reading} in all.",
    ]


def _counted(count: int, verb: str) -> str:
    return f"1 {verb}s" if count == 1 else f"{count} {verb}"
