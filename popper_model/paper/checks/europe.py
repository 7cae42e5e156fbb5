"""The claims of Figures 4 and 5. They are about data, and do not test the model."""

from typing import Any

from scipy import stats

from .. import europe
from ..claims import Finding, claim
from ..lab import Lab

_DATA: Any = {"about": "data", "hindsight": True}  # the tables were chosen before the criteria


@claim(
    "4",
    "The Czech Republic, Hungary, Poland and Latvia lie in the lower left.",
    "They are exactly the countries with under half of their votes for and a MIPEX score below "
    "the mean; in part, they are among them.",
    **_DATA,
)
def _lower_left(lab: Lab) -> Finding:
    table = europe.votes_and_policies()
    few_votes = table[table.share_for < 0.5]
    corner = set(few_votes.iso2[few_votes.mipex_2014 < table.mipex_2014.mean()])
    measured = (
        f"In that corner: {', '.join(sorted(corner))}. Under half of the votes: "
        f"{', '.join(sorted(few_votes.iso2))}. The vote was chosen for its fit, so this is weak "
        "evidence."
    )
    return measured, corner == europe.NAMED, corner >= europe.NAMED


@claim(
    "4",
    "The Netherlands, Portugal and Spain lie in the upper right.",
    "All have most votes for, and a MIPEX score above the mean; in part, most of them.",
    **_DATA,
)
def _upper_right(lab: Lab) -> Finding:
    return _in_corner({"NL", "PT", "ES"}, upper=True)


@claim(
    "4",
    "Croatia, Estonia, Greece, Ireland, Lithuania, Romania and Slovenia lie in the lower right.",
    "All have most votes for, and a MIPEX score below the mean; in part, most of them.",
    **_DATA,
)
def _lower_right(lab: Lab) -> Finding:
    return _in_corner({"HR", "EE", "GR", "IE", "LT", "RO", "SI"}, upper=False)


def _in_corner(named: set[str], upper: bool) -> Finding:
    table = europe.votes_and_policies()
    there = (table.share_for > 0.5) & ((table.mipex_2014 > table.mipex_2014.mean()) == upper)
    missing = named - set(table.iso2[there])
    measured = f"{len(named - missing)} of {len(named)} lie there"
    measured += f"; not {', '.join(sorted(missing))}." if missing else "."
    return measured, not missing, 2 * len(missing) < len(named)


@claim(
    "4",
    "The two proxies show no clear correlation.",
    "Rank correlation under 0.3 in size; in part, under 0.5.",
    **_DATA,
)
def _no_correlation(lab: Lab) -> Finding:
    table = europe.votes_and_policies()
    rho = stats.spearmanr(table.share_for, table.mipex_2014).statistic
    return f"Correlation {rho:.2f} over {len(table)} countries.", abs(rho) < 0.3, abs(rho) < 0.5


@claim(
    "5",
    "In many countries the vote exceeds the 11–14% of the early 1990s.",
    "At least five countries above 14%, without borderline parties; in part, one.",
    **_DATA,
)
def _above_band(lab: Lab) -> Finding:
    count = (europe.far_right_votes().far_right_percent > europe.BAND[1]).sum()
    return f"{count} countries are above 14%.", count >= 5, count >= 1
