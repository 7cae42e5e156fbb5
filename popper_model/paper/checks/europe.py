"""The claims of Figures 4 and 5. They are about data, and do not test the model."""

from functools import partial

from scipy import stats

from .. import europe
from ..claims import Finding, claim
from ..lab import Lab

# We had seen the tables before we set any of these criteria.
_data_claim = partial(claim, about="data", hindsight=True)


@_data_claim(
    "4",
    "The Czech Republic, Hungary, Poland and Latvia lie in the lower left.",
    "Holds if these four, and no others, have less than half of their votes for the resolution and "
    "a MIPEX score below the mean. In part if other countries are there too.",
)
def _lower_left(lab: Lab) -> Finding:
    table = europe.votes_and_policies()
    left = table[table.share_for < europe.HALF_OF_VOTES]
    lower_left = left[left.mipex_2014 < table.mipex_2014.mean()]
    return Finding(
        f"In the lower left: {', '.join(sorted(lower_left.country))}. With less than half of their "
        f"votes for: {', '.join(sorted(left.country))}. We chose the vote because it fits the "
        "paper, so this is weak evidence.",
        holds=set(lower_left.iso2) == europe.NAMED,
        in_part=set(lower_left.iso2) >= europe.NAMED,
    )


@_data_claim(
    "4",
    "The Netherlands, Portugal and Spain lie in the upper right.",
    "Holds if all have more than half of their votes for the resolution and a MIPEX score above "
    "the mean. In part if most of them do.",
)
def _upper_right(lab: Lab) -> Finding:
    return _on_the_right({"NL", "PT", "ES"}, upper=True)


@_data_claim(
    "4",
    "Croatia, Estonia, Greece, Ireland, Lithuania, Romania and Slovenia lie in the lower right.",
    "Holds if all have more than half of their votes for the resolution and a MIPEX score below "
    "the mean. In part if most of them do.",
)
def _lower_right(lab: Lab) -> Finding:
    return _on_the_right({"HR", "EE", "GR", "IE", "LT", "RO", "SI"}, upper=False)


def _on_the_right(codes: set[str], upper: bool) -> Finding:
    table = europe.votes_and_policies()
    named = table[table.iso2.isin(codes)]
    in_upper_half = named.mipex_2014 > table.mipex_2014.mean()
    in_place = (named.share_for > europe.HALF_OF_VOTES) & (in_upper_half == upper)
    measured = f"{in_place.sum()} of {len(codes)} lie there."
    if not in_place.all():
        measured += f" Elsewhere: {', '.join(sorted(named.country[~in_place]))}."
    return Finding(
        measured, holds=in_place.sum() == len(codes), in_part=in_place.sum() > len(codes) / 2
    )


_WEAK, _MODERATE = 0.3, 0.5  # rank correlations


@_data_claim(
    "4",
    "The votes and the MIPEX scores show no clear correlation.",
    f"Holds if the rank correlation is between -{_WEAK} and {_WEAK}. In part if it is between "
    f"-{_MODERATE} and {_MODERATE}.",
)
def _no_correlation(lab: Lab) -> Finding:
    table = europe.votes_and_policies()
    correlation = stats.spearmanr(table.share_for, table.mipex_2014).statistic
    return Finding(
        f"The correlation is {correlation:.2f}, over {len(table)} countries.",
        holds=abs(correlation) < _WEAK,
        in_part=abs(correlation) < _MODERATE,
    )


_MANY = 5  # countries


@_data_claim(
    "5",
    "In many countries the far-right vote exceeds the 11–14% of the early 1990s.",
    f"Holds if at least {_MANY} countries are above {europe.BAND[1]}%, not counting borderline "
    "parties. In part if at least one is.",
)
def _above_band(lab: Lab) -> Finding:
    _, top = europe.BAND
    count = (europe.far_right_votes().far_right_percent > top).sum()
    return Finding(f"{count} countries are above {top}%.", holds=count >= _MANY, in_part=count >= 1)
