"""The two conjectures of the paper's Discussion."""

from .. import cascade, warning
from ..claims import Finding, claim, need
from ..lab import Lab

_STEP = 20


@claim(
    "X5",
    "One society's breakdown can set off a cascade through a union.",
    "Under our coupling, at some share and spread, half of the societies that stand alone on the "
    "same seeds fall; in part, some excess has its 99.9% interval above 0.",
)
def _cascade(lab: Lab) -> Finding:
    table = cascade.falls(lab)
    table = table[(table.share > 0) & (table.alone < cascade.SOCIETIES)]
    need(len(table), "Every society falls alone.")
    toppled = table.excess / (cascade.SOCIETIES - table.alone)
    worst = table.loc[table.excess.idxmax()]
    measured = (
        f"The excess is largest at a share of {worst.share:g} and a spread of {worst.spread:g}: "
        f"{worst.fallen:.1f} of {cascade.SOCIETIES} fall, against {worst.alone:.1f} uncoupled. In "
        f"{(table.excess < 0.5).sum()} of {len(table)} settings the excess is under half a "
        "society. No cascade can happen if none falls alone, if nobody relocates, or if each wave "
        "is smaller than its society survives."
    )
    return measured, toppled.max() >= 0.5, (table.excess > table.strict_margin).any()


@claim(
    "X6",
    "Rising radicals warn of a breakdown.",
    f"Among the societies that are open at step {_STEP}, the 95% interval of the radicals' score "
    "lies above 0.7, and above the interval of the outsiders' share; in part, above 0.5. Fixed "
    "before this run, though after a smaller trial.",
)
def _early_warning(lab: Lab) -> Finding:
    table = warning.scores(lab)
    table = table[table.step == _STEP].set_index("signal")
    need(len(table), f"Too few of the societies that are open at step {_STEP} fall, or last.")
    low = table.low["Radicals"]
    listed = "; ".join(f"{name.lower()} {score:.2f}" for name, score in table.score.items())
    measured = (
        f"Of {table.open.max():,} open societies, {table.falling.max():,} fall. Scores: {listed}."
    )
    return measured, low > max(0.7, table.high["Outsiders"]), low > 0.5
